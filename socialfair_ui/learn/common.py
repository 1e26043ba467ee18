"""What the lessons share."""

from collections.abc import Sequence

import streamlit as st

from socialfair_core import Instance, check_all
from socialfair_core.allocation import Bundles
from socialfair_ui.markup.badges import badges
from socialfair_ui.markup.blocks import paragraph
from socialfair_ui.navigation import go_to
from socialfair_ui.parts.display import show
from socialfair_ui.state.session import workspace


def prose(*paragraphs: str) -> None:
    show(*(paragraph(text, "prose") for text in paragraphs))


def open_in_editor(instance: Instance, rule: str, description: str) -> None:
    workspace().open(instance, description, rule)
    go_to("instance")


def editor_button(instance: Instance, rule: str) -> None:
    args = (instance, rule, "From the course. The numbers are illustrative.")
    st.button("Open this instance in the editor", icon=":material/table_edit:", on_click=open_in_editor, args=args)


def explained_badges(instance: Instance, bundles: Bundles, notions: Sequence[str]) -> None:
    show(badges(instance, check_all(instance, bundles, notions), opened=True))
