"""An uploaded front: laid over the plot, or as the reference against which IGD is measured."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
import streamlit as st

from mofalr.errors import InputError
from mofalr.files.front_reader import Front, read_front
from mofalr.files.front_scores import FrontScores, score_front
from mofalr.files.reversed_signs import negated, objective_names, reversal_note, seemingly_reversed
from mofalr.pareto import Array
from mofalr.problems.definitions.definition import Definition
from mofalr.scoring import APPROXIMATE, front_warnings, scorer_for
from mofalr.spec import ProblemSpec
from mofalr.ui.state import session
from mofalr.ui.state.page_state import PageState
from mofalr.ui.widgets import controls, uploads
from mofalr.viz import terms
from mofalr.viz.formatting import counted, markdown
from mofalr.viz.front_shape import thinned
from mofalr.viz.playback.pilots import lacks_pilot

_SHOWN_RUNS = 100
_KEPT_POINTS = {"overlay": 1_500, "reference": 50_000}
_TEXTS = {
    "overlay": (
        "A front from another tool",
        "Show the front in the plot",
        "The front gets its own score. The score of this run does not change.",
    ),
    "reference": (
        "A reference front",
        "Measure IGD against this front",
        "Without a reference front, the run is scored by hypervolume.",
    ),
}

FrontUse = Literal["overlay", "reference"]  # laid over the plot, or what IGD is measured against


@dataclass(frozen=True, eq=False)
class UploadedFront:
    problem: ProblemSpec
    points: Array  # of a large file, only some
    count: int
    infeasible: int
    scores: FrontScores | None  # against the problem's own front or box
    doubted: tuple[str, ...] = ()  # the objectives whose sign seems reversed in the file
    mended: "UploadedFront | None" = None  # the front with those signs reversed, until the visitor asks for it


SETTINGS = uploads.setting("overlay", UploadedFront), uploads.setting("reference", UploadedFront)


def points_of(state: PageState, use: FrontUse) -> Array | None:
    """The front that the visitor uploaded for this use, if it belongs to the page's problem."""
    file = state.settings.get(use)
    return file.content.points if file and file.content and not _why_unused(state, use) else None


def _why_unused(state: PageState, use: FrontUse) -> str:
    file, problem = state[use], state.run.problem
    if _is_the_same_but_for_its_name(then := file.content.problem, problem):
        return ""
    other = f"for {then.name}" if then.name != problem.name else "before the problem was changed"
    return f"{file.name} was uploaded {other}."


def _is_the_same_but_for_its_name(a: ProblemSpec, b: ProblemSpec) -> bool:
    if a == b or not (a.definition and b.definition):
        return a == b
    return replace(Definition.from_toml(a.definition), name=b.name) == Definition.from_toml(b.definition)


def warn_if_unused(use: FrontUse) -> None:
    consequence = "This front is not drawn." if use == "overlay" else "IGD is not measured against this front."
    uploads.warn_if_unused(use, partial(_why_unused, use=use), consequence)


def uploader(use: FrontUse) -> None:
    title, label, help = _TEXTS[use]
    if (fold := st.expander(title, key=f"{use}-fold", on_change="rerun")).open:
        with fold:
            _front_controls(use, label, help)


def _read_front(content: bytes, name: str, problem: ProblemSpec, use: FrontUse) -> UploadedFront:
    built, scorer, notices = problem.build(), None, session.visitor().notices
    front = read_front(content, name, built)
    notices += front.notes
    if use == "reference" and not front.runs:
        notices += front_warnings(front.points, built.signs)
    if not lacks_pilot(problem):
        try:
            scorer = scorer_for(built)
        except InputError as error:  # a front that cannot be scored can still be drawn
            notices.append(str(error))

    def kept(front: Front) -> UploadedFront:
        points = front.points
        scores = score_front(front, scorer, name) if scorer and (use == "overlay" or front.runs) else None
        ends = np.r_[points.argmin(axis=0), points.argmax(axis=0)]
        rows = np.union1d(thinned(np.arange(len(points)), _KEPT_POINTS[use]), ends)
        return UploadedFront(problem, points[rows], len(points), front.infeasible, scores)

    if not (objectives := seemingly_reversed(front, built.signs, scorer)):
        return kept(front)
    doubted = tuple(objective_names(front, built)[m] for m in objectives)
    notices.append(f'{reversal_note(name, doubted)} To correct this, press "Reverse the sign" under the upload.')
    return replace(kept(front), doubted=doubted, mended=replace(kept(negated(front, objectives)), doubted=doubted))


def _front_controls(use: FrontUse, label: str, help: str) -> None:
    def put(state: PageState, name: str, front: UploadedFront) -> PageState:
        return state.with_settings(**{use: uploads.keep(name, front, front.points.nbytes * (1 + bool(front.mended)))})

    def take(state: PageState, content: bytes, name: str) -> PageState:
        return put(state, name, _read_front(content, name, state.run.problem, use))

    if points_of(session.state(), use) is None:
        kinds = "Use a CSV, text, Excel, NumPy, MATLAB or JSON file with a row for each point."
        uploads.uploader(label, use, take, f"{help} {kinds}")
        return
    file = session.state()[use]
    front = file.content
    left_out = f" It also had {counted(front.infeasible, 'infeasible point')}, which we left out." * bool(
        front.infeasible
    )
    st.caption(markdown(f"{file.name} has {counted(front.count, 'point')}.{left_out}"))
    if front.doubted:
        state = "seems reversed in the file" if front.mended else "has been reversed"
        st.caption(markdown(f"The sign of {' and '.join(front.doubted)} {state}."))
    if front.mended:
        controls.button("Reverse the sign", lambda state: put(state, file.name, front.mended), f"reverse-{file.key}")
    if use == "reference" and len(front.points) < front.count:
        st.caption(f"IGD is measured against {len(front.points):,} of these points, taken from all parts of the file.")
    if front.scores is not None and front.scores.pooled.hv is not None:
        _show_scores(front.scores, use)
    uploads.remove_button("Remove the front", use)


def _show_scores(scores: FrontScores, use: FrontUse) -> None:
    rows = [(markdown(name), run.igd, run.hv) for name, run in list(scores.runs.items())[:_SHOWN_RUNS]]
    summary = [("**Median**", scores.median_igd, scores.median_hv)] if rows else []
    summary.append(("All runs" if rows else "All", scores.pooled.igd, scores.pooled.hv))
    lines = [["Run", "IGD", "HV"], ["---"] * 3]
    lines += [
        [name, *("–" if value is None else f"{value:.4g}" for value in values)] for name, *values in summary + rows
    ]
    has_igd = scores.pooled.igd is not None
    st.caption("\n".join(f"| {name} |{f' {igd} |' * has_igd} {hv} |" for name, igd, hv in lines))
    st.caption("HV is the hypervolume.", help=f"{terms.IGD} {terms.HYPERVOLUME}")
    if not scores.hv_is_exact:
        st.caption(APPROXIMATE)
    if len(scores.runs) > _SHOWN_RUNS:
        st.caption(
            f"The table shows the first {_SHOWN_RUNS} of {len(scores.runs):,} runs. The command `mofalr score` lists "
            "them all."
        )
    if rows and use == "reference":
        st.caption("The reference front is made from all these runs together.")
