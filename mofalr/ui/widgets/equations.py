"""MOFA-LR's equations on a page: typeset, with a box in which one of them is changed, and the way to test that."""

import json
from functools import partial

import streamlit as st

from mofalr.algorithms import get_algorithm
from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.algorithms.own_equations.examples import EXAMPLES, Example
from mofalr.algorithms.own_equations.formula import typeset
from mofalr.algorithms.own_equations.in_use import built_in
from mofalr.algorithms.own_equations.symbols import EQUATIONS, SYMBOLS, symbols_of
from mofalr.algorithms.presets import Search
from mofalr.errors import InputError
from mofalr.parameters import Parameter
from mofalr.spec import RunSpec
from mofalr.study.designs.comparison import ABLATIONS
from mofalr.study.designs.shift_check import partner_of
from mofalr.ui.state import session
from mofalr.ui.state.links import as_text
from mofalr.ui.state.page_state import LinkSetting, PageState
from mofalr.ui.state.run_editor import RunEditor
from mofalr.ui.widgets import controls
from mofalr.viz.formatting import markdown

_LONGEST_DRAFT = 1_000
_TEST = {"view": "seeds", "measure": "anytime", "runs": "15"}


def _read_drafts(text: str) -> dict[str, str]:
    try:
        drafts = {key: draft.encode(errors="replace").decode() for key, draft in json.loads(text).items()}
        if all(len(draft) <= _LONGEST_DRAFT for draft in drafts.values()):
            return drafts
    except (ValueError, AttributeError, RecursionError):
        pass
    raise InputError('It must be written like {"eq11": "x +"}.')


SETTINGS = (
    Parameter("editing", "eq11", "Equation", "The one whose box is open.", choices=tuple(EQUATIONS)),
    # A formula with a mistake cannot be part of a run, but it must not be lost. By the key of its box.
    LinkSetting("drafts", {}, _read_drafts, partial(json.dumps, ensure_ascii=False, separators=(",", ":"))),
)


def has_equations(spec: RunSpec) -> bool:
    return isinstance(get_algorithm(spec.method.algorithm).search, Search)


def changed_in(spec: RunSpec) -> dict[str, str]:
    """The formulas that differ from its algorithm's own."""
    return {name: str(text) for name, text in spec.changed().items() if name in EQUATIONS and has_equations(spec)}


def _in_effect(spec: RunSpec, name: str) -> str:
    """Empty if a variant has a Python function for it."""
    p, search = spec.method.params, get_algorithm(spec.method.algorithm).search
    assert isinstance(p, Params) and isinstance(search, Search)
    return getattr(p, name) or ("" if name in search.functions else built_in(name, p))


def _typed(state: PageState, text: str, run: RunEditor, name: str) -> PageState:
    drafts = {key: draft for key, draft in state["drafts"].items() if key != run.prefix + name}
    is_built_in = "".join(text.split()) == _in_effect(run.get(state).with_settings(**{name: ""}), name).replace(" ", "")
    try:
        spec = run.get(state).with_settings(**{name: "" if is_built_in else text})
    except InputError:
        return state.with_settings(drafts=drafts | {run.prefix + name: text})
    return run.put(state, spec).with_settings(drafts=drafts)


def editor(run: RunEditor) -> None:
    spec = run.get(state := session.state())
    inactive = get_algorithm(spec.method.algorithm).inactive(spec.method.params)
    for name, equation in EQUATIONS.items():
        is_changed, has_draft = name in changed_in(spec), run.prefix + name in state["drafts"]
        with st.container(
            horizontal=True, vertical_alignment="center", gap="xsmall", key=f"heading-{run.prefix}{name}"
        ):
            st.markdown(f"**Eq. {equation.number}**: {equation.meaning}" + " :blue-badge[changed]" * is_changed)
            if is_changed or has_draft:
                restore = partial(_typed, text=getattr(get_algorithm(spec.method.algorithm).defaults, name))
                action = partial(restore, run=run, name=name)
                controls.button(
                    "Restore", action, f"{run.prefix}restore-{name}", type="tertiary", icon=":material/undo:"
                )
            if name != state["editing"]:
                edit = partial(PageState.with_settings, editing=name)
                controls.button("Edit", edit, f"edit-{name}", type="tertiary", icon=":material/edit:")
        text = _in_effect(spec, name)
        st.markdown(
            rf"$\displaystyle {typeset(name, text)}$"
            if text
            else "This variant uses a Python function for this equation."
        )
        with st.container():
            if name in inactive:
                st.caption(f"This equation has no effect at the moment. {inactive[name]}")
            if name == state["editing"] or has_draft:
                _box(run, name, state["drafts"].get(run.prefix + name, text))


def _box(run: RunEditor, name: str, text: str) -> None:
    label, change = f"Formula for eq. {EQUATIONS[name].number}", partial(_typed, run=run, name=name)
    style = {"label_visibility": "collapsed", "height": "content", "max_chars": _LONGEST_DRAFT}
    controls.synced(st.text_area, label, text, change, f"formula-{run.prefix}{name}", **style)
    try:
        run.get(session.state()).with_settings(**{name: text})
    except InputError as error:
        st.error(f"{markdown(str(error))} The run still uses the equation above.")
    symbols = symbols_of(name)
    meanings = "  \n".join(f"`{symbol}`: {markdown(SYMBOLS[symbol].meaning)}" for symbol in symbols)
    st.caption(f"Press Enter to run your formula. It can use {markdown(', '.join(symbols))}.", help=meanings)


def examples(run: RunEditor) -> None:
    """An example takes the place of any other example, but leaves the other equations as the visitor typed them."""

    def load(state: PageState, example: Example) -> PageState:
        for other in _loaded(run.get(state)):
            state = _typed(state, "", run, other.equation)
        return _typed(state, example.formula, run, example.equation).with_settings(editing=example.equation)

    loaded = _loaded(run.get(session.state()))
    with st.container(horizontal=True, gap="xxsmall", key="examples"):
        for k, example in enumerate(EXAMPLES):
            kind = "primary" if example in loaded else "secondary"
            controls.button(example.title, partial(load, example=example), f"example-{k}", type=kind)
    st.caption(" ".join(each.idea for each in loaded) or "Click an example, or change a formula below.")


def _loaded(spec: RunSpec) -> list[Example]:
    return [each for each in EXAMPLES if changed_in(spec).get(each.equation) == each.formula]


def link_to_test(spec: RunSpec) -> None:
    """To Compare, with the change against the unchanged algorithm, on the problem and on a shifted one."""
    both = {name: as_text(value) for name, value in spec.changed().items() if name in ABLATIONS}
    variants = [{"name": "Unchanged", "set": both}, {"name": "Changed", "set": both | changed_in(spec)}]
    settings = _TEST | {"also": partner_of(spec.problem), "variants": json.dumps(variants, ensure_ascii=False)}
    with st.container(key="is-it-real", width="content"):
        session.open_in("compare", spec, "Is my change real?", settings)
