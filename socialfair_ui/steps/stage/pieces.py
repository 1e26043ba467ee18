"""What the parts of the stage share: goods as pieces, short figures, and windows onto long lists."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from functools import lru_cache

from markupsafe import Markup, escape

from socialfair_core import Instance
from socialfair_core.model.allocation import UNASSIGNED
from socialfair_core.model.numbers import Number, format_number
from socialfair_core.model.tables import Names
from socialfair_ui.figures.palette import agent_colour, colours_repeat
from socialfair_ui.words.phrases import is_burden, shortened, telling

_LONGEST_FIGURE = 7
_LONGEST_TAG = 4
NAME_WIDTH = 14
MOST_ROWS = 5


def element(tag: str, css: str, *content: object, **attributes: object) -> Markup:
    """An underscore in an attribute's name becomes a hyphen."""
    inner = "".join([part if type(part) is Markup else escape(part) for part in content])
    return Markup(f"{_opening(tag, css, **attributes)}{inner}</{tag}>")


@lru_cache(4096, typed=True)
def _opening(tag: str, css: str, /, **attributes: object) -> str:
    """A frame has hundreds of elements, and the next one mostly the same."""
    pairs = {"class": " ".join(css.split()), **attributes}.items()
    written = "".join(f' {name.replace("_", "-")}="{escape(value)}"' for name, value in pairs if value != "")
    return f"<{tag}{written}>"


@lru_cache(4096)
def figure(value: Number, as_decimal: bool = False) -> str:
    """Exact if that is short, since a class adds these up. Otherwise it is marked as rounded."""
    if len(exact := format_number(value)) <= _LONGEST_FIGURE and not (as_decimal and value.denominator > 1):
        return exact
    rounded = Context(prec=3).divide(Decimal(value.numerator), Decimal(value.denominator))
    text = format(rounded.normalize(), "f" if -3 <= rounded.adjusted() < 5 else "e").replace("+", "")
    return text if rounded == value else f"≈{text}"


def letters(text: str) -> int:
    """Its width, in which a Chinese or Japanese character counts twice."""
    return len(text) + sum(unicodedata.east_asian_width(letter) in ("W", "F") for letter in text)


def window(count: int, size: int, wanted: Iterable[int]) -> list[int]:
    """At most `size` of `range(count)`: the wanted ones, filled up from the page on which the first of them lies."""
    chosen = list(dict.fromkeys(wanted))[:size]
    first = max(0, min(chosen[0] // size * size, count - size)) if chosen else 0
    return sorted(list(dict.fromkeys([*chosen, *range(first, min(first + size, count))]))[:size])


def all_or(most: int, count: int) -> int:
    """How many to show. There is room for one more, so a single agent is never left out."""
    return count if count <= most + 1 else most


def lines_lost(agents: int) -> int:
    """The lines that a drawing gives up to the table above it, which grows with the agents."""
    return (agents >= 5) + (agents >= 7)


def part_of(title: str, shown: int, agents: int) -> str:
    return title if shown >= agents else f"{title}: {shown} of {agents} agents"


def page_of(count: int, size: int, index: int) -> range:
    return range(first := max(0, min(index, count - 1)) // size * size, min(first + size, count))


@lru_cache(16)
def tags(names: Names) -> Names:
    """Different short forms: an initial and the number that ends the name, the first letters, or else the place."""
    if len(distinct := tuple(dict.fromkeys(names))) < len(names):  # Copies share theirs.
        return tuple(map(dict(zip(distinct, tags(distinct), strict=True)).__getitem__, names))
    endings = [name[0] + found[0] if (found := re.search(r"(?<=\D)\d{1,5}$", name)) else "" for name in names]
    forms: list[Sequence[str]] = [names] if all(len(name) <= _LONGEST_TAG for name in names) else [endings]
    forms += [[name[:length].strip() for name in names] for length in (3, _LONGEST_TAG)]
    places = [f"#{place}" for place in range(1, len(names) + 1)]
    return tuple(next(form for form in (*forms, places) if all(form) and len(set(form)) == len(names)))


def short_name(names: Names, index: int) -> str:
    return shortened(telling(names)[index], NAME_WIDTH)


def labelled(names: Names, index: int) -> str:
    """A name in full, with its tag where that cannot be seen from it."""
    tag = tags(names)[index]
    return f"{tag} " * (tag.startswith("#") and tag != names[index]) + short_name(names, index)


def names_fit(instance: Instance, goods: Sequence[int], room: int) -> bool:
    return sum(letters(short_name(instance.originals, good)) + 2 for good in goods) <= room


def piece(
    instance: Instance, good: int, in_full: bool, *extra: object, owner: int = UNASSIGNED, css: str = "", **more: object
) -> Markup:
    """A good, in its owner's colour once it has one, and marked if it is a burden to that owner."""
    name = instance.originals[good]
    label = element("bdi", "", short_name(instance.originals, good) if in_full else tags(instance.originals)[good])
    css += " burden" * is_burden(instance, good, owner)
    style = f"{more.pop('style', '')}{tinted(owner)}"
    return element(
        "span", f"piece {css} {'owned' * (owner != UNASSIGNED)}", label, *extra, title=name, style=style, **more
    )


def tinted(agent: int) -> str:
    return "" if agent == UNASSIGNED else f"--agent:{agent_colour(agent)};"


def dot(instance: Instance, agent: int, **attributes: object) -> Markup:
    number = agent + 1 if colours_repeat(instance.n) else ""
    return element("i", "dot", number, style=tinted(agent), **attributes)


def who(instance: Instance, agent: int) -> Markup:
    name = instance.agents[agent]
    return element("span", "who", dot(instance, agent), element("bdi", "", telling(instance.agents)[agent]), title=name)


def rest(count: int) -> Markup:
    return element("span", "rest", f"+{count:,}") if count > 0 else Markup()


def idea(title: str, remark: str, *parts: object) -> Markup:
    return element("div", "idea", caption(title, remark), *parts)


def caption(title: str, remark: str) -> Markup:
    return element("p", "caption", element("b", "", title), " ", remark)
