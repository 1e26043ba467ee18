"""How large a solver model would be, known before it is built and without importing the solver."""

from socialfair_core.exact.demand import Demand, Form
from socialfair_core.instance import Instance
from socialfair_core.matrix import Integers

LIMB_BITS = 30
# Solving a model of this size stays under 1 GB.
LARGEST_MODEL = 100_000


def table_size(ints: Integers) -> int:
    """The cells of a table, each counted once for every group of digits in the longest number."""
    return ints.size * (1 + int(ints.max(initial=0)).bit_length() // LIMB_BITS)


def model_size(instance: Instance, demand: Demand) -> int:
    """Roughly the number of Booleans and coefficients in the demand's model."""
    values, impacts = table_size(instance.v.ints), table_size(instance.s.ints)
    pairs_per_agent = 1 if demand.form is Form.SHARE else instance.n - 1
    return impacts + pairs_per_agent * (values + (impacts if demand.alpha else 0))


def model_fits(instance: Instance, demand: Demand) -> bool:
    return model_size(instance, demand) <= LARGEST_MODEL
