"""What fits on page one of the brief. These are estimates, because the reader's browser sets the lines."""

from enum import IntEnum

from socialfair_ui.brief.findings import Findings
from socialfair_ui.markup.bundles import measure_columns
from socialfair_ui.words.glossary import MAIN_CHOICES
from socialfair_ui.words.limits import describe_optional, left_over_groups
from socialfair_ui.words.phrases import count, counted_goods


class FrontPageFit(IntEnum):
    """The ways to make the table of who gets what fit, each adding to those before. The table is the last to leave."""

    USUAL = 0
    SMALL_TYPE = 1
    NO_ALTERNATIVES = 2
    TABLE_ALONE = 3
    NO_TABLE = 4  # The other parts then come back.


# The rows of the table that Letter paper has to spare, in a wide font.
_SPARE_ROWS = {
    FrontPageFit.USUAL: 7,
    FrontPageFit.SMALL_TYPE: 15,
    FrontPageFit.NO_ALTERNATIVES: 23,
    FrontPageFit.TABLE_ALONE: 32,
}
# The letters of a row that names and goods share, the most for a name, and what each column of terms takes.
_LETTERS_OF_ROW, _LETTERS_OF_AGENT, _LETTERS_OF_TERM = 84, 32, 12
_LETTERS_OF_TITLE, _LETTERS_OF_HALF_A_LINE = 42, 42
_MOST_LIMITS = 4
_LINES_BESIDE_TERMS = 5  # “How sure is this?” takes at least these, so as many of the terms are free.
_ROWS_PER_FURTHER_LINE = 0.75  # Within a row there is no padding.
_LONG_NUMBER = 10**12


def layout_of(findings: Findings) -> FrontPageFit:
    rows = _table_rows(findings)
    fitting = (layout for layout, spare in _SPARE_ROWS.items() if rows + _other_rows(findings, layout) <= spare)
    return next(fitting, FrontPageFit.NO_TABLE)


def has_room_for_the_case(findings: Findings) -> bool:
    """The closest case is worth a smaller type, but nothing else gives way to it."""
    if (layout := layout_of(findings)) == FrontPageFit.USUAL:
        return True
    spare = _SPARE_ROWS.get(layout, 0) - _table_rows(findings) - _other_rows(findings, layout)
    return spare >= _rows_of_paragraph(findings.closest_case)


def limits_on_page_one(findings: Findings) -> list[str]:
    """The first few in full, and the others counted."""
    shown = [line for line in findings.limits[:_MOST_LIMITS] if len(line) <= 3 * _LETTERS_OF_HALF_A_LINE]
    rest = len(findings.limits) - len(shown)
    return shown + [f"{count(rest, 'further limit' if shown else 'limit')}, listed in the appendix"] * bool(rest)


def name_column(findings: Findings) -> int:
    """The percent of the table's width for the agents' names."""
    return 100 * _letters_of_agent(findings) // _LETTERS_OF_ROW


def has_long_numbers(findings: Findings) -> bool:
    """Whether numbers must be allowed to wrap, for the tables to keep to the paper's width."""
    values = findings.instance.v
    return max(findings.scale.top, values.exact(abs(values.ints).max(initial=0))) >= _LONG_NUMBER


def _letters_of_agent(findings: Findings) -> int:
    return min(max(map(len, (*findings.instance.agents, "Not funded"))) + 1, _LETTERS_OF_AGENT)


def _table_rows(findings: Findings) -> float:
    instance, for_agent = findings.instance, _letters_of_agent(findings)
    columns = instance.terms.weighted + instance.terms.capped + len(measure_columns(instance))
    for_goods = max(_LETTERS_OF_ROW - for_agent - _LETTERS_OF_TERM * columns, _LETTERS_OF_TERM)
    rows = [*zip(instance.agents, findings.bundles, strict=True), *left_over_groups(instance, findings.bundles).items()]
    rows += [("In all", ())] * bool(instance.measure_tables)
    lines = sum(
        max(
            1 + len(agent) // for_agent,
            _lines(
                [len(name) + 3 + 2 * instance.has_burdens for name in counted_goods(instance, goods).values()],
                for_goods,
            ),
        )
        for agent, goods in rows
    )
    return len(rows) + _ROWS_PER_FURTHER_LINE * (lines - len(rows))


def _lines(lengths: list[int], width: int) -> int:
    """A name is broken only if it is longer than a line."""
    lines, used = 0, width
    for length in lengths:
        lines, used = (lines, used + length) if used + length <= width else (lines + 1 + length // width, length)
    return lines


def _rows_of_paragraph(text: str) -> int:
    return -(-len(text) // (2 * _LETTERS_OF_HALF_A_LINE)) + bool(text)


def _other_rows(findings: Findings, layout: FrontPageFit) -> int:
    """For a long title, a note, one more alternative, limits, and the warnings on what is not recommended."""
    rows = 2 * (len(findings.instance.title) // _LETTERS_OF_TITLE) + 3 * (not findings.is_recommended)
    rows += _rows_of_paragraph(findings.note)
    rows += 2 * any(findings.nouns)  # They are mostly longer than the paper's, so more lines wrap.
    if layout < FrontPageFit.NO_ALTERNATIVES and findings.notion not in MAIN_CHOICES:
        rows += 3
    if layout == FrontPageFit.USUAL:  # These lists wrap much further in the usual type than in the smaller.
        rows += findings.instance.terms.restricted + bool(findings.restrictions)
        rows += _rows_of_paragraph(findings.closest_case)
    if layout < FrontPageFit.TABLE_ALONE:
        terms = [*limits_on_page_one(findings), describe_optional(findings.instance)]
        rows += max(sum(-(-len(line) // _LETTERS_OF_HALF_A_LINE) for line in terms) - _LINES_BESIDE_TERMS, 0)
    return rows + len(findings.instance.measure_tables) // 3
