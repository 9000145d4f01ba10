"""known=: results that the user has are never paid for again."""

import pickle

import numpy as np
import pandas as pd
import pytest

from mofalr import InputError, Problem, minimize, parse_problem, play, steps
from mofalr.algorithms import ALGORITHMS
from mofalr.cli import main

pytestmark = pytest.mark.filterwarnings("ignore:.*(budget|origin)")
SMALL = {"population": 6, "evaluations": 12}
NAMES = {"variable_names": ["a", "n"], "objective_names": ["cost", "gain"], "maximize": [False, True]}


def rig(step=(0, 1), is_constrained=True, **more):
    calls = []

    def f(x):
        calls.append(tuple(x))
        return None if x[1] == 3 else (x[0] + x[1], x[0] * (x[1] + 1))

    limit = (lambda x: x[0] + x[1] - 6) if is_constrained else None
    return Problem(f, [0, 0], [4, 5], step=step, constraints=limit, vectorized=False, **NAMES | more), calls


def front_of(history):
    rows = history.dropna().query("violation == 0")[["cost", "gain"]].to_numpy()
    return {(c, g) for c, g in rows if not any(d <= c and h >= g and (d, h) != (c, g) for d, h in rows)}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_extends_a_run_without_repeating_it(algorithm):
    problem, calls = rig(is_constrained=ALGORITHMS[algorithm].handles_constraints)
    first = minimize(problem, "nsga-ii", population=10, evaluations=200, history=True)
    before, budget = set(calls), 2 if ALGORITHMS[algorithm].uses_models else 30
    calls.clear()
    second = minimize(problem, algorithm, known=first, population=10, archive=300, evaluations=budget)
    assert second.evaluations == len(calls) == budget and not before & set(calls)
    assert second.history.evaluation.tolist() == [0] * 200 + list(range(1, budget + 1))
    found, earlier = set(map(tuple, second.F)), set(map(tuple, first.history[["cost", "gain"]].to_numpy()))
    assert front_of(second.history) & earlier <= found and second.feasible


@pytest.mark.parametrize("way", ["result", "pickled", "frame", "file", "checkpoint"])
def test_a_run_is_extended_again_and_again(way, tmp_path):
    known, every = None, []
    for k in range(3):
        problem, calls = rig()
        path, table = tmp_path / f"{k}.ckpt", tmp_path / f"{k}.csv"
        result = minimize(problem, "mofa-lr-plus", known=known, history=True, checkpoint=path, **SMALL)
        result.history.to_csv(table, index=False)
        forms = {"result": result, "frame": result.history, "file": table, "checkpoint": path}
        known, every = forms.get(way) if way in forms else pickle.loads(pickle.dumps(result)), every + calls
    assert len(set(every)) == len(every) == 36
    assert list(map(tuple, result.history[["a", "n"]].to_numpy())) == every
    assert result.history.cost.isna().any() and set(map(tuple, result.F)) <= front_of(result.history)


def test_a_checkpoint_goes_on_only_with_the_same_known_results(tmp_path):
    problem, calls = rig()
    table = minimize(problem, "nsga-ii", history=True, **SMALL).history
    options = {"known": table, "checkpoint": tmp_path / "run.ckpt", "population": 6, "evaluations": 18}
    whole = minimize(problem, "nsga-ii", **options | {"checkpoint": None})
    calls.clear()
    run = steps(problem, "nsga-ii", **options)
    assert [next(run).evaluations, next(run).evaluations] == [0, 6]
    run.close()
    assert np.array_equal(minimize(problem, "nsga-ii", **options).F, whole.F) and len(calls) == 18
    with pytest.raises(InputError, match="differs in known"):
        minimize(problem, "nsga-ii", **options | {"known": table[:9]})
    with pytest.raises(InputError, match="two different files"):
        minimize(problem, "nsga-ii", **options | {"known": options["checkpoint"]})


def test_workers_and_the_player_give_the_same_run():
    from concurrent.futures import ThreadPoolExecutor

    problem, _ = rig()
    options = {"known": minimize(problem, "nsga-ii", history=True, **SMALL), **SMALL}
    alone = minimize(problem, "mofa-lr-plus", **options).F
    with ThreadPoolExecutor(2) as pool:
        assert np.array_equal(minimize(problem, "mofa-lr-plus", workers=pool, **options).F, alone)
    assert np.array_equal(play(problem, "mofa-lr-plus", **options).result.F, alone)


@pytest.mark.parametrize("algorithm", ["mofa-lr-plus", "moead-acd", "mofa-lr-gp"])
def test_a_small_space_is_used_up_once(algorithm):
    problem, calls = rig(step=1)
    first = minimize(problem, "nsga-ii", population=9, evaluations=29, history=True)
    second = minimize(problem, algorithm, known=first, population=10, evaluations=50)
    third = minimize(problem, algorithm, known=second, population=10, evaluations=50)
    assert (second.evaluations, third.evaluations, len(set(calls)), len(calls)) == (1, 0, 30, 30)
    assert set(map(tuple, third.F)) == front_of(third.history) and "Every design" in third.warnings[-1]


