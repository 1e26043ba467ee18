"""Find the agent or good that another table or file means by a name."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import cycle
from typing import Any

from socialfair_core.formats.sheets.sheet import EVERYONE, Statement
from socialfair_core.formats.sheets.words import name_key
from socialfair_core.model.errors import InputError, quoted
from socialfair_core.model.instance import Instance
from socialfair_core.model.names import index_of


def copy_dealer(instance: Instance) -> Callable[[Any], Any]:
    """Each time that an allocation says “Botany”, it means another copy. Any other name stays as it is."""
    spare = {name: cycle(copies) for name, copies in instance.copies.items() if len(copies) > 1}
    return lambda name: instance.goods[next(spare[name])] if name in spare else name


class NameFinder:
    """Finds names as written, or else by `name_key` if only one fits."""

    def __init__(self, names: Sequence[str], kind: str) -> None:
        self.names, self.kind = names, kind
        self.exact = {name: index for index, name in enumerate(names)}

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, name in enumerate(self.names):
            found.setdefault(name_key(name), []).append(index)
        return found

    def fits(self, name: object) -> list[int]:
        return [self.exact[str(name)]] if str(name) in self.exact else self._by_key.get(name_key(name), [])

    def find(self, name: object, place: str) -> int:
        found = self.fits(name)
        if len(found) != 1:
            raise InputError(f"{place}: there is no {self.kind} named {quoted(name)}.")
        return found[0]

    def located(self, owner: Any, place: str) -> Sequence[int]:
        """Those whom the owner of a Statement stands for."""
        if owner is EVERYONE:
            return range(len(self.names))
        if isinstance(owner, tuple):
            if owner[1] != len(self.names):
                raise InputError(f"{place}: there are {owner[1]} entries for {len(self.names)} {self.kind}s.")
            return owner[:1]
        if type(owner) is not int:
            return [self.find(owner, place)]
        try:
            return [index_of(owner, self.names, self.kind)]
        except InputError as error:
            raise InputError(f"{place}: {error}") from None

    def numbers(self, entries: Sequence[Statement], what: str, read: Callable[[Any], Any]) -> dict[int, Any]:
        """Each owner's number by its index. A long table may repeat a number, but not change it."""
        found: dict[int, Any] = {}
        for name, cell, place in entries:
            if cell == "" and isinstance(name, str) and not self.fits(name):
                continue  # A name that is left over from the template.
            for owner in self.located(name, place):
                subject = f"{place}: the {what} of {quoted(self.names[owner])}"
                try:
                    number = read(cell)
                except InputError as error:
                    raise InputError(f"{subject} cannot be used: {error}.") from None
                if found.setdefault(owner, number) != number:
                    raise InputError(f"{subject} is given twice, with different numbers.")
        return found
