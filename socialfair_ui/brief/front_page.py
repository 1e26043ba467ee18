"""Page one of the brief. Whatever could outgrow it is counted here and listed in the appendix."""

from collections.abc import Sequence
from dataclasses import replace

from markupsafe import Markup

from socialfair_core import welfare
from socialfair_core.model.feasibility import feasibility_at_once
from socialfair_ui.brief.allocation import allocation_table
from socialfair_ui.brief.findings import Findings
from socialfair_ui.brief.layout import FrontPageFit, has_room_for_the_case, layout_of, limits_on_page_one
from socialfair_ui.markup.blocks import heading, joined, muted, notice, paragraph, verbatim
from socialfair_ui.markup.bundles import measure_columns
from socialfair_ui.sure import words as certainty
from socialfair_ui.tradeoffs.tables import choices_chart
from socialfair_ui.words.glossary import MAIN_CHOICES, meaning_of
from socialfair_ui.words.limits import describe_optional, describe_totals
from socialfair_ui.words.phrases import (
    BURDEN_MARK,
    agent_name,
    amount,
    amounts,
    count,
    counted_goods,
    good_name,
    is_no_fairness,
    listing,
    notion_label,
    with_unit,
)
from socialfair_ui.words.searches import STRIPES, describe_open_optimum, headline
from socialfair_ui.words.summaries import describe_impact, describe_size, describe_terms

_LONGEST_LIST = 150  # letters
_MONTHS = "January February March April May June July August September October November December"
_VERDICTS = {
    True: "It was checked and is",
    False: "It was checked and is not",
    None: "The check left open whether it is",
}
_MOVED = "The terms, any pins and bans, and how sure this is stand in the appendix, which is part of this brief."
_CUT_SHORT = "The search was cut short for this brief, and may narrow the ranges on the page Trade-offs."
_section = Markup("<section>{}</section>").format
_SIGNATURE = Markup(
    '<section class="signature"><p><b>Decision</b> <span>approved</span> <span>not approved</span></p>'
    "<div><p>Name and role</p><p>Date</p><p>Signature</p></div></section>"
)


def front_page(findings: Findings, title: str) -> Markup:
    instance, day, layout = findings.instance, findings.day, layout_of(findings)
    dateline = f"Decision brief · {day.day} {_MONTHS.split()[day.month - 1]} {day.year} · {describe_size(instance)}"
    content = joined(
        [
            Markup('<header><p class="muted">{}</p><h1>{}</h1></header>').format(dateline, verbatim(title)),
            _section(_proposal(findings, layout)),
            _section(_cost(findings, layout)),
            muted(_MOVED) if layout == FrontPageFit.TABLE_ALONE else terms_and_certainty(findings),
            _SIGNATURE,
        ]
    )
    return Markup('<article class="front{}">{}</article>').format(" crowded" * (layout != FrontPageFit.USUAL), content)


def terms_and_certainty(findings: Findings) -> Markup:
    return Markup('<div class="pair">{}{}</div>').format(_section(_terms(findings)), _section(_certainty(findings)))


def _proposal(findings: Findings, layout: FrontPageFit) -> Markup:
    instance, bundles, verdict = findings.instance, findings.bundles, findings.verdict
    label = notion_label(findings.notion, **findings.parameters(findings.notion))
    fairness = f"{_VERDICTS[None if verdict is None else verdict.holds]} “{label}”, which means: "
    if is_no_fairness(findings.notion, findings.k):
        fairness = "No fairness was asked for. "
    total, scale = welfare(instance, bundles), findings.scale
    share = f"{scale.percent(total)} of the most that is achievable"
    if instance.has_harm:
        share = f"where the most that is achievable is {replace(scale, unit='').highest}"
    impact = f"an impact of {amount(total, findings.unit)}" + f", {share}" * (total <= scale.top)
    opening = "Adopt this allocation. It has" if findings.is_recommended else "This allocation has"
    return joined(
        [
            heading("Recommendation" if findings.is_recommended else f"Allocation under review: {findings.method}"),
            paragraph(f"{opening} {impact}.", "lead"),
            paragraph(f"{fairness}{meaning_of(instance, findings.notion, findings.k)} {describe_terms(instance)}"),
            paragraph(findings.closest_case * has_room_for_the_case(findings)),
            paragraph(verbatim(findings.note), "authors-note"),
            _breaches(findings),
            _caveats(findings),
            paragraph(_outline(findings), "outline") if layout == FrontPageFit.NO_TABLE else allocation_table(findings),
            paragraph(f"In all: {describe_totals(instance, bundles)}." * _has_hidden_totals(findings, layout)),
        ]
    )


def _has_hidden_totals(findings: Findings, layout: FrontPageFit) -> bool:
    shown = () if layout == FrontPageFit.NO_TABLE else measure_columns(findings.instance)
    return len(findings.instance.measure_tables) > len(shown)


def _outline(findings: Findings) -> str:
    instance, sizes = findings.instance, [len(goods) for goods in findings.bundles]
    each = f"{min(sizes):,}" if min(sizes) == max(sizes) else f"from {min(sizes):,} to {max(sizes):,}"
    left = instance.m - sum(sizes)
    return (
        f"It gives {count(sum(sizes), 'good')} to {count(instance.n, 'agent')}, {each} each, and leaves "
        f"{f'{left:,}' if left else 'none'} over. Who gets what is listed in the appendix, which is part of this brief."
    )


