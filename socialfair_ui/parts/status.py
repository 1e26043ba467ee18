"""The solver's progress, with a button to stop it. It redraws the page when an answer has changed."""

import streamlit as st

from socialfair_ui.markup.bars import progress_bar
from socialfair_ui.markup.blocks import notice, paragraph
from socialfair_ui.parts.display import show
from socialfair_ui.parts.widgets import row
from socialfair_ui.state.background import questions

_POLL_SECONDS = 0.4


def solver_status() -> None:
    jobs = questions().drawn
    if any(not job.done for job in jobs):
        _watch()
    elif problem := next((job for job in jobs if job.error or job.cancelled), None):
        with row(key="solver-status", vertical_alignment="center", wrap=False):
            show(notice("error", problem.error) if problem.error else paragraph("Stopped. The answers so far stay."))
            st.button("Try again" if problem.error else "Run again", on_click=questions().retry)


@st.fragment(run_every=_POLL_SECONDS)
def _watch() -> None:
    if questions().take_news():
        st.rerun()
    job = next((job for job, drawn in questions().asked.values() if not drawn.done), None)
    if job is None:
        return
    with row(key="solver-status", vertical_alignment="center", wrap=False):
        waiting = job.started is None
        show(progress_bar(job.label, "waiting" if waiting else f"{job.elapsed:.0f} s", job.share_of_time))
        st.button("Stop", key="stop", on_click=questions().stop)
