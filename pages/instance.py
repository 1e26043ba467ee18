"""The first screen: the answer, beside the tables that it follows."""

import streamlit as st

from socialfair_ui.editor.component import table_editors
from socialfair_ui.frame.live import live
from socialfair_ui.markup.blocks import muted, verbatim
from socialfair_ui.overview.answer import answer_card
from socialfair_ui.overview.limits import limits_panel
from socialfair_ui.overview.toolbar import instance_toolbar
from socialfair_ui.parts.display import page_title, show
from socialfair_ui.state.session import workspace


def answer_and_tables() -> None:
    with st.container(key="live-result"):
        bundles = answer_card()
    with st.container(key="numbers"):
        limits_panel(bundles)
        table_editors(bundles)
        if description := workspace().draft.description:
            show(muted(verbatim(description)))


page_title("Who should get what?", "Share things out fairly, with as much benefit to society as fairness allows.")
with st.container(key="tools"):
    instance_toolbar()
live(answer_and_tables)
