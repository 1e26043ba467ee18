"""Write instances and results as JSON."""

import json
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Any, TypeVar

from socialfair_core.allocation import Bundles, as_bundles, named_bundles, welfare
from socialfair_core.fairness.verdict import Verdict
from socialfair_core.formats.words import FORMAT
from socialfair_core.instance import Instance
from socialfair_core.matrix import ExactMatrix
from socialfair_core.numbers import Number, format_number

T = TypeVar("T")


def json_number(number: Number) -> int | float | str:
    """An int, a float that reads back as this very number, or else a fraction as text.

    >>> from fractions import Fraction
    >>> json_number(7), json_number(Fraction(1, 10)), json_number(Fraction(1, 3))
    (7, 0.1, '1/3')
    """
    if number.denominator == 1:
        return int(number)
    text = format_number(number)
    return text if "/" in text else float(text)


def result_object(
    instance: Instance, bundles: Bundles, *, method: str = "", verdicts: Mapping[str, Verdict] | None = None
) -> dict[str, Any]:
    """An allocation by name, with its welfare and the optimum, ready for `json.dumps`."""
    bundles = as_bundles(instance, bundles)
    result: dict[str, Any] = {"method": method} if method else {}
    result |= {
        "bundles": named_bundles(instance, bundles),
        "welfare": json_number(welfare(instance, bundles)),
        "optimum": json_number(instance.optimum),
        "impacts_assumed": instance.impacts_assumed,
    }
    if verdicts is not None:
        result["verdicts"] = {notion: _verdict_object(verdict) for notion, verdict in verdicts.items()}
    return result


def matrices(instance: Instance) -> dict[str, ExactMatrix]:
    """What a file holds. Assumed impacts are left out, so that they read back as assumed."""
    return {"valuations": instance.v} | ({} if instance.impacts_assumed else {"impacts": instance.s})


def written_rows(matrix: ExactMatrix, write: Callable[[Number], T]) -> Iterator[list[T]]:
    """One row at a time, so that a caller can stop early."""
    cell = lru_cache(maxsize=10_000)(lambda scaled: write(matrix.exact(scaled)))
    return (list(map(cell, row.tolist())) for row in matrix.ints)


def json_document(instance: Instance, result: Mapping[str, Any]) -> bytes:
    """Format 1, with a line for each row of a matrix and for each bundle."""
    head = {"format": FORMAT} | ({"title": instance.title} if instance.title else {})
    fields = {key: _dump(value) for key, value in {**head, "agents": instance.agents, "goods": instance.goods}.items()}
    for role, matrix in matrices(instance).items():
        fields[role] = _lines("[", list(map(_dump, written_rows(matrix, json_number))), "]")
    for key, value in result.items():
        is_object = isinstance(value, dict) and value
        fields[key] = (
            _lines("{", [f"{_dump(name)}: {_dump(item)}" for name, item in value.items()], "}")
            if is_object
            else _dump(value)
        )
    return ("{\n" + ",\n".join(f'  "{key}": {text}' for key, text in fields.items()) + "\n}\n").encode()


def _verdict_object(verdict: Verdict) -> dict[str, Any]:
    parameters = {"k": verdict.k, "alpha": verdict.alpha}
    return {"holds": verdict.holds} | {
        key: json_number(value) for key, value in parameters.items() if value is not None
    }


def _dump(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _lines(opening: str, items: list[str], closing: str) -> str:
    return f"{opening}\n    " + ",\n    ".join(items) + f"\n  {closing}"
