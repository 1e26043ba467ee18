"""Spliddit's .instance: a line “n m”, n rows of m values, and a line with the number of copies of each good."""

import re

from socialfair_core.errors import InputError, quoted
from socialfair_core.formats.block import Block, Contents, Options, check_shape
from socialfair_core.formats.sheet import check_amount
from socialfair_core.formats.source import Source

_SIZES = re.compile(r"\s*([0-9]{1,9})[^\S\n]+([0-9]{1,9})[^\S\n]*\n([^\S\n]*\n)?")


def read_spliddit(text: str, source: Source, options: Options) -> Contents | None:
    """None if the text is not in this form."""
    sizes = _SIZES.match(text)
    if not sizes:
        return None
    n, m = int(sizes[1]), int(sizes[2])
    check_amount(source.label, text.count("\n"), text.count("\t") + text.count(" ") // 8)
    lines = [(number, line) for number, line in enumerate(text.split("\n"), start=1) if line.strip()][1:]
    if not source.name.lower().endswith(".instance"):
        # A bare matrix of two columns also starts with two numbers.
        complete = len(lines) == n + 1 and lines[-1][1].split(maxsplit=m) == ["1"] * min(m, len(text))
        if not ((complete and sizes[3]) if m == 2 else (lines and len(lines[0][1].split(maxsplit=m)) == m)):
            return None
    check_shape(source.label, n, m, options.transpose)
    if len(lines) not in (n, n + 1) or (len(lines) == n and set(lines[-1][1].split(maxsplit=m)) == {"1"}):
        raise InputError(
            f"{source.label}: the first line announces {n} agents, so {n} rows of values and a row of ones should follow, not {len(lines)} rows in all."
        )
    rows = [line.split(maxsplit=m) for _, line in lines]
    for (number, _), row in zip(lines, rows, strict=True):
        if len(row) != m:
            found = "more" if len(row) > m else len(row)
            raise InputError(
                f"{source.label}, line {number}: the first line announces {m} goods, but there are {found}."
            )
    for good, copies in enumerate(rows[n] if len(rows) > n else (), start=1):
        if copies != "1":
            raise InputError(
                f"{source.label}, line {lines[n][0]}: good {good} has {quoted(copies)} copies. "
                "Give each copy a column of its own."
            )

    def place(row: int, column: int) -> str:
        return f"{source.label}, line {lines[row][0]}, number {column + 1}"

    return Contents({"valuations": Block(source.label, rows[:n], place)})
