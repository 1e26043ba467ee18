"""Numbers, names and lists as they appear inside sentences."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from socialfair_core import NOTIONS, RULES, Instance
from socialfair_core.model.allocation import UNASSIGNED
from socialfair_core.model.bundle_values import Alpha
from socialfair_core.model.errors import listed
from socialfair_core.model.numbers import Number, format_number
from socialfair_core.model.sizes import MAX_GOODS

BURDEN_MARK = "⊖\u00a0"
_MOST_EXACT_DIGITS = 6
_LONGEST_SHORT_NAME = 11
_ROUNDED_DIGITS = (3, 5, 9, 15)
_WRITTEN_FIRST = ("$", "€", "£", "¥")


def amounts(*values: Number) -> list[str]:
    """Write numbers that are compared. Long ones are rounded, to as many digits as keep their order."""
    for digits in _ROUNDED_DIGITS:
        shown = [_rounded(value, digits) for value in values]
        if all(lower[1] < higher[1] for lower, higher in pairwise(sorted(set(zip(values, shown, strict=True))))):
            return [f"{number:,f}" for number in shown]
    return [amount(value) if value.denominator == 1 else format_number(value) for value in values]


def amount(value: Number, unit: str = "") -> str:
    """A value or an impact for people to read. `format_number` writes one without loss.

    >>> amount(1_250_000, "t CO₂"), amount(Fraction(83, 6)), amount(Fraction(999, 1000), "€")
    ('1,250,000 t CO₂', '13.8', '€0.999')
    """
    return with_unit(f"{_rounded(value, _ROUNDED_DIGITS[0]):,f}", unit)


def product(first: Number, second: Number, *shown: str) -> str:
    """A multiplication with its three numbers as `shown`. It has an equals sign only if none of them is rounded.

    >>> product(Fraction(1, 3), 2, "1/3", "2", "0.667"), product(Fraction(1, 2), 3000, "0.5", "3,000", "1,500")
    ('1/3 × 2 ≈ 0.667', '0.5 × 3,000 = 1,500')
    """
    is_exact = [Fraction(text.replace(",", "")) for text in shown] == [first, second, first * second]
    return f"{shown[0]} × {shown[1]} {'=' if is_exact else '≈'} {shown[2]}"


def exact_amount(value: Number) -> str:
    """An input as it was entered, with separators if it is whole."""
    return amount(value) if value.denominator == 1 else format_number(value)


def with_unit(figure: str, unit: str) -> str:
    if unit in _WRITTEN_FIRST:
        return f"{'-' * figure.startswith('-')}{unit}{figure.removeprefix('-')}"
    return f"{figure} {_isolated(unit)}".rstrip()


def roughly(value: Number) -> str:
    """For a derived figure that decides nothing, such as a guaranteed floor."""
    return f"{_rounded(value, _ROUNDED_DIGITS[0], exact_digits=0):,f}"


def percent(share: Number) -> str:
    """Only exactly none reads 0%, and only exactly all reads 100%."""
    if 0 < share < Fraction(1, 1000):
        return "<0.1%"
    if Fraction(999, 1000) < share < 1:
        return ">99.9%"
    if 1 < share < Fraction(1001, 1000):
        return ">100%"
    near_an_end = share < Fraction(1, 20) or Fraction(19, 20) < share < Fraction(21, 20)
    return f"{float(round(Fraction(share) * 100, 1 if near_an_end else 0)):,g}%"


def shortened(name: str, width: int = 40) -> str:
    """Cut the middle, because long names often differ only at the end."""
    return name if len(name) <= width else f"{name[: width - 1 - width // 3]}…{name[-(width // 3) :]}"


@lru_cache(16)
def telling(names: tuple[str, ...]) -> tuple[str, ...]:
    """For a narrow place: long names lose the first words that they share with another.

    >>> telling(("Department of Medicine", "Department of Music", "Faculty of Law", "Agent 1", "Agent 2"))
    ('…Medicine', '…Music', 'Faculty of Law', 'Agent 1', 'Agent 2')
    """
    split = [tuple(name.split()) for name in names]
    starts = Counter(words[:length] for words in split for length in range(1, len(words) + 1))
    short = []
    for name, words in zip(names, split, strict=True):
        shared = sum(starts[words[:length]] > 1 for length in range(1, len(words)))
        short.append(f"…{' '.join(words[shared:])}" if shared and len(name) > _LONGEST_SHORT_NAME else name)
    uses = Counter(short)
    return tuple(cut if uses[cut] == 1 else name for name, cut in zip(names, short, strict=True))


@lru_cache(32)
def fitted(names: tuple[str, ...], width: int) -> tuple[str, ...]:
    """In full where there is room, and else the part that tells it from the others.

    >>> fitted(("Department of Medicine", "Department of Music"), 20)
    ('…Medicine', 'Department of Music')
    """
    pairs = zip(names, telling(names), strict=True)
    return tuple(name if len(name) <= width else shortened(part, width) for name, part in pairs)


def agent_name(instance: Instance, agent: int) -> str:
    return _isolated(shortened(instance.agents[agent]))


def good_name(instance: Instance, good: int) -> str:
    return in_quotes(instance.originals[good])


def in_quotes(name: str) -> str:
    return f"“{_isolated(shortened(name))}”"


def counted_goods(instance: Instance, goods: Iterable[int], *by: Sequence[object]) -> dict[int, str]:
    """The first of the goods that are copies of each other, with their one name and their number.

    Each of `by` has something for every good, such as its owner. Copies that differ in it are counted apart.
    """
    copies = defaultdict(list)
    for good in goods:
        copies[instance.originals[good], *(each[good] for each in by)].append(good)
    return {each[0]: instance.originals[each[0]] + f" × {len(each):,}" * (len(each) > 1) for each in copies.values()}


def column_names(instance: Instance) -> dict[int, str]:
    """What heads each column of a table, by the good whose numbers stand there."""
    return counted_goods(instance, range(instance.m))


def good_labels(instance: Instance) -> dict[str, str]:
    """For a menu: the one name of each good, by the name of its first copy."""
    return {instance.goods[copies[0]]: name for name, copies in instance.copies.items()}


def is_burden(instance: Instance, good: int, holder: int) -> bool:
    return holder != UNASSIGNED and bool(instance.v.ints[holder, good] < 0)


def one_good(instance: Instance) -> str:
    """What EF1 overlooks."""
    return "one item" if instance.has_burdens else "one good"


def agent_list(instance: Instance, agents: Iterable[int]) -> str:
    return listing([agent_name(instance, agent) for agent in agents])


def good_list(instance: Instance, goods: Iterable[int], most: int | None = None) -> str:
    return listing([in_quotes(name) for name in counted_goods(instance, goods).values()], most)


def listing(items: Sequence[str], most: int | None = None) -> str:
    """Give `most` only where the whole list is in view as well."""
    return listed(items, most=most or len(items), rest="more") if any(items) else "nothing"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def is_no_fairness(notion_id: str | None, k: int | None = None) -> bool:
    """Every allocation is fair up to all the goods there can be, so that question asks for the optimum."""
    return notion_id is None or (notion_id == "efk" and k == MAX_GOODS)


def notion_parts(notion_id: str, k: int | None = None, alpha: Alpha | None = None) -> tuple[str, str]:
    """The plain name and the technical term, with k or alpha filled in where they are not the usual ones."""
    notion = NOTIONS[notion_id]
    if is_no_fairness(notion_id, k):
        return "No fairness", "the optimum"
    if notion.parameter == "k" and k is not None:
        return f"Fair up to {count(k, 'good')}", f"EFk, k = {k}"
    if notion.parameter == "alpha" and isinstance(alpha, tuple):
        return notion.name, f"{notion.abbreviation}, each agent's own alpha"
    if notion.parameter == "alpha" and isinstance(alpha, int | Fraction) and alpha != notion.alpha:
        return notion.name, f"{notion.abbreviation}, alpha = {amount(alpha)}"
    return notion.name, notion.abbreviation


def notion_label(notion_id: str, k: int | None = None, alpha: Alpha | None = None) -> str:
    return "{} ({})".format(*notion_parts(notion_id, k, alpha))


def rule_label(rule_id: str) -> str:
    """A menu finds a rule by its name here, by the paper's name for it and by its id."""
    if (rule := RULES[rule_id]).function:
        return f"{rule.name} ({rule.source})"
    is_new = rule.paper_name.lower().replace(" ", "-") not in ("", rule_id)
    return f"{rule.name} ({f'{rule.paper_name}, ' * is_new}{rule_id})"


def _rounded(value: Number, digits: int, exact_digits: int = _MOST_EXACT_DIGITS) -> Decimal:
    """A short decimal stays as it is. Anything else keeps a decimal place, so that it never looks whole."""
    if value.denominator == 1:
        return Decimal(value.numerator)
    parts, whole_digits = (Decimal(value.numerator), Decimal(value.denominator)), len(str(abs(int(value))))
    if exact_digits and (short := Context(max(exact_digits, whole_digits + 2)).divide(*parts)) == value:
        return short
    return Context(max(digits, whole_digits + 1)).divide(*parts)


def _isolated(name: str) -> str:
    """Fence a right-to-left name, which would otherwise reorder the numbers around it."""
    if name.isascii() or not any(unicodedata.bidirectional(letter)[:1] in ("R", "A") for letter in name):
        return name
    return f"\u2068{name}\u2069"
