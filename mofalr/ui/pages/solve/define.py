"""Solve's problem: where it comes from, and its editor.

The text that is being typed stays in the browser (viz/web/draft.js), and comes here with Solve or Problem file.
"""

import hashlib
import secrets
from dataclasses import asdict, dataclass, fields, replace
from functools import lru_cache
from typing import Any

import streamlit as st

from mofalr.errors import InputError
from mofalr.files.encoding import decoded, encoding_notes
from mofalr.files.problem_file import read_problem
from mofalr.plugins.loading import problem_registration
from mofalr.plugins.registry import REGISTERED
from mofalr.problems import TEMPLATES
from mofalr.problems.definitions.definition import Definition
from mofalr.problems.definitions.typed_lines import without_comment
from mofalr.problems.problem import TOLERANCE
from mofalr.spec import ProblemSpec, definition_spec, problem_spec
from mofalr.ui.pages.solve import comments
from mofalr.ui.pages.solve.comments import Comments
from mofalr.ui.pages.solve.draft import Draft
from mofalr.ui.state import links, session
from mofalr.ui.state.page_state import PageState
from mofalr.ui.state.run_editor import set_problem
from mofalr.ui.widgets import components, controls, downloads, uploads
from mofalr.viz.formatting import markdown

TEMPLATE_NAMED = {entry.name: entry for entry in TEMPLATES}
EXAMPLE = "welded-beam"
_BLANK = "blank"
_FILE = "problem-file"
_VARIABLES = """For example:
width = [10, 50]  # mm
teeth = { range = [12, 60], step = 1 }
rate = { range = [1e-6, 1], log = true }
sheet = { values = [0.8, 1, 1.5] }
material.steel = { density = 7.85 }
material.oak = { density = 0.7 }"""
_KINDS = (
    "Write one variable on each line. For example, width = [10, 50] allows any number from 10 to 50. "
    "Use { range = [12, 60], step = 1 } for fixed steps, { range = [1e-6, 1], log = true } for a log scale, "
    "or { values = [1, 2.5] } for a list. For a choice, write one line for each option, "
    "such as material.steel = { density = 7.85 }. Formulas can then use material.density."
)
_HELPERS = "Name a formula here, and use that name in other formulas."
_OBJECTIVES = "Write one objective on each line. You need two to ten objectives in total."
_CONSTRAINTS = "Write one condition on each line, with <=, >= or ==. A design is feasible if it meets them all."
_MEASURED = (
    "Name the values that come from an experiment or a simulation, with commas between them. "
    "Formulas can use them like variables."
)


def _box(name: str, label: str, rows: int, example: str = "", help: str = "") -> dict[str, Any]:
    return {"name": name, "label": label, "rows": rows, "example": example, "help": help}


_COLUMNS = [
    [
        _box("name", "Name", 1),
        _box("variables", "Variables", 9, _VARIABLES, _KINDS),
        _box("measured", "Measured values (optional)", 1, "For example: stress, sag", _MEASURED),
        _box("define", "Helper values (optional)", 5, "For example: area = width * height", _HELPERS),
    ],
    [
        _box("minimize", "Minimise", 5, "For example: mass = 7.8e-3 * area", _OBJECTIVES),
        _box("maximize", "Maximise", 4, "For example: stiffness = width * height^3 / 12"),
        _box("constraints", "Constraints (optional)", 7, "For example: height <= 8 * width", _CONSTRAINTS),
        _box("tolerance", "Tolerance of ==", 1, f"{TOLERANCE.default:g}", TOLERANCE.help),
    ],
]


@dataclass
class _News:
    """For the editor, about the visitor's last actions. Each item has an id, so that the editor takes it only once."""

    typed: tuple[str, Draft] | None = None  # the problem that was solved last, in the visitor's own spelling
    replacement: dict[str, Any] | None = None
    mistake: dict[str, str] | None = None
    file: tuple[str, str] = ("", "")  # its name and its text


def _news() -> _News:
    return session.remembered("editor", _News)


@lru_cache(maxsize=16)
def _text_of(problem: ProblemSpec, notes: Comments) -> Draft:
    plain = Draft.of(Definition.from_toml(problem.definition))
    return replace(plain, **comments.with_comments(_sections(plain), notes))


def _sections(draft: Draft) -> dict[str, str]:
    return {section: getattr(draft, section) for section in comments.SECTIONS}


