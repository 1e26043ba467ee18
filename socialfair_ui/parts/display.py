"""Put HTML blocks on the page. Users' text goes through here, never through Markdown."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from markupsafe import Markup
from plotly.graph_objects import Figure
from streamlit.components.v1 import declare_component

from socialfair_ui.markup.blocks import joined, muted, picture_links
from socialfair_ui.paths import asset_text
from socialfair_ui.state.session import widget_value, workspace
from socialfair_ui.state.wording import say, wording


class _Choices:
    last_time: float = 0


def show(*parts: object) -> None:
    st.html(_block(parts))


def _block(parts: Iterable[object]) -> str:
    return wording().html(f'<div class="sf">{joined(parts)}</div>')


def page_title(title: str, purpose: str) -> None:
    show(Markup('<header><h1>{}</h1><span class="muted">{}</span></header>').format(title, purpose))


def show_choices(*parts: object, key: str, on_choice: Callable[[str], None]) -> None:
    """HTML whose `choice_button` and `choice_menu` elements report to `on_choice`.

    The browser sends its recent choices with their times, so none is lost when reruns are merged.
    """

    def deliver() -> None:
        for time, choice in (widget_value(key) or {}).get("choices") or []:
            if time > (heard := workspace().part(_Choices)).last_time:
                heard.last_time = time
                on_choice(str(choice))

    html = _block(parts)
    component("choices", html="<div></div>", isolate_styles=False)(key=key, data=html, on_choices_change=deliver)


def show_chart(figure: Figure, key: str, description: str, on_point: Callable[[str], None] | None = None) -> None:
    """`on_point` gets the custom data of a clicked point."""

    def deliver() -> None:
        for point in widget_value(key)["selection"]["points"][:1]:
            if on_point and point.get("customdata"):
                on_point(point["customdata"][0])

    selection: Mapping[str, Any] = {"on_select": deliver, "selection_mode": "points"} if on_point else {}
    st.plotly_chart(figure, key=key, config={"displayModeBar": False}, alt=say(description), **selection)
    show(picture_links("the chart", Markup('href="#" data-chart="{}"').format(key)))


def show_python(lines: str, remark: str = "") -> None:
    with st.expander("Reproduce it in Python"):
        # The colours of highlighted code are too faint in the dark theme.
        st.code(lines, language=None, wrap_lines=True)
        if remark:
            show(muted(remark))


def component(name: str, **parts: Any) -> Callable[..., Any]:
    """The component whose script is assets/NAME.js.

    The script gets its data in a list, since Streamlit would search anything else for data frames, value by value.
    """
    mount = _registered(name, id(st.runtime.get_instance()) if st.runtime.exists() else 0, **parts)
    return lambda data, **options: mount(data=[data], **options)


@cache
def spare_url(name: str, folder: Path) -> str:
    """The folder's files on one of Streamlit's own routes. It is not cached, but every proxy passes it."""
    return f"component/{declare_component(name, path=folder).name}"


@cache
def _registered(name: str, runtime: int, **parts: Any) -> Callable[..., Any]:
    return st.components.v2.component(f"socialfair-{name}", js=asset_text(f"{name}.js"), **parts)
