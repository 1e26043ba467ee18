"""The values and impacts, good by good and bundle by bundle, with the cells that decide the step lit."""

from collections.abc import Sequence

from markupsafe import Markup

from socialfair_core.model.allocation import UNASSIGNED
from socialfair_core.model.bundle_values import BundleValues
from socialfair_core.model.numbers import Number, format_number
from socialfair_core.rules.steps import GoodGiven
from socialfair_ui.figures.palette import colours_repeat
from socialfair_ui.steps.playback import Frame
from socialfair_ui.steps.spotlight import Cell, Lights, Spotlight
from socialfair_ui.steps.stage.pieces import all_or, dot, element, figure, labelled, tinted, who, window
from socialfair_ui.words.narration import describe_comparison
from socialfair_ui.words.phrases import telling

# Widths are in em.
_ROOM, _DIGIT, _PADDING, _ARROW, _NARROWEST, _WIDEST = 33, 0.52, 0.7, 0.6, 1.9, 4.5
# Sixteen rows leave a projector of 720 pixels room for the rule's drawing.
_MOST_ROWS, _MOST_AGENTS, _MOST_BUNDLES = 16, 12, 5


def numbers_table(frame: Frame, light: Spotlight) -> Markup:
    return _NumbersTable(frame, light).html()


class _NumbersTable:
    """Its size depends on the run alone, so that it stays put from step to step."""

    def __init__(self, frame: Frame, light: Spotlight) -> None:
        instance, playback = frame.instance, frame.playback
        self._frame, self._light, self._instance = frame, light, instance
        self._with_impacts = not playback.rule.ignores_impact
        self._sums_impacts = playback.minds_excuses or playback.rule.id == "identical-efx"
        # A row that is there only for the answer would give it away.
        wanted = light.agents if not frame.asking or len(light.values.compared | light.impacts.compared) else ()
        self._agents = window(instance.n, instance.n if instance.n <= _MOST_AGENTS else _MOST_ROWS // 2, wanted)
        # The numbers that the rule looks at first get a row for every agent, and the others the rows that are left.
        others = window(instance.n, min(len(self._agents), _MOST_ROWS - len(self._agents)), wanted)
        by_impact = playback.minds_excuses or playback.rule.id == "max-impact"
        self._rows = (others, self._agents) if by_impact else (self._agents, others * self._with_impacts)
        tables = (instance.v, instance.s)[: 1 + self._with_impacts]
        digits = max((len(figure(t.at(0, g))) for t in tables for g in range(min(instance.m, 20))), default=1)
        digits = max(
            digits,
            *(len(figure(t.exact(end))) for t in tables for end in (t.ints.min(initial=0), t.ints.max(initial=0))),
        )
        self._width = max(_NARROWEST, _PADDING + _DIGIT * digits)
        narrow = max(3.0 if instance.terms.weighted else 2.5, _PADDING + _DIGIT * (digits + 1))
        bundles, wide = all_or(_MOST_BUNDLES, instance.n), _PADDING + _ARROW + 1.7 * _DIGIT * (digits + 1)
        self._shows_before = playback.compares_bundles and bundles * wide <= _ROOM / 2
        spare = min(_WIDEST, _ROOM / (len(instance.copies) + bundles))
        self._bundle_width = max(narrow, wide * self._shows_before, spare)
        self._bundles = window(
            instance.n, min(bundles, int(0.6 * _ROOM / self._bundle_width)), [*wanted, *self._agents]
        )
        self._room = _ROOM - len(self._bundles) * self._bundle_width
        places = {name: place for place, name in enumerate(instance.copies)}
        in_play = list(dict.fromkeys(places[instance.originals[good]] for good in light.goods))
        columns = list(instance.copies.values())
        self._goods = [self._one_of(columns[at]) for at in window(len(columns), int(self._room / self._width), in_play)]

    def _one_of(self, copies: Sequence[int]) -> int:
        """A column stands for all the copies of a good. It shows the one in play, or else one that is still free."""
        in_play, owners = set(self._light.goods[:1]), self._frame.owners
        return min(copies, key=lambda good: (good not in in_play, owners[good] != UNASSIGNED))

    def html(self) -> Markup:
        instance, goods = self._instance, self._goods
        columns = [
            Markup('<col class="names"/>'),
            Markup("<col/>") * max(len(goods), 1),
            Markup('<col style="width:{:.1f}em"/>').format(self._bundle_width) * len(self._bundles),
        ]
        heads = [self._corner(), *(map(self._good_head, goods) if goods else [element("td", "")])]
        for agent in self._bundles:
            name = element("bdi", "", telling(instance.agents)[agent])
            label = element("span", "", "" if colours_repeat(instance.n) else dot(instance, agent), name)
            heads.append(element("th", _upright(instance.agents), label, scope="col"))
        parts = [element("colgroup", "", *columns), element("thead", "", element("tr", "", *heads))]
        some = f" ({len(self._bundles)} of {instance.n:,})" * (len(self._bundles) < instance.n)
        of_bundles = f"of bundles{some}" + ", under terms" * instance.has_terms
        parts.append(self._section("Value", of_bundles, impacts=False))
        if self._with_impacts:
            parts.append(self._section("Impact", "of bundles" * self._sums_impacts, impacts=True))
        least = 7 + 2 + len(goods) * self._width + len(self._bundles) * self._bundle_width
        style = f"min-width:{min(least, 39):.1f}em;--rows:{sum(map(len, self._rows))}"
        table = element("table", "roomy" * (self._width * len(goods) < 0.75 * self._room), *parts, style=style)
        return element("div", "numbers", table, tabindex=0, role="group", aria_label="The numbers")

    def _corner(self) -> Markup:
        sizes = ((self._agents, self._instance.n, "agents"), (self._goods, len(self._instance.copies), "goods"))
        notes = (element("p", "", f"{len(shown)} of {of:,} {kind}") for shown, of, kind in sizes if len(shown) < of)
        return element("td", "corner", *notes)

    def _good_head(self, good: int) -> Markup:
        frame, step = self._frame, self._frame.shown_step
        named = (step.good,) if isinstance(step, GoodGiven) else getattr(step, "goods", ())
        css = "now" if good in named else "given" * (frame.owners[good] != UNASSIGNED)
        names, copies = self._instance.originals, len(self._instance.copies_of(good))
        name = element("bdi", "", labelled(names, good) + f" × {copies:,}" * (copies > 1))
        label = element("span", "", name, data_source=good)
        return element("th", f"{css} {_upright(self._instance.goods)}", label, scope="col", title=names[good])

    def _section(self, title: str, of_bundles: str, impacts: bool) -> Markup:
        instance, light, agents = self._instance, self._light, self._rows[impacts]
        some = f", for {len(agents)} of {instance.n} agents" * (len(agents) < len(self._agents))
        of_goods = f"of {'items' if instance.has_burdens else 'goods'}{some}"
        caption = element(
            "tr",
            "section",
            element("th", "", title, scope="rowgroup"),
            element("td", "", of_goods, colspan=max(len(self._goods), 1)),
            element("td", "sums", of_bundles, colspan=len(self._bundles)),
        )
        rows = []
        for agent in agents:
            cells: Sequence[Markup] = [
                *(self._cell(agent, good, impacts, light.impacts if impacts else light.values) for good in self._goods),
                *[element("td", "")] * (not self._goods),
                *(self._bundle_cell(agent, owner, impacts) for owner in self._bundles),
            ]
            rows.append(element("tr", "", element("th", "", who(instance, agent), scope="row"), *cells))
        return element("tbody", "impacts" if impacts else "values", caption, *rows)

    def _cell(self, agent: int, good: int, impacts: bool, lights: Lights) -> Markup:
        if not self._instance.terms.eligible[agent, good]:
            return element("td", "given", "✕", title="Not eligible")
        number, owner = (self._instance.s if impacts else self._instance.v).at(agent, good), self._frame.owners[good]
        is_held = any(self._frame.owners[copy] == agent for copy in self._instance.copies_of(good))
        css = f"{_lit((agent, good), lights)} {'given' * (owner != UNASSIGNED)} {'held' * is_held}"
        css += " negative" * (number < 0)
        text, style = figure(number), tinted(agent) if is_held else ""
        return element("td", css, text, title=format_number(number) * text.startswith("≈"), style=style)

    def _bundle_cell(self, agent: int, owner: int, impacts: bool) -> Markup:
        if impacts and not self._sums_impacts:
            return element("td", "given")
        frame, step = self._frame, self._frame.shown_step
        lit = _lit((agent, owner), self._light.bundle_impacts if impacts else self._light.bundle_values)
        envious = not impacts and frame.now.envy[agent, owner] > 0
        css = f"sum {lit} {'held' * (agent == owner)} {'envied' * bool(envious)}"
        # The rule looked at this bundle before it added the good.
        grew = self._shows_before and lit and isinstance(step, GoodGiven) and owner == step.agent
        earlier = element("small", "", figure(_worth(frame.before, agent, owner, impacts)), "→") if grew else ""
        style = tinted(agent) if agent == owner else ""
        number = _worth(frame.now, agent, owner, impacts)
        text, pair = figure(number, as_decimal=self._instance.has_terms), f"{agent}-{owner}"
        hint = format_number(number) * text.startswith("≈")
        if self._instance.has_terms and not impacts and agent != owner:
            hint = describe_comparison(frame.now, agent, owner)
        return element("td", css, earlier, text, title=hint, style=style, data_pair=pair)


def _upright(names: Sequence[str]) -> str:
    """Longer names are slanted, to fit narrow columns."""
    return "upright" * all(len(name) <= 3 for name in names)


def _worth(bundle_values: BundleValues, agent: int, owner: int, impacts: bool) -> Number:
    instance = bundle_values.instance
    if impacts:
        return instance.s.exact(
            (bundle_values.impacts if instance.has_burdens else bundle_values.rival_impacts[0])[agent, owner]
        )
    if agent == owner:
        return instance.v.exact(bundle_values.own_values[agent])
    return bundle_values.amount(bundle_values.compared(), agent, owner)


def _lit(cell: Cell, lights: Lights) -> str:
    return "chosen" if cell in lights.chosen else "lit" * (cell in lights.compared)
