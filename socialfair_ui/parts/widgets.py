"""Widgets whose values live in the workspace, so they outlast page switches and follow changes made by code."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from socialfair_ui.state.session import view, workspace

T = TypeVar("T")


def bound(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """The arguments for a widget that shows `value`."""
    # Setting an equal value would overwrite what the visitor is typing at that moment.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def viewed(name: str, allowed: Sequence[Any] | None = None, rewinds: bool = False) -> dict[str, Any]:
    """For a field of the view. A value that is not `allowed` shows as the first that is."""

    def choose(value: Any) -> None:
        setattr(view(), name, value)
        if rewinds:
            workspace().rewind()

    value = getattr(view(), name)
    return bound(name, value if allowed is None or value in allowed else allowed[0], choose)


def kept(key: str, default: Any, allowed: Sequence[Any] | None = None) -> dict[str, Any]:
    """For an input that is no part of a link."""
    inputs = workspace().inputs
    value = inputs.get(key, default)
    return bound(key, value if allowed is None or value in allowed else default, lambda new: inputs.update({key: new}))


def menu(label: str, labels: Mapping[T, str], key: str, default: T | None = None, **options: Any) -> T:
    """A kept selectbox. Its options are plain text, so they may be users' names."""
    values = list(labels)
    binding = kept(key, default if default in labels else values[0], values)
    return st.selectbox(label, values, format_func=labels.__getitem__, **binding, **options)


def view_menu(label: str, labels: Mapping[T, str], name: str, rewinds: bool = False, **options: Any) -> T:
    values = list(labels)
    return st.selectbox(label, values, format_func=labels.__getitem__, **viewed(name, values, rewinds), **options)


def switch(label: str, labels: Mapping[T, str], binding: Mapping[str, Any]) -> T:
    """Tabs of which only the chosen one is computed."""
    chosen = st.segmented_control(
        label, list(labels), format_func=labels.__getitem__, required=True, label_visibility="collapsed", **binding
    )
    return next(iter(labels)) if chosen is None else chosen


def row(**options: Any) -> Any:
    options.setdefault("vertical_alignment", "bottom")
    return st.container(horizontal=True, **options)


def popover(label: str, key: str, draw: Callable[[], None], **options: Any) -> None:
    """Its content is drawn only while it is open."""
    panel = st.popover(label, key=key, on_change="rerun", **options)
    if panel.open:
        with panel:
            draw()


def close(popover_key: str) -> None:
    st.session_state[popover_key] = False


def window(noun: str, count: int, size: int, key: str) -> range:
    """The part of a long list that is shown, with a menu for the other parts."""
    if count <= size:
        return range(count)
    labels = {
        first: f"{noun} {first + 1:,}–{min(first + size, count):,} of {count:,}" for first in range(0, count, size)
    }
    first = menu(f"{noun} shown", labels, key, label_visibility="collapsed", width=240)
    return range(first, min(first + size, count))
