"""Upload or paste an instance, and see and change how it is read before it replaces anything."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st
from markupsafe import Markup

from socialfair_core.formats import FORMS, Source, template_workbook
from socialfair_core.formats.proposal import Proposal
from socialfair_core.model.epsilon import DEFAULT_EPSILON
from socialfair_core.model.errors import Alternative
from socialfair_core.model.nouns import Nouns
from socialfair_core.model.numbers import format_number
from socialfair_ui.examples import EXAMPLES
from socialfair_ui.importer.sheets import coloured_sheets, instance_preview, proposal_controls
from socialfair_ui.importer.state import Import, SlottedSource, token
from socialfair_ui.markup.blocks import choice_button, folded, joined, muted, notice, paragraph
from socialfair_ui.parts.delivery import download
from socialfair_ui.parts.display import show, show_choices
from socialfair_ui.parts.widgets import kept, menu, popover, row, switch
from socialfair_ui.state.draft import Draft
from socialfair_ui.state.session import view, workspace
from socialfair_ui.state.wording import say, worded_by
from socialfair_ui.words.summaries import describe_size

_DETECT = "Detect"
_DECIMALS = {_DETECT: _DETECT, ".": "Point: 2.5", ",": "Comma: 2,5"}
_ENCODINGS = (
    *(_DETECT, "utf-8", "utf-16", *(f"windows-{page}" for page in range(1250, 1258))),
    *("mac-roman", "cp850", "shift-jis", "gb18030", "big5", "euc-kr"),
)
_MOST_FILES, _OPEN_NOTES = 5, 2
_EXAMPLE_TEXT = "Agent, Solar farm, Wind park\nNorthwind, 30, 35\nHelios, 40, 20"
_INVITATION = (
    "CSV, Excel, OpenDocument, JSON, PrefLib, LaTeX or Spliddit. Impacts and terms may come in files of their own. "
    "You see how they are read, and nothing is replaced until you accept it."
)


class _Panel:
    pending: Import | None = None


def import_panel() -> None:
    panel = workspace().part(_Panel)
    with st.container(border=True, key="importer"):
        with row(vertical_alignment="center"):
            way = switch("Source", {"files": "Upload files", "text": "Paste tables"}, kept("import-way", "files"))
            popover("Decimals and encoding", "reading", _text_options, type="tertiary")
            _template_button()
        sources, identity = _uploaded() if way == "files" else _pasted()
        if not sources:
            panel.pending = None
            show(
                muted(_INVITATION if way == "files" else "Click outside the box, or press Ctrl+Enter, to see it read.")
            )
        elif len(sources) > _MOST_FILES:
            show(notice("error", f"Choose at most {_MOST_FILES} files."))
        else:
            if panel.pending is None or panel.pending.identity != identity:
                panel.pending = Import(identity, sources)
            _proposal(panel.pending)


def _template_button() -> None:
    file = "socialfair-template.xlsx", FORMS["xlsx"].mime
    download("Template workbook", template_workbook, *file, "template", type="tertiary", icon=":material/download:")


def _uploaded() -> tuple[Sequence[SlottedSource], object]:
    files = st.file_uploader("Files", accept_multiple_files=True, key="instance-file", label_visibility="collapsed")
    return [(Source(file.name, file.getvalue()), "") for file in files], [file.file_id for file in files]


def _pasted() -> tuple[Sequence[SlottedSource], object]:
    left, right = st.columns([3, 2])
    values = left.text_area(
        say("Values, one row for each agent"), placeholder=say(_EXAMPLE_TEXT), **kept("pasted-valuations", "")
    )
    impacts = right.text_area("Impacts (optional)", **kept("pasted-impacts", ""))
    boxes = ((Source("Pasted values", values or ""), ""), (Source("Pasted impacts", impacts or ""), "impacts"))
    return [box for box in boxes if box[0].data.strip()] if values and values.strip() else [], (values, impacts)


def _text_options() -> None:
    menu("Decimal mark", _DECIMALS, "read-decimal")
    menu("Text encoding", {name: name for name in _ENCODINGS}, "read-encoding")


def _proposal(pending: Import) -> None:
    inputs = workspace().inputs
    encoding, decimal = (
        None if inputs.get(key) == _DETECT else inputs.get(key) for key in ("read-encoding", "read-decimal")
    )
    pending.set_reading(encoding, decimal, inputs.get("read-epsilon", "").strip() or None)
    proposal = pending.proposal()
    if not proposal.tables:
        show(notice("error", str(proposal.error)))
        return
    result, sheets = st.columns([2, 3])  # The style sheet swaps them. The keyboard comes to the questions first.
    with worded_by(pending.wording(_own_nouns())):
        with sheets:
            controls = proposal_controls(proposal, pending.is_changed)
            show_choices(controls, coloured_sheets(proposal, pending.shown), key="sheets", on_choice=pending.choose)
        with result, st.container(key="import-result"):
            _result(pending, proposal)


def _result(pending: Import, proposal: Proposal) -> None:
    reading = proposal.reading
    with row():
        if reading:
            label = say(f"Use these {describe_size(reading.instance)}")
            st.button(label, key="accept", type="primary", on_click=_accept, args=(pending,))
        if pending.options.epsilon or any(scored.formulas for scored in proposal.scored.values()):
            st.text_input(
                "Value of ε", placeholder=format_number(DEFAULT_EPSILON), width=110, **kept("read-epsilon", "")
            )
    if reading is None:
        refusal = _asked("error", str(proposal.error), pending.answers())
        show_choices(refusal, key="questions", on_choice=pending.choose)
        return
    questions = [
        _asked(
            "warning",
            _brief(guess, proposal),
            guess.answers,
            choice_button("Keep as read", f"confirm:{token(guess)}", None),
        )
        for guess in pending.questions()
    ]
    show_choices(*questions, key="questions", on_choice=pending.choose)
    stated = [_brief(note, proposal) for note in reading.notes if note not in pending.questions()]
    show(
        instance_preview(reading.instance),
        folded(f"{len(stated)} notes", *map(muted, stated))
        if len(stated) > _OPEN_NOTES
        else paragraph(" ".join(stated), "muted"),
    )


def _asked(kind: str, text: str, answers: Sequence[Alternative], *first: Markup) -> Markup:
    buttons = [*first, *(choice_button(answer.label, f"answer:{token(answer)}", None) for answer in answers)]
    return notice(kind, text, Markup('<span class="answers">{}</span>').format(joined(buttons)) if buttons else "")


def _brief(note: str, proposal: Proposal) -> str:
    """Beside the only table there is, a note need not name it."""
    label = proposal.tables[0].sheet.label
    if len(proposal.tables) > 1 or not note.startswith(label):
        return note
    rest = note.removeprefix(label)
    return rest[2].upper() + rest[3:] if rest[0] in ":," else f"The table{rest}"


def _accept(pending: Import) -> None:
    work, reading = workspace(), pending.proposal().reading
    if reading is None:
        return
    description = f"Source: {', '.join(source.name for source, _ in pending.sources)}."
    instance = (
        reading.instance if reading.instance.title else Draft(reading.instance).with_title(pending.title()).instance
    )
    choices = replace(reading.choices, nouns=pending.nouns(_own_nouns()))
    work.open(instance, description, None, choices, reading.formulas, reading.epsilon, pending.caveats())
    work.is_importing = False
    work.part(_Panel).pending = None


def _own_nouns() -> Nouns:
    """Those that came with an example are not the visitor's."""
    nouns, title = view().nouns, workspace().draft.instance.title
    are_borrowed = any(each.instance.title == title for each in EXAMPLES.values() if any(nouns) and each.nouns == nouns)
    return Nouns() if are_borrowed else nouns
