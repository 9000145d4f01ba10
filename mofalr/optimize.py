"""The two ways to run an algorithm from Python."""

import warnings
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field, fields, replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from mofalr.algorithms.base import Algorithm
from mofalr.evaluation.evaluator import Evaluator
from mofalr.evaluation.journal import refusal
from mofalr.evaluation.known import after_known, designs_left, usable_designs
from mofalr.evaluation.options import Options
from mofalr.evaluation.replay import AnotherCourse, Replay, Unanswered
from mofalr.evaluation.start import with_start
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.result import Result, with_warnings
from mofalr.run import Step, as_problem, budget_warning, generations, origin_warning
from mofalr.spec import DEFAULT_ALGORITHM, Method, budget_of, method_for, parameters_of

if TYPE_CHECKING:
    from concurrent.futures import Executor

_FIREFLY_SETTINGS = ("gamma", "beta0", "alpha")
_ALL_KNOWN = "Every design that the problem allows has been evaluated, or is under way."


def minimize(
    problem: Any,
    algorithm: str | Algorithm | None = None,
    *,
    seed: int | None = None,
    evaluations: int | None = None,
    population: int | None = None,
    archive: int | None = None,
    gamma: float | None = None,
    beta0: float | None = None,
    alpha: float | None = None,
    start: Any = None,
    known: Any = None,
    checkpoint: str | PathLike[str] | None = None,
    seconds: float | None = None,
    timeout: float | None = None,
    workers: "int | Executor | None" = None,
    progress: bool = False,
    history: bool = False,
    **settings: Any,
) -> Result:
    """Search for the Pareto front of a problem.

    A feasible design is on the front if none of its objectives can improve without making another objective worse.

    Parameters
    ----------
    problem
        A `Problem`, the name of a built-in one, or a pymoo problem.
    algorithm
        The name of an algorithm, or an `Algorithm`, for example from `variant`. The default is "mofa-lr", whose search
        is drawn towards the origin. For a problem of your own, use "mofa-lr-plus".
    seed
        The seed of the random numbers. The same seed gives the same run, but the run may differ on another processor.
        For this argument and the following ones, None means that the default is used.
    evaluations
        The budget: how many designs the run may evaluate.
    population, archive
        The size of the population, which searches, and the size of the archive, which holds the result.
    gamma, beta0, alpha
        A firefly algorithm's light absorption, attractiveness and step size.
    start
        Designs to start from. Give rows of variables, a DataFrame, an earlier `Result`, or the path of a checkpoint.
    known
        Results that you already have. Give a DataFrame, a `Result` with history, or the path of a table or checkpoint.
        They are not evaluated again, and do not count against `evaluations`.
    checkpoint
        A file that records every evaluation. To continue an interrupted run, repeat the call with the same checkpoint.
    seconds
        A time limit. The run stops after this many seconds, and returns the best solutions so far.
    timeout
        The most seconds that one call of your function may take. If a call takes longer, or if its process dies, that
        design counts as failed.
    workers
        How many processes evaluate designs at the same time. This helps only if your function takes one design in each
        call. You can also give a `concurrent.futures` executor.
    progress
        If True, a progress bar shows the time that is left.
    history
        If True, every evaluation is kept in `Result.history`.
    **settings
        The algorithm's other parameters, which docs/settings.md lists.

    Returns
    -------
    Result
        The solutions that were found. Read `Result.warnings` before you use them.

    Examples
    --------
    >>> problem = Problem(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), [-5], [5])
    >>> result = minimize(problem, "mofa-lr-plus", seed=1, evaluations=1_000, population=20, archive=10)
    >>> result.F.shape, bool((abs(result.X - 1) < 1.05).all())
    ((10, 2), True)
    """
    common = {"seed": seed, "evaluations": evaluations, "population": population, "archive": archive}
    settings = common | {"gamma": gamma, "beta0": beta0, "alpha": alpha} | settings
    settings |= {"start": start, "checkpoint": checkpoint, "seconds": seconds, "timeout": timeout, "workers": workers}
    run = _prepared(problem, algorithm, settings | {"known": known, "progress": progress, "history": history})
    return _told(run, deque(run.steps(), maxlen=1)[0], set())


def steps(problem: Any, algorithm: str | Algorithm | None = None, **settings: Any) -> Iterator[Result]:
    """Run like `minimize`, but yield a `Result` after the first population and after each generation.

    The arguments are the same as for `minimize`. The last result is the same as the result of `minimize`.

    Examples
    --------
    >>> [result.evaluations for result in steps("ZDT1", "nsga-ii", evaluations=60, population=20)]
    [20, 40, 60]
    """
    run, told = _prepared(problem, algorithm, settings), set[str]()
    return (_told(run, step, told) for step in run.steps())


