"""State a result as plain data for the textbook script, and write its model and the kit that holds them all."""

import io
import json
import zipfile
from collections.abc import Iterator
from importlib import resources
from typing import Any

from socialfair_core.fairness.checks import find_notion, standard
from socialfair_core.formats import Choices, write_instance
from socialfair_core.model.allocation import as_bundles, named_bundles
from socialfair_core.model.bundle_values import alphas_of
from socialfair_core.model.choices import checked_choices
from socialfair_core.model.deadline import NEVER, Deadline
from socialfair_core.model.errors import InputError, NotApplicable
from socialfair_core.model.instance import Instance
from socialfair_core.model.numbers import Number
from socialfair_core.verification.textbook import Textbook

MODEL_NOTIONS = ("ef", "efx", "ef1", "ef2", "efk", "prop", "prop1", "sef", "sef1")
"""The notions that `verify`, `write_kit` and `write_model` take."""
CLAIM_FILE, INSTANCE_FILE = "claim.json", "instance.json"
_MOST_TERMS = 250_000  # A file of some 20 MB, far past what any solver finishes.


def write_model(
    instance: Instance,
    notion: str,
    *,
    k: int | None = None,
    alpha: object = None,
    pins: Any = None,
    bans: Any = None,
    time_limit: float | None = 10,
) -> bytes:
    """The bytes of an LP file in whole numbers, whose optimum is the best fair impact.

    `x_i_g` is 1 if agent i gets good g, counting from 1. Each row is multiplied by the least number that makes it
    whole. So is the objective, and the file's first line gives its factor.

    - Each good goes to one agent at most. Each capacity, agent with ineligible goods, bounded sum, pin and ban is a
      row.
    - Each good that is not optional is given. If that cannot be, a row asks for as many as can be placed. The model
      takes that count as given, and the kit's `placed.lp` is its check. Under limits, finding the count may be a
      search, and an `InputError` says so if that outlasts `time_limit`.
    - Envy is a row for each pair. `gone_i_j_g` is 1 for at most k of j's goods and i's burdens, which i overlooks.
      `efx` has a row for each pair and good, which binds only if j holds that good, or i that burden.
    - Under capacities, the q best of some values add up to the least, over all levels, of q times `level_i_j` plus the
      amounts `above_i_j_g` it. These are continuous, in units of i's highest value.
    - `excused_i_j` waives the pair's row, and can be 1 only if the impacts excuse the envy.
    - `prop` and `prop1` have a row for each agent. One `add_i_g` or `drop_i_g` may be 1.

    A model is refused above 250,000 for n²·m, or n²·m² for `efx` and n·m for `prop` and `prop1`.

    >>> write_model(Instance([[3, 1], [2, 2]], [[5, 4], [1, 2]]), "prop").splitlines()[5:7]
    [b'Maximize', b' goal: + 5 x_1_1 + 4 x_1_2 + 1 x_2_1 + 2 x_2_2']
    """
    claim = claim_of(instance, None, notion, k, alpha, pins, bans)
    book = Textbook(claim | {"placed": _placeable(instance, time_limit)})
    return book.lp(*book.impact_program()).encode("ascii")


def write_kit(
    instance: Instance,
    bundles: Any,
    notion: str,
    *,
    k: int | None = None,
    alpha: object = None,
    pins: Any = None,
    bans: Any = None,
    time_limit: float | None = 10,
) -> bytes:
    """The bytes of a zip file with which anyone can test that `bundles` is the best fair allocation.

    With None, the claim is that no allocation is fair, and `time_limit` is as for `write_model`.
    docs/solver.md#the-kit lists the files.
    """
    claim = claim_of(instance, bundles, notion, k, alpha, pins, bans)
    if bundles is None:
        claim["placed"] = _placeable(instance, time_limit)
    lines = (f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in claim.items())
    files: dict[str, str | bytes] = {
        "verify.py": resources.files(__package__).joinpath("textbook.py").read_bytes(),
        CLAIM_FILE: "{\n" + ",\n".join(lines) + "\n}\n",
        INSTANCE_FILE: write_instance(instance, "json", choices=Choices(pins, bans)),
        **Textbook(claim).files(),
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # It has no date, so that the same result gives the same bytes.
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def model_obstacle(instance: Instance, notion: str) -> str | None:
    """Why no model is written, or None."""
    if find_notion(notion).id not in MODEL_NOTIONS:
        return f"There is no textbook model for {notion}. There is one for: {', '.join(MODEL_NOTIONS)}."
    rows = instance.n * (1 if notion.startswith("prop") else instance.n) * (instance.m if notion == "efx" else 1)
    if rows * instance.m > _MOST_TERMS:
        return f"The textbook model for {notion} is too large to write for {instance.n} agents and {instance.m} goods."
    return None


def claim_of(
    instance: Instance, bundles: Any, notion: str, k: object, alpha: object, pins: Any, bans: Any
) -> dict[str, Any]:
    """By name, with numbers that are whole or else text such as "1/3". `placed` counts what `bundles` places."""
    asked, choices = standard(instance, notion, k, alpha), checked_choices(instance, Choices(pins, bans))
    if obstacle := model_obstacle(instance, notion):
        raise NotApplicable(obstacle)
    agents, goods = instance.agents, instance.goods
    alphas = () if asked.alpha is None else alphas_of(asked.alpha, instance.n)
    bundles = None if bundles is None else as_bundles(instance, bundles)
    return {
        "notion": notion,
        "k": asked.k,
        "alpha": list(map(_exact, alphas)) or None,
        "bundles": bundles and named_bundles(instance, bundles),
        "placed": len(set(instance.terms.required) & set().union(*bundles or ())),
        "pins": list(choices.pins.items()),
        "bans": choices.bans,
        "agents": agents,
        "goods": goods,
        "valuations": [list(map(_exact, row)) for row in instance.valuations],
        "impacts": [list(map(_exact, row)) for row in instance.impacts],
        "entitlements": list(map(_exact, instance.entitlements)),
        "capacities": instance.capacities,
        "ineligible": [(goods[good], agents[agent]) for good, agent in instance.ineligible],
        "optional": [goods[good] for good in instance.optional],
        "limits": list(_bounded_sums(instance)),
    }


def _placeable(instance: Instance, time_limit: float | None) -> int:
    deadline = Deadline(time_limit)
    try:
        return instance.completeness(deadline if instance.limits else NEVER).count
    except InputError:  # Nothing keeps the limits, which the model shows at any count.
        return 0
    except TimeoutError:
        raise InputError(
            "The model needs the number of goods that fit the limits. Allow more time to find it."
        ) from None


def _bounded_sums(instance: Instance) -> Iterator[dict[str, Any]]:
    for limit in instance.limits:
        table = None if limit.of is None else instance.measure_tables[limit.of].rows()
        covered, goods = limit.agents or range(instance.n), limit.goods or range(instance.m)
        for agents in [covered] if limit.shared else ([agent] for agent in covered):
            least, most = (each[agents[0]] if isinstance(each, tuple) else each for each in (limit.least, limit.most))
            amounts = {
                instance.agents[i]: {instance.goods[g]: _exact(table[i % len(table)][g]) if table else 1 for g in goods}
                for i in agents
            }
            yield {"name": limit.describe(instance), "least": _exact(least), "most": _exact(most), "amounts": amounts}


def _exact(number: Number | None) -> int | str | None:
    return None if number is None else int(number) if number.denominator == 1 else str(number)
