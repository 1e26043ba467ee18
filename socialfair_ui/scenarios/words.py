"""How two scenarios differ, in words."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from socialfair_core import Scenario, ScenarioChanges, welfare
from socialfair_core.model.constraints import describe_restriction
from socialfair_core.model.numbers import Number
from socialfair_core.questions.scenarios.differences import InputChange
from socialfair_ui.words.phrases import amount, amounts, count, exact_amount, notion_label, shortened, with_unit

_SUBJECTS = {
    "notion": "Kind of fairness",
    "terms-aside": "Terms set aside",
    "unit": "Unit of impact",
    "entitlement": "Entitlement of {agent}",
    "capacity": "Capacity of {agent}",
    "awareness": "Awareness of {agent}",
    "eligible": "{agent} is eligible for “{good}”",
    "optional": "“{good}” is optional",
    "value": "Value of “{good}” to {agent}",
    "impact": "Impact of “{good}” with {agent}",
}


def total_impact(scenario: Scenario) -> Number | None:
    return None if scenario.bundles is None else welfare(scenario.problem, scenario.bundles)


def describe_comparison(before: Scenario, after: Scenario, changes: ScenarioChanges) -> str:
    was, now = total_impact(before), total_impact(after)
    if was is None or now is None:
        lacking = "Neither scenario has a" if was is now else f"“{(before if was is None else after).name}” has no"
        return f"{lacking} fair plan to compare."
    if not changes.inputs and not changes.moved:
        return "Nothing differs yet. Change a number, a term, a pin or the kind of fairness, and come back."
    moved = len(changes.moved)
    moves = "No good moves" if not moved else f"{count(moved, 'good')} {'moves' if moved == 1 else 'move'}"
    first, second = amounts(was, now)
    trend = f"stays at {with_unit(second, after.choices.unit)}"
    if was != now:
        trend = f"{'rises' if now > was else 'falls'} from {first} to {with_unit(second, after.choices.unit)}"
    return f"{moves}, and the impact {trend}." if changes.goods else f"They share no good. The impact {trend}."


def describe_keeping(before: Scenario, after: Scenario, changes: ScenarioChanges) -> str:
    """A small change can reshuffle the whole plan for next to nothing, and then the old plan will do."""
    kept, best, plan = changes.kept_welfare, total_impact(after), f"The plan of “{before.name}”"
    if not changes.moved or best is None:
        return ""
    if kept is None:
        return f"{plan} is not among the fair plans that “{after.name}” allows."
    if kept == best:
        return f"{plan} is just as good for “{after.name}”, so nothing has to move."
    gap = f"{amount(max(best - kept, kept - best), after.choices.unit)} {'less' if kept < best else 'more'}"
    return f"{plan} would still be fair for “{after.name}”, with {gap} impact."


def once_for_all_copies(before: Scenario, after: Scenario, inputs: Sequence[InputChange]) -> Sequence[InputChange]:
    """What changed for every copy of a good is said once, by its one name."""
    goods = (zip(each.instance.goods, each.instance.originals, strict=True) for each in (before, after))
    names = {name: original for name, original in chain(*goods) if name != original}

    def renamed(change: InputChange) -> InputChange:
        return replace(change, good=names[change.good]) if change.good in names else change

    return list(dict.fromkeys(map(renamed, inputs))) if names else inputs


def describe_change(change: InputChange) -> tuple[str, str, str]:
    """What changed, from what, and to what."""
    agent, good = change.agent or "", change.good or ""
    if change.kind in ("pin", "ban"):
        subject = describe_restriction(good, agent, change.kind == "pin")
    elif change.kind == "amount":
        subject = f"{shortened(change.measure or '')} of “{shortened(good)}”" + f" with {shortened(agent)}" * bool(
            agent
        )
    elif change.kind in ("agent", "good", "measure", "limit"):
        fate = "changed" if change.kind == "limit" else "renamed"
        fate = "added" if change.before is None else "removed" if change.after is None else fate
        return f"{change.kind.capitalize()} {fate}", change.before or "–", change.after or "–"
    else:
        subject = _SUBJECTS[change.kind].format(agent=shortened(agent), good=shortened(good))
    return subject, _setting(change.before), _setting(change.after)


def _setting(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return notion_label(*value)
    if value is None or isinstance(value, str):
        return value or "none"
    return exact_amount(value)
