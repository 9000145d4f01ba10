import csv
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from pymoo.algorithms.moo.cmopso import CMOPSO
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.core.repair import Repair
from pymoo.util.ref_dirs import get_reference_directions

from mofalr import (
    Algorithm,
    Generation,
    InputError,
    Problem,
    Sizes,
    declare,
    get_problem,
    minimize,
    play,
    register,
    score,
    steps,
)
from mofalr.cli import main
from tests.support.harness import ROOT

EXAMPLES = [word for path in sorted((ROOT / "examples").glob("*.py")) for word in ("--plugin", str(path))]
DIRECTIONS = get_reference_directions("das-dennis", 2, n_partitions=11)
MINE = """from mofalr import Problem, register
def f(x):
    return x[0], 1 / float(x[1] > -1) - x[0] + x[1]
register(Problem(f, [0, 0], [1, 1], name="mine"), evaluations=100, population=10)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_examples_work_in_run_score_and_bench(capsys):
    run = ["run", "suspension", "--algorithm", "de", "--set", "weight=0.7", "--evaluations", "60", "--workers", "2"]
    assert main([*EXAMPLES, *run, "--out", "x.csv", "--json"]) == 0
    assert main(["score", "x.csv", "--problem", "suspension", "--json", *EXAMPLES]) == 0
    ran, scored = map(json.loads, capsys.readouterr().out.splitlines())
    assert ran["evaluations"] == 60 and ran["hv"] == scored["hv"] > 0.5
    bench = ["bench", "--problems", "DTLZ2", "--algorithms", "de,nsga-iii", "--runs", "1", "--evaluations", "3000"]
    assert main([*bench, "--jobs", "1", "--out", "runs.csv", *EXAMPLES]) == 0
    rows = list(csv.DictReader(Path("runs.csv").open()))  # noqa: SIM115
    assert [row["population"] for row in rows] == ["200", "91"]
    for row in rows:
        here = score(minimize("DTLZ2", row["algorithm"], evaluations=3000), "DTLZ2").igd
        assert float(row["igd"]) == pytest.approx(here) and here < 0.4


def test_an_edited_plugin_gets_no_old_results(capsys):
    def reused(source):
        Path("mine.py").write_text(source)
        assert main(["bench", "--plugin", "mine.py", "--problems", "mine", "--runs", "1", "--jobs", "1"]) == 0
        return capsys.readouterr().err.rpartition("(")[2].split()[0]

    assert [reused(source) for source in (MINE, MINE, MINE + "# version 2")] == ["0", "2", "0"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("def f(x):", "def f(x)", "mine.py, line 2: SyntaxError"),
        ("import Problem", "import Problm", "mine.py, line 1: ImportError"),
        ("> -1", "< 0.9", "mine.py, line 3: ZeroDivisionError"),
        ("return x[0],", "return", "mine.py, line 4: Your objective function returned"),
        ('"mine"', '"zdt1"', "mine.py, line 4: The name 'zdt1' is taken by mofalr"),
        ("register(Problem(f", "print(Problem(f", "mine.py, line 4: TypeError"),
        ("register(P", "if __name__ == '__main__': register(P", "mine.py registers nothing"),
        ("def f", "raise SystemExit(3)\ndef f", "mine.py, line 2: SystemExit"),
    ],
)
def test_a_fault_is_told_with_its_file_and_line(old, new, message, capsys):
    Path("mine.py").write_text(MINE.replace(old, new))
    assert main(["run", "mine", "--plugin", "mine.py"]) == 2
    told = capsys.readouterr().err
    assert message in told and "Traceback" not in told


def test_a_fault_in_a_worker_is_told_so_too(capsys):
    Path("mine.py").write_text(
        MINE.replace("> -1", "< 0.9").replace('name="mine"', 'name="mine", front=[[0, 1], [1, 0]]')
    )
    assert main(["run", "mine", "--plugin", "mine.py", "--workers", "2"]) == 2
    assert main(["bench", "--plugin", "mine.py", "--problems", "mine", "--algorithms", "smpso", "--runs", "1"]) == 1
    assert capsys.readouterr().err.count("mine.py, line 3: ZeroDivisionError") == 2


@pytest.mark.parametrize(
    "make",
    [NSGA2, SMSEMOA, SPEA2, GDE3, *(lambda kind=kind: kind(DIRECTIONS) for kind in (NSGA3, MOEAD, RVEA, CTAEA))],
)
def test_pymoos_algorithms_run_under_our_budget_seed_and_counting(make):
    register(make(), name="theirs")
    seen, zdt = [], get_problem("ZDT1", 5)
    problem = Problem(
        lambda X: seen.extend(X) or zdt.evaluate(X), zdt.lower, zdt.upper, vectorized=True, step=[0, 0.1, 0, 0, 0]
    )
    settings = {"population": 12, "evaluations": 605}
    first, *_, last = steps(problem, "theirs", **settings)
    assert len(seen) == last.evaluations == 605 and len(last.F) <= 12
    np.testing.assert_array_equal(last.F, zdt.evaluate(last.X))
    np.testing.assert_array_equal(first.X, next(steps(problem, "nsga-ii", **settings)).X)
    again, other = (minimize(problem, "theirs", seed=seed, **settings).X for seed in (1, 2))
    assert np.array_equal(again, last.X) and not np.array_equal(other, last.X)
    assert score(last, zdt).igd < 0.6 * score(first, zdt).igd


def test_a_pymoo_algorithm_with_constraints_undefined_points_and_a_checkpoint():
    register(SMSEMOA())
    problem = Problem(lambda x: None if x[0] > 0.8 else x, [0, 0], [1, 1], constraints=lambda x: 1 - x.sum())
    settings = {"population": 10, "evaluations": 300}
    minimize(problem, "smsemoa", checkpoint="a", seconds=0, **settings)
    result = minimize(problem, "smsemoa", checkpoint="a", **settings)
    assert result.feasible and result.undefined and (result.F.sum(axis=1) < 1.1).all()
    np.testing.assert_array_equal(result.X, minimize(problem, "smsemoa", **settings).X)


def test_pymoos_repair_applies_to_the_first_population_too():
    class Shares(Repair):
        def _do(self, problem, X, **keywords):
            return X / X.sum(axis=1, keepdims=True)

    register(NSGA2(repair=Shares()), name="theirs")
    history = minimize(get_problem("ZDT1", 3), "theirs", population=10, evaluations=35, history=True).history
    np.testing.assert_allclose(history.x1 + history.x2 + history.x3, np.ones(35))


def test_an_algorithm_that_a_seed_does_not_repeat_is_named_as_the_cause():
    register(CMOPSO(elite_size=4))
    settings = {"problem": Problem(lambda x: (x[0], 1 - x[0]), [0], [1]), "algorithm": "cmopso", "population": 20}
    minimize(checkpoint="a", evaluations=200, **settings)
    with pytest.raises(InputError, match="cmopso draws random numbers of its own, so a seed does not repeat"):
        minimize(checkpoint="a", evaluations=200, **settings)
    with pytest.raises(InputError, match="A seed does not repeat the runs of this algorithm"):
        play(evaluations=200, **settings)


def lazy(task, p, rng):
    yield Generation(first := task.sample(p.population, rng), first)


def idle(task, p, rng):
    first = task.sample(p.population, rng)
    while True:
        yield Generation(first, first)


@pytest.mark.parametrize(
    ("search", "message"),
    [
        (lazy, "after 100 of 50,000"),
        (idle, "no evaluation in"),
        (lambda task, p, rng: task.sample(5, rng), "must yield"),
        (lambda task, p, rng: iter([task.sample(5, rng)]), r"yield Generation\(population"),
        (lambda task, p, rng: task.evaluate(task.lower), r"shape \(n, 30\)"),
    ],
)
def test_an_algorithm_that_breaks_the_rules_is_told(search, message):
    register(Algorithm("mine", "Mine", search))
    with pytest.raises(InputError, match=message):
        minimize("ZDT1", "mine")


def test_what_cannot_be_registered():
    class Undecorated(Sizes):
        weight: float = declare(0.5, "Weight")

    @dataclass(frozen=True)
    class Outside(Sizes):
        weight: float = declare(5.0, "Weight")

    for thing, message in [
        (NSGA2, "not a class"),
        (lazy, "Wrap a function"),
        (Algorithm("a,b", "Mine", lazy), "not contain a comma"),
        (Algorithm("mine", "Mine", lazy, Undecorated()), "@dataclass"),
        (Algorithm("mine", "Mine", lazy, Outside()), "weight must be a number from 0 to 1"),
    ]:
        with pytest.raises(InputError, match=message):
            register(thing)
