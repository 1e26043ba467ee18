"""The rules beside the recommended allocation: impact against envy, and every verdict."""

from dataclasses import dataclass, replace

import streamlit as st
from markupsafe import Markup

from socialfair_core import NOTIONS, RULES, Instance, measure_totals
from socialfair_core.model.allocation import Bundles
from socialfair_core.model.feasibility import feasibility_at_once
from socialfair_core.model.numbers import Number
from socialfair_ui.figures.charts import Dot, impact_against_envy
from socialfair_ui.jobs.work import Verdicts
from socialfair_ui.markup.badges import MARKS_EXPLAINED, mark, notion_heading, undefined_notions
from socialfair_ui.markup.blocks import choice_button, definitions, folded, joined, muted, notice, paragraph, table
from socialfair_ui.markup.bundles import measure_columns
from socialfair_ui.markup.recommendation import nothing_fair
from socialfair_ui.parts.display import show, show_chart
from socialfair_ui.parts.offers import show_offers
from socialfair_ui.parts.restrictions import restrictions_in_words, why_no_answer
from socialfair_ui.parts.results import WITHOUT_TERMS, show_finding
from socialfair_ui.parts.widgets import fold
from socialfair_ui.state import answers
from socialfair_ui.state.session import view
from socialfair_ui.state.view import BEST_FAIR
from socialfair_ui.state.wording import say
from socialfair_ui.words.glossary import definition_of
from socialfair_ui.words.phrases import amount, count, is_no_fairness, listing, notion_label, percent, shortened
from socialfair_ui.words.reasons import reasons
from socialfair_ui.words.recommendation import Recommendation
from socialfair_ui.words.scale import Scale
from socialfair_ui.words.searches import describe_waiting

_BEYOND_THE_OPTIMUM = "100% is the most that your pins and bans allow, so only a rule that breaks them has more."
_CAPTION = (
    "Top left is best, and a filled mark is fair and keeps any pins and bans. Envy is measured as a share of "
    "what all the goods are worth to the envious agent."
)


@dataclass
class _Row:
    """`flaw` says what keeps a rule's result from being an answer to the visitor's problem."""

    rule: str
    name: str
    bundles: Bundles
    welfare: Number
    floor: Number | None = None
    flaw: str = ""
    verdicts: Verdicts | None = None
    pending: bool = False


def comparison(instance: Instance) -> None:
    answer = answers.recommended(instance)
    if (found := answer.value) is None:
        show_finding(instance, paragraph(why_no_answer(instance, answer.working), "lead"))
        return
    obstacles = {rule.id: obstacle for rule in RULES.values() if (obstacle := rule.obstacle(instance))}
    rows, waiting = _rule_rows(
        instance, [rule for rule in RULES if rule not in obstacles and RULES[rule].suits(instance)]
    )
    finding = paragraph(_finding(found, rows, complete=not waiting), "lead")
    if found.best.bundles is None or found.best.welfare is None:
        finding += nothing_fair(found, answer.working)
    else:
        best = _Row(BEST_FAIR, "Recommended", found.best.bundles, found.best.welfare)
        rows = _judged(instance, [best], answer.working, found.best.notion) + rows
    rows.sort(key=lambda row: row.welfare, reverse=True)
    dots = [
        Dot(
            say(row.name),
            found.scale.share(row.welfare),
            answers.envy(instance, row.bundles),
            fair=bool(_holds(row, found)) and not row.flaw,
            recommended=row.rule == BEST_FAIR,
            is_exact=found.scale.bound is None,
        )
        for row in rows
    ]
    show_finding(instance, finding)
    chart, ranking = st.columns([11, 10], gap="medium")
    with chart:
        show_chart(impact_against_envy(tuple(dots)), "impact-envy", "Each rule's impact and envy, as in the table")
        show(muted(f"{_CAPTION}{' Burdens count by their size.' * instance.has_burdens} {found.scale.remark}"))
    with ranking:
        show_offers(
            _ranking(instance, rows, dots, found.scale),
            muted(_BEYOND_THE_OPTIMUM * any(dot.share > 1 for dot in dots)),
            muted(" ".join(waiting)),
            _not_applicable(instance, obstacles),
            key="ranking",
        )

    def all_verdicts() -> None:
        judged = _judged(instance, [replace(row) for row in rows], answer.working or bool(waiting))
        show_offers(_all_verdicts(instance, judged, found.scale), key="comparison")

    fold("Every rule against every kind of fairness", "all-verdicts", all_verdicts)