def test_designs_to_start_from_that_are_known_or_under_way_are_not_evaluated():
    problem, calls = rig()
    table = pd.DataFrame({"a": [1, 2, 3], "n": 1, "cost": [2, None, "failed"], "gain": [2, None, None], "violation": 0})
    with pytest.warns(UserWarning, match="counts as under way"):
        minimize(problem, "nsga-ii", known=table, start=[[1, 1], [2, 1], [3, 1], [4, 1]], **SMALL)
    assert calls[0] == (4, 1) and not {(1, 1), (2, 1), (3, 1)} & set(calls)


def test_a_time_limit_keeps_the_known_results():
    problem, _ = rig()
    table = {"a": [1.0], "n": [1], "cost": [-9.0], "gain": [99.0], "violation": [0]}
    assert minimize(problem, "nsga-ii", known=table, seconds=1e-9, **SMALL).F.tolist() == [[-9, 99]]


def test_named_values_keep_their_order():
    def make(order):
        return Problem(lambda x: {name: x[0] if name == "up" else -x[0] for name in order}, [0], [1], vectorized=False)

    first = minimize(make(("up", "down")), "nsga-ii", history=True, **SMALL)
    with pytest.warns(UserWarning, match="f.order has changed"):
        second = minimize(make(("down", "up")), "nsga-ii", known=first, **SMALL)
    assert (second.history.up == second.history.x1).all()


FILE = "[variables]\na = [0, 4]\nb = [0, 4]\n[minimize]\nup = 'a'\ndown = 'b - a'\n[constraints]\nc = 'a <= 4'"


def test_results_of_another_problem_are_refused(tmp_path):
    problem, _ = rig()
    result = minimize(problem, "nsga-ii", history=True, checkpoint=tmp_path / "run.ckpt", **SMALL)
    others = {
        "which objectives are maximised": rig(maximize=False)[0],
        "its variables": rig(variable_names=["n", "a"])[0],
        "whether it has constraints": rig(is_constrained=False)[0],
        "the code of f differs": Problem(lambda x: x, [0, 0], [4, 5], constraints=lambda x: -1, **NAMES),
    }
    for reason, other in others.items():
        for known in (result, tmp_path / "run.ckpt"):
            with pytest.raises(InputError, match=f"another problem.*{reason}"):
                minimize(other, "nsga-ii", known=known, **SMALL)
    with pytest.raises(InputError, match="does not say which rows meet them"):
        minimize(problem, "nsga-ii", known=result.table(), **SMALL)
    with pytest.raises(InputError, match="no history"):
        minimize(problem, "nsga-ii", known=minimize(problem, "nsga-ii", **SMALL), **SMALL)
    with pytest.raises(InputError, match="named columns"):
        minimize(problem, "nsga-ii", known=result.X, **SMALL)
    zdt2 = minimize("ZDT2", "nsga-ii", history=True, **SMALL)
    for name, known in [("ZDT1", zdt2), ("ZDT1", zdt2.history), ("ZDT4", zdt2.history)]:
        with pytest.raises(InputError, match="another problem"):
            minimize(name, "nsga-ii", known=known, **SMALL)


def test_an_edited_problem_file_judges_the_results_anew():
    result = minimize(parse_problem(FILE), "nsga-ii", history=True, **SMALL)
    for known in (result, result.history):
        stricter = minimize(parse_problem(FILE.replace("<= 4", "<= 1")), "nsga-ii", known=known, **SMALL)
        assert stricter.feasible and stricter.X[:, 0].max() <= 1 < result.X[:, 0].max()
        with pytest.raises(InputError, match="formulas give different results"):
            minimize(parse_problem(FILE.replace("b - a", "9 - a")), "nsga-ii", known=known, **SMALL)
    with pytest.warns(UserWarning, match="left out"):
        narrower = minimize(parse_problem(FILE.replace("a = [0, 4]", "a = [0, 2]")), "nsga-ii", known=result, **SMALL)
    assert narrower.history.a.max() <= 2


def test_the_command_line(tmp_path, capsys):
    run = ["run", "RE21", "--algorithm", "nsga-ii", "--population", "6"]
    first, second = str(tmp_path / "first.xlsx"), str(tmp_path / "second.csv")
    assert main([*run, "--evaluations", "12", "--history", first]) == 0
    assert main([*run, "--evaluations", "3", "--known", first, "--history", second]) == 0
    assert "12 rows: 12 finished, 0 under way, 0 failed" in capsys.readouterr().err
    assert pd.read_csv(second).evaluation.tolist() == [0] * 12 + [1, 2, 3]
    assert main([*run, "--known", second, "--out", second]) == 2 and len(pd.read_csv(second)) == 15
