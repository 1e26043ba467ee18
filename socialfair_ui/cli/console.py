"""Getting along with terminals: narrow encodings, notes and Ctrl-C."""

import codecs
import io
import json
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

_PLAIN_SIGNS = {
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("\u2068\u2069", ""),
    "’": "'",
    "…": "...",
    "≈": "~",
    "≥": ">=",
    "×": "x",
    "²": "^2",
    "δ": "delta",
}


def tolerate_any_encoding() -> None:
    """Spell out what the console cannot show, where Python would stop with an error."""
    codecs.register_error("spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell-out")


def note(sentence: str, end: str = "\n") -> None:
    if sys.stderr is not None:  # With it closed, print would fall back on standard output.
        print(sentence, end=end, file=sys.stderr, flush=True)


def print_json(result: Mapping[str, object]) -> None:
    """Only ASCII is written, so names come back unchanged whatever the console's encoding."""
    print(json.dumps(result, indent=2))


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """A first Ctrl-C only asks the search to stop, so that the block can still print what was found."""
    asked = threading.Event()
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:  # A background job ignores Ctrl-C.
        yield asked.is_set
        return

    def ask(number: int, frame: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        asked.set()

    signal.signal(signal.SIGINT, ask)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if asked.is_set():
        print(end="", flush=True)
        raise KeyboardInterrupt


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    signs = error.object[error.start : error.end]
    return "".join(_PLAIN_SIGNS.get(sign, ascii(sign)[1:-1]) for sign in signs), error.end
