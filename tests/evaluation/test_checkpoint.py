import os
import subprocess
import sys
import time

import numpy as np
import pytest

from mofalr import InputError, Problem, get_problem, minimize
from mofalr.algorithms import ALGORITHMS
from mofalr.evaluation import journal
from tests.support.algorithms import MODEL_FREE

SMALL = {"population": 10, "archive": 10, "evaluations": 120}


class Wells:
    """It counts its calls, and one of them is interrupted."""

    def __init__(self, stop_at=0, centre=1.0):
        self.calls, self.centre = [-stop_at], centre
        self.problem = Problem(self, [-2, -2, 0], [2, 2, 5], step=[0, 0, 1], constraints=lambda x: x[0] - 1.5)

    def __call__(self, x):
        self.calls[0] += 1
        if self.calls[0] == 0:
            raise KeyboardInterrupt
        values = {"near": (x**2).sum(), "far": ((x - self.centre) ** 2).sum()}
        return None if x[1] > 1 else values


def same(a, b):
    parts = (np.array_equal(getattr(a, name), getattr(b, name)) for name in ("X", "F", "violation"))
    return all(parts) and (a.evaluations, a.undefined, a.warnings) == (b.evaluations, b.undefined, b.warnings)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.ckpt"


def interrupted(path, stop_at=50, name="mofa-lr-plus", **settings):
    with pytest.raises(KeyboardInterrupt):
        minimize(Wells(stop_at).problem, name, checkpoint=path, **SMALL | settings)
    return path.read_bytes()


@pytest.mark.parametrize("name", [name for name in MODEL_FREE if ALGORITHMS[name].handles_constraints])
def test_every_algorithm_ends_as_an_unbroken_run_and_repeats_only_the_call_under_way(name, path):
    unbroken = minimize(Wells().problem, name, history=True, **SMALL)
    for stop_at in (3, 41):
        interrupted(path, stop_at, name)
    last = Wells()
    resumed = minimize(last.problem, name, checkpoint=path, history=True, **SMALL)
    assert same(resumed, unbroken) and resumed.history.equals(unbroken.history) and last.calls == [120 - 2 - 40]
    assert same(
        minimize(Wells(stop_at=1).problem, name, checkpoint=path, **SMALL), minimize(Wells().problem, name, **SMALL)
    )


def test_a_matrix_function_resumes_too(path):
    A, batches = np.random.default_rng(0).normal(size=(30, 2)), []

    def f(X):
        batches.append(len(X[:, 0]))
        if len(batches) == 9:
            raise KeyboardInterrupt
        return np.sin(X @ A)

    with pytest.raises(KeyboardInterrupt):
        minimize(Problem(f, [0] * 30, [1] * 30), "nsga-ii", checkpoint=path, **SMALL)
    resumed, unbroken = (
        minimize(Problem(f, [0] * 30, [1] * 30), "nsga-ii", checkpoint=at, **SMALL) for at in (path, None)
    )
    assert same(resumed, unbroken)


def test_named_values_keep_their_order_when_a_later_call_has_another(path):
    def f(x):
        return {"a": x[0], "b": 9 - x[0]} if x[0] < 0.5 else {"b": 9 - x[0], "a": x[0]}

    whole = minimize(Problem(f, [0], [1]), "nsga-ii", **SMALL)
    for _ in range(8):
        minimize(Problem(f, [0], [1]), "nsga-ii", checkpoint=path, seconds=0, **SMALL)
    assert same(minimize(Problem(f, [0], [1]), "nsga-ii", checkpoint=path, **SMALL), whole)


@pytest.mark.parametrize("undefined", [None, (np.nan, np.nan)])
def test_a_run_whose_first_point_is_undefined_is_the_same_with_a_checkpoint(undefined, path):
    problem = Problem(lambda x: undefined if x[0] > 0.4 else (x[0], 1 - x[0] + x[1]), [0, 0], [1, 1])
    plain, first, again = (minimize(problem, "dmopso", checkpoint=at, **SMALL) for at in (None, path, path))
    assert same(first, plain) and same(again, plain) and not journal.read_journal(path).evaluations().is_defined[0]


def test_a_torn_end_is_survived_wherever_it_is_torn(path):
    content, whole = interrupted(path), minimize(Wells().problem, "mofa-lr-plus", **SMALL)
    cuts = [0, 7, 21, 30, 400, *range(len(content) - 90, len(content), 9)]
    for torn in [*(content[:cut] for cut in cuts), content + bytes(64), content + b"MROW\xff garbage"]:
        path.write_bytes(torn)
        assert same(minimize(Wells().problem, "mofa-lr-plus", checkpoint=path, **SMALL), whole)
        assert len(journal.read_journal(path).evaluations()) == 120


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seed": 2}, "seed was 1, and is now 2"),
        ({"evaluations": 200}, "evaluations was 120"),
        ({"gamma": 3}, "gamma was 1.0"),
        ({"algorithm": "nsga-ii"}, "algorithm was mofa-lr-plus"),
        ({"start": [[0, 0, 0]]}, "differs in start"),
        ({"problem": get_problem("ZDT1")}, "problem was Problem, and is now ZDT1"),
        ({"problem": Wells(centre=1.01).problem}, "another problem: f.centre has changed"),
    ],
)
def test_another_runs_checkpoint_is_refused_and_left_alone(change, message, path):
    content = interrupted(path)
    with pytest.raises(InputError, match=message):
        minimize(**{"problem": Wells().problem, "algorithm": "mofa-lr-plus", "checkpoint": path} | SMALL | change)
    assert path.read_bytes() == content


