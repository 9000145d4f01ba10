"""Rounding on a limit, a tolerance that is too wide, extreme sizes, and formulas from Excel."""

import itertools
import math
import warnings
from fractions import Fraction

import moocore
import numpy as np
import pytest

from mofalr import InputError, Problem, minimize, parse_problem, score
from mofalr.cli import main
from mofalr.evaluation.checkpoint import was_misjudged
from mofalr.evaluation.evaluator import Answers, Batch, Evaluator
from mofalr.formulas.rounding import Lookout
from mofalr.problems import TEMPLATES
from mofalr.problems.definitions.definition import Definition
from mofalr.spec import definition_spec, run_spec
from mofalr.study.storage.scored_run import describe

TENTHS = "{ range = [0.1, 1], step = 0.1 }"
GRID = list(itertools.product([Fraction(k, 10) for k in range(1, 11)], repeat=2))
LIMIT = Fraction(3, 10)


def text(constraint, variable=TENTHS, first="a"):
    variables = f"[variables]\na = {variable}\nb = {variable}\n"
    return f'{variables}[maximize]\nf = "{first}"\ng = "b"\n[constraints]\nc = "{constraint}"'


def solved(problem, **settings):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return minimize(problem, "mofa-lr-plus", **{"evaluations": 200, "population": 20} | settings)


def said(problem):
    return " ".join(solved(problem).warnings)


@pytest.mark.parametrize("variable", [TENTHS, f"{{ values = {[k / 10 for k in range(1, 11)]} }}"])
@pytest.mark.parametrize(
    ("constraint", "holds"),
    [
        ("a + b <= 0.3", lambda a, b: a + b <= LIMIT),
        ("a + b >= 0.8", lambda a, b: a + b >= Fraction(8, 10)),
        ("a + b - 0.3 <= 0", lambda a, b: a + b <= LIMIT),
        ("(a + b - 0.3) / 7e-30 <= 0", lambda a, b: a + b <= LIMIT),
        ("1e-20 * (a + b) <= 3e-21", lambda a, b: a + b <= LIMIT),
        ("1e9 + a + b <= 1000000000.3", lambda a, b: a + b <= LIMIT),
        ("a + b <= 1000.3 - 1000", lambda a, b: a + b <= LIMIT),
        ("a + b <= 0.29999999999999", lambda a, b: a + b < LIMIT),
        ("0.3 <= a + b <= 0.3", lambda a, b: a + b == LIMIT),
        ("a^2 + b^2 <= 0.05", lambda a, b: a**2 + b**2 <= Fraction(5, 100)),
        ("sqrt(0.3 - a - b) >= 0", lambda a, b: a + b <= LIMIT),
        ("max(sign(a + b - 0.3), 0) <= 0", lambda a, b: a + b <= LIMIT),
        ("floor(a / b) >= 3", lambda a, b: a >= 3 * b),
        ("ceil((a + b) / 0.1) <= 3", lambda a, b: a + b <= LIMIT),
        ("mod(a, b) <= 0", lambda a, b: a % b == 0),
        ("tan(a * pi / 2) <= 10", lambda a, b: a < 1),
    ],
)
def test_a_design_on_a_limit_is_judged_as_with_exact_fractions(variable, constraint, holds):
    violation = parse_problem(text(constraint, variable)).violation(np.array(GRID, dtype=float))
    assert (violation == 0).tolist() == [holds(a, b) for a, b in GRID]


@pytest.mark.parametrize("b", [TENTHS, "[0.1, 1]"])
@pytest.mark.parametrize(
    "left", ["a + b", "0.4 - a - 0.1 + b", "1e9 - (1e9 - a) + b", "floor(a / b) / 10", "ceil(3 * a / b)", "mod(a, b)"]
)
def test_a_design_alone_gets_the_values_that_the_bounds_give(b, left, monkeypatch):
    problem = parse_problem(text(f"{left} <= 0.3", first=left).replace(f"b = {TENTHS}", f"b = {b}"))
    X = np.array(GRID, dtype=float)
    alone = [(problem.evaluate([x])[0, 0], problem.violation([x])[0]) for x in X]
    monkeypatch.setattr("mofalr.formulas.model.Lookout", lambda: Lookout(has_doubt=True))
    assert alone == list(zip(problem.evaluate(X)[:, 0], problem.violation(X), strict=True))


