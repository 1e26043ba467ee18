"""Ties the workspace to a visitor's Streamlit session and address bar."""

import streamlit as st

from socialfair_ui.state.address import parameters_of, workspace_from
from socialfair_ui.state.view import View
from socialfair_ui.state.workspace import Workspace


def workspace() -> Workspace:
    """The link is read once. After that the session leads, so going back in the browser loses no edit."""
    state = st.session_state
    if "workspace" not in state:
        state["workspace"] = workspace_from(st.query_params.to_dict())
    found: Workspace = state["workspace"]
    return found


def view() -> View:
    return workspace().view


def update_address() -> None:
    parameters, _ = parameters_of(workspace())
    if workspace().link_error is None and st.query_params.to_dict() != parameters:
        st.query_params.from_dict(parameters)
