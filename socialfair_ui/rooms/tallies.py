"""What the answers of a round add up to: for the projector, for the phones after the reveal, and as a sheet."""

import json
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime
from fractions import Fraction
from typing import Any

from markupsafe import Markup
from plotly.graph_objects import Figure

from socialfair_core import largest_envy
from socialfair_core.formats.export import ExportRow, Text
from socialfair_core.formats.sheets.versions import needs_guard
from socialfair_core.formats.xlsx_writer import workbook
from socialfair_core.model.allocation import Bundles
from socialfair_core.model.numbers import format_number
from socialfair_core.optimize.answer import Answer
from socialfair_ui.figures import palette
from socialfair_ui.markup.bars import bar
from socialfair_ui.markup.blocks import joined, muted, table, verbatim
from socialfair_ui.rooms.activities import FAIR, NOT_ALLOWED, UNFAIR, Activity, Contest, Quiz, ValueSurvey
from socialfair_ui.rooms.store import Round, Submission
from socialfair_ui.words.phrases import amount, count, shortened
from socialfair_ui.words.scale import Scale

_MARKERS = {
    FAIR: ("circle", palette.BEST_FAIR),
    UNFAIR: ("x", palette.ALERT),
    NOT_ALLOWED: ("square-open", palette.OPTIMUM),
}
_TALLY = Markup('<div class="tally">{}</div>')
_TALLY_LINE = Markup('<div><div class="bar-label"><span><bdi>{}</bdi>{}</span><b>{}</b></div>{}</div>')
_RIGHT = Markup(' <span class="tag">✓ the rule\'s move</span>')


def seats_table(survey: ValueSurvey, submissions: Sequence[Submission]) -> Markup:
    """It may be on a projector, so it has no points."""
    answers = Counter(dict.fromkeys(survey.instance.agents, 0))
    answers.update(submission.seat for submission in submissions)
    rows = [(verbatim(shortened(seat)), number or "none yet") for seat, number in answers.items()]
    return table(["Seat", "Answers"], rows, numeric=[1])


def quiz_result(submissions: Sequence[Submission], fields: int) -> list[list[tuple[int, int]]]:
    """For each field, the options that were chosen and how often."""
    return [Counter(each.numbers[field] for each in submissions).most_common() for field in range(fields)]


def quiz_tally(quiz: Quiz, round: Round) -> Markup:
    """The rule's move, and every other option that somebody chose."""
    groups = []
    for field, right, pairs in zip(quiz.fields, quiz.setup["right"], json.loads(round.result or ""), strict=True):
        counts, lines = {right: 0} | dict(pairs), []
        scale = Scale(max(sum(counts.values()), 1))
        for option, number in counts.items():
            drawn = bar(scale, number, palette.BEST_FAIR if option == right else palette.OPTIMUM)
            lines.append(
                _TALLY_LINE.format(shortened(field.options[option]), _RIGHT * (option == right), number, drawn)
            )
        groups.append(joined(lines))
    if len(groups) > 1:
        labelled = zip(quiz.fields, groups, strict=True)
        groups = [Markup("<div>{}{}</div>").format(muted(field.label), group) for field, group in labelled]
    return _TALLY.format(joined(groups))


def contest_result(best: Answer) -> dict[str, object]:
    return {"status": best.status, "bundles": best.bundles, "impact": str(best.welfare or 0)}


def solution_of(round: Round) -> Answer | None:
    """The solver's answer, once it is revealed."""
    if round.result is None:
        return None
    result = json.loads(round.result)
    bundles: Bundles | None = result["bundles"] and tuple(map(tuple, result["bundles"]))
    return Answer(result["status"], bundles, Fraction(result["impact"]) if bundles else None, None)


def describe_solution(contest: Contest, best: Answer) -> str:
    if best.welfare is None:
        return "No allocation is fair here." if best.proven else "The solver found no fair allocation in its time."
    impact = amount(best.welfare, contest.view.unit)
    if best.proven:
        return f"The best fair allocation has an impact of {impact}."
    return f"The best fair allocation that the solver found has an impact of {impact}. It is not proven best."


