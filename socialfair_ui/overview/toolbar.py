"""The toolbar of the first page: the ways to start from other tables, and to add a limit."""

import numpy as np
import streamlit as st

from socialfair_core import FAMILIES, RULES, Instance, generate, lower_bound_instance
from socialfair_core.model.sizes import MAX_AGENTS, MAX_GOODS
from socialfair_ui.examples import EXAMPLES
from socialfair_ui.importer.panel import import_panel
from socialfair_ui.markup.blocks import choice_button, muted, table
from socialfair_ui.overview.limit_form import open_form
from socialfair_ui.parts.display import show, show_choices
from socialfair_ui.parts.widgets import attempt, close, entered, kept, menu, popover, row, show_refusal
from socialfair_ui.state.session import workspace
from socialfair_ui.state.wording import say

_BLANK, _LOWER_BOUND = "blank", "lower-bound"
_DESCRIPTIONS = {
    _BLANK: "Type over the zeros and the names, or paste from a spreadsheet.",
    _LOWER_BOUND: "Only the first agent has any impact.",
}


def instance_toolbar() -> None:
    work = workspace()
    with row():
        examples_popover()
        st.button(
            "Upload or paste",
            key="open-importer",  # So that it keeps the focus when its icon changes.
            icon=":material/close:" if work.is_importing else ":material/upload:",
            on_click=setattr,
            args=(work, "is_importing", not work.is_importing),
        )
        popover("New table", "generator", _new_table)
        st.button("Add a limit", on_click=open_form)
    if work.is_importing:
        import_panel()


def examples_popover(needs_a_rule: bool = False) -> None:
    """A page that `needs_a_rule` cannot show the best fair allocation, and takes the example's rule in its place."""

    def choose(example_id: str) -> None:
        if example := EXAMPLES.get(example_id):
            work = workspace()
            work.open_example(example, example.rule if needs_a_rule and work.view.rule not in RULES else None)
            close("examples")

    def draw() -> None:
        current = workspace().draft.instance
        rows = [
            (choice_button(example.instance.title, example.id, example.instance == current), example.description)
            for example in EXAMPLES.values()
        ]
        footnote = muted("All numbers are illustrative. Undo, on the Overview, brings your own tables back.")
        show_choices(
            table(["Example", "What it shows"], rows, style="choose-row"), footnote, key="example", on_choice=choose
        )

    popover("Examples", "examples", draw)


def _new_table() -> None:
    families = {family: f"Random: {family.replace('-', ' ')}" for family in FAMILIES}
    labels = {_BLANK: "Blank"} | families | {_LOWER_BOUND: "The paper's lower bound"}
    family = menu("Kind of table", labels, "family", width=440)
    with row(width=440):
        st.number_input(say("Agents"), 1, MAX_AGENTS, **kept("generated-agents", 4))
        if family == _LOWER_BOUND:
            st.number_input(say("k, the goods that EFk overlooks"), 1, MAX_AGENTS, **kept("generated-k", 1))
        else:
            st.number_input(say("Goods"), 0, MAX_GOODS, **kept("generated-goods", 10))
        if family in FAMILIES:
            st.number_input("Seed", 0, 2**32, **kept("generated-seed", 0))
    description = FAMILIES[family].description if family in FAMILIES else _DESCRIPTIONS[family]
    show(muted(description))

    def replace_tables() -> None:
        n, m, seed, k = (entered(f"generated-{name}") for name in ("agents", "goods", "seed", "k"))
        if family == _BLANK:
            instance = Instance(np.zeros((n, m), dtype=int))
        else:
            instance = lower_bound_instance(n, k) if family == _LOWER_BOUND else generate(family, n, m, seed)
        workspace().open(instance, description)
        close("generator")

    st.button("Replace the tables", type="primary", on_click=attempt, args=("generator", replace_tables))
    show_refusal("generator")
