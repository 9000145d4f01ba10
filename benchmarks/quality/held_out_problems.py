"""mofa-lr-plus on pymoo's problems that played no part in its design.

python -m benchmarks.quality.held_out_problems [SEEDS]

The peer is our NSGA-II, which nsga2_against_pymoo.py checks against pymoo's. Not every problem has a known front, so
each is scored against the non-dominated points of all its runs together, with objectives scaled to their range.
"""

import sys

import numpy as np
from pymoo.problems import get_problem
from pymoo.problems.multi import SRN

from benchmarks.quality.marks import LEGEND, marks, tally
from benchmarks.quality.paper_claims import show
from mofalr import minimize
from mofalr.pareto.dominance import nondominated
from mofalr.scoring import front_scorer

BUDGET = {"evaluations": 25_000, "population": 100, "archive": 100}
METHODS = (("nsga-ii", {}), ("mofa-lr-plus", {}), ("mofa-lr-plus", {"final_selection": False}))
# Which measure, and which of our two methods.
COLUMNS = {"hypervolume": (0, 0), "hypervolume, no selection": (0, 1), "IGD": (1, 0), "IGD, no selection": (1, 1)}


def problems():
    yield from ((f"WFG{k}", get_problem(f"wfg{k}", n_var=24, n_obj=2, k=4)) for k in range(1, 10))
    yield "WFG4", get_problem("wfg4", n_var=28, n_obj=5, k=8)
    yield "WFG9", get_problem("wfg9", n_var=26, n_obj=4, k=6)
    yield "Kursawe", get_problem("kursawe")
    yield "SRN", SRN()
    for name in ("TNK", "CTP2", "MW3", "Truss2D", "Carside"):
        yield name, get_problem(name.lower())


def losses(problem, seeds):
    """By method, measure and seed: minus the hypervolume, and the IGD. Infinite for a run with no feasible solution."""
    runs = [[minimize(problem, name, seed=seed, **BUDGET, **more) for seed in seeds] for name, more in METHODS]
    pooled = np.vstack([run.F for each in runs for run in each if run.feasible])
    scorer = front_scorer(pooled[nondominated(pooled, repeats=False)], scaled=True)
    scores = [[scorer(run.F, run.violation) for run in each] for each in runs]
    return np.array([[(-s.hv, s.igd) if s.points else (np.inf, np.inf) for s in each] for each in scores]).swapaxes(
        1, 2
    )


def main(runs=10):
    titles, pairs = [], {}
    for row, (name, problem) in enumerate(problems()):
        print(name, file=sys.stderr)
        titles.append([name, problem.n_obj, problem.n_ieq_constr])
        peer, *ours = losses(problem, range(1, runs + 1))
        for column, (measure, method) in enumerate(COLUMNS.values()):
            pairs[row, column] = ours[method][measure], peer[measure]
    marked, columns = marks(pairs), range(len(COLUMNS))
    cells = {place: f"{np.median(a) / np.median(b):.3f} {marked[place]}" for place, (a, b) in pairs.items()}
    lines = [[*title, *(cells[row, column] for column in columns)] for row, title in enumerate(titles)]
    totals = [tally(marked[row, column] for row in range(len(titles))) for column in columns]
    lines.append(["+ / - / =", "", "", *totals])
    header = ["problem", "objectives", "constraints", *COLUMNS]
    show(f"Median of {runs} runs, as a multiple of NSGA-II's: {LEGEND}", header, lines)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