def _rule_rows(instance: Instance, rules: list[str]) -> tuple[list[_Row], list[str]]:
    """The results so far, and a remark on those that are missing."""
    rows, waiting = [], []
    slow = [rule for rule in rules if RULES[rule].is_slow(instance)]
    for group in [[rule for rule in rules if rule not in slow], *([rule] for rule in slow)]:
        answer = answers.outcomes(instance, group)
        finished = []
        for rule, outcome in (answer.value or {}).items():
            name = RULES[rule].name + " (best found)" * (rule in slow and not outcome.guaranteed)
            flaw = f"strands {count(len(outcome.stranded), 'good')}" * bool(outcome.stranded)
            if instance.limits and not feasibility_at_once(instance, outcome.bundles).complete:
                flaw = "leaves over goods that could be placed"
            if restrictions_in_words(instance, outcome.bundles):
                flaw = "breaks your pins and bans"
            finished.append(_Row(rule, name, outcome.bundles, outcome.welfare, outcome.floor, flaw))
        rows += _judged(instance, finished, answer.working, view().notion_for(instance))
        if missing := [RULES[rule].name for rule in group if rule not in (answer.value or {})]:
            waiting.append(f"{listing(missing)}: {answer.error or describe_waiting(answer.working)}")
    return rows, waiting


def _judged(instance: Instance, rows: list[_Row], changing: bool, notion: str | None = None) -> list[_Row]:
    """By one notion, or by all."""
    if rows:
        answer = answers.verdicts(instance, [row.bundles for row in rows], not changing, (notion,) if notion else None)
        for index, row in enumerate(rows):
            row.pending = answer.working
            row.verdicts = answer.value[index] if answer.value and index < len(answer.value) else None
    return rows


def _holds(row: _Row, found: Recommendation) -> bool | None:
    return None if row.verdicts is None else row.verdicts[found.best.notion].holds


def _finding(found: Recommendation, rows: list[_Row], complete: bool) -> str:
    holds = [_holds(row, found) for row in rows]
    as_fair = [row.welfare for row, fair in zip(rows, holds, strict=True) if fair and not row.flaw]
    so_far = " so far" * (not complete or None in holds)
    if found.best.welfare is None:
        return found.headline
    if not as_fair:
        return (
            f"No rule{so_far} meets your demands; the recommendation does, with {found.scale.kept(found.best.welfare)}."
        )
    return found.beside(f"The best fair rule{so_far}", max(as_fair), quote=False)


def _name(row: _Row) -> Markup:
    button = choice_button(row.name, f"allocation:{row.rule}", row.rule == BEST_FAIR)
    return button + (Markup(' <small class="flaw">{}</small>').format(row.flaw) if row.flaw else "")


def _totals(instance: Instance, row: _Row) -> list[str]:
    return [amount(total) for total in measure_totals(instance, row.bundles).values()]


def _mark(instance: Instance, row: _Row, notion: str) -> object:
    if row.verdicts is None:
        return "…" if row.pending else "?"
    return mark(row.verdicts[notion], row.pending, reasons(instance, row.verdicts[notion], most=1)[0])


def _ranking(instance: Instance, rows: list[_Row], dots: list[Dot], scale: Scale) -> Markup:
    notion, measures = view().notion_for(instance), [shortened(name, 16) for name, _ in measure_columns(instance)]
    body: list[tuple[object, ...]] = [
        (
            Markup('<div class="ranked"><span>{}</span><span>{}</span></div>').format(number, _name(row)),
            scale.figure(row.welfare) if scale.lowest else scale.percent(row.welfare),
            *_totals(instance, row)[: len(measures)],
            percent(dot.envy),
            _mark(instance, row, notion),
        )
        for number, (row, dot) in enumerate(zip(rows, dots, strict=True), start=1)
    ]
    header = ["Rule", "Impact", *measures, "Largest envy", "Fair?"]
    if is_no_fairness(notion, view().k):
        header, body = header[:-1], [cells[:-1] for cells in body]
    return table(header, body, numeric=range(1, len(header)), style="choose-row ranking whole")


def _all_verdicts(instance: Instance, rows: list[_Row], scale: Scale) -> Markup:
    notions = [notion.id for notion in NOTIONS.values() if not notion.obstacle(instance)]
    headings = (notion_heading(notion, view().k, view().alpha_for(instance)) for notion in notions)
    body = [
        (
            _name(row),
            amount(row.welfare),
            "–" if row.floor is None else scale.percent(row.floor),
            *_totals(instance, row),
            *(_mark(instance, row, notion) for notion in notions),
        )
        for row in rows
    ]
    impact = f"Impact ({view().unit})" if view().unit else "Impact"
    return joined(
        [
            table(
                ["Rule", impact, "Sure to reach", *instance.measure_tables, *headings],
                body,
                numeric=(1, 2),
                style="marks whole",
            ),
            muted(f"{MARKS_EXPLAINED}. Each mark was checked on your numbers; point at one for its reason."),
            undefined_notions(instance),
            folded(
                "What the columns mean", definitions({notion_label(n): definition_of(n, instance) for n in notions})
            ),
        ]
    )


def _not_applicable(instance: Instance, obstacles: dict[str, str]) -> Markup:
    if not obstacles:
        return Markup()
    summary = f"{count(len(obstacles), 'rule')} cannot be used here"
    causes = folded(summary, definitions({RULES[rule].name: obstacle for rule, obstacle in obstacles.items()}))
    if not instance.has_terms:
        return causes
    remark = f"Most of the paper's rules know no {listing(instance.terms.in_force).replace(' and ', ' or ')}. "
    return notice("note", remark + WITHOUT_TERMS) + causes