def test_large_whole_numbers_are_never_forgiven():
    problem = parse_problem(text("a + b + 4e15 <= 4000000000000003", "{ range = [1, 5], step = 1 }"))
    assert problem.violation([[1, 2], [2, 2]]).tolist() == [0, 1]


def test_steps_without_tidy_decimals():
    problem = parse_problem(text("a + b <= 0", '{ range = [-7, 7], step = "1/3" }'))
    thirds = np.arange(-20, 21) / 3
    assert not problem.violation(np.column_stack([thirds, -thirds])).any()


def in_python(constraints, **more):
    return Problem(lambda x: x, [0.1, 0.1], [1, 1], step=0.1, maximize=True, constraints=constraints, **more)


@pytest.mark.parametrize(
    "problem",
    [
        lambda: parse_problem(text("a + b <= 0.3")),
        lambda: in_python(lambda x: x[0] + x[1] - 0.3),
        lambda: in_python(lambda x: 1000 * (x[0] + x[1]) - 300),
        lambda: in_python(lambda x: (x[0] + x[1]) / 0.3 - 1),
        lambda: in_python(lambda x: 1e-20 * (x[0] + x[1]) - 3e-21),
        lambda: in_python(None, equalities=lambda x: x[0] + x[1] - 0.3, tolerance=0),
    ],
)
def test_a_run_finds_the_designs_on_the_limit(problem):
    assert solved(problem()).X.tolist() == [[0.1, 0.2], [0.2, 0.1]]


def test_a_small_true_violation_still_fails_in_python():
    assert in_python(lambda x: x[0] + x[1] - 0.2999999999999).violation([[0.1, 0.2]]) > 0


@pytest.mark.parametrize("constraint", [lambda x: x[0] + x[1] <= 0.3, lambda x: (x[0] + x[1] - 0.3) / 0.7])
def test_rounding_that_cannot_be_corrected_is_reported(constraint):
    assert "rounding" in said(in_python(constraint))


def test_only_problems_whose_values_differ_are_marked_for_stores():
    assert parse_problem(text("a + b <= 0.3")).details.rounding_matters
    assert not parse_problem(text("a + b <= 0.35")).details.rounding_matters
    assert not parse_problem(text("a + b <= 0.3", "[0.1, 1]")).details.rounding_matters
    assert not any("rounding" in describe(run_spec(template.name)) for template in TEMPLATES[:-1])


@pytest.mark.parametrize("problem", [parse_problem(text("a + b <= 0.3")), in_python(lambda x: x[0] + x[1] - 0.3)])
def test_answers_that_were_recorded_with_plain_arithmetic_are_recognised(problem):
    X = np.array([[0.1, 0.2], [0.5, 0.5]])
    assert was_misjudged(problem, Answers(np.arange(2), X, X, X.sum(axis=1, keepdims=True) - 0.3))
    assert not was_misjudged(problem, *Evaluator(problem).evaluate(Batch(np.arange(2), X)))


def test_a_tolerance_that_swallows_an_equality_is_named():
    def small(**more):
        return Problem(lambda x: x, [0, 0], [1e-4, 1e-4], equalities=lambda x: x[0] + x[1] - 5e-5, **more)

    with pytest.warns(UserWarning, match="tolerance"):
        minimize(small(), "nsga-ii", evaluations=100)
    assert "tolerance" in said(parse_problem(text("a + b == 5e-5", "[0, 0.0001]")))
    assert "tolerance" not in said(small(tolerance=1e-9)) + said(parse_problem(text("a + b == 0.5", "[0, 1]")))


@pytest.mark.parametrize(
    ("formula", "word"),
    [("LOG(a)", "log10"), ("ATAN2(a, b)", "y and then x"), ("EXP(-a^2)", "(-a)^2"), ("ABS(a)^b^2", "(a^b)^c")],
)
def test_a_formula_that_excel_reads_otherwise_keeps_its_value_and_warns(formula, word):
    with pytest.warns(UserWarning, match="Excel"):
        problem = parse_problem(text("a <= 1", first=formula))
    plain = parse_problem(text("a <= 1", first=formula.lower()))
    assert problem.evaluate([[0.5, 0.2]]).tolist() == plain.evaluate([[0.5, 0.2]]).tolist()
    assert word in said(problem) and "Excel" not in said(plain)


def test_a_formula_that_excel_reads_alike_does_not_warn():
    assert "Excel" not in said(parse_problem(text("a <= 1", first="LOG10(a) - b^2 + EXP(-(a^2)) * (-a)^2")))


