"""Puts people's own nouns into finished sentences, which are all written with "agent" and "good".

Users' text must come through whole, so a word is left wherever it might be theirs: in quotation marks, in a <bdi>,
at the cut of a shortened name, or amid the same letters as in one of their names.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from html import unescape

from markupsafe import escape

from socialfair_core import Instance
from socialfair_core.model.errors import sentence_case
from socialfair_core.model.names import without_number
from socialfair_core.model.nouns import Nouns, forms_of

_AROUND = 3  # letters on each side, which tell a word in a name from the same word in a sentence
_WORD = re.compile(r"([Aa]gent|[Gg]ood|[Ii]tem)(s?)")
_SENTENCE = re.compile(
    r"“(?!Fair up to|Proportional up to|Top good)[^”]*”"  # These three begin names of notions and rules.
    r"|\b(?:(?:do|does) (?:more|the most|any)|much|as) good\b|for good\b"
    rf"|(?<![\w./-])([Aa]n? )?{_WORD.pattern}(?![\w/-]|\.\w)"
)
_HTML = re.compile(r"<(bdi|text|code|style)\b.*?</\1>|(<[^>]*>)|([^<]+)", re.DOTALL)
_SPOKEN = re.compile(r'((?:title|aria-label)=")([^"]*)')
_TAKES_AN = re.compile(r"(?!uni|us[ae]|uti|eu)[aeiou]|heir|hour|[AEFHILMNORSX][A-Z]")


@dataclass(frozen=True)
class Wording:
    """`theirs` has the bits of users' texts that hold one of the words."""

    nouns: Nouns
    theirs: tuple[str, ...] = ()

    @classmethod
    def of(cls, instance: Instance, nouns: Nouns, *texts: str) -> "Wording":
        """With burdens, what is shared out is an item unless it has a noun."""
        nouns = Nouns(nouns.agents, nouns.goods or "item" * instance.has_burdens)
        return cls.sparing(nouns, *texts_of(instance), *texts) if any(nouns) else PAPERS_WORDS

    @classmethod
    def sparing(cls, nouns: Nouns, *texts: str) -> "Wording":
        # The nouns are users' text too, so "public goods" survives a second pass.
        own = (form for noun in nouns if noun for form in forms_of(noun))
        return cls(nouns, _bits((*texts, *own)))

    def forms(self, kind: str) -> tuple[str, str]:
        """`kind` is "agent" or "good"."""
        return forms_of((self.nouns.agents if kind == "agent" else self.nouns.goods) or kind)

    def __call__(self, text: str) -> str:
        """
        >>> Wording(Nouns("districts", "estates"))("An agent does more good with a good, such as “Good will”.")
        'A district does more good with an estate, such as “Good will”.'
        """
        return _SENTENCE.sub(self._word, text) if any(self.nouns) and _WORD.search(text) else text

    def html(self, markup: str) -> str:
        def part(found: re.Match[str]) -> str:
            if found[2]:
                return _SPOKEN.sub(lambda spoken: spoken[1] + self._escaped(spoken[2]), found[2])
            return self._escaped(found[3]) if found[3] else found[0]

        return _HTML.sub(part, str(markup)) if any(self.nouns) else str(markup)

    def _escaped(self, text: str) -> str:
        return str(escape(self(unescape(text)))) if _WORD.search(text) else text

    def _word(self, found: re.Match[str]) -> str:
        article, word, plural = found.groups()
        if word is None:
            return found[0]
        near, is_agent = _near(found.string, found.start(2), found.end()), word.lower() == "agent"
        if "…" in near or any(bit in near for bit in self.theirs) or not self.nouns[not is_agent]:
            return found[0]
        noun = self.forms("agent" if is_agent else "good")[bool(plural)]
        article = f"{article[0]}{'n' * bool(_TAKES_AN.match(noun))} " if article else ""
        return article + (sentence_case(noun) if word.istitle() else noun)


PAPERS_WORDS = Wording(Nouns())


def texts_of(instance: Instance) -> list[str]:
    limits = (limit.name for limit in instance.limits)
    return [instance.title, *instance.agents, *instance.goods, *instance.measure_tables, *limits]


@lru_cache(64)
def _bits(texts: tuple[str, ...]) -> tuple[str, ...]:
    # A copy is also shown without its number.
    names = (without_number(text) for text in texts if _WORD.search(text))
    return tuple(sorted({_near(name, *found.span()) for name in names for found in _WORD.finditer(name)}))


def _near(text: str, start: int, end: int) -> str:
    return text[max(start - _AROUND, 0) : end + _AROUND]
