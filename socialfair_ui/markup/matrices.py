"""Matrices as tables: an instance's numbers, and who values whose bundle."""

from itertools import islice

from markupsafe import Markup

from socialfair_core import Instance
from socialfair_core.model.bundle_values import BundleValues
from socialfair_core.model.matrix import ExactMatrix
from socialfair_core.model.numbers import Number, format_number
from socialfair_ui.figures.heatmap import CELLS, compared_figures
from socialfair_ui.markup.blocks import joined, muted, table, titled, verbatim
from socialfair_ui.markup.bundles import agent_chip
from socialfair_ui.words.phrases import amounts, column_names, fitted, one_good
from socialfair_ui.words.summaries import describe_terms

_MOST_AGENTS_IN_VALUES = 12


def matrix_table(instance: Instance, matrix: ExactMatrix, most_agents: int, most_goods: int) -> Markup:
    agents, goods = range(min(instance.n, most_agents)), dict(islice(column_names(instance).items(), most_goods))
    header = ["Agent", *map(verbatim, fitted(tuple(goods.values()), 24))]
    rows = [(agent_chip(instance, i), *(_cell(matrix.at(i, good)) for good in goods)) for i in agents]
    return table(header, rows, numeric=range(1, len(header)))


def _cell(number: Number) -> object:
    text = format_number(number)
    return Markup('<span class="negative">{}</span>').format(text) if number < 0 else text


def instance_tables(instance: Instance, most_agents: int = 12, most_goods: int = 12) -> Markup:
    matrices = {"Values": instance.v} | ({} if instance.impacts_assumed else {"Impacts": instance.s})
    remark = "the top left corner" * (instance.n > most_agents or len(instance.copies) > most_goods)
    return joined(
        titled(name, remark) + matrix_table(instance, m, most_agents, most_goods) for name, m in matrices.items()
    )


def heatmap_legend(instance: Instance) -> Markup:
    item = Markup('<span><i class="swatch" style="background:{}"></i>{}</span>')
    items = (item.format(colour, kind.replace("one good", one_good(instance))) for kind, colour in CELLS.items())
    return Markup('<div class="legend">{}</div>').format(joined(items))


def bundle_values_table(bundle_values: BundleValues) -> Markup:
    """What the heatmap says. With many agents, only each agent's own value and its largest envy."""
    instance, agents = bundle_values.instance, range(bundle_values.instance.n)
    chips = [agent_chip(instance, agent) for agent in agents]
    scaled = muted(describe_terms(instance))
    if instance.n <= _MOST_AGENTS_IN_VALUES:
        rows = [(chips[agent], *compared_figures(bundle_values, agent)) for agent in agents]
        html = table(["Value to ↓ of the bundle of →", *chips], rows, numeric=range(1, instance.n + 1))
        return html + scaled
    envy, rows = bundle_values.envy, []
    for agent, other in enumerate(bundle_values.rough(envy).argmax(axis=1).tolist()):
        own, size = amounts(instance.v.exact(bundle_values.own_values[agent]), bundle_values.amount(envy, agent, other))
        rows.append((chips[agent], own, *((size, chips[other]) if envy[agent, other] > 0 else ("none", ""))))
    return table(["Agent", "Own bundle", "Largest envy", "Of"], rows, numeric=(1, 2)) + scaled
