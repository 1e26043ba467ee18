"""The Check page's table of moves, and the verdict that stays beside it on a phone."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from markupsafe import Markup

from socialfair_core import Instance, Verdict, welfare
from socialfair_core.model.allocation import UNASSIGNED, Bundles, owners_of
from socialfair_core.model.constraints import Ban, Pin
from socialfair_core.model.feasibility import feasibility_at_once
from socialfair_core.optimize.question import Question
from socialfair_ui.markup.badges import mark, mark_of
from socialfair_ui.markup.bars import welfare_bar
from socialfair_ui.markup.blocks import choice_button, choice_menu, folded, joined, muted, paragraph, table
from socialfair_ui.markup.bundles import agent_chip, good_chips, unassigned_and_totals
from socialfair_ui.words.phrases import amount, count, notion_label, shortened, telling
from socialfair_ui.words.reasons import reasons
from socialfair_ui.words.scale import Scale

_MOST_AGENTS_AS_BUTTONS = 6
_LETTERS_ACROSS = 56  # Of the buttons in one row, on a screen 1280 pixels wide.
_SIGNS = {"not eligible": "⊘", "banned": "✕", "pinned": "⚑"}


@dataclass(frozen=True)
class Board:
    """An allocation with the pins and bans that apply to it, and the `scale` under them where that is known.

    A move's value is "good>agent".
    """

    instance: Instance
    bundles: Bundles
    constraints: Collection[Pin | Ban]
    scale: Scale | None
    unit: str

    @property
    def question(self) -> Question:
        return Question(self.instance, constraints=tuple(self.constraints))

    @cached_property
    def lots(self) -> list[list[int]]:
        """A row for each good. Its copies share a row while they have one holder, and a move takes the first."""
        owners, lots = owners_of(self.bundles, self.instance.m), defaultdict(list)
        for name, copies in self.instance.copies.items():
            for good in sorted(copies, key=lambda copy: (owners[copy], -copy)):
                lots[name, owners[good]].append(good)
        return list(lots.values())

    def moves(self, rows: range) -> Markup:
        owners, lots = owners_of(self.bundles, self.instance.m), [self.lots[row] for row in rows]
        chips = {lot[0]: good_chips(self.instance, lot, holder=owners[lot[0]]) for lot in lots}
        html = (self._buttons if self.instance.n <= _MOST_AGENTS_AS_BUTTONS else self._menus)(chips, owners)
        return html + muted("Copies move one at a time." * any(len(lot) > 1 for lot in lots))

    def totals(self) -> Markup:
        """The impact, the goods that nobody holds, and the totals of the measures."""
        impact = welfare(self.instance, self.bundles)
        if self.scale is None:
            html = paragraph(f"{self._impact()}.")
        elif impact > self.scale.top:
            html = paragraph(
                f"{self._impact()}, which no complete allocation reaches that keeps the terms, pins and bans."
            )
        else:
            html = welfare_bar(self.scale, "Impact, against the optimum", impact)
        found = feasibility_at_once(self.instance, self.bundles)
        is_full = bool(found.complete and set(found.left_over).difference(self.instance.optional))
        return (
            html + unassigned_and_totals(self.instance, self.bundles) + muted("No more goods can be placed." * is_full)
        )

    def short_verdict(self, verdict: Verdict | None) -> Markup:
        instance, found = self.instance, feasibility_at_once(self.instance, self.bundles)
        broken = self.question.describe_breaches(self.bundles)
        flaws = {
            f"Breaks {count(len(broken), 'term')}": broken,
            "Incomplete": found.feasible and found.complete is False,
        }
        parts = [(mark_of(False), name) for name, is_present in flaws.items() if is_present]
        if verdict is not None:
            parts.append((mark(verdict), notion_label(verdict.notion, verdict.k, verdict.alpha)))
        items = [Markup("<b>{} {}</b>").format(*part) for part in parts]
        items.append(Markup("<span>{}</span>").format(self._impact()))
        why = reasons(instance, verdict, 1)[0] if verdict is not None and verdict.holds is False else ""
        return paragraph(joined(items), "short-verdict") + muted(f"{broken[0]}." if broken else why)

    def _impact(self) -> str:
        impact = welfare(self.instance, self.bundles)
        if self.scale is None or impact > self.scale.top:
            return f"Impact {amount(impact, self.unit)}"
        return f"Impact {self.scale.figure(impact)}"

    def _remarks(self, good: int, agent: int) -> list[str]:
        if agent == UNASSIGNED:
            return []
        applying = (
            not self.instance.terms.eligible[agent, good],
            Ban(good, agent) in self.constraints,
            Pin(good, agent) in self.constraints,
        )
        return [remark for remark, applies in zip(_SIGNS, applying, strict=True) if applies]

    def _load(self, agent: int) -> str:
        most = self.instance.capacities[agent]
        return "" if most is None else f"{len(self.bundles[agent]):,} of {most:,}"

    def _buttons(self, goods: Mapping[int, Markup], owners: list[int]) -> Markup:
        instance, agents = self.instance, range(self.instance.n)
        over = {each.agents[0] for each in Question(instance).breaches(self.bundles) if len(each.agents) == 1}
        header = [
            agent_chip(instance, agent)
            + Markup('<small class="load">{} {}</small>').format(
                mark_of(False) if agent in over else "", self._load(agent)
            )
            for agent in agents
        ]
        widths = (
            max((len("{} ({})".format(*self._figures(good, agent))) for good in goods), default=0) for agent in agents
        )
        stacked = sum(widths) > _LETTERS_ACROSS
        rows = [
            (
                goods[good],
                *(self._button(good, agent, owners[good], stacked) for agent in (*agents, UNASSIGNED)),
            )
            for good in goods
        ]
        used = {remark for good in goods for agent in agents for remark in self._remarks(good, agent)}
        legend = "".join(f" {sign}\u00a0{remark}." for remark, sign in _SIGNS.items() if remark in used)
        shown = "the value above the impact" if stacked else "the value, and the impact in brackets"
        hint = f"Click to give a good to an agent. A button shows {shown}."
        buttons = table(["Good", *header, "Nobody"], rows, style="assign" + " stacked" * stacked)
        return muted(hint) + buttons + muted(legend)

    def _figures(self, good: int, agent: int) -> list[str]:
        return [amount(matrix.at(agent, good)) for matrix in (self.instance.v, self.instance.s)]

    def _button(self, good: int, agent: int, owner: int, stacked: bool) -> Markup:
        instance, name, remarks = self.instance, shortened(self.instance.originals[good]), self._remarks(good, agent)
        if agent == UNASSIGNED:
            seen, spoken = "–", f"Leave {name} unassigned"
        else:
            value, impact = self._figures(good, agent)
            signs = "".join(map(_SIGNS.__getitem__, remarks))
            figures = f"{value}\n{impact}" if stacked else f"{value} ({impact})"
            seen = signs if "not eligible" in remarks else f"{signs} {figures}".lstrip()
            spoken = f"Give {name} to {shortened(instance.agents[agent])}: value {value}, impact {impact}"
        is_anothers = any(Pin(good, other) in self.constraints for other in range(instance.n) if other != agent)
        breaking = is_anothers or bool(set(remarks) - {"pinned"})
        label = Markup('<span aria-hidden="true"{}>{}</span><span class="spoken">{}</span>').format(
            Markup(' class="breaking"') * breaking, seen, ", ".join([spoken, *remarks])
        )
        return choice_button(label, f"{good}>{agent}", agent == owner)

    def _menus(self, goods: Mapping[int, Markup], owners: list[int]) -> Markup:
        instance, rows = self.instance, []
        for good in goods:
            labels, owner = {f"{good}>{UNASSIGNED}": "Nobody"}, owners[good]
            for agent, name in enumerate(telling(instance.agents)):
                remarks = ", ".join(filter(None, [self._load(agent), *self._remarks(good, agent)]))
                labels[f"{good}>{agent}"] = shortened(name, 30) + f" ({remarks})" * bool(remarks)
            figures = ["", ""] if owner == UNASSIGNED else self._figures(good, owner)
            chooser = choice_menu(f"Who gets {shortened(instance.originals[good])}", labels, f"{good}>{owner}")
            rows.append((goods[good], chooser, *figures))
        return table(["Good", "Goes to", "Value to it", "Impact"], rows, numeric=(2, 3), style="assign-menus")


def typing_help(instance: Instance) -> Markup:
    def numbered(names: tuple[str, ...]) -> str:
        return ", ".join(f"{number}\u00a0{shortened(name)}" for number, name in enumerate(names, start=1))

    example = f"{instance.agents[0]}: {', '.join([*instance.copies][:2])}"
    hint = Markup("Goods are numbers from 1, or names. You can also write a line for each agent: <b>{}</b>")
    lists = (
        muted(f"{kind}: {numbered(names)}") for kind, names in (("Agents", instance.agents), ("Goods", instance.goods))
    )
    return muted(hint.format(example)) + folded("Which number is which?", *lists, opened=instance.n + instance.m <= 16)
