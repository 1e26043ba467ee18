"""The assignments of a plan, with how often each stays when the impacts are drawn anew."""

from collections.abc import Sequence
from fractions import Fraction

from markupsafe import Markup

from socialfair_core import Instance, Robustness
from socialfair_core.model.allocation import UNASSIGNED, Bundles, owners_of
from socialfair_ui.figures import palette
from socialfair_ui.markup.bars import bar
from socialfair_ui.markup.blocks import joined, paragraph, table, verbatim
from socialfair_ui.markup.bundles import agent_chip
from socialfair_ui.words.phrases import counted_goods, percent, shortened
from socialfair_ui.words.scale import Scale


def holder_chip(instance: Instance, agent: int) -> Markup:
    return Markup('<span class="muted">left over</span>') if agent == UNASSIGNED else agent_chip(instance, agent)


def staying_table(instance: Instance, plan: Bundles, found: Robustness, goods: Sequence[int], title: str) -> Markup:
    owners, firm = owners_of(plan, instance.m), set(found.firm)
    names = counted_goods(instance, goods, owners, found.stays)
    measure = Markup('<div class="measure">{}<span>{}</span></div>')

    def row(good: int) -> tuple[object, ...]:
        stays, rival = found.stays[good], found.rivals[good]
        colour = palette.BEST_FAIR if good in firm else palette.ALERT
        return (
            verbatim(shortened(names[good])),
            holder_chip(instance, owners[good]),
            measure.format(bar(Scale(found.draws), stays, colour), percent(Fraction(stays, found.draws))),
            "" if rival is None else holder_chip(instance, rival),
        )

    return table([title, "Goes to", "How often it stays", "Otherwise mostly"], map(row, names), style="staying")


def finding_card(title: str, *sentences: str) -> Markup:
    return Markup('<section class="finding"><h2>{}</h2>{}</section>').format(title, joined(map(paragraph, sentences)))
