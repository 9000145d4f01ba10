"""A program written against release 1.0.0. It must keep running as it is: never edit it to make a test pass."""

import numpy as np

from mofalr import InputError, Problem, Result, Score, get_problem, minimize, parse_problem, score, steps

SMALL = {"seed": 2, "evaluations": 120, "population": 12, "archive": 12}
PRESETS = ["mofa-lr", "mofa-lr-literal", "mofa-lr-plus"]
RIVALS = ["mofa", "monsfa", "cfmofa", "hvma-m", "mopso-cd", "smpso", "dmopso", "nmpso", "mmopso", "nsls", "nsga-ii"]
RIVALS += ["nsga-ii-sdr", "top", "moead-acd"]

problem = get_problem("zdt2", variables=4)
assert (problem.name, problem.n_variables, problem.n_objectives, problem.front.shape[1]) == ("ZDT2", 4, 2, 2)
assert problem.lower.tolist() == [0] * 4 and problem.upper.tolist() == [1] * 4
for algorithm in PRESETS + RIVALS:
    result = minimize(problem, algorithm=algorithm, **SMALL)
    assert isinstance(result, Result) and np.allclose(problem.evaluate(result.X), result.F)
    assert result.feasible and result.evaluations <= 120 and result.undefined == 0 and result.warnings == []
assert np.array_equal(list(steps(problem, **SMALL))[-1].F, minimize(problem, "mofa-lr", **SMALL).F)

by_point = Problem(
    lambda x: (x[0] + x[1] ** 2, 3 * x[0]),
    [0, -1],
    [4, 1],
    constraints=lambda x: x[0] - 3,
    maximize=[False, True],
    scale_objectives=True,
    name="Mine",
    variable_names=["size", "offset"],
    objective_names=["cost", "yield"],
)
result = minimize(by_point, **SMALL)
assert np.allclose(result.F[:, 1], 3 * result.X[:, 0]) and 2 < result.X[:, 0].max() <= 3
assert not result.violation.any() and by_point.violation(np.array([[3.5, 0.0]])).tolist() == [0.5]

by_matrix = Problem(lambda X: np.column_stack([X[:, 0], 1 - X[:, 0]]), [0], [1], vectorized=True, front=np.eye(2))
found = score([[0, 1], [1, 1]], by_matrix)
assert isinstance(found, Score) and found.points == 1 and np.allclose([found.igd, found.hv], [0.5**0.5, 1 / 11])
assert score([[0, 1], [1, 1]], front=np.eye(2)) == found

typed = parse_problem('[variables]\nx = [0, 2]\n[minimize]\nnear = "x^2"\n[maximize]\nfar = "3 * x"')
assert typed.evaluate(np.array([[2.0]])).tolist() == [[4, 6]]

try:
    minimize("ZDT1", gamma=-1)
except InputError as error:
    assert isinstance(error, ValueError)
    print("as in 1.0.0")
