"""Files that are being imported, and what the visitor has changed in the reader's proposal for them."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from socialfair_core import InputError, Source
from socialfair_core.formats.layout import Layout
from socialfair_core.formats.options import Options
from socialfair_core.formats.proposal import Proposal, propose
from socialfair_core.formats.roles.cutting import caption_of
from socialfair_core.formats.sheets.opening import Opened, opened
from socialfair_core.model.errors import Alternative
from socialfair_core.model.names import clean_text
from socialfair_core.model.notes import Guess
from socialfair_core.model.nouns import Nouns, forms_of
from socialfair_ui.importer.corner import nouns_in_corner
from socialfair_ui.words.wording import Wording

SlottedSource = tuple[Source, str]


def token(choice: Guess | Alternative) -> str:
    """Names a choice by its content, so that a second click cannot hit the question that has moved up."""
    return f"{zlib.crc32(ascii(choice).encode()):x}"


@dataclass
class Import:
    """`identity` tells these sources from others. `shown` holds where each long table is scrolled to, by its side.

    `confirmed` are the guesses that the visitor has called right.
    """

    identity: object
    sources: Sequence[SlottedSource]
    options: Options = field(default_factory=Options)
    shown: dict[tuple[int, str], int] = field(default_factory=dict)
    confirmed: set[str] = field(default_factory=set)
    _typed: tuple[str | None, ...] = (None, None, None)
    _files: tuple[object, list[Opened]] | None = None
    _latest: tuple[Options, Proposal] | None = None

    @property
    def is_changed(self) -> bool:
        return self.options != self._typed_options() or bool(self.confirmed)

    def proposal(self) -> Proposal:
        """A large file takes seconds to read, and every click on the page comes through here."""
        options = self.options
        if self._latest is None or self._latest[0] != options:
            try:
                if self._files is None or self._files[0] != (options.encoding, options.decimal):
                    files = [opened(source, slot, options.encoding, options.decimal) for source, slot in self.sources]
                    self._files = (options.encoding, options.decimal), files
                self._latest = options, propose(self._files[1], options)
            except InputError as error:
                self._latest = options, Proposal(error=error)
        return self._latest[1]

    def title(self) -> str:
        """For files that state none: the caption above the values, if it will do as one."""
        caption = next((caption_of(table.sheet) for table in self.proposal().tables if table.role == "values"), "")
        try:
            return clean_text(caption, "The title")
        except InputError:
            return ""

    def nouns(self, present: Nouns) -> Nouns:
        """Those that the files state or have in their corner. The `present` ones stay unless the files differ."""
        tables, reading = self.proposal().tables, self.proposal().reading
        values = (table for table in tables if table.role == "values" and not table.is_long)
        own = reading.choices.nouns if reading else Nouns()
        own = own if any(own) else next(map(nouns_in_corner, values), own)
        agree = all(not new or forms_of(new) == forms_of(old) for new, old in zip(own, present, strict=True))
        return present if agree else own

    def wording(self, present: Nouns) -> Wording:
        nouns, reading = self.nouns(present), self.proposal().reading
        texts = [*(source.name for source, _ in self.sources), *(table.name for table in self.proposal().tables)]
        return Wording.of(reading.instance, nouns, *texts) if reading else Wording.sparing(nouns, *texts)

    def questions(self) -> list[Guess]:
        """The guesses that have been neither answered nor confirmed."""
        reading = self.proposal().reading
        return [guess for guess in reading.guesses if guess not in self.confirmed] if reading else []

    def answers(self) -> list[Alternative]:
        """Those to the open questions, in order, or the ways out of a refusal."""
        error = self.proposal().error
        return list(error.answers) if error else [answer for guess in self.questions() for answer in guess.answers]

    def caveats(self) -> tuple[str, ...]:
        """What whoever relies on the result should know of the reading."""
        reading = self.proposal().reading
        questions, tables = self.questions(), reading.left_out if reading else ()
        unasked = [table for table in tables if not any(question.startswith(f"{table} ") for question in questions)]
        return (*(f"{table} was left out." for table in unasked), *map(str, questions))

    def set_reading(self, encoding: str | None, decimal: str | None, epsilon: str | None) -> None:
        """Only what has changed in these fields counts, since an answer may have set the same options."""
        typed = encoding, decimal, epsilon
        if typed[:2] != self._typed[:2]:  # The tables may be others now.
            self.options = replace(self.options, encoding=encoding, decimal=decimal, roles={}, scores={})
        if epsilon != self._typed[2]:
            self.options = replace(self.options, epsilon=epsilon)
        self._typed = typed

    def _typed_options(self) -> Options:
        return Options(encoding=self._typed[0], decimal=self._typed[1], epsilon=self._typed[2])

    def choose(self, choice: str) -> None:
        """Take a choice of `markup.sheets`. One that comes late, for tables that are gone, is dropped."""
        kind, *parts = choice.split(":")
        proposal, options = self.proposal(), self.options
        try:
            if kind == "reset":
                self.options, self.confirmed = self._typed_options(), set()
            elif kind == "answer":
                self.options = options.with_answer({token(at): at for at in self.answers()}[parts[0]].options)
            elif kind == "confirm":
                self.confirmed.add({token(guess): guess for guess in self.questions()}[parts[0]])
            elif kind == "numbers":
                self.options = replace(options, numbers=parts[0])
            elif kind == "score":
                self.options = replace(
                    options, scores={**options.scores, list(proposal.words)[int(parts[0])]: parts[1]}
                )
            elif kind == "agents":
                self._turn(proposal, parts[0] == "columns")
            elif kind == "show":
                self.shown[int(parts[0]), parts[1]] = int(parts[2])
            elif kind == "table":
                self._set_table(proposal.tables, proposal.tables[int(parts[0])], parts[1])
            else:
                self._set_line(proposal.tables[int(parts[0])], kind, int(parts[1]), parts[2])
        except (LookupError, ValueError):
            return

    def _turn(self, proposal: Proposal, transpose: bool) -> None:
        roles = dict(self.options.roles)
        if not any(table.is_long for table in proposal.tables):
            roles |= {key: "names" for key, role in roles.items() if role in ("agents", "goods")}
        self.options = replace(self.options, transpose=transpose, roles=roles)

    def _set_table(self, tables: Sequence[Layout], table: Layout, role: str) -> None:
        """A table that takes the role of another gives it its own."""
        rivals = [other for other in tables if other is not table and other.role == role in ("values", "impacts")]
        roles = {**self.options.roles, **{other.name: table.role or "left-out" for other in rivals}, table.name: role}
        self.options = replace(self.options, roles=roles)

    def _set_line(self, table: Layout, kind: str, index: int, role: str) -> None:
        lines, start = table.rows if kind == "row" else table.columns, f"{table.prefix}{kind} "
        roles = dict(self.options.roles)
        if role in ("agents", "goods"):
            roles = {key: other for key, other in roles.items() if not (key.startswith(start) and other == role)}
            if not table.is_long:  # The line across this one holds the other names, whatever it was set to.
                across = f"{table.prefix}{'column' if kind == 'row' else 'row'} "
                roles |= {key: "names" for key, other in roles.items() if key.startswith(across) and other == role}
        self.options = replace(self.options, roles=roles).with_answer({"roles": {table.key(lines, index): role}})
