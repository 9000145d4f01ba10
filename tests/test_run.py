import json
import socket

import numpy as np
import pytest

from mofalr import InputError, Problem, get_problem, minimize, parse_problem, score, steps
from mofalr.cli import main


def two_wells(X):
    return np.column_stack([(X**2).sum(axis=1), ((X - 2) ** 2).sum(axis=1)])


def test_runs_do_not_disturb_each_other():
    alone = minimize("ZDT1", seed=3, evaluations=2_000)
    together = zip(steps("ZDT1", seed=3, evaluations=2_000), steps("ZDT1", seed=3, evaluations=2_000), strict=True)
    for result in list(together)[-1]:
        np.testing.assert_array_equal(result.X, alone.X)
    assert not np.array_equal(minimize("ZDT1", seed=4, evaluations=2_000).F, alone.F)


def test_the_result_is_what_the_problem_gives():
    result = minimize(get_problem("DTLZ2"), evaluations=3_000, archive=40)
    assert (len(result.X), result.evaluations, result.feasible) == (40, 3_000, True)
    np.testing.assert_allclose(get_problem("DTLZ2").evaluate(result.X), result.F)


def test_variables_too_far_apart_to_attract_still_work():
    problem = Problem(lambda X: two_wells((X - 1_500) / 400), [1_000] * 3, [3_000] * 3)
    assert minimize(problem, "mofa-lr", evaluations=5_000).F.min(axis=0).max() < 0.5


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"gamma": -1}, "gamma must be a number from 0 to 100, not -1"),
        ({"gamma": float("nan")}, "gamma must be"),
        ({"alpha": True}, "alpha must be"),
        ({"population": 2_001}, "population must be a whole number from 2 to 2,000"),
        ({"population": 10.5}, "population must be"),
        ({"archive": 2_001}, "archive must be"),
        ({"evaluations": 10**7 + 1}, "10,000,000"),
        ({"evaluations": 10**5000}, "evaluations must be"),
        ({"evaluations": 50}, r"evaluations \(50\) must be at least the population \(100\)"),
        ({"seed": -1}, "seed must be"),
        ({"mode": "all"}, "mode must be one of both, opposition, levy"),
        ({"levy": "maybe"}, "levy must be true or false"),
        ({"gama": 1}, "Did you mean 'gamma'"),
        ({"algorithm": "nsga3"}, "Unknown algorithm 'nsga3'"),
    ],
)
@pytest.mark.parametrize("call", [minimize, steps])
def test_a_bad_setting_is_named_at_once(call, settings, message):
    with pytest.raises(InputError, match=message):
        call("ZDT1", **settings)


@pytest.mark.parametrize(
    ("lower", "upper", "message"),
    [
        ([0, 3], [1, 2], "lower bound of x2"),
        ([0, 0], [1], "upper bound of x2 is missing"),
        ([0, None], [1, 1], "lower bound of x2 is missing"),
        ([0, 0], [np.inf, 1], "upper bound of x1 must be a finite"),
        (0, 1, "one bound for each variable"),
        ([0] * 1_001, [1] * 1_001, "1,000 variables"),
    ],
)
def test_bad_bounds_name_the_variable(lower, upper, message):
    with pytest.raises(InputError, match=message):
        Problem(two_wells, lower, upper)


def test_a_problem_from_text():
    problem = parse_problem('[variables]\nx = [0, 2]\n[minimize]\na = "x"\n[maximize]\nb = "x^2"')
    assert problem.evaluate([[1.5]]).tolist() == [[1.5, 2.25]]
    with pytest.raises(InputError, match="text or bytes"):
        parse_problem(3)


def test_more_objectives_than_can_be_scored():
    with pytest.raises(InputError, match="at most 31"):
        score(np.ones((3, 32)), front=np.eye(32))


def test_the_command_gives_the_same_run_as_python(capsys, tmp_path):
    flags = "run zdt1 --seed 2 --evaluations 1500 --population 11 --set GAMMA=2 --set variables=5 --json --out"
    assert main([*flags.split(), str(tmp_path / "out.csv")]) == 0
    result = minimize(get_problem("ZDT1", 5), seed=2, evaluations=1_500, population=11, gamma=2)
    printed, expected = json.loads(capsys.readouterr().out), score(result.F, "ZDT1")
    assert [printed[key] for key in ("points", "igd", "hv", "evaluations")] == [
        len(result.F),
        expected.igd,
        expected.hv,
        1_500,
    ]
    np.testing.assert_array_equal(
        np.loadtxt(tmp_path / "out.csv", delimiter=",", skiprows=1), np.hstack([result.X, result.F])
    )


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("run ZDT9", "Unknown problem 'ZDT9'"),
        ("run ZDT1 --seed abc", "seed must be"),
        ("run ZDT1 --population 2001", "2,000"),
        ("run ZDT1 --set variables=1001", "1,000"),
        ("run ZDT1 --set gamma", "NAME=VALUE"),
        ("run ZDT1 --out no/such/folder.csv", "does not exist"),
        ("--port 70000", "--port must be"),
    ],
)
def test_a_bad_flag_ends_with_status_2(capsys, flags, message):
    assert main(flags.split()) == 2
    assert message in capsys.readouterr().err


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["--port", str(port), "--no-browser"]) == 2
    assert f"Port {port} is in use" in capsys.readouterr().err