def test_the_command_line_shows_these_warnings(tmp_path, capsys):
    (tmp_path / "p.toml").write_text(text("a + b == 5e-5", "[0, 0.0001]", "LOG(1 + a)"))
    main(["run", str(tmp_path / "p.toml"), "--evaluations", "200", "--reference-point", "0,0"])
    warned = capsys.readouterr().err
    assert "log10" in warned and "tolerance" in warned


def test_a_huge_objective_is_called_too_large():
    assert "Objective 1 is too large" in said(Problem(lambda x: (1e200 * x[0], 1 - x[0]), [0.1], [1]))
    assert "Objective 'f' is too large" in said(parse_problem(text("a <= 1", first="1e200 * a")))


@pytest.mark.parametrize("size", [1e-200, 1e140])
def test_extreme_sizes_are_solved_and_chosen_from_like_others(size):
    usual, extreme = (solved(Problem(lambda x, s=s: (s * x[0], s * (1 - x[0]) ** 2), [0], [1])) for s in (1, size))
    assert extreme.X[extreme.knee()] == pytest.approx(usual.X[usual.knee()], abs=0.05) and not extreme.warnings


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_extreme_sizes_are_scored(size):
    F, front = np.array([[0.1, 1], [1, 0.2]]), np.array([[0, 1], [0.4, 0.4], [1, 0]])
    usual, extreme = score(F, front=front), score(F * size, front=front * size)
    assert (extreme.igd / size, extreme.hv) == pytest.approx((usual.igd, usual.hv))
    with pytest.raises(InputError, match="too large" if size > 1 else "too small"):
        score(F * size, reference_point=[2 * size] * 2)


def test_rows_far_from_the_front_are_scored():
    front = [[0, 1], [1, 0]]
    assert score([[1e200, 1e200]], front=front).igd == pytest.approx(math.sqrt(2) * 1e200)
    assert score([[-1, 1e200], [0, 1], [1, 0]], front=front).igd == 0


@pytest.mark.parametrize("corner", [1.1, 0.8, 30])
def test_approximate_hypervolume_with_very_different_scales(corner):
    F = np.abs(np.random.default_rng(1).normal(size=(40, 12)))
    F, scales = F / np.linalg.norm(F, axis=1, keepdims=True), np.geomspace(1e-3, 1e6, 12)
    found = score(F[:14] * scales, reference_point=corner * scales)
    exact = moocore.hypervolume(F[:14], ref=[corner] * 12) * scales.prod()
    assert not found.hv_is_exact and found.hv == pytest.approx(exact, rel=0.03)


@pytest.mark.parametrize(("rows", "stretch"), [(slice(None), 1e3), (slice(None), 1e-3), (slice(1), 1e3)])
def test_approximate_hypervolume_of_a_set_that_is_unlike_the_front(rows, stretch):
    F = np.abs(np.random.default_rng(0).normal(size=(14, 11)))
    F /= np.linalg.norm(F, axis=1, keepdims=True)
    F[0] = 0.9
    F[rows, 0] = 1.1 - (1.1 - F[rows, 0]) * stretch
    exact = moocore.hypervolume(F / 1.1, ref=np.ones(11))
    assert score(F, front=np.eye(11)).hv == pytest.approx(exact, rel=0.03)


def test_stored_runs_get_a_new_key_only_where_rounding_matters():
    def described(constraint):
        return describe(run_spec(definition_spec(Definition.from_toml(text(constraint)))))

    assert "rounding" in described("a + b <= 0.3") and "rounding" not in described("a + b <= 0.35")


def test_a_checkpoint_in_which_rounding_failed_a_design_resumes_with_a_warning(tmp_path, monkeypatch):
    problem = parse_problem(text("a + b <= 0.3"))
    with monkeypatch.context() as plain_arithmetic:
        plain_arithmetic.setattr("mofalr.formulas.rounding._is_near", lambda *_: False)
        solved(problem, checkpoint=tmp_path / "old")
    assert any(
        "rounding error may have made a design on a limit infeasible" in note
        for note in solved(problem, checkpoint=tmp_path / "old").warnings
    )
    first, again = (solved(problem, checkpoint=tmp_path / "new") for _ in range(2))
    assert first.X.tolist() == again.X.tolist() == [[0.1, 0.2], [0.2, 0.1]]
