"""The buttons of a walk-through."""

from markupsafe import Markup

from socialfair_ui.markup.blocks import joined

_BUTTON = Markup('<button type="button" class="choice" value="{}" aria-keyshortcuts="{}" title="{}"{}>{}</button>')


def player_buttons(playing: bool, cycles: int) -> Markup:
    """A presenter's remote control sends the keys of Back and Forward."""
    to_cycle = f"Next cycle ({cycles:,} in all)" if cycles else "No cycle here"
    buttons = [
        _BUTTON.format("back", "ArrowLeft PageUp", "Left arrow key", "", "← Back"),
        _BUTTON.format("forward", "ArrowRight PageDown", "Right arrow key", "", "Forward →"),
        _BUTTON.format("play", "", "", "", "Pause" if playing else "Play"),
        _BUTTON.format("cycle", "", "", " disabled" * (not cycles), to_cycle),
    ]
    return Markup('<div class="player">{}</div>').format(joined(buttons))
