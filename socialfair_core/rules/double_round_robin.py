"""Round robin for goods and burdens together (Aziz, Caragiannis, Igarashi and Walsh, 2022).

Plain turns are not EF1: if two agents both value four items at (2, −3, −3, −3), the first gets the good and a burden,
and the second two burdens.
"""

from collections.abc import Iterable

import numpy as np

from socialfair_core.model.instance import Instance
from socialfair_core.rules.division import Division
from socialfair_core.rules.outcome import Outcome
from socialfair_core.rules.picking import Picking, checked_order
from socialfair_core.rules.pseudocode import Line
from socialfair_core.rules.steps import Stage, Why

PSEUDOCODE = (
    Line("set apart the items that nobody values above 0", (Stage.UNWANTED,)),
    Line("add blanks to fill the rounds; they are picked first", (Stage.BLANKS,)),
    Line("in turns, while such items remain:"),
    Line("  the agent picks the one that it minds least", (Why.PICKED_UNWANTED,)),
    Line("in turns in reverse order, while items remain:", (Stage.WANTED,)),
    Line("  the agent picks its favourite above 0, or passes", (Why.PICKED_WANTED,)),
)


def double_round_robin(instance: Instance, order: Iterable[int | str] | None = None) -> Outcome:
    """Take turns at the unwanted items, and then at the others in reverse order.

    Whoever is later in the first round robin may envy an earlier agent by one burden, and is earlier in the second,
    where that agent may envy it by one good. No agent is behind another in both, so the result is EF1.
    """
    division, turns = Division(instance), checked_order(instance, order)
    wants = instance.v.ints > 0
    is_wanted = np.asarray(wants.any(axis=0))
    if unwanted := np.flatnonzero(~is_wanted).tolist():
        division.begin(Stage.UNWANTED, unwanted)
        if blanks := -len(unwanted) % instance.n:
            division.begin(Stage.BLANKS, unwanted, turns[:blanks])
        Picking(division, turns[blanks:] + turns[:blanks], ~is_wanted, Why.PICKED_UNWANTED).by_claim()
    if wanted := np.flatnonzero(is_wanted).tolist():
        division.begin(Stage.WANTED, wanted, turns[::-1])
        Picking(division, turns[::-1], wants, Why.PICKED_WANTED).by_claim()
    return division.outcome()
