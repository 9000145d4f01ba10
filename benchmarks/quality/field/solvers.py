"""Each takes a problem and a seed, spends the budget, and gives the variables of at most 100 solutions."""

import moocore
import numpy as np
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.problem import Problem as PymooProblem
from pymoo.optimize import minimize as pymoo_minimize
from pymoo.util.ref_dirs import get_reference_directions

from mofalr import Problem, minimize
from mofalr.pareto.crowding import to_unit_range
from mofalr.pareto.spread import farthest_points

BUDGET, SIZE = 20_000, 100


def ours(problem, seed, **settings):
    latest = {}

    def f(X):
        F, latest["G"] = problem.evaluate(X)
        return F

    constraints = (lambda X: latest["G"]) if problem.widths[1] else None
    wrapped = Problem(f, problem.lower, problem.upper, constraints=constraints, vectorized=True)
    return minimize(wrapped, "mofa-lr-plus", seed=seed, evaluations=BUDGET, population=SIZE, archive=SIZE, **settings).X


def _of_pymoo(make):
    def solve(problem, seed):
        class Wrapped(PymooProblem):
            def _evaluate(self, X, out):
                out["F"], out["G"] = problem.evaluate(X)

        M, constraints = problem.widths
        wrapped = Wrapped(len(problem.lower), M, constraints, xl=problem.lower, xu=problem.upper)
        X = pymoo_minimize(wrapped, make(M), ("n_eval", BUDGET), seed=seed).X
        return np.empty((0, len(problem.lower))) if X is None else np.atleast_2d(X)

    return solve


def _moead(problem, seed):
    import pygmo

    M = problem.widths[0]
    methods = {"fitness": lambda _, x: problem.evaluate(x[None])[0][0], "get_nobj": lambda _: M}
    wrapped = type("Wrapped", (), methods | {"get_bounds": lambda _: (problem.lower, problem.upper)})()
    size = SIZE if M == 2 else 91  # a full lattice
    search = pygmo.algorithm(pygmo.moead(gen=BUDGET // size - 1, seed=seed))
    return search.evolve(pygmo.population(wrapped, size, seed=seed)).get_x()


def _como(problem, seed):
    """Ten kernels from the best of a random sample. Its result is an even choice from all that it evaluated."""
    import comocma

    np.random.seed(seed)
    span, seen = problem.upper - problem.lower, []

    def evaluated(U):
        X = problem.lower + span * U.clip(0, 1)
        seen.append((X, problem.evaluate(X)[0]))
        return seen[-1][1]

    F = evaluated(U := np.random.rand(SIZE, len(span)))
    best = moocore.filter_dominated(F)
    kernels = comocma.get_cmas(list(U[moocore.pareto_rank(F).argsort()[:10]]), 0.2, {"verbose": -9})
    search = comocma.Sofomore(kernels, list(best.max(axis=0) + 0.1 * np.ptp(F, axis=0)), opts={"archive": False})
    spent = SIZE
    while spent < BUDGET - 50 and not search.stop():
        U = np.array(asked := search.ask())
        outside = ((U - U.clip(0, 1)) ** 2).sum(axis=1, keepdims=True)
        search.tell(asked, (evaluated(U) + outside * np.ptp(best, axis=0).clip(1e-9)).tolist())
        spent += len(U)
    X, F = (np.vstack(part) for part in zip(*seen, strict=True))
    X, F = X[is_best := moocore.is_nondominated(F)], F[is_best]
    return X[farthest_points(to_unit_range(F), SIZE)] if len(X) > SIZE else X


PEERS = {
    "NSGA-II": _of_pymoo(lambda M: NSGA2(SIZE)),
    "SMS-EMOA": _of_pymoo(lambda M: SMSEMOA(SIZE)),
    "GDE3": _of_pymoo(lambda M: GDE3(SIZE)),
    "MOEA/D-DE": _moead,
    "COMO-CMA-ES": _como,
    "C-TAEA": _of_pymoo(lambda M: CTAEA(get_reference_directions("das-dennis", M, n_partitions=99 if M == 2 else 12))),
}


def peers_for(problem):
    M, constraints = problem.widths
    unfit = {"MOEA/D-DE", "COMO-CMA-ES"} if constraints else {"C-TAEA", *["COMO-CMA-ES"] * (M > 2)}
    return [name for name in PEERS if name not in unfit]
