"""A page's own settings, beside the run that all pages share. Each is declared once, for its widget and its link."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from mofalr.errors import InputError, known_name
from mofalr.parameters import Parameter
from mofalr.ui.state import links, session
from mofalr.ui.state.links import Query


@dataclass(frozen=True)
class LinkSetting:
    """Any setting that a `Parameter` cannot describe. `parse` reads the text that `write` gives."""

    name: str
    default: Any
    parse: Callable[[str], Any]
    write: Callable[[Any], str] = str


def names(name: str, kind: str, known: Collection[str], default: tuple[str, ...] = ()) -> LinkSetting:
    """Several of the known names, between commas."""

    def parse(text: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(known_name(kind, each, known) for each in text.split(",") if each.strip()))

    return LinkSetting(name, default, parse, ",".join)


@dataclass
class PageSettings:
    declared: Mapping[str, Parameter | LinkSetting]
    values: dict[str, Any] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name, self.declared[name].default)

    def __setitem__(self, name: str, value: Any) -> None:
        self.values[name] = value

    def query(self) -> Query:
        return {
            name: setting.write(self[name]) if isinstance(setting, LinkSetting) else links.as_text(self[name])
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
                session.visitor().notices.append(f"In the link, {name}: {error} Using the default{shown}.")


def view_setting(labels: Mapping[str, str], default: str = "") -> Parameter:
    return Parameter("view", default or next(iter(labels)), "View", "", choices=tuple(labels))


def page_settings(*declared: Parameter | LinkSetting, defaults: Query | None = None) -> PageSettings:
    """This page's settings: from the link if the visitor came by one, else as they left them.

    `defaults` are for what a link leaves out of its run.
    """
    by_name = {each.name: each for each in declared}
    settings = session.remembered(f"{session.visitor().page}-settings", lambda: PageSettings(by_name))
    if (query := session.follow_link(settings.declared, defaults)) is not None:
        settings.read(query)
    return settings
