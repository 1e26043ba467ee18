"""Draws pages without a browser. A test module imports the two fixtures too."""

import json
import sys
import time

import pytest
from streamlit.testing.v1 import AppTest

from socialfair_ui.navigation import page_file
from socialfair_ui.parts.offers import accept
from socialfair_ui.paths import SHELL
from socialfair_ui.state.background import QUEUE, Questions
from socialfair_ui.state.draft import Draft
from socialfair_ui.state.session import working_on
from socialfair_ui.state.workspace import Workspace


@pytest.fixture(scope="module", autouse=True)
def solver_processes():
    QUEUE.warm_up()
    yield
    QUEUE.close()


@pytest.fixture(autouse=True)
def own_main_module(monkeypatch):
    """Streamlit leaves the page behind as `__main__`, which the process pools of later tests would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


def html_of(app):
    """Blocks with buttons are components, whose HTML travels as JSON."""
    data = [json.loads(element.proto.json)[0] for element in app.get("bidi_component")]
    return "".join([element.proto.body for element in app.get("html")] + [text for text in data if type(text) is str])


def drawn(app, page, settings, *panels):
    """The page's HTML, once the solver has nothing more to say."""
    work = app.session_state["workspace"]
    for name, value in settings.items():
        (vars(work.view) if hasattr(work.view, name) else work.inputs)[name] = value
    app.switch_page(page_file(page))
    if panels:
        app.run()  # A change of page closes them.
    while True:
        for panel in ("all-notions", "all-verdicts", "moves", *panels):  # These are drawn only while open.
            app.session_state[panel] = True
        assert not app.run().exception, (page, settings)
        questions = work.part(Questions)
        assert not any(job.error for job in questions.drawn), (page, settings)
        if all(job.done for job in questions.drawn):
            return html_of(app)
        while not all(job.done for job, _ in questions.asked.values()):
            time.sleep(0.01)


def started(instance):
    app = AppTest.from_file(SHELL, default_timeout=60)
    app.session_state["workspace"] = Workspace(Draft(instance))
    return app.run()


def click(app, choice, on_choice=accept):
    """A button inside a result, which AppTest cannot press. The page must have offered it."""
    assert f'value="{choice}"' in html_of(app)
    with working_on(app.session_state["workspace"]):
        on_choice(choice)


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()