def _breaches(findings: Findings) -> Markup:
    found, lines = feasibility_at_once(findings.instance, findings.bundles), []
    if findings.breaches:
        lines.append(f"It breaks the terms: {_in_short(findings.breaches, 'case')}.")
    if found.feasible and found.complete is False:
        lines.append("It leaves over goods that could be placed.")
    if findings.conflict:
        lines.append("No allocation can keep all the terms, pins and bans, so no alternative was worked out.")
    return notice("warning", " ".join(lines)) if lines else Markup()


def _caveats(findings: Findings) -> Markup:
    if not findings.caveats:
        return Markup()
    said = " ".join(findings.caveats)
    counted = f"{count(len(findings.caveats), 'point')} in the reading of the files, listed in the appendix."
    return notice("warning", "Check first: " + verbatim(said if len(said) <= _LONGEST_LIST else counted))


def _cost(findings: Findings, layout: FrontPageFit) -> Markup:
    best, found, unit = findings.best, findings.tradeoffs, findings.unit
    if best is None:
        return Markup()
    sentences = [headline(best, findings.scale, bool(findings.restrictions))]
    if best.welfare is not None and best.bound is not None:
        reached, bound, _ = amounts(best.welfare, best.bound, findings.scale.optimum)
        plan = "This plan" if findings.is_recommended else "The recommended plan, which is not printed here,"
        proof = "is proven the best such plan" if best.status == "optimal" else "is the best such plan found"
        limit = "" if best.status == "optimal" else f" None can exceed {with_unit(bound, unit)}."
        sentences.append(f"{plan} {proof}, with {reached} of {findings.scale.highest}.{limit}")
    if findings.highest and not findings.highest.proven:
        sentences.append(describe_open_optimum(findings.highest, unit))
    elif findings.unrestricted and findings.scale.top < (findings.unrestricted.welfare or 0):
        free, _ = amounts(findings.unrestricted.welfare or 0, findings.scale.top)
        sentences.append(f"Without the pins and bans, {with_unit(free, unit)} would be achievable.")
    cost = Markup("<p><b>{}</b> {}</p>").format(sentences[0], " ".join(sentences[1:]))
    if found is None:
        return heading("What fairness costs") + cost + muted("The search for alternatives was cut short.")
    if layout in (FrontPageFit.NO_ALTERNATIVES, FrontPageFit.TABLE_ALONE):
        return heading("What fairness costs") + cost + muted("The alternatives are in the appendix.")
    shown = (point for point in found.ladder if point.key in (*MAIN_CHOICES, findings.notion))
    is_open = any(point.status in ("feasible", "unknown") for point in shown)
    chosen = found.optimum.key if is_no_fairness(findings.notion, findings.k) else findings.notion
    return joined(
        [
            heading("What fairness costs, and the alternatives"),
            cost,
            choices_chart(findings.instance, found, chosen, unit=unit, k=findings.k, alpha=findings.alpha),
            muted(f"{STRIPES} {_CUT_SHORT * findings.tradeoffs_cut_short}" * is_open),
        ]
    )


def _terms(findings: Findings) -> Markup:
    instance, terms = findings.instance, findings.instance.terms
    where = "listed in the appendix" if layout_of(findings) == FrontPageFit.NO_TABLE else "as in the table"
    pairs = (f"{good_name(instance, good)} for {agent_name(instance, agent)}" for good, agent in instance.ineligible)
    closed = list(dict.fromkeys(pairs))
    freedom = "." if findings.restrictions else ", and each may get any number of any goods."
    lines = [
        f"Fairness is in proportion to the entitlements, {where}." * terms.weighted,
        f"Nobody may hold more goods than its places, {where}." * terms.capped,
        f"Ruled out as ineligible: {_in_short(closed, 'pairing')}." * terms.restricted,
        *(f"{line}." for line in limits_on_page_one(findings)),
        f"{describe_optional(instance)}." * bool(instance.optional),
        f"All agents have an equal claim{freedom}" * (not instance.has_terms),
        f"The {listing(findings.terms_aside)} that were entered are set aside." * bool(findings.terms_aside),
        f"Pins and bans: {_in_short(findings.restrictions, 'decision')}." * bool(findings.restrictions),
        f"{BURDEN_MARK.strip()} marks a burden: something that its holder would rather not have."
        * instance.has_burdens,
        findings.scale.remark,
        describe_impact(instance),
    ]
    return heading("Terms") + _list(lines)


def _certainty(findings: Findings) -> Markup:
    instance, found = findings.instance, findings.draws
    lines = [
        certainty.describe_margin(instance, findings.bundles, findings.notion, **findings.parameters(findings.notion))
    ]
    if found is None:
        note = "Errors in the impacts are tried for the recommended plan only."
        if findings.is_recommended:
            note = "The search for close calls was cut short." * bool(instance.m)
        return heading("How sure is this?") + _list(lines) + muted(note)
    firmness = certainty.describe_firmness(found)
    if certainty.is_telling(found) and found.close_calls:
        names = [good_name(instance, good) for good in counted_goods(instance, found.close_calls)]
        firmness = f"{firmness[:-1]}: {_in_short(names, '')}."
    lines += [firmness, certainty.describe_loss(found), certainty.describe_unfairness(found)]
    lines.append(certainty.describe_shortfall(found))
    return heading("How sure is this?") + _list(lines)


def _in_short(items: Sequence[str], noun: str) -> str:
    if sum(map(len, items)) + 2 * len(items) <= _LONGEST_LIST:
        return "; ".join(items)
    return f"{count(len(items), noun)}, " * bool(noun) + "listed in the appendix"


def _list(lines: Sequence[str]) -> Markup:
    return Markup("<ul>{}</ul>").format(joined(Markup("<li>{}</li>").format(line) for line in lines if line))
