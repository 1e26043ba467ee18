"""Names of agents and goods: cleaning, defaults and look-up."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from socialfair_core.model.errors import InputError, quoted
from socialfair_core.model.sizes import MAX_NAME_LENGTH

_LINE_BREAKS = re.compile(r"[\t\n\r\v\f\x85\u2028\u2029]+")
_NUMBERED = re.compile(r"(.+) \(\d+\)")
# Neither UTF-8 nor a workbook can hold these.
_UNWRITABLE = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def clean_text(value: object, place: str) -> str:
    """Trim a name or title and put it on one line."""
    text = _LINE_BREAKS.sub(" ", str(value)).strip()
    if len(text) > MAX_NAME_LENGTH:
        raise InputError(f"{place}, {quoted(text)}, is past the limit of {MAX_NAME_LENGTH} characters.")
    if found := _UNWRITABLE.search(text):
        raise InputError(f"{place} contains the unprintable character U+{ord(found[0]):04X}.")
    return text


def clean_names(names: Iterable[object], kind: str, places: Sequence[str] = ()) -> tuple[str, ...]:
    """Return the names as text; `kind` is "agent" or "good". Empty and repeated names are refused.

    `places` says where in a file each name stands, for messages.
    """
    if isinstance(names, str | bytes | set | frozenset) or not isinstance(names, Iterable):
        raise InputError(f"The {kind}s must be a list of names, not {quoted(names)}.")
    position: dict[str, str] = {}
    for index, name in enumerate(names):
        which = f"{index + 1} ({places[index]})" if places else str(index + 1)
        if isinstance(name, list | dict):
            raise InputError(f"The name of {kind} {which} must be text.")
        text = "" if name is None else clean_text(name, f"The name of {kind} {which}")
        if not text:
            raise InputError(f"The name of {kind} {which} is empty.")
        if text in position:
            raise InputError(f"{kind.capitalize()}s {position[text]} and {which} are both named {quoted(text)}.")
        position[text] = which
    return tuple(position)


def composed(name: str) -> str:
    """One spelling for an accented letter, which macOS tends to write as two characters and Windows as one."""
    return unicodedata.normalize("NFC", name)


def loose(name: str) -> str:
    """A name without the differences that do not show, or that are only in case or width."""
    visible = "".join(letter for letter in name if unicodedata.category(letter) != "Cf")
    return " ".join(unicodedata.normalize("NFKC", visible).casefold().split())


def default_names(kind: str, count: int) -> tuple[str, ...]:
    return tuple(f"{kind.capitalize()} {index}" for index in range(1, count + 1))


def index_of(item: object, names: Sequence[str], kind: str) -> int:
    """Find an agent or good given by name (text) or by index (an integer from 0)."""
    if isinstance(item, str):
        if item in names:
            return names.index(item)
        if composed(item) not in (alike := list(map(composed, names))):
            raise InputError(f"There is no {kind} named {quoted(item)}.")
        return alike.index(composed(item))
    if isinstance(item, int | np.integer) and not isinstance(item, bool):
        if not 0 <= item < len(names):
            raise InputError(f"There is no {kind} with index {quoted(item)}: {len(names)} {kind}s, counted from 0.")
        return int(item)
    raise InputError(f"{quoted(item)} is neither the name nor the index of any {kind}.")


def is_list(value: object) -> bool:
    """Whether a caller gave several items, and not one item, a text or a dict."""
    is_scalar_array = getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping) and not is_scalar_array


def index_pairs(pairs: object, goods: Sequence[str], agents: Sequence[str], what: str) -> Iterator[tuple[int, int]]:
    """Find the good and the agent of each pair; `what` names the list in messages."""
    if not isinstance(pairs, Iterable) or not is_list(pairs):
        raise InputError(f"The {what} must be a list of (good, agent) pairs, not {quoted(pairs)}.")
    position = {name: index for index, name in enumerate(goods)}
    for pair in pairs:
        if not isinstance(pair, tuple | list | np.ndarray) or not is_list(pair) or len(pair) != 2:
            raise InputError(f"Each of the {what} is a pair (good, agent), not {quoted(pair)}.")
        try:
            good = position.get(pair[0], pair[0]) if isinstance(pair[0], str) else pair[0]
            yield index_of(good, goods, "good"), index_of(pair[1], agents, "agent")
        except InputError as error:
            raise InputError(f"In the {what}: {error}") from None


def copy_names(name: str, count: int) -> tuple[str, ...]:
    return (name,) if count == 1 else tuple(f"{name} ({number})" for number in range(1, count + 1))


def without_number(name: str) -> str:
    """The name from which `copy_names` would have made this one."""
    return numbered[1] if (numbered := _NUMBERED.fullmatch(name)) else name
