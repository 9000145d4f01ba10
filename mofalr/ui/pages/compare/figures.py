"""The two figures of a comparison over many seeds."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mofalr.parameters import Parameter
from mofalr.spec import ProblemSpec
from mofalr.study.analysis.attainment import attainment_surfaces, targets_reached
from mofalr.study.designs.comparison import Comparison
from mofalr.study.execution.service import service
from mofalr.study.storage.scored_run import ScoresByRun
from mofalr.ui.state import session
from mofalr.ui.state.page_settings import PageSettings
from mofalr.ui.widgets import components, controls, measure_controls
from mofalr.viz.formatting import markdown
from mofalr.viz.study_plots.compare import attainment_figure, curves, spread, targets_figure
from mofalr.viz.theme import Json

PLOTS = {"curves": "Convergence", "targets": "Targets reached", "attainment": "Where on the front"}
PLOT = Parameter("plot", "curves", "Plot", "", choices=tuple(PLOTS))
_HEIGHT = "clamp(280px, 100vh - 430px, 480px)"


def show(settings: PageSettings, plan: Comparison, finished: ScoresByRun) -> None:
    problem = _problem_shown(plan)
    samples = dict(zip((v.label for v in plan.variants), plan.samples(problem, finished).values(), strict=True))
    measure_controls.advice(samples.values())
    chosen = session.remembered("chosen-run", lambda: [0, 1])
    left, right = st.columns(2)
    with left:
        if settings["plot"] == "attainment" and problem.build().n_objectives != 2:
            st.info("Attainment surfaces are drawn for two objectives only.")
        else:
            draw = {"curves": _curves, "targets": _targets, "attainment": _attainment}[settings["plot"]]
            components.figure(draw(plan, problem, finished), "curves", PLOTS[settings["plot"]], _HEIGHT)
    with right:
        figure, choose = (
            spread(samples, chosen, "Every run. Click one to open it."),
            partial(chosen.__setitem__, slice(None)),
        )
        components.figure(figure, "spread", "The value of every run", _HEIGHT, choose)
    variant = plan.variants[chosen[0] % len(plan.variants)]
    specs = plan.cells[problem, variant.name]
    spec = specs[(chosen[1] - 1) % len(specs)]
    with right, st.container(horizontal=True, horizontal_alignment="right"):
        session.open_in("run", spec, markdown(f"Open in Run: {variant.label}, seed {spec.method.seed}"))


def _curves(plan: Comparison, problem: ProblemSpec, finished: ScoresByRun) -> Json:
    labels = {variant.name: variant.label for variant in plan.variants}
    bands = {labels[name]: band for name, band in plan.bands(problem, finished).items()}
    return curves(bands, list(labels.values()), plan.choice.on(problem))


def _targets(plan: Comparison, problem: ProblemSpec, finished: ScoresByRun) -> Json:
    measure = replace(plan.choice, kind="target").on(problem)
    runs = {v.label: [(measure, scores) for scores in plan.scores(problem, v, finished)] for v in plan.variants}
    return targets_figure({label: targets_reached(each) for label, each in runs.items() if each}, list(runs))


def _attainment(plan: Comparison, problem: ProblemSpec, finished: ScoresByRun) -> Json:
    built, surfaces = problem.build(), {}
    for variant in plan.variants:
        results = (service().engine.result(spec) for spec in plan.cells[problem, variant.name] if spec in finished)
        fronts = [result.F[result.violation == 0] * built.signs for result in results if result]
        surfaces[variant.label] = attainment_surfaces(fronts)
    return attainment_figure(surfaces, list(surfaces), built)


def _problem_shown(plan: Comparison) -> ProblemSpec:
    by_name = {problem.name: problem for problem in plan.problems}
    if len(by_name) == 1:
        return plan.problems[0]
    chosen = session.remembered("problem-shown", lambda: [""])
    problem = by_name.get(chosen[0], plan.problems[0])
    pills = partial(st.pills, options=by_name, format_func=markdown, required=True, label_visibility="collapsed")
    controls.synced(pills, "Problem shown", problem.name, partial(chosen.__setitem__, 0), "problem-shown")
    return problem
