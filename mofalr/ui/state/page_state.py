"""The one frozen value from which a page is drawn, and its address, which is that value written out.

Nothing here knows Streamlit or a visitor.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

from mofalr.algorithms import ALGORITHMS
from mofalr.errors import InputError, known_name
from mofalr.parameters import Parameter
from mofalr.problems import PROBLEMS, expanded
from mofalr.spec import RunSpec
from mofalr.ui.state import links
from mofalr.ui.state.links import Query


@dataclass(frozen=True)
class PageState:
    run: RunSpec
    settings: Mapping[str, Any]  # the page's own, such as its view

    def __getitem__(self, name: str) -> Any:
        return self.settings[name]

    def with_settings(self, **changes: Any) -> "PageState":
        return replace(self, settings=MappingProxyType({**self.settings, **changes}))

    def with_run(self, run: RunSpec) -> "PageState":
        return replace(self, run=run)


Action = Callable[[PageState], PageState]  # what a button does
Change = Callable[[PageState, Any], PageState]  # what a control does with its new value


def setter(name: str) -> Change:
    return lambda state, value: state.with_settings(**{name: value})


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


def problem_names(name: str) -> LinkSetting:
    """Several problems, or whole families of them."""
    setting = names(name, "problem", PROBLEMS)
    return replace(setting, parse=lambda text: setting.parse(",".join(expanded(text.split(",")))))


def view_setting(labels: Mapping[str, str], default: str = "") -> Parameter:
    return Parameter("view", default or next(iter(labels)), "View", "", choices=tuple(labels))


@dataclass(frozen=True)
class Page:
    """What a page's value consists of."""

    name: str
    settings: tuple[Parameter | LinkSetting, ...]
    has_run: bool = True  # if not, the run only passes through to the next page
    run_defaults: Query = field(default_factory=dict)  # for what a link leaves out of its run
    # Given a new value, the one before it (None after a link) and the notices, makes its parts agree with each other.
    settle: Callable[[PageState, PageState | None, list[str]], PageState] = lambda state, before, notices: state
    # Given the value that the page had last and the shared run, what the menu opens.
    enter: Callable[[PageState, RunSpec], PageState] = PageState.with_run
    # Given the page's value and the shared run, whether the page's run becomes the shared one.
    shares: Callable[[PageState, RunSpec], bool] = lambda state, shared: True

    @property
    def declared(self) -> dict[str, Parameter | LinkSetting]:
        return {setting.name: setting for setting in self.settings}

    def start(self, run: RunSpec) -> PageState:
        return PageState(run, MappingProxyType({setting.name: setting.default for setting in self.settings}))

    def write(self, state: PageState) -> Query:
        """Only what differs from the defaults. It is never empty, because an empty address stands for the menu."""
        own = {each.name: _text(each, state[each.name]) for each in self.settings if state[each.name] != each.default}
        if self.has_run:
            spelt = self._spelling(state.run.method.algorithm)
            return links.run_query(state.run, self.run_defaults) | {spelt[name]: text for name, text in own.items()}
        first = self.settings[0]
        return {first.name: _text(first, state[first.name])} | own

    def read(self, query: Query, shared: RunSpec, notices: list[str]) -> PageState:
        """A bad setting gives a notice and its default, never an error."""
        state = self.enter(self.start(shared), shared)
        spelt = self._spelling(query.get("algorithm", ""))
        own = {spelt[setting.name]: setting for setting in self.settings}
        if run := {name: raw for name, raw in query.items() if name not in own}:
            state = state.with_run(links.read_run(run, notices, self.run_defaults))
        for setting, raw in ((own[name], raw) for name, raw in query.items() if name in own):
            try:
                state = setter(setting.name)(state, setting.parse(raw))
            except InputError as error:
                shown = f", {links.as_text(state[setting.name])}," if isinstance(setting, Parameter) else ""
                notices.append(f"In the link, {setting.name}: {error} The default{shown} is used instead.")
        return self.settle(state, None, notices)

    def _spelling(self, algorithm: str) -> dict[str, str]:
        """Of each setting in the address. A plug-in's parameter may have the same name, and then keeps it."""
        entry = next((each for name, each in ALGORITHMS.items() if name.lower() == algorithm.strip().lower()), None)
        taken = entry.parameters if entry and self.has_run else {}
        return {each.name: "page." * (each.name in taken) + each.name for each in self.settings}


def _text(setting: Parameter | LinkSetting, value: Any) -> str:
    return setting.write(value) if isinstance(setting, LinkSetting) else links.as_text(value)