def _typed_sections(draft: Draft) -> dict[str, str]:
    """The measured values stand at the top of a file, and the comments there go with the variables."""
    top = [line[len(without_comment(line)) :] for line in map(str.strip, draft.measured.splitlines())]
    return _sections(draft) | {"variables": "\n".join([*top, draft.variables])}


def _name_of(problem: ProblemSpec) -> str:
    return hashlib.sha256(problem.definition.encode()).hexdigest()[:16]


def _solved(state: PageState, definition: Definition, notes: Comments) -> PageState:
    problem = definition_spec(definition)
    # If the comments would make the address too long, only the browser keeps them.
    length = len(links.problem_query(problem).get("definition", "")) + len(comments.SETTING.write(notes))
    return set_problem(state, problem).with_settings(comments=notes if length <= links.LONGEST_DEFINITION else ())


def _replace_text(text: Draft) -> None:
    news = _news()
    news.replacement, news.typed, news.mistake = {"id": secrets.token_hex(8), "text": asdict(text)}, None, None


def _load(state: PageState, definition: Definition, notes: Comments = ()) -> PageState:
    state = _solved(state, definition, notes)
    _replace_text(text := _text_of(state.run.problem, notes))
    _news().typed = _name_of(state.run.problem), text
    return state


def templates() -> dict[str, str]:
    """The title of each, unless a plug-in has given its name to another problem."""
    return {name: entry.title for name, entry in TEMPLATE_NAMED.items() if name not in REGISTERED.problems}


def _start_from(state: PageState, name: str | None) -> PageState:
    if name == _BLANK:
        _replace_text(Draft())
        return state.with_settings(view="define")
    if name in templates():
        return _load(state, TEMPLATE_NAMED[name].definition)
    return set_problem(state, problem_spec(name)).with_settings(view="watch", comments=()) if name else state


def _take_file(state: PageState, content: bytes, name: str) -> PageState:
    definition = read_problem(content, name)
    session.notify(*(f"{name}: {note}" for note in encoding_notes(content)))
    typed = comments.sections_of(decoded(content, words_matter=True))
    return _load(state, definition, comments.comments_in(typed, _sections(Draft.of(definition))))


def sources() -> None:
    titles = {name: f"{name} (plug-in)" for name in REGISTERED.problems}
    titles |= templates() | {_BLANK: "An empty problem"}
    controls.select("Start from", None, _start_from, "template", titles, placeholder="Choose a template")
    uploads.uploader("Or upload a problem file", _FILE, _take_file, "Use a TOML file, such as a download from Define.")


def _take_text(state: PageState, event: dict[str, Any]) -> PageState:
    news = _news()
    draft = Draft(**{box.name: str(event["text"].get(box.name, box.default)) for box in fields(Draft)})
    try:
        definition = draft.definition()
        notes = comments.comments_in(_typed_sections(draft), _sections(Draft.of(definition)))
        if event["wish"] == "file":
            news.file = f"{definition.name}.toml", comments.commented_file(definition.to_toml(), notes)
            session.visitor().wishes.add(_FILE)
        else:
            state = _solved(state, definition, notes).with_settings(view="watch")
            news.typed = _name_of(state.run.problem), draft
        news.mistake = None
    except InputError as error:
        news.mistake = {"id": secrets.token_hex(8), "message": str(error)}
    return state


def editor(has_boxes: bool) -> None:
    """Without its boxes, it only says whether the text has changed since it was solved."""
    state, news = session.state(), _news()
    problem = state.run.problem
    if place := problem_registration(problem):
        if has_boxes:
            st.info(
                markdown(
                    f"{problem.name} is written in Python, in {place}, so you cannot edit it here. If you press "
                    "Solve, this page switches to the problem below."
                )
            )
        problem = session.visitor().own_problem or definition_spec(TEMPLATE_NAMED[EXAMPLE].definition)
    name = _name_of(problem)
    solved = news.typed[1] if news.typed and news.typed[0] == name else _text_of(problem, state["comments"])
    content: dict[str, Any] = {"problem": name, "solved": asdict(solved), "replacement": news.replacement}
    content |= {"columns": _COLUMNS, "mistake": news.mistake} if has_boxes else {"columns": [], "mistake": None}
    components.mount("editor", content, "editor" if has_boxes else "editor-status", _take_text)
    downloads.send_if_wished(_FILE, news.file[1].encode, news.file[0])
    if has_boxes:
        st.caption("Formulas can use + − \\* / ^, brackets, pi, e, sqrt, exp, log, sin, cos, abs, min, max and more.")
