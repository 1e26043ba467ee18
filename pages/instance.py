"""Edit the two tables, with a live result beside them."""

import streamlit as st

from socialfair_ui.parts.display import page_title
from socialfair_ui.parts.editor import table_editors
from socialfair_ui.parts.instance_tools import instance_toolbar
from socialfair_ui.parts.overview import live_result
from socialfair_ui.state.session import workspace

page_title("Instance", workspace().draft.description or "Who wants what, and what society gains from it.")
instance_toolbar()
tables, result = st.columns([13, 6], gap="medium")
with tables:
    table_editors()
with result, st.container(key="live-result"):
    live_result()
