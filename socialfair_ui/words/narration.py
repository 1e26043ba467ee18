"""One sentence for each recorded step."""

from collections.abc import Sequence
from fractions import Fraction

from socialfair_core import Instance, Outcome
from socialfair_core.model.bundle_values import BundleValues
from socialfair_core.rules.steps import (
    BlockBegun,
    BundlesRotated,
    CaseChosen,
    CycleFound,
    GoodGiven,
    MatchingMade,
    PhaseBegun,
    Stage,
    Step,
    Why,
)
from socialfair_ui.words.phrases import (
    agent_name,
    amount,
    amounts,
    count,
    good_list,
    good_name,
    listing,
)

OPENING = "Nobody has anything yet."
_MOST_NAMES = 6

_GIVEN = {
    Why.HIGHEST_IMPACT: "{good} goes to {agent}: nobody does more good with it (impact {impact}).",
    Why.TOP_IMPACT_OVERALL: "{good} goes to {agent}: its impact there, {impact}, is the highest in the whole table.",
    Why.PICKED: "It is {agent}'s turn, and it picks {good}, the remaining good it values most ({value}).",
    Why.PICKED_FROM_BLOCK: "{agent} picks {good}, the good left in this block that it values most ({value}).",
    Why.UNENVIED: "Nobody envies {agent}, so it gets {good}; any envy this causes is within that one good.",
    Why.UNENVIED_AMONG_HIGHEST_IMPACT: "Several agents tie for the highest impact with {good} ({impact}); it goes "
    "to {agent}, towards whom none of them has unexcused envy.",
    Why.KEPT_FROM_START: "{agent} keeps {good}, its starting good of most impact in this block ({impact}).",
    Why.LEFT_IN_BLOCK: "{agent} had no starting good in this block, so it gets one that is left: {good}.",
    Why.POOREST_BUNDLE: "{good}, worth {value} to all, joins the poorest bundle, which {agent} holds for now.",
    Why.SET_ASIDE: "{agent} now gets {good}, which was reserved for it (impact {impact}).",
    Why.MATCHED: "The matching gives {good} to {agent} (impact {impact}).",
    Why.PICKED_AMONG_HIGHEST_IMPACT: "It is {agent}'s turn. Of the goods with which nobody does more good, it picks "
    "{good}, which it values most ({value}).",
    Why.SOLVER: "The solver gives {good} to {agent}, who values it at {value}.",
    Why.PICKED_UNWANTED: "It is {agent}'s turn. It picks {good}, the unwanted item that it minds least ({value}).",
    Why.PICKED_WANTED: "It is {agent}'s turn, and it picks {good}, the remaining good it values most ({value}).",
    Why.PICKED_OPEN_BURDEN: "It is {agent}'s turn. Of the burdens with which nobody has more impact, it picks {good}, "
    "which it minds least ({value}).",
    Why.PICKED_OPEN_GOOD: "It is {agent}'s turn. Of the goods with which nobody has more impact, it picks {good}, "
    "which it values most ({value}).",
    Why.UNENVIED_AMONG_WILLING: "Among the agents who do not dislike {good}, nobody envies {agent}, so it gets that "
    "good ({value}).",
    Why.ENVIES_NOBODY: "{agent} envies nobody, so it gets {good} ({value}); without that burden, it still would not.",
    Why.PICKED_IN_GROUP: "{agent} picks {good}, the good left in this group that it values most ({value}).",
}
_GIVEN_AMONG_ELIGIBLE = {
    Why.HIGHEST_IMPACT: "{good} goes to {agent}: no eligible agent does more good with it (impact {impact}).",
    Why.PICKED: "It is {agent}'s turn. Of the remaining goods for which it is eligible, it picks {good}, which it "
    "values most ({value}).",
    Why.PICKED_AMONG_HIGHEST_IMPACT: "It is {agent}'s turn. Of the goods with which no eligible agent does more good, "
    "it picks {good}, which it values most ({value}).",
}
_GIVEN_WITHIN_LIMITS = {
    Why.PICKED: "It is {agent}'s turn. Of the goods that still fit, it picks {good}, which it values most ({value}).",
    Why.MATCHED: "The search gives {good} to {agent} (impact {impact}).",
}

_PHASES = {
    Stage.ROUND_ROBIN: "The other goods are picked in turns, with the owner of the top good last: {agents}.",
    Stage.SET_ASIDE: "Each agent's highest-impact good in the optimum is reserved until the end: {goods}.",
    Stage.BLOCKS: "Each optimal bundle is sorted by impact and cut into blocks of {n}, which makes {blocks}.",
    Stage.LEFTOVERS: "The goods that fill no block are given out by envy-cycle elimination: {goods}.",
    Stage.HAND_BACK: "No more bundles will rotate, so the reserved goods can go to their agents.",
    Stage.BALANCE: "Goods are taken from the most valuable down, and each joins the poorest bundle.",
    Stage.ASSIGNMENT: "Goods compete for limited places, so a matching places as many as it can, for the most impact.",
    Stage.UNPLACED: "Left over, as no eligible agent has room: {goods}.",
    Stage.STRANDED: "The rule has stranded {goods}: more goods could be placed, so this allocation is not complete.",
    Stage.NASH_PROVEN: "The solver proved that no allocation has a higher product of the agents' values than this one.",
    Stage.NASH_BEST_FOUND: "The solver had no time for a proof; this is the highest product of values that it found.",
    Stage.UNWANTED: "First come the items that nobody values above 0: {goods}.",
    Stage.BLANKS: "Blanks fill up the first round, so that all have as many turns. They go to {agents}.",
    Stage.WANTED: "The other items are picked in reverse order, so that whoever was last is now first: {agents}.",
    Stage.OPEN_BURDENS: "First come the items that are a burden to every agent of highest impact: {goods}.",
    Stage.OPEN_GOODS: "The other items are picked in turns. The later an agent took its last burden, the sooner it "
    "picks: {agents}.",
    Stage.COMMON_BURDENS: "What is left is a burden to everyone, and goes to agents who envy nobody: {goods}.",
    Stage.GROUP: "The next group is {goods}; the envious pick before those they envy: {agents}.",
    Stage.SEARCH_PROVEN: "A search proved that no complete allocation that keeps the terms has more impact.",
    Stage.SEARCH_BEST_FOUND: "The search had no time for a proof; this is the highest impact that it found.",
    Stage.LEFT_OUT: "Left over: {goods}.",
}


