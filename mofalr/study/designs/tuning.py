"""Finding good values with Optuna, and then testing whether they are good."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mofalr.errors import InputError
from mofalr.files.writers.spreadsheets import Sheet
from mofalr.parameters import SEED, Parameter
from mofalr.spec import RunSpec
from mofalr.study.analysis.measures import FINAL, Measure, MeasureChoice
from mofalr.study.analysis.samples import Sample, best_place, sample_of
from mofalr.study.analysis.verdicts import Contrast, Verdict, verdicts
from mofalr.study.designs.plan import RUNS, check_runs, over_seeds, seeded, seeds
from mofalr.study.designs.ranges import ParameterRange, spans_of, warnings_for
from mofalr.study.storage.scored_run import ScoresByRun

TRIALS = Parameter(
    "trials",
    30,
    "Trials",
    "Each trial tries one set of values. More trials can find better values, but the search takes longer.",
    low=2,
    high=500,
)
FRESH_RUNS = replace(
    RUNS,
    name="fresh runs",
    default=20,
    label="Fresh seeds",
    help="At the end, the best values are tested against the starting values on this many seeds that the search has "
    "not used. With more seeds, the test can detect a smaller improvement.",
    low=5,
)
_BATCH = 4  # trials proposed at once; fixed, so that the search does not depend on the number of cores
_FIRST_FRESH_SEED = int(RUNS.high) + 1  # no trial can have used it
_TRIALS_FOR_IMPORTANCE = 10


@dataclass(frozen=True)
class Tuning:
    """A plan. The same one always tries the same values."""

    base: RunSpec
    spans: tuple[ParameterRange, ...]
    trials: int
    runs: int  # for each trial
    fresh_runs: int
    seed: int
    choice: MeasureChoice = FINAL

    @property
    def measure(self) -> Measure:
        return self.choice.on(self.base.problem)

    @property
    def total(self) -> int:
        """Runs in all."""
        return self.trials * self.runs + 2 * self.fresh_runs

    @property
    def warnings(self) -> list[str]:
        return warnings_for(self.base, self.spans)


@dataclass(frozen=True)
class Trial:
    number: int  # 1 is the starting values
    values: Mapping[str, float]
    sample: Sample


@dataclass(frozen=True)
class Retest:
    """The winner against the starting values, on seeds that played no part in choosing it."""

    winner: Sample
    start: Sample
    verdict: Verdict


@dataclass(frozen=True)
class TuningReport:
    trials: tuple[Trial, ...] = ()
    importances: Mapping[str, float] = field(default_factory=dict)  # shares of 1, largest first; empty at first
    retest: Retest | None = None
    conclusion: str = ""  # empty until the end

    @property
    def best(self) -> Trial | None:
        """The starting values, unless some trial leads them."""
        scored = [trial for trial in self.trials if trial.sample.median is not None]
        ahead = [trial for trial in scored if trial.sample.leads(self.trials[0].sample)] or scored[:1]
        return ahead[best_place([trial.sample for trial in ahead])] if ahead else None

    @property
    def recommended(self) -> Trial | None:
        """The winner, if it did better than the starting values on the fresh seeds too, clearly or not."""
        if self.retest is None:
            return None
        verdict, leads = self.retest.verdict, self.retest.winner.leads(self.retest.start)
        return self.best if verdict.finding == "better" or (leads and (verdict.effect or 0) > 0.5) else None

    def sheet(self) -> Sheet:
        names = list(self.trials[0].values) if self.trials else []
        return ["trial", *names, "measure", "runs", "median", "median final"], [
            [t.number, *t.values.values(), t.sample.measure.name, len(t.sample.values), t.sample.median, t.sample.final]
            for t in self.trials
        ]


def tuning(
    base: RunSpec,
    over: Sequence[ParameterRange | str],
    trials: object = TRIALS.default,
    runs: object = 3,
    fresh_runs: object = FRESH_RUNS.default,
    seed: object = SEED.default,
    choice: MeasureChoice = FINAL,
) -> Tuning:
    if not (spans := spans_of(base, over)):
        raise InputError("Choose at least one parameter to tune.")
    counts = TRIALS.parse(trials), RUNS.parse(runs), FRESH_RUNS.parse(fresh_runs)
    plan = Tuning(seeded(base, 1), spans, *counts, SEED.parse(seed), choice)
    check_runs(plan.total)
    choice.check([base.problem])
    return plan


def reports(plan: Tuning, run: Callable[[list[RunSpec]], ScoresByRun]) -> Iterator[TuningReport]:
    """Search, yielding what is known after each batch of trials and at the end. `run` computes a list of runs."""
    import optuna  # slow to import

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=plan.seed))
    start: dict[str, Any] = {span.name: plan.base.method.settings()[span.name] for span in plan.spans}
    found = TuningReport(_tried(plan, [start], 1, run))
    yield found
    ranges = {span.name: _distribution(span) for span in plan.spans}
    if all(span.low <= start[span.name] <= span.high for span in plan.spans):  # Optuna takes no trial from outside
        study.add_trial(optuna.create_trial(params=start, distributions=ranges, value=found.trials[0].sample.loss))
    while left := plan.trials - len(found.trials):
        asked = [study.ask(ranges) for _ in range(min(_BATCH, left))]
        proposals = [{span.name: _rounded(trial.params[span.name], span) for span in plan.spans} for trial in asked]
        new = _tried(plan, proposals, len(found.trials) + 1, run)
        for question, trial in zip(asked, new, strict=True):
            study.tell(question, trial.sample.loss)
        found = TuningReport(found.trials + new, _importances(study))
        yield found
    found = _concluded(plan, found, run)
    yield replace(found, conclusion=f"{found.conclusion} The trials were compared by {plan.measure.full_name}.")


def _distribution(span: ParameterRange) -> Any:
    from optuna.distributions import FloatDistribution, IntDistribution

    if span.whole:
        return IntDistribution(int(span.low), int(span.high), log=span.log)
    return FloatDistribution(span.low, span.high, log=span.log)


def _rounded(value: float, span: ParameterRange) -> float:
    """So that the values shown are the values tested."""
    return value if span.whole else min(max(float(f"{value:.3g}"), span.low), span.high)


def _tried(
    plan: Tuning, proposals: list[dict[str, Any]], first: int, run: Callable[[list[RunSpec]], ScoresByRun]
) -> tuple[Trial, ...]:
    samples = _samples(plan, [plan.base.with_settings(**values) for values in proposals], seeds(plan.runs), run)
    return tuple(Trial(first + i, values, samples[i]) for i, values in enumerate(proposals))


def _samples(
    plan: Tuning, specs: list[RunSpec], chosen: range, run: Callable[[list[RunSpec]], ScoresByRun]
) -> list[Sample]:
    finished = run(over_seeds(specs, chosen))
    return [sample_of(plan.measure, over_seeds([spec], chosen), finished) for spec in specs]


def _importances(study: Any) -> dict[str, float]:
    """By PED-ANOVA: how closely the best trials agree on a parameter's value."""
    from optuna.importance import PedAnovaImportanceEvaluator, get_param_importances

    losses = [trial.value for trial in study.trials if trial.value < float("inf")]
    if len(losses) < _TRIALS_FOR_IMPORTANCE or len(set(losses)) < 2:
        return {}
    evaluator = PedAnovaImportanceEvaluator(target_quantile=0.25)
    return {name: float(share) for name, share in get_param_importances(study, evaluator=evaluator).items()}


