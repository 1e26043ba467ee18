"""The two errors that callers are expected to handle."""


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""


class NotApplicable(ValueError):
    """A rule's condition fails. The message names the agents and goods that break it."""


def quoted(value: object, width: int = 40) -> str:
    """Quote a user's text for a message, shortened so that a huge cell cannot flood it."""
    try:
        text = str(value)
    except (ValueError, RecursionError):  # Python refuses to print enormous or bottomless values.
        text = "…"
    text = text.encode(errors="replace").decode()
    return f"“{text if len(text) <= width else text[: width - 1] + '…'}”"
