"""A page's own settings, beside the run that all pages share. Each is declared once, for its widget and its link."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from mofalr.errors import InputError, known_name
from mofalr.parameters import Parameter
from mofalr.ui import controls, links, state
from mofalr.ui.links import Query


@dataclass(frozen=True)
class Setting:
    """Any setting that a `Parameter` cannot describe. `parse` reads the text that `write` gives."""

    name: str
    default: Any
    parse: Callable[[str], Any]
    write: Callable[[Any], str] = str


def names(name: str, kind: str, known: Collection[str], default: tuple[str, ...] = ()) -> Setting:
    """Several of the known names, between commas."""

    def parse(text: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(known_name(kind, each, known) for each in text.split(",") if each.strip()))

    return Setting(name, default, parse, ",".join)


@dataclass
class Setup:
    declared: Mapping[str, Parameter | Setting]
    values: dict[str, Any] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name, self.declared[name].default)

    def __setitem__(self, name: str, value: Any) -> None:
        self.values[name] = value

    def query(self) -> Query:
        return {
            name: setting.write(self[name]) if isinstance(setting, Setting) else links.as_text(self[name])
            for name, setting in self.declared.items()
            if self[name] != setting.default
        }

    def read(self, query: Query) -> None:
        self.values = {}
        for name, raw in query.items():
            try:
                self[name] = self.declared[name].parse(raw)
            except InputError as error:
                default = self.declared[name].default
                shown = f", {links.as_text(default)}" if isinstance(self.declared[name], Parameter) else ""
                state.visitor().notices.append(f"In the link, {name}: {error} Using the default{shown}.")

    def widget(self, widget: Callable[..., Any], label: str, name: str, **more: Any) -> None:
        controls.bound(widget, label, self[name], partial(self.__setitem__, name), self._key(name), **more)

    def control(self, name: str) -> None:
        parameter = self.declared[name]
        assert isinstance(parameter, Parameter)
        controls.control(parameter, self[name], partial(self.__setitem__, name), prefix=self._key(""))

    def several(self, label: str, name: str, options: Collection[str], **more: Any) -> None:
        chosen = [each for each in self[name] if each in options]
        change = lambda picked: self.values.update({name: tuple(picked)})  # noqa: E731
        controls.bound(st.multiselect, label, chosen, change, self._key(name), options=options, **more)

    def views(self, labels: Mapping[str, str]) -> str:
        """The switch between a page's views, which is always at its top left."""
        style = {"required": True, "label_visibility": "collapsed"}
        self.widget(st.segmented_control, "View", "view", options=labels, format_func=labels.get, **style)
        return self["view"]

    def _key(self, name: str) -> str:
        return f"{state.visitor().page}-{name}"


def view_setting(labels: Mapping[str, str], default: str = "") -> Parameter:
    return Parameter("view", default or next(iter(labels)), "View", "", choices=tuple(labels))


def page_setup(*declared: Parameter | Setting, defaults: Query | None = None) -> Setup:
    """This page's settings: from the link if the visitor came by one, else as they left them.

    `defaults` are for what a link leaves out of its run.
    """
    setup = state.kept(f"{state.visitor().page}-setup", lambda: Setup({each.name: each for each in declared}))
    if (query := state.follow_link(setup.declared, defaults)) is not None:
        setup.read(query)
    return setup
