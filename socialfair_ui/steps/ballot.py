"""A question of Steps as choices, for the phones in a room."""

from collections.abc import Iterator, Sequence
from typing import Any

from socialfair_core.rules.steps import BlockBegun, BundlesRotated, CaseChosen, CycleFound, GoodGiven, MatchingMade
from socialfair_ui.steps.playback import Frame
from socialfair_ui.steps.questions import asks_for, question
from socialfair_ui.steps.spotlight import turn_is_the_question
from socialfair_ui.words.narration import narrate
from socialfair_ui.words.phrases import agent_name, good_name

_Choice = tuple[str, Sequence[str], int]  # what is asked, the options, and the one that the rule takes
_YES_OR_NO = ("Yes", "No")


def name_of_step(frame: Frame) -> str:
    """The same while the step is asked about and once it is shown, also after a restart of the server."""
    return f"{frame.instance.fingerprint} {frame.playback.rule.id} {frame.index} {frame.step!r}"


def for_phones(frame: Frame) -> dict[str, Any]:
    assert frame.step is not None
    choices = list(_choices(frame))
    return {
        "question": question(frame.instance, frame.step, turn_is_the_question(frame)),
        "fields": [(label, options) for label, options, _ in choices],
        "right": [right for _, _, right in choices],
        "explanation": narrate(frame.instance, frame.step, brief=True),
    }


def _choices(frame: Frame) -> Iterator[_Choice]:
    instance, agents = frame.instance, frame.instance.agents
    match step := frame.step:
        case GoodGiven(good, agent):
            asks_agent, asks_good = asks_for(step, turn_is_the_question(frame))
            if asks_agent:
                yield "Agent", agents, agent
            if asks_good:
                names = list(dict.fromkeys(instance.originals[each] for each in sorted({*frame.on_offer, good})))
                yield "Good", names, names.index(instance.originals[good])
        case CycleFound(cycle):
            for agent in range(instance.n):
                yield f"Is {agent_name(instance, agent)} on the cycle?", _YES_OR_NO, int(agent not in cycle)
        case BundlesRotated(cycle):
            for agent, source in sorted(zip(cycle, cycle[1:] + cycle[:1], strict=True)):
                yield f"Whose bundle does {agent_name(instance, agent)} get?", agents, source
        case BlockBegun(goods=block, owner=None):
            for good in (good for good, owner in enumerate(frame.owners) if owner < 0):
                yield f"Is {good_name(instance, good)} in the block?", _YES_OR_NO, int(good not in block)
        case BlockBegun(picking_order=order):
            for place, agent in enumerate(order, start=1):
                yield f"Who has turn {place}?", agents, agent
        case CaseChosen(case):
            yield "Case", ("Case 1", "Case 2"), case - 1
        case MatchingMade(taken_from=sources) if sources is not None:
            for agent, source in enumerate(sources):
                yield f"Whose bundle does {agent_name(instance, agent)} get?", agents, source
        case MatchingMade():
            for gift in frame.playback.gifts[len(frame.given) :]:
                yield f"Who gets {good_name(instance, gift.good)}?", agents, gift.agent
