"""Compare's sidebar and its three views."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mofalr.problems import PROBLEMS
from mofalr.spec import ProblemSpec, problem_spec
from mofalr.study.analysis.measures import measure_of
from mofalr.study.analysis.verdicts import Verdict
from mofalr.study.designs.comparison import Comparison, Variant, comparison, table_sheet
from mofalr.study.designs.factorial import contributions, contributions_sheet, factorial
from mofalr.study.designs.plan import RUNS
from mofalr.study.storage.scored_run import ScoresByRun
from mofalr.ui.pages.compare import variants
from mofalr.ui.state import links, session
from mofalr.ui.state.page_settings import LinkSetting, PageSettings, names, page_settings, view_setting
from mofalr.ui.state.run_editor import SHARED
from mofalr.ui.widgets import components, controls, page_controls, player, run_controls, study_progress
from mofalr.ui.widgets.downloads import download_sheet
from mofalr.viz import study_plots
from mofalr.viz.formatting import markdown, number
from mofalr.viz.playback.recording import recording_of
from mofalr.viz.playback.scene import scene
from mofalr.viz.web.content import TableCell

VIEWS = {"play": "Side by side", "seeds": "Over many seeds", "operators": "What each operator adds"}
_PLAYED = 4
_STYLES = {"better": "good", "worse": "bad"}


def show() -> None:
    settings = _settings()
    session.publish(links.run_query(session.visitor().spec) | settings.query())
    view = page_controls.views(settings, VIEWS)

    with st.sidebar:
        controls.problem_picker()
        if view != "play":
            study_controls(settings)
        if view != "operators":
            variants.editor(settings)
        run_controls.folded(SHARED, "Settings of all variants", without=run_controls.ABLATIONS)
        if view == "seeds":
            baseline_picker(settings)

    with session.errors_as_message():
        {"play": side_by_side, "seeds": over_seeds, "operators": operators}[view](settings)


def _settings() -> PageSettings:
    runs = replace(RUNS, default=10, label="Seeds", help="How many runs each variant gets on each problem.", log=True)
    also, baseline = names("also", "problem", PROBLEMS), LinkSetting("baseline", "", str)
    return page_settings(view_setting(VIEWS), variants.SETTING, runs, also, baseline)


def study_controls(settings: PageSettings) -> None:
    tip = "The same comparison on further problems."
    page_controls.several(settings, "Also on", "also", PROBLEMS, placeholder="More problems", help=tip)
    page_controls.control(settings, "runs")


def side_by_side(settings: PageSettings) -> None:
    played = [variants.resolved(variant) for variant in settings["variants"]]
    notes = ["Four variants play at once: the first three and the one chosen in the list."] * (len(played) > _PLAYED)
    played = played[: _PLAYED - 1] + played[max(_PLAYED - 1, variants.editing(settings)[0]) :][:1]
    specs = {variant.label: variants.spec_of(variant) for variant in played}
    colours = [[variant.name for variant in settings["variants"]].index(variant.name) for variant in played]
    notes += dict.fromkeys(filter(None, (player.caveat(variant.algorithm) for variant in played)))
    shared = session.visitor().spec

    @st.fragment
    def play() -> None:
        runs = {label: recording_of(spec) for label, spec in specs.items()}
        session.connection().recordings["compared"] = runs
        title = f"{shared.problem.name}, seed {shared.method.seed}"
        player.play(scene(runs, colours=colours) | {"title": title, "note": " ".join(notes), "around": 172})

    play()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("One seed proves nothing: see Over many seeds. Open in Run:", width="content")
        for label, spec in specs.items():
            session.open_in("run", spec, markdown(label))


def over_seeds(settings: PageSettings) -> None:
    plan = _plan(settings, [variants.resolved(variant) for variant in settings["variants"]])
    study_progress.run_study("compare", plan.specs, partial(_verdicts, settings, plan))


def operators(settings: PageSettings) -> None:
    plan = _plan(settings, factorial(variants.base_of()))
    study_progress.run_study("factorial", plan.specs, partial(_contributions, plan))


def _plan(settings: PageSettings, chosen: list[Variant]) -> Comparison:
    shared = session.visitor().spec
    others = [problem_spec(name) for name in settings["also"] if name != shared.problem.name]
    # Unless the visitor has set one, each problem gets the paper's budget for it.
    return comparison(chosen, [shared.problem, *others], settings["runs"], shared.changed().get("evaluations"))


def _verdicts(settings: PageSettings, plan: Comparison, finished: ScoresByRun) -> None:
    _figures(plan, finished)
    lines = plan.table(finished, _baseline(settings))
    rows = [
        [e.problem.name, e.variant.label, str(len(e.sample.values)), number(e.sample.median, 4), *_test(e.verdict)]
        for e in lines
    ]
    components.table(["Problem", "Variant", "Runs", "Median", *_TEST_HEADER], rows, "verdicts", style="prose")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        download_sheet("Table CSV", lambda: table_sheet(lines), "comparison.csv", bool(finished))
        download_sheet("Runs CSV", lambda: plan.runs_sheet(finished), "comparison-runs.csv", bool(finished))
    st.caption(_TEST_NOTE)


def _baseline(settings: PageSettings) -> str:
    every = [variant.name for variant in settings["variants"]]
    return settings["baseline"] if settings["baseline"] in every else every[0]


def baseline_picker(settings: PageSettings) -> None:
    options, change = {v.name: v.name for v in settings["variants"]}, partial(settings.__setitem__, "baseline")
    controls.select("Baseline", _baseline(settings), change, "baseline", options, "The others are tested against it.")


def _contributions(plan: Comparison, finished: ScoresByRun) -> None:
    found = contributions(plan, finished)
    gains = [
        TableCell("Gain", "on average", tip="Averaged over the other two operators being on and off"),
        TableCell("Gain", "alone", tip="With the other two off"),
        TableCell("Gain", "added last", tip="With the other two on"),
    ]
    times = [["–" if g is None else f"{g:.2f}×" for g in (c.gain, c.gain_alone, c.gain_last)] for c in found]
    rows = [[c.problem.name, c.operator, *shown, *_test(c.verdict)] for c, shown in zip(found, times, strict=True)]
    components.table(["Problem", "Operator", *gains, *_TEST_HEADER], rows, "contributions", style="prose")
    _figures(plan, finished)
    with st.container(horizontal=True):
        download_sheet("Table CSV", lambda: contributions_sheet(found), "operators.csv", bool(finished))
        download_sheet("Runs CSV", lambda: plan.runs_sheet(finished), "operators-runs.csv", bool(finished))
    st.caption(
        "All eight combinations of the opposite point, the Lévy flight and mutation. A gain says how many times better "
        f"the median is with the operator: above 1 it helps. {_TEST_NOTE}"
    )


_TEST_HEADER = (
    TableCell("p", tip="Rank-sum test, after Holm's correction"),
    TableCell("Effect", tip="Vargha and Delaney's A"),
    "Verdict",
)
_TEST_NOTE = (
    "p comes from a rank-sum test, made once when all seeds are in, and corrected by Holm's method for the whole "
    "table. The effect is the chance that a run beats a run of the other side; 0.5 means no difference."
)


def _test(verdict: Verdict | None) -> list[str | TableCell]:
    if verdict is None:
        return ["", "", "The baseline."]
    effect = "–" if verdict.effect is None else f"{verdict.effect:.2f} {verdict.size}"
    return [number(verdict.p, 2), effect, TableCell(verdict.sentence, style=_STYLES.get(verdict.finding, ""))]


def _figures(plan: Comparison, finished: ScoresByRun) -> None:
    problem = _problem_shown(plan)
    measure, samples = measure_of(problem), plan.samples(problem, finished)
    labels = {variant.name: variant.label for variant in plan.variants}
    chosen = session.remembered("chosen-run", lambda: [0, 1])
    height = "clamp(250px, 100vh - 470px, 480px)"
    left, right = st.columns(2)
    with left:
        figure = study_plots.curves(plan.bands(problem, finished), labels, measure)
        components.figure(figure, "curves", "Median score of each variant against evaluations", height)
    with right:
        by_label = {labels[name]: sample for name, sample in samples.items()}
        figure = study_plots.spread(by_label, measure, chosen, "Every run. Click one to open it.")
        choose = partial(chosen.__setitem__, slice(None))
        components.figure(figure, "spread", "Final score of every run", height, choose)
    variant = plan.variants[chosen[0] % len(plan.variants)]
    specs = plan.cells[problem, variant.name]
    spec = specs[(chosen[1] - 1) % len(specs)]
    with right, st.container(horizontal=True, horizontal_alignment="right"):
        session.open_in("run", spec, markdown(f"Open in Run: {variant.label}, seed {spec.method.seed}"))


def _problem_shown(plan: Comparison) -> ProblemSpec:
    by_name = {problem.name: problem for problem in plan.problems}
    if len(by_name) == 1:
        return plan.problems[0]
    style = {"required": True, "label_visibility": "collapsed", "format_func": markdown}
    return by_name[st.pills("Problem shown", by_name, default=next(iter(by_name)), **style)]  # type: ignore[call-overload]
