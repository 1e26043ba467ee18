"""How sure a plan is: its margin of fairness, and what the draws of other impacts show."""

import math
from fractions import Fraction
from typing import Any

from socialfair_core import Instance, NotApplicable, Robustness, fairness_margin
from socialfair_core.model.allocation import Bundles
from socialfair_core.questions.robustness import DRAWS
from socialfair_ui.words.phrases import count, is_no_fairness, percent

# With fewer, "nearly all draws" would mean little.
FEWEST_DRAWS = 10


def describe_margin(instance: Instance, bundles: Bundles, notion: str, **parameters: Any) -> str:
    """The share is rounded down, because the sentence is a promise."""
    if is_no_fairness(notion, parameters.get("k")):
        return "No fairness was asked for, so the values make no difference."
    try:
        margin = fairness_margin(instance, bundles, notion, **parameters)
    except NotApplicable:
        return "No margin for errors in the values is defined for this kind of fairness."
    if margin is None:
        return "This is not fair even if every value is right."
    if margin == 0:
        return "This is fair with nothing to spare: the least error in the values could make it unfair."
    if margin < Fraction(1, 1000):
        return "This is only just fair: an error of 0.1% in the values could make it unfair."
    share = math.floor(100 * margin) or math.floor(1000 * margin) / 10
    return f"This stays fair even if every value is off by {share}%."


def is_telling(found: Robustness) -> bool:
    return found.draws >= FEWEST_DRAWS


def describe_firmness(found: Robustness, working: bool = False) -> str:
    if not is_telling(found):
        return "Trying other impacts…" if working else "The time was too short to tell which decisions are close calls."
    premise, close = f"If impacts are off by up to {percent(found.uncertainty)}", len(found.close_calls)
    if not close:
        return f"{premise}, no decision is a close call."
    calls = "is a close call" if close == 1 else "are close calls"
    return f"{premise}, {len(found.firm):,} of the {count(len(found.stays), 'decision')} hold and {close:,} {calls}."


def describe_loss(found: Robustness) -> str:
    tried = found.draws + found.undecided
    if not tried:
        return "What keeping this plan would lose is not known."
    if not found.loss_bound:
        return f"Keeping this plan loses no impact in {_any_of(tried)}."
    ceiling = f"at most {_rounded_up(found.loss_bound)} of the impact in {_any_of(tried)}"
    if not is_telling(found) or not found.worst_loss:
        return f"Keeping this plan loses {ceiling}."
    mean, worst = _fine(found.mean_loss), _fine(found.worst_loss)
    draws = count(found.draws, "random draw")
    loss = f"Keeping this plan loses {mean} of the impact on average, and {worst} in the worst of {draws}"
    if found.worst_loss == found.loss_bound:
        return f"{loss}."
    return f"{loss}, against the best plans found. It is proven to lose {ceiling}."


def describe_unfairness(found: Robustness) -> str:
    lost = f"In {found.unfair:,} of {count(found.draws, 'draw')} the plan is no longer fair"
    return f"{lost}, because impact no longer excuses an envy." * bool(found.unfair)


def describe_shortfall(found: Robustness) -> str:
    tried = found.draws + found.undecided
    return f"This was cut short after {tried} of {DRAWS} draws; more may change the close calls." * (tried < DRAWS)


def describe_draws(found: Robustness) -> str:
    """The method, and how much of it is proven."""
    tried = found.draws + found.undecided
    method = (
        f"In each of {count(tried, 'draw')}, every impact was moved at random by up to {percent(found.uncertainty)} "
        "and the best fair plan was sought afresh. A decision holds if it stays in nine draws of ten; a tie counts "
        "as staying."
    )
    if found.proven == tried:
        return f"{method} Every draw was solved to a proof." * bool(tried)
    unproven = f"{found.proven or 'None'} of them {'was' if found.proven < 2 else 'were'} solved to a proof"
    left_out = f" In {found.undecided:,} the search did not match this plan in time; those are not counted."
    return f"{method} {unproven}, so better plans may exist.{left_out * bool(found.undecided)}"


def _any_of(draws: int) -> str:
    return "the one draw made" if draws == 1 else f"any of {draws:,} draws"


def _fine(share: Fraction) -> str:
    """Losses are mostly small, so they keep a decimal."""
    return f"{float(100 * share):.1f}%" if share >= Fraction(1, 1000) else "under 0.1%"


def _rounded_up(share: Fraction) -> str:
    return f"{math.ceil(1000 * share) / 10}%"
