"""One run: its budget and its steps."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mofalr.algorithms import ALGORITHMS, get_algorithm
from mofalr.algorithms.base import Generation, Solutions, Task, TaskDetails, joined, thinned_to
from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.algorithms.results import Results
from mofalr.errors import InputError, quoted
from mofalr.evaluation.counting import Counting
from mofalr.evaluation.evaluator import Evaluator, merged
from mofalr.evaluation.known import Known
from mofalr.evaluation.visits import Visits
from mofalr.limits import MODEL_EVALUATIONS, OBJECTIVE_VALUE
from mofalr.pareto import Array
from mofalr.problems import Problem, get_problem
from mofalr.problems.foreign import from_pymoo, is_pymoo_problem
from mofalr.problems.functions.caller import itemised
from mofalr.result import Result, ResultDetails
from mofalr.spec import COSTLY_ALGORITHM, USER_PROBLEM_ALGORITHM, Method, budget_of

_FEW_POPULATIONS = 5  # a budget that pays for no more gets a warning
_MOST_DESIGNS_KEPT = 1_000  # of the user's, beside the population of an algorithm that has no archive


@dataclass(frozen=True, slots=True)
class Step:
    """A generation, and what is known of the evaluations at its end."""

    number: int
    generation: Generation
    evaluations: int
    undefined: int
    failed: int = 0
    notes: tuple[str, ...] = ()
    labels: tuple[str, ...] | None = None  # the names that f gave its values
    is_cut_short: bool = False  # by the time limit

    def best(self) -> Solutions:
        """The result so far, with every objective minimised."""
        return self.generation.result[self.generation.result.best()]

    def result(self, problem: Problem, method: Method | None = None) -> Result:
        best = self.best()
        best = best[np.argsort((best.F * problem.signs)[:, 0], kind="stable")]
        F = best.F * problem.signs
        maximize = tuple((problem.signs * np.ones(F.shape[1]) < 0).tolist())
        label = f"{method.label}, seed {method.seed}" if method else "Result"
        domain, notes, names = problem.details.domain, self.notes, problem.objective_names or self.labels or ()
        if self.evaluations == domain.size:
            notes += (
                "The run ended because it had evaluated every allowed design. The problem has only "
                f"{self.evaluations:,}.",
            )
        details = ResultDetails(problem, label, problem.variable_names, names, domain, notes, self.failed)
        return Result(domain.values(best.X), F, best.violation, self.evaluations, self.undefined, maximize, details)


class _NothingDefined(Exception):
    """f has given only None or a lone NaN. No algorithm can go on without knowing the number of objectives."""


def generations(
    problem: Problem,
    method: Method,
    pause: Callable[[], None] = lambda: None,
    evaluator: Evaluator | None = None,
    known: Known | None = None,
) -> Iterator[Step]:
    """Run step by step. `pause` is called before each batch of evaluations: it may wait, or raise to stop the run.

    If the evaluator runs out of time, the last step has the best of all that was evaluated by then.
    """

    def evaluate(X: Array) -> tuple[Array, Array]:
        pause()
        F, C = counting.assess(domain.values(X))
        if method.start and task.details.start is None and not designs:  # this batch is the user's designs
            designs.append(_best_designs(Solutions(X, F * problem.signs, C[:, 0]), kept))
        if algorithm.uses_models:
            task.details.evaluated.append(Results(X, F * problem.signs, C[:, 0], *itemised(C)))
        if F.shape[1] == 1:
            task.spent = task.undefined = counting.spent
            raise _NothingDefined
        if task.details.note_equalities is not None:
            task.details.note_equalities(C[:, 1:])
        return F * problem.signs, C[:, 0]

    # With the seed alone, a run that extends another would draw the same designs again.
    rng = np.random.default_rng([method.seed, 2, len(known.X)] if known and len(known.X) else method.seed)
    domain, designs = problem.details.domain, list[Solutions]()
    algorithm, counting, step = get_algorithm(method.algorithm), Counting(evaluator or Evaluator(problem)), None
    kept = method.params.archive if algorithm.has_archive else _MOST_DESIGNS_KEPT
    room = kept if algorithm.has_archive else kept + method.params.population
    task, with_known = _task(problem, method, evaluate, known), _keeper(problem, known, room)
    if known and not task.budget:  # every design is known
        yield Step(0, with_known(known_step(problem, known).generation), 0, 0)
        return
    task.details.pause, counting.caller.gives_inequalities = pause, algorithm.uses_models
    while task.left >= min(method.params.population, task.budget) and not counting.is_cut_short:
        with suppress(_NothingDefined):  # it can only come from the first population, so draw another
            for number, generation in enumerate(algorithm.search(task, method.params, rng)):
                if counting.is_cut_short:
                    last = _last_step(counting, step, method.params.archive)
                    yield _with_equation_notes(replace(last, generation=with_known(last.generation)), task)
                    return
                whole = _with_designs(generation, designs[0], room) if any(designs) else generation
                step = _step(counting, number, with_known(whole), task.undefined)
                yield step if task.left else _with_equation_notes(step, task)
                counting.next_generation()
            return
    if counting.failed:
        raise InputError(
            f"None of the {counting.spent:,} designs that were tried gave a result. {counting.notes()[-1]}"
        )
    if counting.is_cut_short:
        raise InputError(
            "The time ran out before the run had any result. Your objective function gave None or NaN for all "
            f"{counting.spent:,} designs that were tried."
        )
    raise InputError(
        f"Your objective function gave None or NaN for all {task.spent:,} designs that were tried. Check that it ends "
        "with a line such as `return cost, mass`, and that it is defined somewhere within the bounds."
    )


def _task(
    problem: Problem, method: Method, evaluate: Callable[[Array], tuple[Array, Array]], known: Known | None
) -> Task:
    domain = problem.details.domain
    details = TaskDetails(domain.discrete, problem.details.has_equalities, domain=domain)
    details.tolerance = problem.details.tolerance
    if method.start:
        details.start = domain.positions(np.array(method.start))
    taken, M = (known.taken(problem), known.F.shape[1]) if known else (domain.lower[:0], 0)
    if len(domain.discrete) or len(taken):
        details.admit = Visits(domain, np.random.default_rng([method.seed, 1]), taken if len(taken) else None).new
    if known and len(taken):
        results = known.results(problem)
        details.known, details.pending = results, domain.positions(known.under_way)
        if results.is_defined.any():
            details.unused = results[results.is_defined].solutions().ranked()[: method.params.population]
    budget = budget_of(problem, method)
    return Task(
        *domain.box, problem.scale_objectives, budget, evaluate, details, constrained=problem.constrained, _objectives=M
    )


def known_step(problem: Problem, known: Known) -> Step:
    """The known results alone, as if a run had given them."""
    front = known.front(problem)
    return Step(0, Generation(front, front), 0, 0, labels=known.labels)


def _keeper(problem: Problem, known: Known | None, size: int) -> Callable[[Generation], Generation]:
    """A function that adds the non-dominated known results to a generation's result, and drops what they dominate."""
    if known is None or not len(front := known.front(problem)):
        return lambda generation: generation
    spread = _best_designs(front, size)

    def with_known(generation: Generation) -> Generation:
        own = generation.result
        rows = joined(own, front).best(repeats=True)
        return replace(generation, result=thinned_to(size, joined(own[rows[rows < len(own)]], spread)))

    return with_known


