"""An allocation as a paper writes it: `{1,2},{3}`, or `North: Pier, Park` with a line for each agent."""

import re
import unicodedata
from collections.abc import Sequence

from socialfair_core.formats.name_finder import NameFinder, copy_dealer
from socialfair_core.model.allocation import UNASSIGNED, Bundles, bundles_from_owners
from socialfair_core.model.errors import InputError, quoted
from socialfair_core.model.instance import Instance

_SIGNS = "{},;:=|\n"
_END = rf"(?=[^\S\n]*(?:[{_SIGNS}]|\Z))"
_LATEX = re.compile(r"\\(?:left|right|q?quad|[,; ()[\]])|\\(?=[{}])|_\{(\d+)\}")
_BRACKETS = re.compile(r"(?:[\[(]\s*(?=[\[(]))?((?:[\[(][^][(){}]*[\])][\s,;]*)+)[\])]?")
_WRAPPED = re.compile(r"[\s$]*+(?:\w\s*=\s*(?=[(⟨]))?[(⟨]?\s*+(.*[}∅]|.*\\emptyset)[\s$)⟩.]*", re.DOTALL)
_NOTHING = {"∅", r"\emptyset", r"\varnothing", "-", "–", "nothing"}
_NUMBERED = re.compile(r"([^\W\d_]_?)?([0-9]{1,9})")
_RANGE = re.compile(r"(\S+?) ?(?:[-–…]|\.{2,3}) ?(\S+)")
_DOTS = {"...", "…", r"\dots", r"\ldots"}


def parse_allocation(text: str, instance: Instance, label: str = "The allocation") -> Bundles:
    """Read a complete or partial allocation. Goods and agents are names, or numbers counted from 1.

    >>> instance = Instance([[1, 2, 3], [3, 2, 1]], agents=["North", "South"], goods=["Pier", "Park", "Pool"])
    >>> parse_allocation("{1,2},{3}", instance), parse_allocation("South: Pier, Pool", instance)
    (((0, 1), (2,)), ((), (0, 2)))
    """
    agents, goods = _Roll(instance.agents, "agent"), _Roll(instance.goods, "good")
    try:
        written = _bundles(_tokens(text.strip(), [*instance.agents, *instance.goods, *instance.copies]), goods)
        holders = _holders([holder for holder, _ in written], agents)
        owners, deal = [UNASSIGNED] * instance.m, copy_dealer(instance)
        for agent, (_, words) in zip(holders, written, strict=True):
            for good in _goods(list(map(deal, words)), goods, instance.agents[agent]):
                if owners[good] != UNASSIGNED:
                    first, second = (quoted(instance.agents[owner]) for owner in (owners[good], agent))
                    raise InputError(f"{quoted(instance.goods[good])} is given twice, to {first} and to {second}")
                owners[good] = agent
    except InputError as error:
        raise InputError(f"{label}: {error}.") from None
    return bundles_from_owners(owners, instance.n)


def format_allocation(instance: Instance, bundles: Bundles) -> str:
    """The text that `parse_allocation` reads back."""
    by_place = _Roll(instance.goods, "good").numbers_are_places

    def word(good: int) -> str:
        name = instance.goods[good]
        return str(good + 1) if by_place else name if name.isalnum() else '"{}"'.format(name.replace('"', '""'))

    return ", ".join("{" + ",".join(map(word, bundle)) + "}" for bundle in bundles)


def is_typed_allocation(text: str, instance: Instance) -> bool:
    """Whether a file's text is in this notation, and neither JSON nor a table."""
    text = text.strip()
    if re.match(r"""[$(⟨\s]*(∅|\\emptyset|\\?\{(?!\s*["']|\s*\}\Z))""", text):
        return not text.startswith(instance.agents)
    head = re.match(r"([^\n,;\t:=]+)[:=]", text)
    if head is None or text.startswith(("{", "[", "%")) or any(name.startswith(head[0]) for name in instance.agents):
        return False
    return _Roll(instance.agents, "agent").lookup(head[1].strip()) is not None or bool(
        re.match(r"\$\s*\w_\{?[0-9]+\}?\s*=", text)
    )


class _Name(str):
    """Text that was quoted or matched whole, so it is no sign and no number."""


class _Roll:
    """The agents or the goods. Where one is named like a place, such as “2”, a bare number is always a name."""

    def __init__(self, names: Sequence[str], kind: str) -> None:
        self.names, self.kind, self.finder = names, kind, NameFinder(names, kind)
        self.numbers_are_places = not any(self.finder.fits(place) for place in range(len(names) + 1))

    def lookup(self, word: str) -> int | None:
        if len(fitting := self.finder.fits(word)) == 1:
            return fitting[0]
        numbered = _NUMBERED.fullmatch(unicodedata.normalize("NFKC", word))
        if fitting or isinstance(word, _Name) or not numbered or not 1 <= int(numbered[2]) <= len(self.names):
            return None
        # Among names such as “x2”, a mistyped “x3” must not pass for the third place.
        lettered = numbered[1] and any(_NUMBERED.fullmatch(name) and name[0].isalpha() for name in self.names)
        return int(numbered[2]) - 1 if self.numbers_are_places and not lettered else None

    def unknown(self, word: str) -> str:
        numbers = f", or a number from 1 to {len(self.names):,}" * bool(self.names and self.numbers_are_places)
        return f"there is no {self.kind} {quoted(word)}. Give its name{numbers}"


