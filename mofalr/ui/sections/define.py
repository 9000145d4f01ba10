"""Solve's problem: where it comes from, and its editor."""

from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from mofalr import limits
from mofalr.errors import InputError
from mofalr.files.problem_file import read_problem
from mofalr.problems.definition import Definition
from mofalr.problems.engineering import ENGINEERING
from mofalr.spec import USER_PROBLEM_ALGORITHM, RunSpec, definition_spec, run_spec
from mofalr.ui import controls, state, transfers
from mofalr.ui.draft import Draft
from mofalr.ui.setup import Setup
from mofalr.ui.text import markdown

WHY = "MOFA-LR plus is the default here: unlike the paper's version, it does not depend on units or on where 0 lies."

_TEMPLATES = {entry.name: entry for entry in ENGINEERING}
_EXAMPLE = "welded-beam"
LINK_DEFAULTS = {"problem": _EXAMPLE, "algorithm": USER_PROBLEM_ALGORITHM}
_BLANK = "blank"
_BOXES = {
    "variables": ("Variables", "width = [10, 50]", "One on each line, with its lower and upper bound."),
    "define": ("Helper values (optional)", "area = width * height", "Constants and steps on the way, in order."),
    "minimize": ("Minimise", "mass = 7.8e-3 * area", "Two or three objectives in all."),
    "maximize": ("Maximise", "stiffness = width * height^3 / 12", "Results keep their own sign."),
    "constraints": ("Constraints (optional)", "slender = height <= 8 * width", "With <= or >=. The name is optional."),
}


@dataclass
class Desk:
    spec: RunSpec  # the last one that was solved here
    draft: Draft
    mistake: str = ""


def _desk() -> Desk:
    def example() -> Desk:
        definition = _TEMPLATES[_EXAMPLE].definition
        return Desk(run_spec(definition_spec(definition), USER_PROBLEM_ALGORITHM), Draft.of(definition))

    return state.kept("desk", example)


def _put(spec: RunSpec) -> None:
    """Trying the example leaves the shared run alone. Once a problem is solved here, it is the shared one."""
    _desk().spec, shared = spec, state.visitor().spec.problem
    if shared.definition or shared.name in _TEMPLATES:
        state.set_spec(spec)


RUN = state.Editable(lambda: _desk().spec, _put)


def current() -> RunSpec:
    """The shared run if its problem can be edited, else the last one here."""
    desk, me = _desk(), state.visitor()
    shared = me.spec
    if not shared.problem.definition and shared.problem.name in _TEMPLATES:
        problem = definition_spec(_TEMPLATES[shared.problem.name].definition)
        shared = run_spec(problem, shared.method.algorithm, **shared.changed())
    if shared.problem.definition:
        if shared.problem != desk.spec.problem:
            desk.draft, desk.mistake = Draft.of(Definition.from_toml(shared.problem.definition)), ""
        desk.spec = shared
    me.own_problem = desk.spec.problem
    return desk.spec


def _solve(setup: Setup, definition: Definition) -> None:
    RUN.set_problem(definition_spec(definition))
    state.set_spec(RUN.get())
    _desk().mistake, setup["view"] = "", "watch"


def _load(setup: Setup, definition: Definition) -> None:
    view = setup["view"]
    _solve(setup, definition)
    _desk().draft, setup["view"] = Draft.of(definition), view


def sources(setup: Setup) -> None:
    def start_from(name: str | None) -> None:
        if name == _BLANK:
            _desk().draft, _desk().mistake, setup["view"] = Draft(), "", "define"
        elif name:
            _load(setup, _TEMPLATES[name].definition)

    titles = {name: entry.title for name, entry in _TEMPLATES.items()} | {_BLANK: "An empty problem"}
    picker = partial(st.selectbox, index=None, options=titles, format_func=titles.get, placeholder="Choose a template")
    controls.bound(picker, "Start from", None, start_from, "template")
    transfers.upload(
        "Or upload a problem file",
        "problem-file",
        lambda content, name: _load(setup, read_problem(content, name)),
        "A TOML file, such as one downloaded from Define.",
    )


def editor(setup: Setup) -> None:
    desk = _desk()

    def edit(box: str, text: str) -> None:
        desk.draft = replace(desk.draft, **{box: text})

    def solve() -> None:
        try:
            _solve(setup, desk.draft.definition())
        except InputError as error:
            desk.mistake = str(error)

    def box(name: str, height: int) -> None:
        label, example, tip = _BOXES[name]
        style = {
            "placeholder": f"For example: {example}",
            "help": tip,
            "height": height,
            "max_chars": 20 * limits.FORMULA_CHARACTERS,
        }
        controls.bound(st.text_area, label, getattr(desk.draft, name), partial(edit, name), f"draft-{name}", **style)

    with st.container(key="editor"):
        left, right = st.columns(2, gap="medium")
        with left:
            controls.bound(st.text_input, "Name", desk.draft.name, partial(edit, "name"), "draft-name")
            box("variables", 170)
            box("define", 240)
        with right:
            box("minimize", 130)
            box("maximize", 110)
            box("constraints", 237)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Solve", type="primary", icon=":material/play_arrow:", on_click=solve)
        solved = desk.spec.problem
        tip = "The problem as last solved. `mofalr run FILE.toml` solves it too."
        transfers.download("Problem file", solved.definition.encode, f"{solved.name}.toml", help=tip)
        st.caption("Formulas take + − \\* / ^, brackets, pi, e, sqrt, exp, log, sin, cos, abs, min, max and more.")
    if desk.mistake:
        st.error(markdown(desk.mistake))