def _step(counting: Counting, number: int, generation: Generation, undefined: int) -> Step:
    notes, labels = tuple(counting.notes()), counting.caller.reader.names
    return Step(number, generation, counting.spent, undefined, counting.failed, notes, labels, counting.is_cut_short)


def _with_equation_notes(step: Step, task: Task) -> Step:
    notes = [
        f"Eq. {number} gave {count:,} value{'s' * (count > 1)} that {'were' if count > 1 else 'was'} infinite or "
        "undefined. In each such case, the variable kept its old value."
        for number, count in sorted(task.details.not_finite.items())
    ]
    return replace(step, notes=(*step.notes, *notes))


def _last_step(counting: Counting, before: Step | None, size: int) -> Step:
    """In place of the generation that the algorithm had to finish without answers."""
    if before and not counting.recent:
        return _step(counting, before.number + 1, before.generation, before.undefined)
    problem, answers = counting.problem, merged(counting.recent)
    violation = np.where((np.abs(answers.F) <= OBJECTIVE_VALUE).all(axis=1), answers.C[:, 0], np.inf)
    new = Solutions(problem.details.domain.positions(answers.X), answers.F * problem.signs, violation)
    defined = new[violation < np.inf]
    best = thinned_to(size, joined(before.best(), defined) if before else defined)
    undefined = (before.undefined if before else 0) + len(new) - len(defined)
    return _step(counting, before.number + 1 if before else 0, Generation(new, best), undefined)


def _best_designs(designs: Solutions, size: int) -> Solutions:
    defined = designs[(np.abs(designs.F) <= OBJECTIVE_VALUE).all(axis=1) & (designs.violation < np.inf)]
    if not len(defined):
        return defined
    return thinned_to(size, defined.ranked()[: max(size, 2_000)])  # truncation is slow on more


def _with_designs(generation: Generation, designs: Solutions, size: int) -> Generation:
    """An algorithm takes only as many of the user's designs as its population holds. The result has room for more."""
    own = generation.result
    both = joined(own, designs)
    rows = both.best()
    is_own = rows < len(own)
    if is_own.all():
        return generation
    return replace(generation, result=both[rows[is_own]] if is_own.sum() >= size else thinned_to(size, both))


def solve(problem: Problem, method: Method) -> Result:
    return deque(generations(problem, method), maxlen=1)[0].result(problem, method)


def origin_warning(problem: Problem, method: Method) -> str:
    """Empty unless the paper's opposite point, which depends on the origin, is used on a user's problem."""
    params = method.params
    if problem.built_in or method.algorithm == USER_PROBLEM_ALGORITHM or not isinstance(params, Params):
        return ""
    if params.centred_opposite or params.eq9 or params.eq10 or not params.opposition or params.mode == "levy":
        return ""
    name = method.algorithm if method.algorithm in ALGORITHMS else method.label
    return (
        f"{name} is drawn towards the origin, where all variables are 0, so it can miss a front that lies elsewhere. "
        f'For a problem of your own, use the algorithm "{USER_PROBLEM_ALGORITHM}".'
    )


def budget_warning(problem: Problem, method: Method) -> str:
    """Empty unless the budget allows only a few generations."""
    budget, population = method.evaluations, method.params.population
    is_enough = budget > _FEW_POPULATIONS * population or budget >= problem.details.domain.size
    if is_enough or not budget or get_algorithm(method.algorithm).uses_models:  # known results may leave no budget
        return ""
    return (
        f"A budget of {budget:,} evaluations is too small for a population of {population:,}: it allows at most a few "
        f'generations. If evaluations are costly, use the algorithm "{COSTLY_ALGORITHM}", which is made for budgets up '
        f"to {MODEL_EVALUATIONS}. Otherwise raise the budget, or lower the population."
    )


def as_problem(problem: Any) -> Problem:
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, str):
        return get_problem(problem)
    if is_pymoo_problem(problem):
        return from_pymoo(problem)
    raise InputError(f"problem must be a Problem, a problem's name or a pymoo problem, not {quoted(problem)}.")
