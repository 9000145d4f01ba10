"""The two figures of a comparison over many seeds."""

from dataclasses import replace

import streamlit as st

from mofalr.parameters import Parameter
from mofalr.spec import ProblemSpec
from mofalr.study.analysis.attainment import attainment_surfaces, targets_reached
from mofalr.study.designs.comparison import Comparison
from mofalr.study.designs.plan import RUNS
from mofalr.study.execution.service import service
from mofalr.study.storage.scored_run import ScoresByRun
from mofalr.ui.state import session
from mofalr.ui.state.page_state import LinkSetting, PageState, setter
from mofalr.ui.widgets import components, controls, measure_controls
from mofalr.viz.formatting import markdown
from mofalr.viz.study_plots.compare import attainment_figure, curves, spread, targets_figure
from mofalr.viz.theme import VARIANTS, Json

PLOTS = {"curves": "Convergence", "targets": "Targets reached", "attainment": "Where on the front"}
SETTINGS = (
    Parameter("plot", "curves", "Plot", "", choices=tuple(PLOTS)),
    LinkSetting("shown", "", str),  # the problem, if there are several
    Parameter("dot_row", 1, "Row", "The row of the run that was clicked.", low=1, high=len(VARIANTS)),
    replace(RUNS, name="dot_seed", default=1, low=1),
)
_HEIGHT = "clamp(280px, 100vh - 430px, 480px)"


def show(state: PageState, plan: Comparison, finished: ScoresByRun) -> None:
    problem = _problem_shown(state, plan)
    samples = dict(zip((v.label for v in plan.variants), plan.samples(problem, finished).values(), strict=True))
    measure_controls.advice(samples.values())
    variant = plan.variants[row := min(state["dot_row"], len(plan.variants)) - 1]
    spec = plan.cells[problem, variant.name][: state["dot_seed"]][-1]
    left, right = st.columns(2)
    with left:
        if state["plot"] == "attainment" and problem.build().n_objectives != 2:
            st.info("**Where on the front** needs a problem with two objectives. Choose another plot or problem.")
        else:
            draw = {"curves": _curves, "targets": _targets, "attainment": _attainment}[state["plot"]]
            components.figure(draw(plan, problem, finished), "curves", PLOTS[state["plot"]], _HEIGHT)
    with right:
        figure = spread(samples, [row, spec.method.seed], "Each dot is one run. Click a dot to select it.")
        components.figure(figure, "spread", "The value of every run", _HEIGHT, _choose_run, list(samples))
    with right, st.container(horizontal=True, horizontal_alignment="right"):
        session.look_at(spec, markdown(f"Open in Run: {variant.label}, seed {spec.method.seed}"))


def _curves(plan: Comparison, problem: ProblemSpec, finished: ScoresByRun) -> Json:
    labels = {variant.name: variant.label for variant in plan.variants}
    bands = {labels[name]: band for name, band in plan.bands(problem, finished).items()}
    return curves(bands, list(labels.values()), replace(plan.choice, indicator=None).on(problem))


def _targets(plan: Comparison, problem: ProblemSpec, finished: ScoresByRun) -> Json:
    measure = replace(plan.choice, kind="target", indicator=None).on(problem)
    runs = {v.label: [(measure, scores) for scores in plan.scores(problem, v, finished)] for v in plan.variants}
    return targets_figure({label: targets_reached(each) for label, each in runs.items() if each}, list(runs))


def _attainment(plan: Comparison, problem: ProblemSpec, finished: ScoresByRun) -> Json:
    built, surfaces = problem.build(), {}
    for variant in plan.variants:
        results = (service().engine.result(spec) for spec in plan.cells[problem, variant.name] if spec in finished)
        fronts = [result.F[result.violation == 0] * built.signs for result in results if result]
        surfaces[variant.label] = attainment_surfaces(fronts)
    return attainment_figure(surfaces, list(surfaces), built)


def _choose_run(state: PageState, dot: list[int]) -> PageState:
    return state.with_settings(dot_row=dot[0] + 1, dot_seed=dot[1])


def _problem_shown(state: PageState, plan: Comparison) -> ProblemSpec:
    by_name = {problem.name: problem for problem in plan.problems}
    problem = by_name.get(state["shown"], plan.problems[0])
    with st.container():
        if len(by_name) > 1:
            labels = {name: markdown(name) for name in by_name}
            controls.switch(
                "Problem shown", problem.name, setter("shown"), "shown", labels, label_visibility="collapsed"
            )
    return problem
