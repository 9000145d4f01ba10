"""Compare's three views."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mofalr.problems import PROBLEMS
from mofalr.spec import ProblemSpec, problem_spec
from mofalr.study.compare import Comparison, Variant, comparison, table_sheet
from mofalr.study.factorial import contributions, contributions_sheet, factorial
from mofalr.study.plan import RUNS
from mofalr.study.progress import Records
from mofalr.study.samples import measure_of
from mofalr.study.verdicts import Verdict
from mofalr.ui import components, controls, player, state, studies, study_figures
from mofalr.ui.components import Cell
from mofalr.ui.playback.registry import recording_of
from mofalr.ui.playback.scene import scene
from mofalr.ui.sections import variants
from mofalr.ui.setup import Setting, Setup, names, page_setup, view_setting
from mofalr.ui.text import markdown, number

VIEWS = {"play": "Side by side", "seeds": "Over many seeds", "operators": "What each operator adds"}
_PLAYED = 4
_STYLES = {"better": "good", "worse": "bad"}


def setup() -> Setup:
    runs = replace(RUNS, default=10, label="Seeds", help="How many runs each variant gets on each problem.", log=True)
    also, baseline = names("also", "problem", PROBLEMS), Setting("baseline", "", str)
    return page_setup(view_setting(VIEWS), variants.SETTING, runs, also, baseline)


def study_controls(setup: Setup) -> None:
    setup.several(
        "Also on", "also", PROBLEMS, placeholder="More problems", help="The same comparison on further problems."
    )
    setup.control("runs")


def side_by_side(setup: Setup) -> None:
    played = [variants.resolved(variant) for variant in setup["variants"]]
    notes = ["Four variants play at once: the first three and the one chosen in the list."] * (len(played) > _PLAYED)
    played = played[: _PLAYED - 1] + played[max(_PLAYED - 1, variants.editing(setup)[0]) :][:1]
    specs = {variant.label: variants.spec_of(variant) for variant in played}
    colours = [[variant.name for variant in setup["variants"]].index(variant.name) for variant in played]
    notes += dict.fromkeys(filter(None, (player.caveat(variant.algorithm) for variant in played)))
    shared = state.visitor().spec

    @st.fragment
    def play() -> None:
        runs = state.connection().held["compared"] = {label: recording_of(spec) for label, spec in specs.items()}
        title = f"{shared.problem.name}, seed {shared.method.seed}"
        player.play(scene(runs, colours=colours) | {"title": title, "note": " ".join(notes), "around": 172})

    play()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("One seed proves nothing: see Over many seeds. Open in Run:", width="content")
        for label, spec in specs.items():
            state.open_in("run", spec, markdown(label))


def over_seeds(setup: Setup) -> None:
    plan = _plan(setup, [variants.resolved(variant) for variant in setup["variants"]])
    studies.run_study("compare", plan.specs, partial(_verdicts, setup, plan))


def operators(setup: Setup) -> None:
    plan = _plan(setup, factorial(variants.base_of()))
    studies.run_study("factorial", plan.specs, partial(_contributions, plan))


def _plan(setup: Setup, chosen: list[Variant]) -> Comparison:
    shared = state.visitor().spec
    others = [problem_spec(name) for name in setup["also"] if name != shared.problem.name]
    # Unless the visitor has set one, each problem gets the paper's budget for it.
    return comparison(chosen, [shared.problem, *others], setup["runs"], shared.changed().get("evaluations"))


def _verdicts(setup: Setup, plan: Comparison, records: Records) -> None:
    every = [variant.name for variant in plan.variants]
    baseline = setup["baseline"] if setup["baseline"] in every else every[0]
    _figures(plan, records)
    lines = plan.table(records, baseline)
    rows = [
        [
            line.problem.name,
            line.variant.label,
            str(len(line.sample.values)),
            number(line.sample.median, 4),
            *_test(line.verdict),
        ]
        for line in lines
    ]
    components.table(["Problem", "Variant", "Runs", "Median", *_TEST_HEADER], rows, "verdicts", style="prose")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        studies.download_sheet("Table CSV", lambda: table_sheet(lines), "comparison.csv", bool(records))
        studies.download_sheet("Runs CSV", lambda: plan.runs_sheet(records), "comparison-runs.csv", bool(records))
    st.caption(_TEST_NOTE)


def baseline_picker(setup: Setup) -> None:
    every = [variant.name for variant in setup["variants"]]
    chosen = setup["baseline"] if setup["baseline"] in every else every[0]
    change = partial(setup.__setitem__, "baseline")
    controls.bound(
        st.selectbox, "Baseline", chosen, change, "baseline", options=every, help="The others are tested against it."
    )


def _contributions(plan: Comparison, records: Records) -> None:
    found = contributions(plan, records)
    gains = [
        Cell("Gain", "on average", tip="Averaged over the other two operators being on and off"),
        Cell("Gain", "alone", tip="With the other two off"),
        Cell("Gain", "added last", tip="With the other two on"),
    ]
    rows = [
        [
            c.problem.name,
            c.operator,
            *("–" if g is None else f"{g:.2f}×" for g in (c.gain, c.gain_alone, c.gain_last)),
            *_test(c.verdict),
        ]
        for c in found
    ]
    components.table(["Problem", "Operator", *gains, *_TEST_HEADER], rows, "contributions", style="prose")
    _figures(plan, records)
    with st.container(horizontal=True):
        studies.download_sheet("Table CSV", lambda: contributions_sheet(found), "operators.csv", bool(records))
        studies.download_sheet("Runs CSV", lambda: plan.runs_sheet(records), "operators-runs.csv", bool(records))
    st.caption(
        "All eight combinations of the opposite point, the Lévy flight and mutation. A gain says how many times better "
        f"the median is with the operator: above 1 it helps. {_TEST_NOTE}"
    )


_TEST_HEADER = (
    Cell("p", tip="Rank-sum test, after Holm's correction"),
    Cell("Effect", tip="Vargha and Delaney's A"),
    "Verdict",
)
_TEST_NOTE = (
    "p comes from a rank-sum test, made once when all seeds are in, and corrected by Holm's method for the whole "
    "table. The effect is the chance that a run beats a run of the other side; 0.5 means no difference."
)


def _test(verdict: Verdict | None) -> list[str | Cell]:
    if verdict is None:
        return ["", "", "The baseline."]
    effect = "–" if verdict.effect is None else f"{verdict.effect:.2f} {verdict.size}"
    return [number(verdict.p, 2), effect, Cell(verdict.sentence, style=_STYLES.get(verdict.finding, ""))]


def _figures(plan: Comparison, records: Records) -> None:
    problem = _problem_shown(plan)
    measure, samples = measure_of(problem), plan.samples(problem, records)
    labels = {variant.name: variant.label for variant in plan.variants}
    chosen = state.kept("chosen-run", lambda: [0, 1])
    height = "clamp(250px, 100vh - 470px, 480px)"
    left, right = st.columns(2)
    with left:
        figure = study_figures.curves(plan.bands(problem, records), labels, measure)
        components.figure(figure, "curves", "Median score of each variant against evaluations", height)
    with right:
        by_label = {labels[name]: sample for name, sample in samples.items()}
        figure = study_figures.spread(by_label, measure, chosen, "Every run. Click one to open it.")
        components.figure(
            figure, "spread", "Final score of every run", height, partial(chosen.__setitem__, slice(None))
        )
    variant = plan.variants[chosen[0] % len(plan.variants)]
    specs = plan.cells[problem, variant.name]
    spec = specs[(chosen[1] - 1) % len(specs)]
    with right, st.container(horizontal=True, horizontal_alignment="right"):
        state.open_in("run", spec, markdown(f"Open in Run: {variant.label}, seed {spec.method.seed}"))


def _problem_shown(plan: Comparison) -> ProblemSpec:
    by_name = {problem.name: problem for problem in plan.problems}
    if len(by_name) == 1:
        return plan.problems[0]
    style = {"required": True, "label_visibility": "collapsed", "format_func": markdown}
    return by_name[st.pills("Problem shown", by_name, default=next(iter(by_name)), **style)]  # type: ignore[call-overload]
