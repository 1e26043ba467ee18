"""The buttons of a walk-through."""

from markupsafe import Markup

from socialfair_ui.markup.blocks import joined

_BUTTON = Markup('<button type="button" class="choice" value="{}" aria-keyshortcuts="{}" title="{}"{}>{}</button>')
# A presenter's remote control sends these keys.
_BACK_AND_FORWARD = [
    _BUTTON.format("back", "ArrowLeft PageUp", "Left arrow key", "", "← Back"),
    _BUTTON.format("forward", "ArrowRight PageDown", "Right arrow key", "", "Forward →"),
]
_PLAYER = Markup('<div class="player">{}</div>')


def step_buttons() -> Markup:
    return _PLAYER.format(joined(_BACK_AND_FORWARD))


def player_buttons(playing: bool, cycles: int) -> Markup:
    to_cycle = f"Next cycle ({cycles:,} in all)" if cycles else "No cycle here"
    buttons = [
        *_BACK_AND_FORWARD,
        _BUTTON.format("play", "", "", "", "Pause" if playing else "Play"),
        _BUTTON.format("cycle", "", "", " disabled" * (not cycles), to_cycle),
    ]
    return _PLAYER.format(joined(buttons))