def test_edits_are_noticed_in_code_helpers_and_data(path):
    def problem(source):
        space = {"np": np, "__name__": "__main__"}
        exec(source, space)
        return Problem(space["f"], [0], [1])

    source = "DATA = {'k': np.ones(2)}\ndef g(x): return 2 * x\ndef f(x): return g(x[0]), DATA['k'].sum() - x[0]"
    first = minimize(problem(source), "nsga-ii", checkpoint=path, **SMALL)
    assert same(minimize(problem("# A comment\n\n" + source), "nsga-ii", checkpoint=path, **SMALL), first)
    for old, new in [("2 * x", "3 * x"), ("2 * x", "2 + x"), ("ones(2)", "ones(3)"), (" - x[0]", " / x[0]")]:
        with pytest.raises(InputError, match="another problem"):
            minimize(problem(source.replace(old, new)), "nsga-ii", checkpoint=path, **SMALL)
    with pytest.warns(UserWarning, match="f.g has changed.*same values"):  # as when a crash has been mended
        minimize(problem(source.replace("2 * x", "x + x")), "nsga-ii", checkpoint=path, **SMALL)


def test_other_files_are_never_written_to(path):
    content = interrupted(path)
    damaged = content[:-400] + b"x" + content[-399:]
    newer = content.replace(b"checkpoint 1", b"checkpoint 2")
    for other, message in [
        (b"x1,x2\n", "is not a checkpoint"),
        (newer, "newer mofalr"),
        (damaged, "damaged before its end"),
    ]:
        path.write_bytes(other)
        with pytest.raises(InputError, match=message):
            minimize(Wells().problem, "mofa-lr-plus", checkpoint=path, **SMALL)
        assert path.read_bytes() == other
    assert minimize(Wells().problem, "nsga-ii", start=path, **SMALL).feasible


def test_a_run_that_takes_another_course_is_refused(path, monkeypatch):
    interrupted(path)
    monkeypatch.setattr("mofalr.algorithms.mofa_lr.equations.levy_sigma", lambda phi: 0.5)
    with pytest.raises(InputError, match="chose a different design at evaluation"):
        minimize(Wells().problem, "mofa-lr-plus", checkpoint=path, **SMALL)


def test_a_full_disk_costs_only_the_checkpoint(path, monkeypatch):
    def full(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(journal.Journal, "add_rows", full)
    with pytest.warns(UserWarning, match="could not be written.*No space"):
        assert minimize("ZDT1", checkpoint=path, **SMALL).evaluations == 120


PROGRAM = """
import os, sys, time, mofalr
def f(x):
    os.write(os.open("calls", os.O_WRONLY | os.O_APPEND | os.O_CREAT), b".")
    time.sleep(0.001)
    return x[0], 1 + x[1] - x[0] ** 0.5
problem = mofalr.Problem(f, [0, 0], [1, 1])
result = mofalr.minimize(problem, "mofa-lr-plus", population=20, evaluations=700, checkpoint=sys.argv[1])
print(result.F.tobytes().hex())
"""


def test_a_process_that_is_killed_ten_times_ends_as_an_unbroken_one(tmp_path):
    command, calls = [sys.executable, "-c", PROGRAM], tmp_path / "calls"
    unbroken = subprocess.check_output([*command, "whole.ckpt"], cwd=tmp_path)
    calls.write_bytes(b"")
    for count in np.random.default_rng(0).integers(1, 45, 10):
        wanted, process = calls.stat().st_size + count, subprocess.Popen([*command, "run.ckpt"], cwd=tmp_path)
        while calls.stat().st_size < wanted and process.poll() is None:
            time.sleep(0.001)
        process.kill()
        process.wait()
    assert subprocess.check_output([*command, "run.ckpt"], cwd=tmp_path) == unbroken
    assert 700 <= calls.stat().st_size <= 710


@pytest.mark.skipif(os.name == "nt", reason="one process cannot stand for two there")
def test_two_runs_cannot_share_a_checkpoint(path):
    held = journal.Journal(path)
    code = f"import mofalr; mofalr.minimize('ZDT1', checkpoint={str(path)!r})"
    assert "Another run is using" in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    held.close()
