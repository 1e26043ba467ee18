"""The first hundredths of a second of a search, which settle most small questions.

It proves most answers up to about 5 × 18. It leaves out limits, over 200 goods, and whatever would need OR-Tools.
"""

from socialfair_core.fairness.envy import EnvyFree
from socialfair_core.fairness.proportional import Proportional
from socialfair_core.model.deadline import NEVER
from socialfair_core.optimize.answer import BestFair
from socialfair_core.optimize.portfolio import Portfolio
from socialfair_core.optimize.question import Question
from socialfair_core.optimize.warm_starts import INSTANT_GOODS, MATCHING_RULE, rule_starts, starting_rules
from socialfair_core.rules.registry import RULES

_NOMINAL_SECONDS = 0.03
_MOST_CELLS = 6_000
_NEED_A_LIBRARY = (MATCHING_RULE, RULES["identical-efx"])


def glance(question: Question) -> BestFair | None:
    """It reads no clock and never loads OR-Tools. A proven answer is the very one that `solve` gives.

    None for a question whose first steps may be slow. Its constraints must not conflict.
    """
    instance, criterion = question.instance, question.criterion
    is_cheap = instance.m <= INSTANT_GOODS and instance.n * instance.m <= _MOST_CELLS and not instance.terms.limited
    if not is_cheap or not isinstance(criterion, EnvyFree | Proportional):
        return None
    if any(rule in _NEED_A_LIBRARY for rule in starting_rules(instance, criterion)[0]):
        return None
    search = Portfolio(problem := question.problem(), criterion)
    search.begin(rule_starts(problem, criterion, NEVER, NEVER), _NOMINAL_SECONDS)
    if search.settled and search.bundles is not None and question.objective is None:
        search.polish(NEVER)
    return BestFair.to(question, search.answer())