def _concluded(plan: Tuning, found: TuningReport, run: Callable[[list[RunSpec]], ScoresByRun]) -> TuningReport:
    if not any(trial.sample.values for trial in found.trials):
        return replace(found, conclusion="Every run failed, so no values were tested. Fix the cause, and start again.")
    if (best := found.best) is None:
        remedy = "an easier target or " * (plan.choice.kind == "target") + "a larger budget for each run"
        return replace(
            found, conclusion=f"There was no trial in which most runs {plan.measure.achievement}. Try {remedy}."
        )
    if best.number == 1:
        margin = " by more than one generation" * (plan.choice.kind == "target")
        return replace(found, conclusion=f"No trial beat the starting values{margin}. Keep the starting values.")
    fresh = range(_FIRST_FRESH_SEED, _FIRST_FRESH_SEED + plan.fresh_runs)
    winner, start = _samples(plan, [plan.base.with_settings(**best.values), plan.base], fresh, run)
    [verdict] = verdicts([Contrast("the winner", winner, "the starting point", start)])
    opening = {
        "better": f"The improvement was confirmed on {plan.fresh_runs} fresh seeds.",
        "worse": f"The improvement was due to chance. On {plan.fresh_runs} fresh seeds, the results got worse.",
        "unclear": f"The improvement was not confirmed on {plan.fresh_runs} fresh seeds, so it may be due to chance.",
        "too few": "The improvement could not be tested.",
        "incomplete": "The improvement could not be tested, because some runs on the fresh seeds failed.",
    }[verdict.finding]
    conclusion = f"{opening} {verdict.sentence[0].upper()}{verdict.sentence[1:]}"
    if plan.choice.kind != "final" and winner.final is not None and start.final is not None:
        conclusion += (
            f" The median final {plan.measure.indicator} is {winner.final:.4g} for the winner and {start.final:.4g} "
            "for the starting point."
        )
    found = replace(found, retest=Retest(winner, start, verdict))
    return replace(found, conclusion=conclusion + " Keep the starting values." * (found.recommended is None))
