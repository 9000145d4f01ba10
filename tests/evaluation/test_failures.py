"""Functions that hang, die, exit, print, move away or start other programs."""

import json
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from pymoo.core.problem import ElementwiseProblem

from mofalr import Algorithm, Generation, InputError, Problem, Sizes, declare, minimize, register, steps
from mofalr.cli import main
from mofalr.evaluation import pace

BOX = [0, 0], [1, 1]
HANGS, DIES = [0.5, 0.5], [0.25, 0.25]
SMALL = {"algorithm": "nsga-ii", "population": 6, "evaluations": 18, "history": True}
posix = pytest.mark.skipif(os.name == "nt", reason="the simulator is a shell command")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def simulated(seconds=0):
    """A function that starts a simulator, through a shell that leaves at once. Workers get it by value."""

    def f(x):
        if x.tolist() in (HANGS, DIES):
            subprocess.run("sleep 60 & echo $! >> simulators", shell=True)
            time.sleep(seconds) if x.tolist() == HANGS else os._exit(1)
        return x[0], 1 - x[0] + x[1]

    return f


def have_ended(count):
    started = [int(pid) for pid in Path("simulators").read_text().split()]
    for _ in range(100):
        processes = [each for each in psutil.process_iter(["status"]) if each.pid in started]
        if not (left := [each for each in processes if each.info["status"] != psutil.STATUS_ZOMBIE]):
            break
        time.sleep(0.02)
    for process in left:
        process.kill()
    return len(started) == count and not left


@posix
def test_a_call_that_hangs_or_dies_has_failed_and_is_not_tried_again():
    problem = Problem(simulated(60), *BOX, equalities=lambda x: 0.0 * x[0])
    settings = SMALL | {"start": [HANGS, [0.1, 0.1], DIES], "checkpoint": "a"}
    with pytest.warns(UserWarning, match=r"2 designs failed.*\[0.5, 0.5\].*timeout of 0.5.*\[0.25, 0.25\].*died"):
        result = minimize(problem, timeout=0.5, workers=2, **settings)
        again = minimize(problem, **settings)  # in this process, which a second try would end
    assert (result.evaluations, result.undefined, len(result.warnings)) == (18, 2, 2) and result.feasible
    assert result.history.f1.isna().tolist() == [True, False, True] + [False] * 15
    assert again.history.equals(result.history) and again.warnings == result.warnings and have_ended(2)


def test_of_a_matrix_only_the_row_at_fault_fails():
    def f(X):
        return os._exit(1) if (X[:, 0] == DIES[0]).any() else X

    with pytest.warns(UserWarning, match=r"1 design failed.*\[0.25, 0.25\]"):
        history = minimize(Problem(f, *BOX), timeout=60, start=[HANGS, DIES], **SMALL).history
    assert len(history) == 18 and history.index[history.f1 != history.x1].tolist() == [1]


@posix
def test_the_time_limit_ends_a_call_and_its_simulator(monkeypatch):
    def clock():
        return 7200 * (Path("simulators").exists() and bool(Path("simulators").read_text()))

    monkeypatch.setattr(pace, "time", SimpleNamespace(monotonic=clock))
    run = steps(Problem(simulated(60), *BOX), start=[[0.1, 0.1], HANGS], timeout=60, seconds=3600, **SMALL)
    result = next(run)
    assert (result.evaluations, result.undefined) == (1, 0) and "time limit" in result.warnings[0] and have_ended(1)


@posix
def test_ctrl_c_ends_the_simulator_of_a_call_in_this_process():
    def f(x):
        simulated()(np.array(HANGS))
        raise KeyboardInterrupt

    with subprocess.Popen(["sleep", "60"]) as other:
        with pytest.raises(KeyboardInterrupt):
            minimize(Problem(f, *BOX), **SMALL)
        is_spared = other.poll() is None
        other.kill()
    assert have_ended(1) and is_spared


def test_where_a_call_cannot_be_ended_a_timeout_is_refused():
    with ThreadPoolExecutor(1) as threads, pytest.raises(InputError, match=r"executor.*workers=4"):
        minimize("ZDT1", workers=threads, timeout=1)
    with pytest.raises(InputError, match="elementwise_runner"):
        minimize(ElementwiseProblem(n_var=2, n_obj=2, xl=0, xu=1, elementwise_runner=map), "nsga-ii", timeout=1)
    with pytest.raises(InputError, match="timeout must be a number"):
        minimize("ZDT1", timeout=0)


def test_an_algorithm_keeps_a_parameter_that_is_named_timeout():
    @dataclass(frozen=True)
    class Params(Sizes):
        timeout: int = declare(1, "Patience", high=9)

    def search(task, p, rng):
        yield Generation(first := task.sample(task.left, rng), first[: p.timeout])

    register(Algorithm("mine", "Mine", search, Params()))
    assert [len(minimize("ZDT1", "mine", evaluations=100, **given).F) for given in ({}, {"timeout": 0})] == [1, 0]


@pytest.mark.parametrize("f", [lambda x: sys.exit(), lambda X: sys.exit(X[:, 0].size)])
def test_an_exit_is_an_error_that_names_the_design(f):
    with pytest.raises(InputError, match=r"Your objective function called sys.exit\(.*\) at x = \[0.5, 0.5\]"):
        minimize(Problem(f, *BOX), start=[HANGS], **SMALL)


def test_a_checkpoint_stays_locked_when_this_process_opens_it_again():
    run = steps("ZDT1", checkpoint="a", **SMALL)
    next(run)
    shutil.copy("a", "b")
    with pytest.raises(InputError, match="Another run is using"):
        minimize("ZDT1", checkpoint="a", **SMALL)
    run.close()
    assert minimize("ZDT1", checkpoint="a", **SMALL).evaluations == 18


PLUGIN = """import os, subprocess, sys, time
from mofalr import Problem, register
def f(x):
    BODY
    return x[0], 1 - x[0] + x[1]
register(Problem(f, [0, 0], [1, 1], name="mine"), evaluations=20, population=10)
"""


def command(body, *flags):
    Path("mine.py").write_text(PLUGIN.replace("BODY", body))
    return main(["run", "mine", "--plugin", "mine.py", "--json", *flags])


def test_outputs_land_where_they_were_asked_for(tmp_path):
    (tmp_path / "case").mkdir()
    assert command(f"os.chdir({str(tmp_path / 'case')!r})", "--out=a.csv", "--history=b.csv", "--checkpoint=c") == 0
    assert {"a.csv", "b.csv", "c"} <= set(os.listdir(tmp_path)) and not os.listdir(tmp_path / "case")  # noqa: PTH208


def test_what_a_function_prints_stays_out_of_the_json(capfd):
    assert command("print('by Python'); os.write(1, b'by a program')") == 0
    output, error = capfd.readouterr()
    assert json.loads(output)["evaluations"] == 20 and "by Python" in error and "by a program" in error


def test_the_command_tells_of_an_exit(capsys):
    assert command("sys.exit()") == 2
    assert "mine.py, line 4: Your objective function called sys.exit(None) at x = [" in capsys.readouterr().err


def test_the_commands_timeout_also_covers_the_call_that_counts_the_objectives(capsys):
    Path("start.csv").write_text("x1,x2\n0.1,0.2\n0.5,0.5\n")
    body = f"assert os.getpid() != {os.getpid()}; x[0] == x[1] == 0.5 and time.sleep(60)"
    assert command(body, "--timeout=0.5", "--start=start.csv", "--algorithm=nsga-ii") == 0
    output, error = capsys.readouterr()
    assert json.loads(output)["failed"] == 1 and "1 design failed" in error