def _tokens(text: str, names: Sequence[str]) -> list[str]:
    """Signs and words. A name that contains a sign is one word."""
    awkward = sorted((name for name in names if re.search(f'[{_SIGNS}"]', name) and name in text), key=len)
    if not any(name in text for name in names if "\\" in name or "{" in name):
        text = _LATEX.sub(_unbraced, text.replace("\\\\", "\n"))
    if not any(name in text for name in names if "$" in name):
        text = re.sub(r"\$,?\s+and\s+\$", ",", text).replace("$", " ").strip().removesuffix("." * text.endswith("$."))
    if not any(name in text for name in names if re.search(r"[][()]", name)) and (nested := _BRACKETS.fullmatch(text)):
        text = nested[1].translate(str.maketrans("[]()'", '{}{}"'))
    if not text.startswith(tuple(names)) and (wrapped := _WRAPPED.fullmatch(text)):
        text = wrapped[1]
    whole = "|".join(re.escape(name) for name in reversed(awkward) if name.strip(_SIGNS)) or "(?!)"
    pattern = rf'"((?:[^"\n]|"")+)"{_END}|({whole}){_END}|([{_SIGNS}])|([^\s{_SIGNS}][^{_SIGNS}]*)'
    return [
        _Name(in_quotes.replace('""', '"') or name) if in_quotes or name else sign or word.strip()
        for in_quotes, name, sign, word in re.findall(pattern, text)
    ]


def _unbraced(found: re.Match[str]) -> str:
    return f"_{found[1]}" if found[1] else ""


def _is_sign(token: str, signs: str = _SIGNS) -> bool:
    return not isinstance(token, _Name) and len(token) == 1 and token in signs


def _bundles(tokens: list[str], goods: _Roll) -> list[tuple[str | None, list[str]]]:
    """Each bundle's words, with the agent written before it, if any."""
    found: list[tuple[str | None, list[str]]] = []
    rest = ["\n", "\n", *reversed(tokens)]  # A stack. The line ends spare the checks for its bottom.

    def at_agent() -> bool:
        return not _is_sign(rest[-1]) and _is_sign(rest[-2], ":=")

    is_due = True  # A bundle is, at the start and after a bar. If another bar comes first, that bundle is empty.
    while len(rest) > 2:
        if _is_sign(rest[-1], ",;|\n"):
            if rest.pop() in "|;":
                found += [(None, [])] * is_due
                is_due = True
            continue
        is_due = False
        holder = None
        if at_agent():
            holder, _ = rest.pop(), rest.pop()
        braced, words = _is_sign(rest[-1], "{"), []
        if braced:
            rest.pop()
        while len(rest) > 2 and not at_agent() and (not _is_sign(rest[-1]) or _is_sign(rest[-1], "," + ";\n" * braced)):
            if not _is_sign(token := rest.pop()):
                if token in _NOTHING and not goods.finder.fits(token):
                    if not braced:
                        break
                else:
                    words.append(token)
        if braced and not _is_sign(rest.pop(), "}"):
            raise InputError(f"bundle {len(found) + 1} lacks its closing brace")
        if _is_sign(rest[-1], "}:="):
            raise InputError(f"there is a stray {quoted(rest[-1])} at bundle {len(found) + 1}")
        found.append((holder, words))
    found += [(None, [])] * (tokens[-1:] == ["|"] and _is_sign(tokens[-1]))
    if any(holder is not None for holder, _ in found):  # Between named bundles, a bar is only a bar.
        found = [(holder, words) for holder, words in found if holder is not None or words]
    if not found:
        raise InputError("it is empty. Write a bundle for each agent, such as {1,2},{3}")
    return found


def _holders(written: Sequence[str | None], agents: _Roll) -> list[int]:
    named, n = [word for word in written if word is not None], len(agents.names)
    if not named:
        if len(written) != n:
            raise InputError(
                f"it needs a bundle for each agent, {n} in all, and has {len(written)}. "
                "Write them like {1,2},{3}, with {} for an empty one"
            )
        return list(range(n))
    if len(named) < len(written):
        raise InputError(f"bundle {written.index(None) + 1} names no agent. Name the agent of every bundle, or of none")
    holders: list[int] = []
    for word in named:
        if (agent := agents.lookup(word)) is None:
            raise InputError(agents.unknown(word))
        if agent in holders:
            raise InputError(f"{quoted(agents.names[agent])} has two bundles")
        holders.append(agent)
    return holders


def _goods(words: Sequence[str], goods: _Roll, holder: str) -> list[int]:
    """A word is one good, a range such as 2-5, dots between two goods, or goods with spaces between them."""

    def span(first: str, last: str) -> range:
        low, high = goods.lookup(first), goods.lookup(last)
        return range(0) if low is None or high is None else range(low, high + 1)

    found: list[int] = []
    for place, word in enumerate(words):
        if (good := goods.lookup(word)) is not None:
            found.append(good)
        elif word in _DOTS and 0 < place < len(words) - 1 and (between := span(words[place - 1], words[place + 1])):
            found += between[1:-1]
        elif (ends := _RANGE.fullmatch(word[:30])) and ends[0] == word and (between := span(ends[1], ends[2])):
            found += between
        else:
            parts = [goods.lookup(part) for part in word.split()]
            if isinstance(word, _Name) or None in parts:
                raise InputError(f"in the bundle of {quoted(holder)}, {goods.unknown(word)}")
            found += [part for part in parts if part is not None]
    return found
