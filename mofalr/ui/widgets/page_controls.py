"""Widgets for a page's own settings."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any

import streamlit as st

from mofalr.parameters import Parameter
from mofalr.ui.state import session
from mofalr.ui.state.page_settings import PageSettings
from mofalr.ui.widgets import controls


def widget(settings: PageSettings, make: Callable[..., Any], label: str, name: str, **more: Any) -> None:
    controls.synced(make, label, settings[name], partial(settings.__setitem__, name), _key(name), **more)


def control(settings: PageSettings, name: str) -> None:
    parameter = settings.declared[name]
    assert isinstance(parameter, Parameter)
    controls.control(parameter, settings[name], partial(settings.__setitem__, name), prefix=_key(""))


def several(settings: PageSettings, label: str, name: str, options: Collection[str], **more: Any) -> None:
    chosen = [each for each in settings[name] if each in options]
    change = lambda picked: settings.values.update({name: tuple(picked)})  # noqa: E731
    controls.synced(st.multiselect, label, chosen, change, _key(name), options=options, **more)


def views(settings: PageSettings, labels: Mapping[str, str]) -> str:
    """The switch between a page's views, which is always at its top left."""
    return switch(settings, "view", labels)


def switch(settings: PageSettings, name: str, labels: Mapping[str, str]) -> str:
    style = {"required": True, "label_visibility": "collapsed"}
    widget(settings, st.segmented_control, name.capitalize(), name, options=labels, format_func=labels.get, **style)
    return settings[name]


def _key(name: str) -> str:
    return f"{session.visitor().page}-{name}"