@dataclass
class Run:
    """One run with its options."""

    problem: Problem
    method: Method
    options: Options
    _history: list[Array] = field(default_factory=list)

    def evaluator(self) -> Evaluator:
        return self.options.evaluator(self.problem, self.method, self._history)

    def steps(self, wrapped: Evaluator | None = None) -> Iterator[Step]:
        """`wrapped` is `evaluator()` within further wrappers."""
        try:
            with closing(wrapped or self.evaluator()) as evaluator:
                for step in generations(self.problem, self.method, evaluator=evaluator, known=self.options.known):
                    if step.is_cut_short:
                        evaluator.close()  # calls may be under way, and the caller need not ask for another step
                    yield step
        except AnotherCourse as error:
            cause = "This can happen on another processor, with other libraries, or after the algorithm was edited"
            if not self._strays_alike(error):
                cause = (
                    f"The cause is that {self.method.algorithm} draws random numbers of its own, so a seed does not "
                    "repeat its runs"
                )
            raise refusal(
                self.options.checkpoint,
                f"cannot be continued, because this run chose a different design at {error.place}. {cause}",
            ) from None

    def _strays_alike(self, first: AnotherCourse) -> bool:
        """Whether a second replay asks for the same designs where the first one left the record."""
        try:
            evaluator = Replay(Unanswered(Evaluator(self.problem)), first.recorded)
            deque(generations(self.problem, self.method, evaluator=evaluator, known=self.options.known), maxlen=0)
        except AnotherCourse as second:
            return second.asked.tobytes() == first.asked.tobytes()
        return False

    def result(self, step: Step) -> Result:
        return self.completed(step.result(self.problem, self.method), step)

    def completed(self, result: Result, step: Step) -> Result:
        """With its history, and with the warnings that follow from what the user asked for."""
        known = self.options.known
        if self.options.history:
            blocks = (known.as_history(), *self._history) if known else tuple(self._history)
            result = replace(result, details=replace(result.details, history=blocks))
        if known:
            is_all = result.evaluations == designs_left(self.problem, known)
            result = with_warnings(result, *known.notes, _ALL_KNOWN * is_all)
        stopped = (
            f"The run stopped at its time limit of {self.options.seconds:g} seconds, after {step.evaluations:,} of "
            f"{budget_of(self.problem, self.method):,} evaluations."
        )
        advice = origin_warning(self.problem, self.method), budget_warning(self.problem, self.method)
        return with_warnings(result, stopped * step.is_cut_short, *advice)


def prepared_run(problem: Any, algorithm: str | Algorithm | None, settings: Mapping[str, Any]) -> Run:
    """A checked run, from the arguments of `minimize`."""
    problem = as_problem(problem)
    algorithm = DEFAULT_ALGORITHM if algorithm is None else algorithm
    if isinstance(algorithm, Algorithm):
        from mofalr.variants import name_for_runs  # slow to import

        algorithm = name_for_runs(algorithm)
    # Not every algorithm has these three.
    given = {name: value for name, value in settings.items() if value is not None or name not in _FIREFLY_SETTINGS}
    # A plug-in's algorithm may have a parameter that is named timeout, and then keeps it.
    names = [each.name for each in fields(Options) if each.name not in parameters_of(algorithm)]
    known = given.pop("known", None) if "known" in names else None
    options = Options.checked(**{name: given.pop(name, None) for name in names if name != "known"})
    if known is not None:
        from mofalr.files.known_results import given_results  # slow to import

        # A run that extends a Result must itself be fit to be extended.
        history = options.history or isinstance(known, Result)
        options = replace(options, known=given_results(known, problem, options.checkpoint).known, history=history)
    start = given.pop("start", None)
    given = options.with_batch(algorithm, given)
    method = method_for(problem, algorithm, given, usable_designs(problem, options.known))
    method = with_start(method, start, problem, options.checkpoint)
    return Run(problem, after_known(method, problem, options.known), options)


def _prepared(problem: Any, algorithm: str | Algorithm | None, settings: Mapping[str, Any]) -> Run:
    run = prepared_run(problem, algorithm, settings)
    # Someone who never chose an algorithm is unlikely to read result.warnings.
    if algorithm is None and (note := origin_warning(run.problem, run.method)):
        warnings.warn(note, stacklevel=3)
    for note in run.options.known.notes if run.options.known else ():  # before any evaluation is paid for
        warnings.warn(note, stacklevel=3)
    return run


def _told(run: Run, step: Step, told: set[str]) -> Result:
    """The step's result. What the user did not ask for is a Python warning too, once."""
    result = step.result(run.problem, run.method)
    for note in result.details.notes:
        if note not in told:
            told.add(note)
            warnings.warn(note, stacklevel=3)
    return run.completed(result, step)
