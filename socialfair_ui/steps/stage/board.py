"""The agents with their bundles, and the arrows of envy between them."""

from collections.abc import Sequence
from fractions import Fraction

from markupsafe import Markup

from socialfair_core import Instance
from socialfair_core.rules.steps import BundlesRotated, CycleFound, GoodGiven, MatchingMade
from socialfair_ui.figures.envy_picture import EnvyPicture, envy_picture
from socialfair_ui.figures.palette import colours_repeat
from socialfair_ui.markup.graphs import arrow_svg
from socialfair_ui.steps.playback import Frame, Playback
from socialfair_ui.steps.stage.pieces import element, letters, piece, rest, short_name, tags, tinted
from socialfair_ui.words.phrases import count, telling

_WIDTH, _HEIGHT, _ROOM_FOR_BENDS = 400, 250, 36
# Where few agents sit, from -1 to 1. Corners leave four of them more room than a circle would.
_SEATS: dict[int, list[complex]] = {
    1: [0j],
    2: [-1, 1],
    3: [-1j, 1 + 1j, -1 + 1j],
    4: [-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j],
}
_ROW_HEIGHT, _NAME_HEIGHT, _BORDERS = 19, 24, 5


def frame_picture(frame: Frame) -> EnvyPicture:
    """Only rules that go by excuses show them; an alpha of 0 excuses nothing."""
    step = frame.step
    ring = isinstance(step, BundlesRotated if frame.asking else CycleFound)
    cycle = step.agents if ring and isinstance(step, CycleFound | BundlesRotated) else ()
    return envy_picture(frame.now, False, cycle=cycle, alpha=Fraction(frame.playback.minds_excuses))


def board(frame: Frame, picture: EnvyPicture) -> Markup:
    n = frame.instance.n
    half, in_full, most = _seat(frame.playback, has_number=bool(picture.nodes[0].label))
    seats = _SEATS.get(n) or [complex(node.x, node.y) for node in picture.nodes]
    across, down = _WIDTH / 2 - half[0] - 3, _HEIGHT / 2 - max(half[1] + 3, _ROOM_FOR_BENDS * (n in _SEATS))
    centres = [complex(_WIDTH / 2 + seat.real * across, _HEIGHT / 2 + seat.imag * down) for seat in seats]
    arrows = (arrow_svg(arrow, centres[arrow.source], centres[arrow.target], half) for arrow in picture.arrows)
    cards = []
    for node, centre in zip(picture.nodes, centres, strict=True):
        place = f"left:{(centre.real - half[0]) / _WIDTH:.2%};top:{(centre.imag - half[1]) / _HEIGHT:.2%};"
        size = f"width:{2 * half[0] / _WIDTH:.2%};height:{2 * half[1] / _HEIGHT:.2%};"
        name = element("b", "", element("bdi", "", telling(frame.instance.agents)[node.agent] if most else node.label))
        css = f"seat {'now' * _is_moving(frame, node.agent)} {'small' * (not most)} {'tiny' * (n > 24)}"
        held = _bundle(frame, node.agent, in_full, most)
        cards.append(element("div", css, name, held, style=place + size + tinted(node.agent), title=node.name))
    description = " ".join([picture.summary, *(arrow.sentence for arrow in picture.arrows[:12])])
    drawing = element("svg", "", *arrows, viewBox=f"0 0 {_WIDTH} {_HEIGHT}", role="img", aria_label=description)
    return element("div", "board", drawing, *cards)


def _seat(playback: Playback, has_number: bool) -> tuple[tuple[float, float], bool, int]:
    """Half a seat's width and height, whether goods are named in full, and how many fit. All last the whole run."""
    instance, n = playback.instance, playback.instance.n
    if colours_repeat(n):
        return (11.0, 11.0) if n <= 24 else (7.5, 7.5) if has_number else (3.0, 3.0), False, 0
    width, most_rows = (144, 3) if n in _SEATS else (100, 2 if n <= 6 else 1)
    rows = max(
        _rows_for_names(instance, bundle, width - _BORDERS) for bundle in Frame(playback, len(playback.steps)).held
    )
    in_full, most = rows <= most_rows, instance.m or 1
    if not in_full:
        across = max(2, int((width - _BORDERS) // _piece_width(max(tags(instance.originals), key=letters))))
        rows = min(most_rows, -(-max(map(len, playback.outcome.bundles)) // across))
        most = rows * across
    return (width / 2, (_NAME_HEIGHT + rows * _ROW_HEIGHT) / 2), in_full, most


def _rows_for_names(instance: Instance, bundle: Sequence[int], width: float) -> int:
    rows, used = 1, 0.0
    for good in bundle:
        needed = _piece_width("−" * instance.has_burdens + short_name(instance.originals, good))
        rows, used = (rows + 1, needed) if used and used + needed > width else (rows, used + needed)
    return rows


def _piece_width(label: str) -> float:
    """Estimated on the wide side, with the frame and the gap."""
    return 8 + sum(
        4 if c in "fijlrt -.," else 11 if c in "mwMW" else 8.5 if c.isupper() else 7 * letters(c) for c in label
    )


def _is_moving(frame: Frame, agent: int) -> bool:
    match frame.shown_step:
        case GoodGiven(agent=receiver):
            return agent == receiver
        case CycleFound(agents) | BundlesRotated(agents):
            return agent in agents
        case MatchingMade(taken_from=tuple(sources)):
            return sources[agent] != agent
    return False


def _bundle(frame: Frame, agent: int, in_full: bool, most: int) -> Markup:
    step, goods = frame.shown_step, frame.held[agent]
    newest = step.good if isinstance(step, GoodGiven) else None
    if most:
        shown = goods if len(goods) <= most else goods[len(goods) - most + 1 :]
    else:
        shown = [good for good in goods if good == newest]
    styles = (f"{'now' * (good == newest)} {'burden' * (frame.instance.v.at(agent, good) < 0)}" for good in shown)
    pieces = [
        piece(frame.instance, good, in_full, css=css, data_good=good) for good, css in zip(shown, styles, strict=True)
    ]
    if not most and not pieces and _is_moving(frame, agent) and goods:
        # Where a seat has no room for goods, a bundle on the move stands for them.
        pieces = [element("span", "piece", count(len(goods), "good"), data_good=f"with-{goods[0]}")]
    return element("div", "bundle", rest(len(goods) - len(shown)) if most else "", *pieces)
