"""Who gets what."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import lru_cache

from markupsafe import Markup

from socialfair_core import Instance
from socialfair_core.model.allocation import UNASSIGNED, Bundles
from socialfair_core.model.matrix import ExactMatrix
from socialfair_ui.figures.palette import agent_colour, colours_repeat
from socialfair_ui.markup.badges import mark_of
from socialfair_ui.markup.blocks import joined, table
from socialfair_ui.words.limits import describe_totals, left_over_groups
from socialfair_ui.words.phrases import BURDEN_MARK, amount, amounts, counted_goods, fitted, is_burden, shortened

_MOST_CHIPS, _MOST_MEASURE_COLUMNS = 240, 2
_MOST_GOODS_IN_A_NARROW_TABLE, _MOST_LETTERS_IN_A_NARROW_TABLE = 10, 160
_LONGEST_NAME = 48  # Shorter ones wrap where they lack room.


def agent_chip(instance: Instance, agent: int, width: int = 26) -> Markup:
    name = instance.agents[agent]
    shown = fitted(instance.agents, width)[agent].replace("…", "…\N{WORD JOINER}")  # No line breaks at a cut.
    is_numbered = colours_repeat(instance.n) and name.split()[-1] != str(agent + 1)
    return _agent_chip(name, agent, is_numbered, shown)


@lru_cache(4096)
def _agent_chip(name: str, agent: int, is_numbered: bool, shown: str) -> Markup:
    chip = Markup('<span class="agent" title="{}"><i style="background:{}">{}</i><bdi>{}</bdi></span>')
    return chip.format(name, agent_colour(agent), agent + 1 if is_numbered else "", shown)


def good_chips(
    instance: Instance, goods: Sequence[int], marked: Collection[int] = (), most: int = 12, holder: int = UNASSIGNED
) -> Markup:
    """Beyond `most`, the goods open on a click, as plain text because there may be thousands.

    Burdens to the `holder` have a sign and a colour of their own.
    """
    if not goods:
        return Markup('<span class="muted">nothing</span>')
    stressed = {instance.originals[good] for good in goods if good in marked}
    names = counted_goods(instance, goods)
    ordered = (
        list(names) if len(names) <= most else sorted(names, key=lambda at: instance.originals[at] not in stressed)
    )
    shown = len(names) if len(names) <= most else most - 1
    chips = [
        _good_chip(names[good], instance.originals[good] in stressed, is_burden(instance, good, holder))
        for good in ordered[:shown]
    ]
    if rest := [BURDEN_MARK * is_burden(instance, good, holder) + names[good] for good in ordered[shown:]]:
        more = Markup('<details class="more"><summary>and {:,} more</summary>{}</details>')
        chips.append(more.format(len(rest), ", ".join(rest)))
    return joined(chips, " ")


@lru_cache(4096)
def _good_chip(name: str, is_marked: bool, is_unwanted: bool) -> Markup:
    if is_unwanted:
        chip = Markup('<bdi class="good burden{}" title="A burden to its holder">{}{}</bdi>')
        return chip.format(" marked" * is_marked, BURDEN_MARK, shortened(name, _LONGEST_NAME))
    return Markup('<bdi class="good{}">{}</bdi>').format(" marked" * is_marked, shortened(name, _LONGEST_NAME))


def bundles_table(
    instance: Instance,
    bundles: Bundles,
    marked_goods: Collection[int] = (),
    most_goods: int | None = None,
    brief: bool = False,
) -> Markup:
    """Each agent's goods, value and impact, and then the goods left over and the totals of the measures."""
    most_goods = most_goods or min(max(_MOST_CHIPS // instance.n, 4), 20)
    columns = [] if brief else [("Value to it", instance.v), ("Impact", instance.s), *measure_columns(instance)]
    header = ["Who", "Gets", *["Places"] * instance.terms.capped, *(shortened(name, 16) for name, _ in columns)]

    def row(agent: int) -> list[object]:
        goods, most = bundles[agent], instance.capacities[agent]
        cells: list[object] = [
            agent_chip(instance, agent, _LONGEST_NAME),
            good_chips(instance, goods, marked_goods, most_goods, agent),
        ]
        cells += [f"{len(goods):,}" + ("" if most is None else f" of {most:,}")] * instance.terms.capped
        return cells + [amount(matrix.total(agent, goods)) for _, matrix in columns]

    html = table(header, map(row, range(instance.n)), numeric=range(2, len(header)), style="bundles")
    return html + unassigned_and_totals(instance, bundles, most_goods)


def bundles_in_brief(instance: Instance, bundles: Bundles, marked: Collection[int] = (), brief: bool = True) -> Markup:
    """For a narrow column. Where a table would be long, each agent's goods run on as text."""
    if instance.m <= _MOST_GOODS_IN_A_NARROW_TABLE and len("".join(instance.goods)) <= _MOST_LETTERS_IN_A_NARROW_TABLE:
        return bundles_table(instance, bundles, marked_goods=marked, brief=brief)
    most, lines = min(max(_MOST_CHIPS // instance.n, 4), 12), []
    for agent, (goods, capacity) in enumerate(zip(bundles, instance.capacities, strict=True)):
        places = "" if capacity is None else Markup("<small>({:,} of {:,})</small> ").format(len(goods), capacity)
        line = Markup("<li><b>{}</b> {}{}</li>")
        lines.append(line.format(agent_chip(instance, agent), places, good_chips(instance, goods, marked, most, agent)))
    html = Markup('<div class="scroll" tabindex="0"><ul class="bundles">{}</ul></div>').format(joined(lines))
    return html + unassigned_and_totals(instance, bundles, most)


def measure_columns(instance: Instance) -> list[tuple[str, ExactMatrix]]:
    """The first measures, each with a row for every agent. More would crowd the goods out."""
    tables = list(instance.measure_tables.items())[:_MOST_MEASURE_COLUMNS]
    return [(name, each.for_agents(instance.n)) for name, each in tables]


def unassigned_and_totals(instance: Instance, bundles: Bundles, most: int = 10) -> Markup:
    left = left_over_groups(instance, bundles).items()
    lines = {"In all": describe_totals(instance, bundles)}
    lines |= {label: good_chips(instance, goods, most=most) for label, goods in left}
    return joined(Markup('<div class="left-over">{}: {}</div>').format(*line) for line in lines.items() if line[1])


def kept_impact_table(instance: Instance, start: Bundles, bundles: Bundles) -> Markup:
    """Theorem 8's guarantee, checked for each agent."""
    rows = []
    for agent in range(instance.n):
        before, now = instance.s.total(agent, start[agent]), instance.s.total(agent, bundles[agent])
        owed = Fraction(before) / instance.n
        rows.append((agent_chip(instance, agent), *amounts(before, owed, now), mark_of(now >= owed)))
    return table(["Agent", "Impact in the start", "Guaranteed", "Impact now", "Kept"], rows, numeric=(1, 2, 3, 4))
