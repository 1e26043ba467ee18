"""`socialfair verify`."""

import argparse
import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from socialfair_core import MODEL_NOTIONS, NOTIONS, InputError, Source, Verification, read_allocation, verify, write_kit
from socialfair_core.fairness.checks import parameters_for
from socialfair_core.formats import json_number
from socialfair_core.model.allocation import named_bundles
from socialfair_core.model.errors import quoted
from socialfair_core.model.sizes import MAX_FILE_BYTES, MAX_GOODS
from socialfair_core.verification.kit import CLAIM_FILE, INSTANCE_FILE
from socialfair_ui.cli.console import note, print_json
from socialfair_ui.cli.inputs import add_notion_parameters, add_shared_arguments, source_at
from socialfair_ui.cli.problem import PosedProblem, add_problem_arguments, alpha_for, problem_from
from socialfair_ui.cli.report import figure, print_report
from socialfair_ui.words.phrases import agent_name, counted_goods, in_quotes, notion_label

SUMMARY = "check a result exactly, and ask a second solver whether it is the best"

_EXIT_STATUS = {"agrees": 0, "beaten": 3, "invalid": 3, "could not decide": 4}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--allocation", metavar="FILE", help="the result, if FILE holds only the instance")
    parser.add_argument("--notion", metavar="ID", help="what it should be the best for (default: as the result says)")
    add_notion_parameters(parser, MODEL_NOTIONS)
    add_kit_argument(parser)
    add_shared_arguments(parser, time_limit_for="the second solver", file="a saved result or a verification kit")
    add_problem_arguments(parser)


def add_kit_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--kit", type=Path, metavar="ZIP", help="also write a verification kit to this file")


def save_kit(path: Path | None, *claim: Any, **asked: Any) -> None:
    if path is not None:
        path.write_bytes(write_kit(*claim, **asked))
        note(f"Note: The verification kit is in {quoted(path, 200)}.")


def run(options: argparse.Namespace) -> int:
    if options.file == options.allocation == "-":
        raise InputError("Only one file can come from standard input.")
    options.file, result = _unpacked(source_at(options.file))
    result = result if options.allocation is None else source_at(options.allocation)
    stated = _statements(result)
    if result is options.file and stated and "valuations" not in stated:
        raise InputError(f"{result.label} holds no instance. Run: socialfair verify INSTANCE --allocation RESULT")
    _adopt(stated, options)
    problem = problem_from(options)
    if stated.get("bundles", ()) is None and stated.get("status", "infeasible") != "infeasible":
        raise InputError(f"{result.label} claims nothing: its search found no allocation, and did not rule one out.")
    bundles = None if stated.get("bundles", ()) is None else read_allocation(result, problem.instance)
    asked: dict[str, Any] = {"k": options.k, "alpha": alpha_for(options.notion, problem, options)}
    asked |= problem.restrictions
    save_kit(options.kit, problem.instance, bundles, options.notion, time_limit=options.time_limit, **asked)
    found = verify(problem.instance, bundles, options.notion, options.time_limit, **asked)
    if options.json:
        numbers = {"welfare": found.welfare, "better_welfare": found.better_welfare}
        print_json(
            {"notion": options.notion, "status": found.status, "faults": found.faults}
            | {key: None if value is None else json_number(value) for key, value in numbers.items()}
            | {"better": found.better and named_bundles(problem.instance, found.better)}
        )
    else:
        print_report(problem, [f"Notion: {notion_label(options.notion, options.k)}", *_lines(problem, found)])
    return _EXIT_STATUS[found.status]


def _unpacked(source: Source) -> tuple[Source, Source]:
    """The instance and the result. Only a kit has them in two files."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.workbook_bytes() or b"")) as kit:
            first, second = (
                Source(name, kit.open(name).read(MAX_FILE_BYTES + 1)) for name in (INSTANCE_FILE, CLAIM_FILE)
            )
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError):
        return source, source
    return first, second


def _statements(result: Source) -> dict[str, Any]:
    """What a result in JSON says about itself. Any fault in the file is for its reader to name."""
    try:
        found = json.loads(result.data, parse_float=str)
    except (ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) and "bundles" in found else {}


def _adopt(stated: dict[str, Any], options: argparse.Namespace) -> None:
    """Fill in the flags that were not given from the question that the result answers."""
    notion, k, alpha = stated.get("notion"), stated.get("k"), stated.get("alpha")
    if notion is None:
        notion, k, alpha = _named_in(str(stated.get("method")))
    elif not options.without_pins:
        for flags, pairs in ((options.pin, stated.get("pins")), (options.ban, stated.get("bans"))):
            if isinstance(pairs, list):
                flags += [list(map(str, pair)) for pair in pairs if isinstance(pair, list) and len(pair) == 2]
    if not (options.notion or notion):
        note("Note: The result does not say what it is the best for, so EF1 is taken. Choose another with --notion.")
    options.notion = options.notion or notion or "ef1"
    if options.notion == notion:
        k, alpha = parameters_for(notion, k, alpha)
        options.k = k if options.k is None else options.k
        if alpha is not None:
            options.alpha = options.alpha or [",".join(map(str, alpha)) if isinstance(alpha, list) else str(alpha)]


def _named_in(method: str) -> tuple[str | None, int | None, str | None]:
    """The notion, k and alpha in the method of a result that the dashboard recommended."""
    k, alpha = (re.search(rf", {name} = ([\d.]+)\):", method) for name in ("k", "alpha"))
    if method.startswith(notion_label("efk", MAX_GOODS)):
        return "efk", MAX_GOODS, None
    if k and k[1].isdecimal():
        return "efk", int(k[1]), None
    named = (notion.id for notion in NOTIONS.values() if method.startswith(f"{notion.name} ({notion.abbreviation}"))
    return next(named, None), None, alpha and alpha[1]


def _lines(problem: PosedProblem, found: Verification) -> Iterator[str]:
    if found.faults:
        yield "Exact check: the allocation fails."
        yield from (f"  {fault}" for fault in found.faults)
        return
    if found.welfare is None:
        yield "The result says that no allocation is fair."
    else:
        yield f"Exact check: the allocation is feasible and fair, and its impact is {figure(found.welfare)}."
    if found.better is not None and found.better_welfare is not None:
        yield f"HiGHS disagrees. This fair allocation, checked exactly, has the impact {figure(found.better_welfare)}:"
        for agent, bundle in enumerate(found.better):
            goods = ", ".join(map(in_quotes, counted_goods(problem.instance, bundle).values()))
            yield f"  {agent_name(problem.instance, agent)}: {goods or 'nothing'}"
    elif found.status == "agrees":
        yield f"HiGHS agrees: no {'allocation is fair' if found.welfare is None else 'fair allocation does better'}."
        yield "It works in floating point, so this is a second opinion and no proof."
    else:
        yield "HiGHS could not decide, and found nothing better. A longer --time-limit may settle it."
