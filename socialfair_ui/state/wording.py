"""The nouns that the present page uses."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from socialfair_core import RULES
from socialfair_ui.state.session import workspace
from socialfair_ui.words.wording import PAPERS_WORDS, Wording

_TEACHING_PAGES = ("Steps", "Lab", "Learn")
_of_a_part: ContextVar[Wording | None] = ContextVar("wording", default=None)


class _OtherTexts(dict[str, tuple[str, ...]]):
    """By the feature that shows them."""


def wording() -> Wording:
    if given := _of_a_part.get():
        return given
    work = workspace()
    if work.page in _TEACHING_PAGES:
        return PAPERS_WORDS
    others = [text for texts in work.part(_OtherTexts).values() for text in texts]
    others += [text for rule in RULES.values() if rule.function for text in (rule.name, rule.summary, rule.source)]
    return Wording.of(work.draft.instance, work.view.nouns, work.view.unit, *others)


@contextmanager
def worded_by(other: Wording) -> Iterator[None]:
    """For a part of the page that is about other tables than the present ones."""
    token = _of_a_part.set(other)
    try:
        yield
    finally:
        _of_a_part.reset(token)


def say(sentence: str) -> str:
    """For text that is no part of a block of HTML, such as a widget's label."""
    return wording()(sentence)


def spare(feature: str, texts: Iterable[str]) -> None:
    """For users' texts that are no part of the present tables."""
    workspace().part(_OtherTexts)[feature] = tuple(texts)
