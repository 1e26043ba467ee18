"""`socialfair best`."""

import argparse
from collections.abc import Iterable, Iterator
from typing import Any

from socialfair_core import BEST_FAIR_NOTIONS, BestFair, NotApplicable, best_fair, nearest_fair
from socialfair_core.verification.kit import model_obstacle
from socialfair_ui.cli.console import print_json, stop_on_interrupt
from socialfair_ui.cli.findings import problem_object, search_object
from socialfair_ui.cli.inputs import add_notion_parameters, add_shared_arguments
from socialfair_ui.cli.problem import PosedProblem, add_problem_arguments, alpha_for, problem_from
from socialfair_ui.cli.report import allocation_lines, margin_lines, print_report
from socialfair_ui.cli.verify import add_kit_argument, save_kit
from socialfair_ui.words.phrases import notion_label
from socialfair_ui.words.searches import describe_best

SUMMARY = "find the fair allocation with the highest social impact"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--notion", required=True, metavar="ID", help="one of the notions below")
    add_notion_parameters(parser, BEST_FAIR_NOTIONS)
    parser.add_argument("--seed", type=int, default=0, help="the seed of the search (default: 0)")
    add_kit_argument(parser)
    add_shared_arguments(parser, time_limit_for="the search")
    add_problem_arguments(parser)


def run(options: argparse.Namespace) -> None:
    problem = problem_from(options)
    if options.kit and (obstacle := model_obstacle(problem.instance, options.notion)):
        raise NotApplicable(obstacle)
    asked: dict[str, Any] = {
        "k": options.k,
        "alpha": alpha_for(options.notion, problem, options),
        **problem.restrictions,
    }
    with stop_on_interrupt() as should_stop:
        settings: dict[str, Any] = asked | {"time_limit": options.time_limit, "should_stop": should_stop}
        best = best_fair(problem.instance, options.notion, seed=options.seed, **settings)
        nearest = nearest_fair(problem.instance, options.notion, **settings) if best.status == "infeasible" else None
        problem = problem.with_optimum(options.time_limit, should_stop, nearest or best)
        if options.json:
            offer = {"nearest": search_object(problem, nearest)} if nearest else {}
            print_json(search_object(problem, best) | problem_object(problem) | offer)
        else:
            print_report(problem, *_answer_paragraphs(problem, best), *nearest_paragraphs(problem, nearest))
        if best.status != "unknown":
            save_kit(
                options.kit, problem.instance, best.bundles, options.notion, time_limit=options.time_limit, **asked
            )


def nearest_paragraphs(problem: PosedProblem, nearest: BestFair | None) -> list[Iterable[str]]:
    if nearest is None:
        return []
    if nearest.bundles is None:
        return [["No allocation was found for a weaker notion either."]]
    return _answer_paragraphs(problem, nearest, "Nearest notion that can be had")


def _answer_paragraphs(problem: PosedProblem, best: BestFair, heading: str = "Notion") -> list[Iterable[str]]:
    allocation = [] if best.bundles is None else [allocation_lines(problem, best.bundles)]
    return [_answer_lines(problem, best, heading), *allocation]


def _answer_lines(problem: PosedProblem, best: BestFair, heading: str) -> Iterator[str]:
    yield f"{heading}: {notion_label(best.notion, best.k, best.alpha)}"
    yield f"Highest impact{' with these pins and bans' * problem.is_restricted}: {describe_best(best)}"
    # With pins and bans, the gap to the optimum is not the cost of fairness alone.
    if not problem.is_restricted and best.status != "infeasible" and (scale := problem.scale):
        yield f"Impact lost to fairness: {scale.cost(best)}"
    if best.bundles is not None:
        yield from margin_lines(problem.instance, best.bundles, best)