def describe_attempts(contest: Contest, submissions: Sequence[Submission], best: Answer | None) -> str:
    fair = [Fraction(each.judgement["impact"]) for each in submissions if each.judgement["verdict"] == FAIR]
    if not fair:
        return "No attempt is fair." * bool(submissions)
    text = f"Fair attempts: {len(fair):,}, with an impact of up to {amount(max(fair), contest.view.unit)}."
    if best is None:
        return text
    if ahead := sum(best.welfare is None or impact > best.welfare for impact in fair):
        return f"{text} Better than the solver: {ahead:,}."
    return f"{text} As good as the solver: {fair.count(Fraction(best.welfare or 0)) or 'none'}."


def attempts_chart(contest: Contest, submissions: Sequence[Submission], best: Answer | None) -> Figure:
    """Equal attempts are one mark, with their number."""
    traces = []
    for verdict, (symbol, colour) in _MARKERS.items():
        judged = (each.judgement for each in submissions if each.judgement["verdict"] == verdict)
        points = Counter((Fraction(each["envy"]), Fraction(each["impact"])) for each in judged)
        traces.append(_marks(verdict.capitalize(), points, symbol=symbol, color=colour, size=14))
    if best and best.bundles and best.welfare is not None:
        point = Counter([(largest_envy(contest.instance, best.bundles), Fraction(best.welfare))])
        traces.append(_marks("The solver", point, symbol="star-open", color=palette.HIGHLIGHT, size=30, line_width=2))
    layout: dict[str, Any] = {
        "xaxis": {"title": "Largest envy, as a share of the whole", "tickformat": ".0%", "rangemode": "tozero"},
        "yaxis": {"title": "Social impact"},
        "legend": {"orientation": "h", "y": 1.12},
        "margin": {"t": 10, "b": 10, "l": 10, "r": 10},
    }
    if not submissions and best is None:
        layout["xaxis"]["range"], layout["yaxis"]["showticklabels"] = [0, 1], False
    return Figure(traces, layout | {"height": 340, "showlegend": True, "template": "none"})


def answers_sheet(activity: Activity, submissions: Sequence[Submission]) -> bytes:
    """A row for each participant's latest answer."""
    rows: list[dict[str, Text | str]] = []
    for each in submissions:
        row: dict[str, Text | str] = {"Name": _text(each.name)} if activity.asks_name else {}
        row |= {"Seat": _text(each.seat)} if each.seat else {}
        row |= {
            "Sent (UTC)": _text(f"{datetime.fromtimestamp(each.sent, UTC):%Y-%m-%d %H:%M}"),
            "Tries": str(each.tries),
        }
        if each.judgement:
            row |= {name.capitalize(): _text(each.judgement[name]) for name in ("verdict", "reason")}
            row["Impact"] = format_number(Fraction(each.judgement["impact"]))
        rows.append(row)
    table: list[ExportRow] = [[*(rows[0] if rows else ()), *(_text(field.label) for field in activity.fields)]]
    for row, each in zip(rows, submissions, strict=True):
        pairs = zip(activity.fields, each.numbers, strict=True)
        table.append([*row.values(), *(_text(field.options[n]) if field.options else str(n) for field, n in pairs)])
    return workbook({"Answers": table})


def links_sheet(links: dict[str, str]) -> bytes:
    rows: list[ExportRow] = [[_text(agent), _text(link)] for agent, link in links.items()]
    return workbook({"Links": [["Agent", "Private link"], *rows]})


def _marks(name: str, points: Counter[tuple[Fraction, Fraction]], **marker: object) -> dict[str, object]:
    return {
        "name": name,
        "mode": "markers+text",
        "x": [float(envy) for envy, _ in points],
        "y": [float(impact) for _, impact in points],
        "text": [f"  ×{number}" * (number > 1) for number in points.values()],
        "textposition": "middle right",
        "hovertext": [count(number, "allocation") for number in points.values()],
        "hoverinfo": "y+text",
        "cliponaxis": False,
        "marker": marker,
    }


def _text(text: str) -> Text | str:
    return text and Text(text, needs_guard(text))
