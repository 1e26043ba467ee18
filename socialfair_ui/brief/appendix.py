"""The evidence and the data behind page one of the brief. It prints no allocation but the one on that page."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from string import ascii_uppercase

from markupsafe import Markup

from socialfair_core.model.bundle_values import BundleValues, alphas_of
from socialfair_core.model.matrix import ExactMatrix
from socialfair_ui.brief.allocation import allocation_table, goods_in_full
from socialfair_ui.brief.findings import Findings
from socialfair_ui.brief.front_page import terms_and_certainty
from socialfair_ui.brief.layout import FrontPageFit, layout_of
from socialfair_ui.figures.envy_picture import envy_picture
from socialfair_ui.markup.badges import leading_notions, mark
from socialfair_ui.markup.blocks import heading, joined, muted, notice, paragraph, table, titled, verbatim
from socialfair_ui.markup.certainty import staying_table
from socialfair_ui.markup.graphs import graph_caption, graph_legend, graph_svg
from socialfair_ui.markup.limits import limits_table
from socialfair_ui.markup.matrices import bundle_values_table
from socialfair_ui.sure import words as certainty
from socialfair_ui.tradeoffs.tables import curve_table, ladder_table
from socialfair_ui.tradeoffs.words import curve_points
from socialfair_ui.words.glossary import TERMS, definition_of
from socialfair_ui.words.limits import describe_optional, grouped_limits
from socialfair_ui.words.phrases import (
    amount,
    column_names,
    exact_amount,
    notion_parts,
    roughly,
)
from socialfair_ui.words.reasons import VERDICT_WORDS, reasons
from socialfair_ui.words.summaries import describe_valuations

_MOST_CELLS = 4_000
_MOST_AGENTS_IN_GRAPHS = 12
_MOST_AGENTS_ACROSS, _LETTERS_ACROSS = 8, 72
_MOST_CLOSED_GOODS = 60
_CURVES = {"frontier": "Tolerated envy", "awareness": "Awareness (alpha)"}
_FOR_COMPARISON = "A plan need not pass a test that was not asked for; those are shown for comparison."
_SOURCE = "Made with SocialFair, after Flammini, Greco and Varricchio, “Fair Division with Social Impact”, AAAI 2025."


def appendix(findings: Findings) -> Markup:
    layout = layout_of(findings)
    makers: dict[str, Callable[[Findings], Markup]] = {
        "Who gets what": lambda _: allocation_table(findings) if layout == FrontPageFit.NO_TABLE else Markup(),
        "In brief": lambda _: terms_and_certainty(findings) if layout == FrontPageFit.TABLE_ALONE else Markup(),
        "What to check in the reading of the files": lambda _: joined(map(paragraph, map(verbatim, findings.caveats))),
        "Terms, pins and bans": _terms,
        "Is it fair?": _verdicts,
        "Who envies whom": _envy,
        "What each kind of fairness costs": _costs,
        "Close calls": _close_calls,
        "The data": _data,
    }
    parts = [(title, content) for title, make in makers.items() if (content := make(findings))]
    return joined(
        Markup("<section>{}{}</section>").format(heading(f"Appendix {letter}. {title}"), content)
        for letter, (title, content) in zip(ascii_uppercase, parts, strict=False)
    ) + muted(_SOURCE)


def _terms(findings: Findings) -> Markup:
    instance, bundles = findings.instance, findings.bundles
    parts = [
        notice("warning", line) for line in [findings.conflict, *(f"{each}." for each in findings.breaches)] if line
    ]
    if instance.limits:
        parts.append(limits_table(instance, grouped_limits(instance), bundles))
    parts.append(paragraph(f"{describe_optional(instance)}." * bool(instance.optional)))
    if closed := [
        (agent, (~row).nonzero()[0].tolist()) for agent, row in enumerate(instance.terms.eligible) if not row.all()
    ]:
        rows = [
            (verbatim(instance.agents[agent]), goods_in_full(instance, goods[first : first + _MOST_CLOSED_GOODS]))
            for agent, goods in closed
            for first in range(0, len(goods), _MOST_CLOSED_GOODS)
        ]
        parts.append(table(["Who", "Is not eligible for"], rows))
    broken = {breach.constraint for breach in findings.question.breaches(bundles)}
    flag = Markup('<b class="mark fails">broken</b>')
    states = (flag if each in broken else "kept" for each in findings.constraints)
    decisions = list(zip(findings.restrictions, states, strict=True))
    if decisions:
        parts.append(table(["Pin or ban", "In this allocation"], decisions))
    if isinstance(findings.alpha, tuple):
        alphas = zip(map(verbatim, instance.agents), map(amount, alphas_of(findings.alpha, instance.n)), strict=True)
        parts.append(table(["Who", "Awareness (alpha)"], alphas))
    return joined(parts)


def _verdicts(findings: Findings) -> Markup:
    instance, verdicts = findings.instance, findings.verdicts or {}
    leading = leading_notions(instance, [findings.notion], findings.k)
    rows = [
        (
            Markup("{} <small>({})</small>").format(*notion_parts(verdict.notion, verdict.k, verdict.alpha)),
            Markup("{}&nbsp;{}").format(mark(verdict), VERDICT_WORDS[verdict.holds]),
            paragraph(reasons(instance, verdict, 1)[0]) + muted(f"The test: {definition_of(verdict.notion, instance)}"),
        )
        for verdict in (verdicts[notion] for notion in leading if notion in verdicts)
    ]
    header = ["Kind of fairness", "Verdict", "The closest or the worst case"]
    asked = "The first was asked for. " * (leading[0] == findings.notion)
    return table(header, rows, marked=[0] * bool(asked), style="verdicts") + muted(f"{asked}{_FOR_COMPARISON}")


def _envy(findings: Findings) -> Markup:
    values = BundleValues(findings.instance, findings.bundles)
    html = bundle_values_table(values)
    if findings.instance.n > _MOST_AGENTS_IN_GRAPHS:
        return html
    pictures = (
        envy_picture(values, aware, alpha=Fraction(1) if findings.alpha is None else findings.alpha)
        for aware in (False, True)
    )
    figures = joined(Markup("<figure>{}{}</figure>").format(graph_caption(each), graph_svg(each)) for each in pictures)
    return (
        Markup('<div class="graphs"><div class="pair">{}</div>{}</div>').format(
            figures, graph_legend(findings.instance)
        )
        + html
    )


def _costs(findings: Findings) -> Markup:
    if (found := findings.tradeoffs) is None:
        return Markup()
    curves = (
        Markup("<figure>{}{}</figure>").format(titled(term, TERMS[term]), curve_table(points, findings.scale, term))
        for term, points in ((term, curve_points(found, curve)) for curve, term in _CURVES.items())
        if points and all(point.status in ("optimal", "infeasible") for point in points)
    )
    unproven = "A range is not proven: it runs from the best allocation found to a bound that none can exceed."
    cut_short = " The search was cut short for this brief." * findings.tradeoffs_cut_short
    floor = "" if findings.floor is None else f"The rule guarantees an impact of at least {roughly(findings.floor)}."
    return joined(
        [
            paragraph("Every figure here keeps the pins and bans." * bool(findings.restrictions)),
            ladder_table(findings.instance, found, k=findings.k, alpha=findings.alpha),
            muted((unproven + cut_short) * any(point.status == "feasible" for point in found.ladder)),
            muted(floor),
            Markup('<div class="pair">{}</div>').format(joined(curves)),
        ]
    )


def _close_calls(findings: Findings) -> Markup:
    if (found := findings.draws) is None or not found.draws + found.undecided:
        return Markup()
    html = paragraph(f"{certainty.describe_firmness(found)} {certainty.describe_draws(found)}")
    if certainty.is_telling(found) and found.close_calls:
        html += staying_table(findings.instance, findings.bundles, found, found.close_calls, "Close call")
    return html


def _data(findings: Findings) -> Markup:
    instance = findings.instance
    facts = muted(f"{describe_valuations(instance)} The data's fingerprint is {instance.fingerprint[:16]}.")
    if (cells := instance.n * len(instance.copies)) > _MOST_CELLS:
        return (
            paragraph(f"Each table has {cells:,} numbers, too many to print. The result's workbook has them.") + facts
        )
    tables = {"Value": instance.v} | ({} if instance.impacts_assumed else {"Impact": instance.s})
    legend = "Bold marks who gets the good" + ", and n/a who is not eligible" * instance.terms.restricted
    return (
        joined(
            titled(f"{term}s", f"{TERMS[term]} {legend}.") + joined(_strips(findings, matrix))
            for term, matrix in tables.items()
            if instance.m
        )
        + _measures(findings)
        + facts
    )


def _measures(findings: Findings) -> Markup:
    """Those of one row share a table."""
    instance, tables = findings.instance, findings.instance.measure_tables
    rows = {label: matrix for label, matrix in tables.items() if len(matrix.ints) == 1}
    parts = [titled(label, "") + joined(_strips(findings, each)) for label, each in tables.items() if label not in rows]
    for first in range(0, len(rows), _MOST_AGENTS_ACROSS):
        labels = list(rows)[first : first + _MOST_AGENTS_ACROSS]
        body = [
            (verbatim(good), *(exact_amount(rows[label].at(0, at)) for label in labels))
            for at, good in column_names(instance).items()
        ]
        parts.append(
            titled("Measures", "")
            + table(["Good", *map(verbatim, labels)], body, range(1, len(labels) + 1), style="data")
        )
    return joined(parts) if instance.m else Markup()


def _strips(findings: Findings, matrix: ExactMatrix) -> Iterator[Markup]:
    """Goods run down the pages, and the agents come in as many strips as the paper's width needs."""
    instance, names, eligible = findings.instance, column_names(findings.instance), findings.instance.terms.eligible
    texts = [{good: exact_amount(matrix.at(agent, good)) for good in names} for agent in range(instance.n)]
    held = [{instance.originals[good] for good in bundle} for bundle in findings.bundles]
    widest = max(len(text) for row in texts for text in row.values())
    most = max(1, min(_MOST_AGENTS_ACROSS, _LETTERS_ACROSS // (widest + 2)))
    across = -(-instance.n // -(-instance.n // most))

    def cell(agent: int, good: int) -> object:
        text = texts[agent][good] if eligible[agent, good] else "n/a"
        return Markup("<b>{}</b>").format(text) if instance.originals[good] in held[agent] else text

    for first in range(0, instance.n, across):
        agents = range(first, min(first + across, instance.n))
        header = ["Good", *(verbatim(instance.agents[agent]) for agent in agents)]
        rows = ((verbatim(name), *(cell(agent, good) for agent in agents)) for good, name in names.items())
        yield table(header, rows, numeric=range(1, len(header)), style="data")
