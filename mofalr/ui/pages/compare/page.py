"""Compare's sidebar and its three views."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mofalr.files.writers.spreadsheets import Sheet
from mofalr.problems import PROBLEMS
from mofalr.spec import ProblemSpec, problem_spec, with_objectives
from mofalr.study.analysis.measures import FINAL, MeasureChoice
from mofalr.study.analysis.samples import Sample
from mofalr.study.analysis.verdicts import Verdict
from mofalr.study.designs.comparison import Comparison, ComparisonRow, Variant, comparison
from mofalr.study.designs.comparison_export import exported_contributions, exported_runs, exported_table
from mofalr.study.designs.factorial import contributions, factorial
from mofalr.study.designs.plan import RUNS
from mofalr.study.designs.shift_check import partner_of, shift_verdicts, twin_of
from mofalr.study.execution.service import service
from mofalr.study.storage.scored_run import ScoresByRun
from mofalr.ui.pages.compare import figures, variant_controls, variants
from mofalr.ui.state import session
from mofalr.ui.state.connection import connection
from mofalr.ui.state.page_state import Page, PageState, problem_names, view_setting
from mofalr.ui.widgets import components, controls, equations, measure_controls, page_controls, player, study_progress
from mofalr.ui.widgets.downloads import download_sheet
from mofalr.ui.widgets.pilot_progress import are_ready
from mofalr.ui.widgets.problem_picker import problem_picker
from mofalr.ui.widgets.report_download import download_report
from mofalr.viz import terms
from mofalr.viz.formatting import markdown, number
from mofalr.viz.playback.recording import recording_of
from mofalr.viz.playback.scene import scene
from mofalr.viz.study_plots.measure_axis import median_text
from mofalr.viz.web.content import TableCell

VIEWS = {"play": "Side by side", "seeds": "Over many seeds", "operators": "What each operator adds"}
_PLAYED = 4
_SEEDS_TIP = f"How many runs each variant gets on each problem. {terms.SEED} More seeds can reveal smaller differences."
_STYLES = {"better": "good", "worse": "bad"}


PAGE = Page(
    "compare",
    (
        view_setting(VIEWS),
        *variants.SETTINGS,
        replace(RUNS, default=10, label="Seeds", help=_SEEDS_TIP, log=True),
        problem_names("also"),
        *figures.SETTINGS,
        *equations.SETTINGS,
        *measure_controls.SETTINGS,
        *study_progress.SETTINGS,
    ),
    settle=variants.settled,
)


def show() -> None:
    with session.drawing(PAGE) as state:
        view = state["view"]
        with st.container(horizontal=True, horizontal_alignment="distribute"):
            page_controls.switch("view", VIEWS)
            if view != "play":
                page_controls.switch("plot", figures.PLOTS)
        with st.sidebar, session.errors_as_message():
            _sidebar(state)
        with session.errors_as_message():
            if are_ready(*_problems(state)[: 1 if view == "play" else None]):
                {"play": side_by_side, "seeds": over_seeds, "operators": operators}[view](state)


def _sidebar(state: PageState) -> None:
    view = state["view"]
    problem_picker()
    if view != "play":
        choice = measure_controls.measure_picker(state, _usual_measure(state), _problems(state))
        if choice.kind == "target" or state["plot"] == "targets":
            measure_controls.target_picker(state, None if state["also"] else state.run.problem)
        tip = "Choose more problems, and the same comparison runs on each of them."
        page_controls.several("Also on these problems", "also", PROBLEMS, placeholder="More problems", help=tip)
        page_controls.control("runs")
    with st.container():
        typed = equations.changed_in(state.run).items()
        if typed and not any(typed <= each.settings.items() for each in variants.listed(state) * (view != "operators")):
            st.caption("You have changed an equation on Run, but no variant here uses it.")
            equations.link_to_test(state.run)
    if view != "operators":
        variant_controls.editor(state)
    compared = [Variant("", variants.SHARED)] if view == "operators" else variants.listed(state)
    variant_controls.shared_controls(state, compared, has_seed=view == "play")
    if view == "seeds":
        variant_controls.baseline_picker(state)


def _usual_measure(state: PageState) -> str:
    if state["view"] == "operators":  # the barest of the eight variants seldom reach a target
        return "anytime"
    return "final" if variants.compares_algorithms(state) or variants.uses_models(variants.listed(state)) else "target"


def side_by_side(state: PageState) -> None:
    every = [variants.resolved(state, variant) for variant in variants.listed(state)]
    notes = ["Only four variants can play at once. To see a later variant, select it in the list."] * (
        len(every) > _PLAYED
    )
    played = every[: _PLAYED - 1] + every[max(_PLAYED, state["variant"]) - 1 :][:1]
    specs = {variant.label: variants.spec_of(state, variant) for variant in played}
    notes += dict.fromkeys(filter(None, (player.caveat(variant.algorithm) for variant in played)))
    runs = {label: recording_of(spec) for label, spec in specs.items()}
    notes += {run.scorer.caveat for run in runs.values()}
    connection().recordings["compared"] = runs
    title, note = f"{state.run.problem.name}, seed {state.run.method.seed}", " ".join(filter(None, notes))
    content = scene(runs, colours=list(map(every.index, played))) | {"title": title, "note": note, "around": 172}
    player.play(content)
    with st.container(horizontal=True, vertical_alignment="center"):
        player.download_html(list(runs.values()), content, f"side-by-side-{title}.html")
        st.caption("One seed can mislead, so also see **Over many seeds**. Open in Run:", width="content")
        for label, spec in specs.items():
            session.look_at(spec, markdown(label))


def over_seeds(state: PageState) -> None:
    plan = _plan(state, [variants.resolved(state, variant) for variant in variants.listed(state)])
    _verdicts(state, plan, study_progress.run_study("compare", plan.specs, _needed(state, plan)))


def operators(state: PageState) -> None:
    plan = _plan(state, factorial(variants.base_of(state)))
    finished = study_progress.run_study("factorial", plan.specs, _needed(state, plan))
    _contributions(state, plan, finished)


def _needed(state: PageState, plan: Comparison) -> MeasureChoice:
    """What the runs must be able to give."""
    return replace(plan.choice, kind="target", has_ladder=True) if state["plot"] == "targets" else plan.choice


def _problems(state: PageState) -> list[ProblemSpec]:
    first = state.run.problem

    def like_the_first(name: str) -> ProblemSpec:
        if name == twin_of(first):
            return problem_spec(name, first.variables, first.objectives)
        return with_objectives(name, first.build().n_objectives if name == partner_of(first) else first.objectives)

    return [first, *(like_the_first(name) for name in state["also"] if name != first.name)]


def _plan(state: PageState, chosen: list[Variant]) -> Comparison:
    budget = variants.budget(state, chosen)
    choice = measure_controls.choice_of(state, _usual_measure(state))
    return comparison(chosen, _problems(state), state["runs"], budget, choice)


def _verdicts(state: PageState, plan: Comparison, finished: ScoresByRun) -> None:
    lines = plan.table(finished, variants.baseline(state))
    _shift_verdicts(lines)
    figures.show(state, plan, finished)
    summaries = [_summary(line.sample) for line in lines]
    rows = [
        [
            line.problem.name,
            line.variant.label,
            line.variant.algorithm_label,
            *summary.values(),
            *_test(line.verdict),
        ]
        for line, summary in zip(lines, summaries, strict=True)
    ]
    headings = [TableCell(heading, tip=_SUMMARY_TIPS.get(heading, "")) for heading in summaries[0]]
    components.table(["Problem", "Variant", "Algorithm", *headings, *_TEST_HEADER], rows, "verdicts", style="prose")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        download_sheet("Table CSV", lambda: exported_table(plan, lines), "comparison.csv", bool(finished))
        download_sheet("Runs CSV", lambda: _runs(plan, finished), "comparison-runs.csv", bool(finished))
        baseline = variants.baseline(state)
        download_report(lambda: plan.results(finished, service().engine.result, baseline), bool(finished))
        if (partner := partner_of(state.run.problem)) not in state["also"]:
            tip = (
                "Many test problems have their optimum at 0, so an algorithm that drifts towards 0 looks better than "
                "it is. A real gain remains when the optimum is somewhere else."
            )
            add = partial(_also_on, problem=partner)
            controls.button(f"Check it on {partner} too", add, f"check-{partner}", help=tip)
    st.caption(_TEST_NOTE)


def _runs(plan: Comparison, finished: ScoresByRun) -> Sheet:
    return exported_runs(plan, finished, service().engine.result)


def _also_on(state: PageState, problem: str) -> PageState:
    return state.with_settings(also=tuple(dict.fromkeys((*state["also"], problem))))


def _shift_verdicts(lines: list[ComparisonRow]) -> None:
    verdicts = shift_verdicts(lines)
    with st.container():
        if verdicts:
            box = st.success if all(each.findings == ("better", "better") for each in verdicts) else st.info
            box("  \n".join(f"**{each.conclusion}** {markdown(each.evidence)}" for each in verdicts))


def _summary(sample: Sample) -> dict[str, str]:
    """By the heading of its column."""
    kind, runs = sample.measure.kind, str(len(sample.values))
    counts = {"Reached": f"{sample.defined} of {runs}"} if kind == "target" else {"Runs": runs}
    return counts | {"Median": median_text(sample, 4)} | ({} if kind == "final" else {"Final": number(sample.final, 4)})


def _contributions(state: PageState, plan: Comparison, finished: ScoresByRun) -> None:
    found = contributions(plan, finished)
    finals = contributions(replace(plan, choice=FINAL), finished)
    gains = [
        TableCell(
            "Gain",
            "on average",
            tip="The gain, averaged over all four ways to turn the other two operators on and off.",
        ),
        TableCell("Gain", "alone", tip="The gain when the other two operators are off."),
        TableCell("Gain", "added last", tip="The gain when the other two operators are on."),
        TableCell("Gain", "in final score", tip="The average gain in the score at the end of the run."),
    ][: 3 + (plan.choice.kind != "final")]
    times = [
        ["–" if gain is None else f"{gain:.2f}×" for gain in (c.gain, c.gain_alone, c.gain_last, f.gain)[: len(gains)]]
        for c, f in zip(found, finals, strict=True)
    ]
    rows = [[c.problem.name, c.operator, *shown, *_test(c.verdict)] for c, shown in zip(found, times, strict=True)]
    components.table(["Problem", "Operator", *gains, *_TEST_HEADER], rows, "contributions", style="prose")
    figures.show(state, plan, finished)
    with st.container(horizontal=True):
        download_sheet("Table CSV", lambda: exported_contributions(plan, found), "operators.csv", bool(finished))
        download_sheet("Runs CSV", lambda: _runs(plan, finished), "operators-runs.csv", bool(finished))
    st.caption(
        "MOFA-LR has three operators: the opposite point, the Lévy flight and mutation. This study runs all eight "
        "ways to turn them on and off. The **gain** says how many times better the median is with the operator than "
        f"without it. A gain above 1 means that the operator helps.\n\n{_TEST_NOTE}"
    )


_SUMMARY_TIPS = {"Reached": terms.REACHED, "Median": terms.MEDIAN, "Final": terms.FINAL}
_TEST_HEADER = (
    TableCell("p", tip="A small p (below 0.05) means that luck alone would rarely give such a difference."),
    TableCell(
        "Effect", tip="The chance that a run of this row beats a run that it is compared with (Vargha and Delaney's A)."
    ),
    "Verdict",
)
_TEST_NOTE = (
    "**p** is the chance of seeing a difference at least this large if the two sides were equally good. A difference "
    "counts only if p is below 0.05. To find p, we sort the runs of both sides from best to worst, and see whether "
    "one side is mostly at the top (the rank-sum test). With several tests in one table, a lucky result is more "
    "likely, so p is raised to allow for that (Holm's method).  \n"
    "The **effect** is the chance that a run of this row beats a run that it is compared with. An effect of 0.5 "
    "means that neither side wins more often. It is large if it is far from 0.5, in either direction."
)


def _test(verdict: Verdict | None) -> list[str | TableCell]:
    if verdict is None:
        return ["", "", "This is the baseline. The other variants are compared with it."]
    effect = "–" if verdict.effect is None else f"{verdict.effect:.2f} ({verdict.size})"
    return [number(verdict.p, 2), effect, TableCell(verdict.sentence, style=_STYLES.get(verdict.finding, ""))]
