"""A workspace as the parameters of a link, and back. docs/formats.md#links lists them."""

import json
import threading
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from typing import Any
from urllib.parse import urlencode

from cachetools import LRUCache, cached

from socialfair_core import RULES, InputError, Instance
from socialfair_core.formats import LinkTooLong, decode_link, encode_link
from socialfair_core.model.epsilon import read_epsilon
from socialfair_core.model.errors import quoted
from socialfair_core.model.names import clean_text
from socialfair_core.model.nouns import read_noun
from socialfair_core.model.numbers import format_number, to_number
from socialfair_core.model.sizes import MAX_GOODS, MAX_LIMITS
from socialfair_core.questions.public import BEST_FAIR_NOTIONS
from socialfair_ui.examples import OPENING_EXAMPLE
from socialfair_ui.state.draft import AGENT_COLUMNS, Draft
from socialfair_ui.state.view import BEST_FAIR, LONGEST_NOTE, PAPERS_RULE, SOLVER_SECONDS, STARTS, Pairs, View, indices
from socialfair_ui.state.workspace import Workspace

TOO_LARGE = "too-large"
_SWITCHES = ("terms_aside", "only_unexcused", "to_anyone")
_PAIRS = ("pins", "bans", "owners", "why_not")
_ADDRESS_BUDGET = 8_000
_NOT_IN_LINK = "The instance of this link was too large to travel in it. Upload the instance's file instead."


def parameters_of(workspace: Workspace) -> tuple[dict[str, str], list[str]]:
    """The parameters, and the names of the choices that had to be left out for lack of room."""
    instance, view, usual = workspace.draft.instance, workspace.view, View()
    parameters = {"i": _token(instance), "rule": view.rule}
    if parameters["i"] == TOO_LARGE:
        return parameters, []
    extras = {name: str(getattr(view, name)) for name in _PLAIN if getattr(view, name) != getattr(usual, name)}
    extras |= {name: "1" for name in _SWITCHES if getattr(view, name)}
    if view.controls:
        extras["controls"] = ".".join(f"{name}-{value:d}" for name, value in view.controls.items())
    if own := [f"{instance.agents.index(a)}-{alpha}" for a, alpha in view.awareness if a in instance.agents]:
        extras["awareness"] = ".".join(own)
    if order := [str(instance.agents.index(agent)) for agent in view.order if agent in instance.agents]:
        extras["order"] = ".".join(order)
    for name in _PAIRS:
        if (pairs := getattr(view, name)) != getattr(usual, name):
            extras[name] = ".".join(f"{good}-{agent}" for good, agent in indices(instance, pairs)) or "none"
    if workspace.draft.formulas:
        extras["epsilon"] = format_number(workspace.draft.epsilon)
    if typed := [[*cell, text] for cell, text in workspace.draft.beyond_instance.items()]:
        extras["typed"] = json.dumps(typed, separators=(",", ":"))
    left_out, spare = [], _ADDRESS_BUDGET - len(parameters["i"]) - len(view.rule) - len("i=&rule=")
    for name, text in extras.items():
        if (length := len(urlencode({name: text}, errors="replace")) + 1) > spare:
            left_out.append(name)
        else:
            parameters[name], spare = text, spare - length
    return parameters, left_out


def workspace_from(parameters: Mapping[str, str]) -> Workspace:
    """A damaged instance sets `link_error`; a damaged choice is skipped with a warning."""
    workspace = Workspace(Draft(OPENING_EXAMPLE.instance, description=OPENING_EXAMPLE.caption))
    try:
        if parameters.get("i") == TOO_LARGE:
            raise InputError(_NOT_IN_LINK)
        if "i" in parameters and parameters["i"] != _token(OPENING_EXAMPLE.instance):
            workspace.draft = Draft(decode_link(parameters["i"]))
    except InputError as error:
        workspace.link_error = str(error)
        return workspace
    # What a link means by leaving the rule out is older than today's defaults.
    implied = {"rule": PAPERS_RULE} if "i" in parameters else {}
    for name, text in {**implied, **parameters}.items():
        try:
            _restore(workspace, name, text)
        except (ValueError, TypeError, LookupError, RecursionError):
            workspace.link_warnings.append(f"The link's setting {quoted(f'{name}={text}')} is damaged and was skipped.")
    return workspace


@cached(LRUCache(256), key=lambda i: (i.fingerprint, i.title, i.impacts_assumed), lock=threading.Lock())
def _token(instance: Instance) -> str:
    try:
        return encode_link(instance)
    except LinkTooLong:
        return TOO_LARGE


def _among(allowed: Collection[Any], kind: type = str) -> Callable[[str], Any]:
    def read(text: str) -> Any:
        if (value := kind(text)) not in allowed:
            raise ValueError(text)
        return value

    return read


def _alpha(text: str) -> Fraction:
    if not 0 <= (alpha := Fraction(to_number(text))) <= 1:
        raise ValueError(text)
    return alpha


# Pages fall back to their first tab, point or lesson when they do not know the one asked for.
_PLAIN: dict[str, Callable[[str], Any]] = {
    "rule": lambda text: _among([*RULES, BEST_FAIR])(text),  # The host's own rules are added after this import.
    "notion": _among(BEST_FAIR_NOTIONS),
    "sequence": str,
    "start": _among(STARTS),
    "step": _among(range(10**9), int),
    "k": _among(range(MAX_GOODS + 1), int),
    "alpha_percent": _among(range(101), int),
    "seconds": _among(SOLVER_SECONDS, int),
    "curve": str,
    "limit": _among(range(MAX_LIMITS), int),
    "point": str,
    "lesson": str,
    "question": str,
    "envy_as": str,
    "tool": str,
    "unit": lambda text: clean_text(text, "The unit"),
    "uncertainty_percent": _among(range(101), int),
    "agents_are": read_noun,
    "goods_are": read_noun,
    "note": lambda text: text[:LONGEST_NOTE],
}


def _restore(workspace: Workspace, name: str, text: str) -> None:
    instance = workspace.draft.instance
    agent, good = _among(range(instance.n), int), _among(range(instance.m), int)
    if name in _PLAIN:
        setattr(workspace.view, name, _PLAIN[name](text))
    elif name in _SWITCHES:
        setattr(workspace.view, name, bool(_among((0, 1), int)(text)))
    elif name == "controls":
        workspace.view.controls = {key: int(value) for key, value in (item.split("-") for item in text.split("."))}
    elif name == "awareness":
        own = dict(item.split("-") for item in text.split("."))
        workspace.view.awareness = tuple((instance.agents[agent(who)], _alpha(alpha)) for who, alpha in own.items())
    elif name == "order":
        workspace.view.order = [instance.agents[index] for index in dict.fromkeys(map(agent, text.split(".")))]
    elif name in _PAIRS:
        items = [] if text == "none" else [item.split("-") for item in text.split(".")]
        pairs: Pairs = tuple((instance.goods[good(what)], instance.agents[agent(who)]) for what, who in items)
        setattr(workspace.view, name, pairs)
    elif name == "epsilon":
        workspace.draft = workspace.draft.with_epsilon(read_epsilon(text))
    elif name == "typed":
        cells = {}
        for table, row, column, typed in json.loads(text):
            at = 0 if table in AGENT_COLUMNS else good(str(column))
            cell = _among([*workspace.draft.matrices, *AGENT_COLUMNS])(table), agent(str(row)), at
            cells[cell] = str(typed).encode(errors="replace").decode()
        workspace.draft = workspace.draft.with_cells(cells)
