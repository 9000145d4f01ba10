"""Problems that others wrote. A name such as bbob/7/10/1 has the suite, the function, its size and its instance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from pymoo.problems import get_problem as pymoo_problem

from mofalr import get_problem

SETS = {
    # mofa-lr-plus was developed on these, with seeds from 101.
    "development": [
        *(f"bbob/{k}/10/1" for k in range(1, 56)),
        *(f"wfg/{k}/2" for k in range(1, 10)),
        *(f"uf/{k}/30" for k in range(1, 11)),
        *(f"constrained/mw{k}" for k in range(1, 15)),
    ],
    # These were chosen before any algorithm had been run on them, and nothing was changed afterwards.
    "held-out": [
        *(f"bbob/{k}/{5 if k % 8 == 0 else 20}/3" for k in range(4, 93, 4)),
        *(f"wfg/{k}/3" for k in range(1, 10)),
        *(f"uf/{k}/15" for k in range(1, 11)),
        *(f"constrained/{name}" for name in ("ctp3", "ctp4", "ctp7", "ctp8", "osy", "tnk", "carside")),
        *(f"constrained/dascmop{k}/{level}" for k, level in ((1, 6), (3, 8), (5, 5))),
    ],
}


@dataclass(frozen=True)
class FieldProblem:
    evaluate: Callable  # X → F, G; G has no column if there is no constraint
    lower: np.ndarray
    upper: np.ndarray

    @property
    def widths(self):
        """The numbers of objectives and of constraints."""
        return tuple(table.shape[1] for table in self.evaluate(((self.lower + self.upper) / 2)[None]))


def seeds_of(name):
    return (1, 2, 3) if name in SETS["development"] and not name.startswith("bbob") else (1,)


@cache
def field_problem(name):
    suite, function, *sizes = name.split("/")
    if suite == "constrained":
        source = pymoo_problem(function, *map(int, sizes))
        return FieldProblem(lambda X: source.evaluate(X, return_values_of=["F", "G"]), source.xl, source.xu)
    if suite == "wfg":
        source = get_problem(f"WFG{function}", objectives=int(sizes[0]))
        return _free(source.evaluate, source.lower, source.upper)
    if suite == "uf":
        import pygmo

        source = pygmo.problem(pygmo.cec2009(prob_id=int(function), dim=int(sizes[0])))
        return _free(lambda X: np.array([source.fitness(x) for x in X]), *source.get_bounds())
    import cocoex

    chosen = cocoex.Suite(
        "bbob-biobj-ext", f"instances: {sizes[1]}", f"dimensions: {sizes[0]} function_indices: {function}"
    )
    source, bound = chosen[0], np.full(int(sizes[0]), 5.0)
    return _free(lambda X, owner=chosen: np.array([source(x) for x in X]), -bound, bound)


def _free(f, lower, upper):
    return FieldProblem(lambda X: (f(X), np.empty((len(X), 0))), lower, upper)
