"""What surrounds every page: the style, the sidebar, and the messages about a link or unfinished tables."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache

import streamlit as st
from markupsafe import Markup

from socialfair_core import Instance
from socialfair_core.model.constraints import Pin, describe_all
from socialfair_ui.editor.component import take_edits
from socialfair_ui.examples import OPENING_EXAMPLE
from socialfair_ui.importer.panel import import_panel
from socialfair_ui.markup.blocks import joined, muted, notice, paragraph
from socialfair_ui.navigation import link_to
from socialfair_ui.parts.display import component, show
from socialfair_ui.parts.widgets import popover
from socialfair_ui.paths import ASSETS, asset_text
from socialfair_ui.share.panel import share_panel
from socialfair_ui.state.address import TOO_LARGE, parameters_of
from socialfair_ui.state.session import opening_address, workspace
from socialfair_ui.state.wording import say
from socialfair_ui.state.workspace import Workspace
from socialfair_ui.words.phrases import count, listing, shortened
from socialfair_ui.words.summaries import IMPACTS_ASSUMED, describe_problems, describe_size

_LEFT_OUT = {"owners": "the allocation made by hand", "typed": "the cells that are not numbers"}


def page_style() -> None:
    st.logo(asset_text("logo.svg"), size="large")
    component("page", css=_style(), isolate_styles=False)(
        key="page-script",
        data=opening_address(),
        on_edits_change=lambda: take_edits("page-script"),
        on_connected_change=lambda: None,
    )


def with_instance(draw: Callable[[Instance], None]) -> None:
    """Draw results only if every cell is a number."""
    draft = workspace().draft
    if draft.problems:
        show(notice("error", *describe_problems(draft.problems)))
        link_to("instance", "Correct the tables")
    else:
        draw(workspace().instance)


def broken_link() -> None:
    show(notice("error", "This link cannot be opened.", workspace().link_error))
    st.button("Open the example instead", on_click=workspace().open_example, args=(OPENING_EXAMPLE,))
    import_panel()


def sidebar() -> None:
    work = workspace()
    if work.link_error is not None:
        return
    summary, offers_undo = sidebar_state()
    with st.sidebar:
        show(summary)
        popover(
            "Save and share", "share", lambda: share_panel(work.draft.instance, parameters_of(work)[0]), width="stretch"
        )
        if offers_undo:
            st.button("Earlier tables", type="tertiary", icon=":material/undo:", on_click=work.undo)


def sidebar_state() -> tuple[Markup, bool]:
    """All that the sidebar shows while its panel is closed."""
    work = workspace()
    instance, (parameters, left_out) = work.draft.instance, parameters_of(work)
    warnings = list(work.link_warnings[:3])
    if parameters["i"] == TOO_LARGE:
        warnings.append("Too large for a link. Save the file, or a reload will lose it.")
    if left_out:
        warnings.append(f"The link has no room for {listing([_LEFT_OUT.get(n, f'the {n}') for n in left_out])}.")
    in_force = list(_in_force(work))
    parts = [
        paragraph(shortened(instance.title or "Untitled", 60), "strong"),
        muted(say(describe_size(instance))),
        muted(IMPACTS_ASSUMED * instance.impacts_assumed),
        notice("note", *in_force) if in_force else "",
        notice("warning", *warnings) if warnings else "",
    ]
    return joined(parts), work.was_just_replaced


def _in_force(work: Workspace) -> Iterator[str]:
    """What changes the answers on every page, though the tables do not show it."""
    if work.terms_aside:
        yield "Terms set aside"
    said = describe_all(work.instance, work.view.constraints(work.instance)).values()
    kinds = Counter("pin" if isinstance(each, Pin) else "ban" for each in said)
    if counts := [count(number, noun) for noun, number in kinds.items()]:
        yield f"{listing(counts)} in force"


@cache
def _style() -> str:
    parts = sorted(f"styles/{sheet.name}" for sheet in ASSETS.glob("styles/*.css"))
    return "".join(map(asset_text, ["content.css", "dashboard.css", *parts]))
