"""The `socialfair` command."""

import os
import sys
from collections.abc import Sequence

from socialfair_ui.cli.console import note, tolerate_any_encoding


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    tolerate_any_encoding()
    try:
        # Imported here, so that Ctrl-C is also quiet while the libraries load.
        from socialfair_ui.cli.commands import run_command

        status = run_command(arguments)
        print(end="", flush=True)
    except KeyboardInterrupt:
        note("Interrupted.")
        return 130
    except BrokenPipeError:
        _drop_unwritten_output()
        return 141
    except OSError as error:
        note(f"socialfair: error: {error.strerror or error}.")
        _drop_unwritten_output()
        return 1
    except MemoryError:
        note("socialfair: error: There is not enough memory.")
        return 1
    return status


def _drop_unwritten_output() -> None:
    """Python would try to write it again on exit, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