def narrate(instance: Instance, step: Step, brief: bool = False) -> str:
    """A `brief` sentence cuts its long lists short."""
    most = _MOST_NAMES if brief else None
    match step:
        case GoodGiven(good, agent, why):
            sentences = _GIVEN | (_GIVEN_AMONG_ELIGIBLE if instance.terms.restricted else {})
            sentences |= _GIVEN_WITHIN_LIMITS if instance.terms.limited else {}
            return sentences[why].format(
                good=good_name(instance, good),
                agent=agent_name(instance, agent),
                value=amount(instance.v.at(agent, good)),
                impact=amount(instance.s.at(agent, good)),
            )
        case CycleFound(agents, socially_aware, top_trading):
            ring = _ring(instance, agents, most)
            if top_trading:
                return f"All envy someone, so each points to the bundle it likes best. A top-trading cycle: {ring}."
            if socially_aware:
                return f"A cycle of unexcused envy: {ring}; each would do as much good with the bundle it wants."
            return f"A cycle: {ring}."
        case BundlesRotated(agents):
            return f"{_agents(instance, agents, most)} each take the bundle they envied, so each is better off."
        case PhaseBegun(stage, goods, agents):
            return _PHASES[stage].format(
                goods=good_list(instance, goods, most),
                agents=_agents(instance, agents, most),
                n=count(instance.n, "good"),
                blocks=count(len(goods) // instance.n, "full block"),
            )
        case BlockBegun():
            return _block(instance, step, most)
        case CaseChosen():
            return describe_case(instance, step)
        case MatchingMade(welfare, taken_from):
            what = "Agents are matched to the bundles"
            if taken_from is None:
                what = f"Each agent's ranking is cut into blocks of {instance.n}, and each block is matched to one good"
            return f"{what} so that the total impact is highest: {amount(welfare)}."


def describe_case(instance: Instance, step: CaseChosen) -> str:
    delta1, delta2 = amounts(step.delta1, step.delta2)
    plan = "the top good is placed first" if step.case == 1 else "the goods are dealt in blocks"
    return (
        f"In the optimum, each agent's best {count(instance.n, 'good')} carry δ1 = {delta1} of impact and the rest "
        f"δ2 = {delta2}; as δ1 {'≥' if step.case == 1 else '<'} δ2 this is Case {step.case}, and {plan}."
    )


def describe_stranded(instance: Instance, outcome: Outcome) -> str:
    """The warning that goes with a rule's incomplete allocation; empty if it is complete."""
    return narrate(instance, outcome.steps[-1], brief=True) if outcome.stranded else ""


def describe_comparison(bundle_values: BundleValues, agent: int, owner: int) -> str:
    """How the terms turn a bundle's plain value into the figure that an agent's own must match."""
    instance, goods = bundle_values.instance, bundle_values.bundles[owner]
    usable = [good for good in goods if instance.terms.eligible[agent, good]]
    ratio, most = Fraction(instance.terms.weights[agent], instance.terms.weights[owner]), instance.capacities[agent]
    parts = [f"{agent_name(instance, agent)} values what it can use there at {amount(instance.v.total(agent, usable))}"]
    if most is not None and most / ratio < sum(instance.v.ints[agent, usable] >= 0):
        parts.append(f"for its capacity, only the best {amount(most / ratio)} of those goods count")
    if ratio != 1:
        parts.append(f"it has {amount(ratio)} times the claim of {agent_name(instance, owner)}")
    return f"{'; '.join(parts)}. That makes {amount(bundle_values.amount(bundle_values.compared(), agent, owner))}."


def _ring(instance: Instance, agents: tuple[int, ...], most: int | None) -> str:
    names = [agent_name(instance, agent) for agent in agents]
    if most is not None and len(names) > most:
        return f"{names[0]} envies {names[1]}, and so on through {len(names)} agents back to {names[0]}"
    return f"{names[0]} envies " + ", who envies ".join([*names[1:], names[0]])


def _block(instance: Instance, step: BlockBegun, most: int | None) -> str:
    goods = good_list(instance, step.goods, most)
    if step.owner is None:
        return f"Block {step.number} of the shared ranking is {goods}; no agent gets more than one of them."
    return (
        f"Block {step.number} of {agent_name(instance, step.owner)}'s optimal bundle is {goods}; "
        f"the envious pick before those they envy: {_agents(instance, step.picking_order, most)}."
    )


def _agents(instance: Instance, agents: Sequence[int], most: int | None) -> str:
    return listing([agent_name(instance, agent) for agent in agents], most)
