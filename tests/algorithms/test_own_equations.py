"""Formulas and functions in place of MOFA-LR's equations."""

import re
import runpy
import tracemalloc
import warnings
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import stats

from mofalr import InputError, Problem, get_problem, minimize, register, steps, variant
from mofalr.algorithms import get_algorithm
from mofalr.algorithms.own_equations.examples import EXAMPLES
from mofalr.algorithms.own_equations.formula import equation_of, read_formula, typeset
from mofalr.algorithms.own_equations.in_use import built_in
from mofalr.algorithms.own_equations.symbols import EQUATIONS, SYMBOLS, symbols_of
from mofalr.optimize import prepared_run
from mofalr.plugins.registry import REGISTERED
from mofalr.spec import run_spec
from mofalr.study.storage.scored_run import key_of
from mofalr.viz.playback.explain import explanation, move_terms
from tests.support.equations import VALUES, formulas
from tests.support.harness import ROOT

PRESETS = ("mofa-lr", "mofa-lr-literal", "mofa-lr-plus")
SMALL = {"population": 12, "archive": 8, "evaluations": 200}
FOLLOW = "x + w*(x_best - x)"


def history(algorithm="mofa-lr", problem="ZDT4", **changes):
    return list(prepared_run(problem, algorithm, SMALL | changes).steps())


def course(*given, **changes):
    return [step.generation.population.X.tolist() for step in history(*given, **changes)]


def params(preset="mofa-lr", **changes):
    return run_spec("ZDT1", preset, **changes).method.params


@pytest.mark.parametrize("preset", PRESETS)
def test_a_formula_that_restates_a_setting_gives_that_settings_generations(preset):
    relative = "*abs(x_best - x)" * (preset != "mofa-lr-literal")
    no_opposite = f"x + beta_j*(x_j - x) + beta_best*(x_best - x) + alpha*eps{relative}"
    assert course(preset, eq1="beta0*exp(-0.03*r)") == course(preset, gamma=0.03) != course(preset)
    assert course(preset, eq9=no_opposite) == course(preset, opposition=False) != course(preset)
    centred, plain = (course(preset, centred_opposite=each) for each in (True, False))
    assert course(preset, eq10="x + k*(x_best + x_worst - 2*x)") == centred != plain
    assert course(preset, eq10="k*(x_best + x_worst) - x") == plain


@pytest.mark.parametrize("seed", range(18))
def test_the_equations_that_are_shown_are_those_that_run(seed):
    draw, preset = np.random.default_rng(seed), PRESETS[seed % 3]
    switches = ("opposition", "levy", "relative_step", "centred_opposite", "scaled_distance", "all_pairs")
    changes = {name: bool(draw.integers(2)) for name in switches} | {"reach_decades": draw.choice([0, 1, 2.5, 3])}
    changes |= {"seed": seed, "problem": ("ZDT4", "welded-beam")[seed % 2]}
    p = params(preset, **{name: value for name, value in changes.items() if name != "problem"})
    typed = {name: built_in(name, p) for name in EQUATIONS if seed < 6 or draw.integers(2)}
    assert course(preset, **changes, **typed) == course(preset, **changes)


@pytest.mark.parametrize("name", EQUATIONS)
def test_further_symbols_leave_the_built_in_random_numbers_alone(name):
    nothing = " + ".join(symbols_of(name))
    assert course(**{name: f"{built_in(name, params())} + 0*({nothing})"}) == course()


@pytest.mark.parametrize("seed", range(24))
def test_a_setting_that_is_called_inactive_has_no_effect(seed):
    draw = np.random.default_rng(seed)
    typed = {EXAMPLES[k].equation: EXAMPLES[k].formula for k in draw.choice(len(EXAMPLES), 2)}
    typed |= {"eq9": draw.choice(["", "x + w*(x_star - x)", "x + beta_j*(x_j - x) + c2*L"]).item()}
    typed |= {"mode": draw.choice(["both", "levy", "opposition"]).item(), "evaluations": 100}
    algorithm = get_algorithm(PRESETS[seed % 3])
    others = {}
    for name in algorithm.inactive(p := params(algorithm.name, **typed)):
        value = getattr(p, name)
        others[name] = "" if isinstance(value, str) else not value if isinstance(value, bool) else 0.77
    assert course(algorithm.name, **typed | others) == course(algorithm.name, **typed)


def test_a_setting_that_a_formula_uses_is_active_even_if_the_built_in_equation_would_ignore_it():
    inactive = get_algorithm("mofa-lr").inactive(params(mode="levy", levy=False, eq11="x + gamma*c1*L"))
    assert {"gamma", "c1", "phi"}.isdisjoint(inactive) and {"alpha", "beta0", "c2", "relative_step"} <= {*inactive}
    assert inactive["levy"] == "It changes only the built-in eq. 11."


@pytest.mark.parametrize(
    ("symbol", "law"),
    [("u", stats.uniform), ("eps", stats.uniform(-0.5)), ("normal", stats.norm), ("cauchy", stats.cauchy)],
)
def test_a_random_symbol_has_its_distribution(symbol, law):
    last = history(problem="ZDT1", population=100, mode="levy", eq11=f"x + {symbol}")[1].generation.trace
    assert stats.kstest(last.moves.step.ravel(), law.cdf).pvalue > 0.01


def test_the_other_symbols_have_their_meaning():
    seen = {}

    def spy(x, x_a, x_b, x_best, x_worst, lower, upper, D, t):
        seen.update(locals())
        return x

    trace = history(variant("mofa-lr", "spy", eq11=spy), mode="levy", evaluations=24)[1].generation.trace
    swarm, problem = trace.start.X.tolist(), get_problem("ZDT4")
    a, b = ([swarm.index(row) for row in seen[name].tolist()] for name in ("x_a", "x_b"))
    assert all(len({i, a[i], b[i]}) == 3 for i in range(12)) and (seen["D"], seen["t"]) == (10, 0.5)
    assert (seen["x_best"] == trace.ranking.leaders.X).all() and (seen["x_worst"] == swarm[trace.ranking.worst]).all()
    assert (seen["lower"] == problem.lower).all() and (seen["upper"] == problem.upper).all()


def test_eq_13_changes_one_variable_with_that_variables_values():
    trace = history(eq13="(x_best + upper)/2", always_mutate=True)[1].generation.trace
    changed = trace.mutation.mutants.X != trace.flight.swarm.X
    wanted = (trace.ranking.leaders.X + get_problem("ZDT4").upper) / 2
    assert (changed.sum(axis=1) == 1).all() and (trace.mutation.mutants.X[changed] == wanted[changed]).all()


@pytest.mark.parametrize("formula", ["0.5*x + 0.5*x_best - L", "x_best", "x + u + u", "x", "2", "-x + (x_a - x_b)^2"])
@pytest.mark.parametrize("preset", ["mofa-lr", "mofa-lr-plus"])
def test_the_terms_of_a_move_add_up_to_it(preset, formula):
    trace = history(preset, eq9=formula, eq11=formula)[2].generation.trace
    for firefly in range(12):
        move = move_terms(trace, firefly)
        assert move.start + sum(move.terms.values()) == pytest.approx(move.target, abs=1e-12)
        assert "your own equation" in explanation(trace, firefly, get_problem("ZDT4"))["before"]


@pytest.mark.parametrize("changes", [{"eq11": "x + log(-u)"}, {"eq1": "1/(r - r)"}, {"eq13": "x/(t - t)*x/(t - t)"}])
def test_a_position_that_is_not_finite_stays_and_the_run_says_so_once(changes):
    with pytest.warns(UserWarning, match=r"Eq\. \d+ gave [\d,]+ values that were infinite or undefined") as told:
        results = list(steps("ZDT1", **SMALL, **changes))
    assert len(told) == 1 and results[-1].undefined == 0 and "kept its old value" in results[-1].warnings[0]


def test_only_the_variables_that_are_not_finite_stay():
    last = history(mode="levy", eq11="x + sqrt(x - 0.5)", evaluations=24)[1]
    x, step = last.generation.trace.start.X, last.generation.trace.moves.step
    assert (step[x < 0.5] == 0).all() and (step[x > 0.5] > 0).all() and f"gave {(x < 0.5).sum()} " in last.notes[0]


@pytest.mark.parametrize(
    ("name", "formula", "message"),
    [
        ("eq11", "x + x_j", "character 5.*only a dominated firefly has a firefly that dominates it"),
        ("eq9", "x + r", "Only eq. 1 can use the distance"),
        ("eq1", "beta0*u", "one number for each firefly"),
        ("eq10", "x_star", "what this equation computes"),
        ("eq11", "x + w*(xbest - x)", "Unknown name 'xbest'. Did you mean 'x_best'"),
        ("eq11", "x + chauchy", "Did you mean 'cauchy'"),
        ("eq9", "x + w*(x* - x)", "write x_star"),
        ("eq11", "x' = x + L", "right of the equals sign"),
        ("eq11", "x + 2L", "operator is missing"),
        ("eq11", "__import__('os')", "Unknown function"),
        ("eq11", "x + " * 100 + "x", "the limit is 400"),
        ("eq11", "x + " * 12 + "x", "13 terms"),
        ("eq11", "(x+u)*(" * 12 + "x" + ")" * 12, "nested too deeply"),
        ("eq11", "(" * 150 + "x" + ")" * 150, "nested more than"),
        ("eq11", 3, "formula in quotes"),
        ("eq11", print, "variant"),
    ],
)
def test_a_mistake_is_named(name, formula, message):
    with pytest.raises(InputError, match=message):
        minimize("ZDT1", **{name: formula})


def test_greek_letters_may_be_typed():
    assert course(eq11="x + ω·(x_best − x) + α×L*abs(x_best − x)", eq1="β₀*exp(-γ*r)") == course()


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        ("x - (x_a - x_b)", r"x - \left(x_a - x_b\right)"),
        ("(-x)^2 + -u", r"\left(-x\right)^{2} + \left(-u\right)"),
        ("x + 1/2*abs(L)", r"x + \frac{1}{2}\,\left|L\right|"),
        ("2*3*x_star^2", r"2 \cdot 3\,\left(x^*\right)^{2}"),
        ("(-x + u)*k", r"\left(-x + u\right)\,k"),
        ("exp(-gamma*t)", r"\operatorname{exp}\left(-\gamma\,t\right)"),
    ],
)
def test_a_formula_is_typeset_with_the_brackets_that_it_needs(formula, latex):
    assert typeset("eq11", formula) == f"x' = {latex}"


@settings(max_examples=150, derandomize=True, deadline=None)
@given(formulas)
def test_a_formula_has_the_value_that_numpy_gives_and_its_terms_add_up(pair):
    text, wanted = pair
    with suppress(InputError), np.errstate(all="ignore"):  # too long, or a constant part is infinite
        equation = equation_of("eq11", text)
        np.testing.assert_allclose(equation.value(VALUES) + 0 * VALUES["x"], wanted + 0 * VALUES["x"], rtol=1e-9)
        if np.abs(parts := [term.value(VALUES) + 0 * VALUES["x"] for term in equation.steps]).max(initial=0) < 1e6:
            np.testing.assert_allclose(VALUES["x"] + sum(parts), wanted + 0 * VALUES["x"], atol=1e-6)


PIECES = [*SYMBOLS, *"+-*/^(),.=`$\\{}_%²√ ", "abs(", "max(", "mod(", "1e308", "0", "2", "pi", "α", "\n", "\u200b"]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.sampled_from(list(EQUATIONS)), st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text())
@example("eq11", "+x")
@example("eq11", "`x`+x")
def test_any_text_is_refused_or_runs(name, text):
    with suppress(InputError):
        if read_formula(name, text):
            assert not re.search(r"[$%#&~`]", latex := typeset(name, text)) and latex.count("{") == latex.count("}")
            assert np.isfinite(history(evaluations=48, **{name: text})[-1].generation.population.X).all()


def test_the_largest_formulas_need_no_more_memory_than_a_run_is_given():
    heavy = "+".join(["(x+u)*(" * 9 + "x_star+normal+cauchy+L+x_a+x_b" + ")" * 9, *(f"{k}*u" for k in range(11))])
    typed = {"eq9": heavy, "eq11": heavy, "eq10": heavy.replace("x_star", "eps")}
    spec = run_spec(replace(run_spec("ZDT1").problem, variables=400), evaluations=400, **typed)
    tracemalloc.start()
    minimize(spec.problem.build(), evaluations=400, **typed)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < spec.working_memory


@pytest.mark.parametrize("preset", PRESETS)
def test_a_function_gives_the_run_of_the_formula_that_says_the_same(preset):
    def eq13(x, normal):
        x += 0.1 * normal  # writing to an argument does no harm
        return x

    mine = variant(preset, "mine", eq1=lambda r, c1: c1 / (1 + r), eq10=lambda x, upper: upper - x, eq13=eq13, c1=2)
    assert course(mine) == course(preset, eq1="2/(1 + r)", eq10="upper - x", eq13="x + 0.1*normal")


def test_functions_choose_the_first_population_the_leader_and_the_archive():
    mine = variant(
        "mofa-lr",
        "mine",
        first_population=lambda size, lower, upper: np.linspace(lower, upper, size),
        leader=lambda archive: archive[[archive.F[:, 1].argmin()]],
        archive_rule=lambda F, size: np.argsort(F[:, 0])[:size],
    )
    first, *later = (step.generation for step in history(mine, "ZDT1", archive=2))
    assert first.population.X[:, 0].tolist() == np.linspace(0, 1, 12).tolist()
    for before, now in zip([first, *later], later, strict=False):
        assert (now.trace.ranking.leaders.F[:, 1] == before.result.F[:, 1].min()).all()
        assert now.result.F[:, 0].min() <= before.result.F[:, 0].min() and len(now.result) <= 2
    begun = history(mine, "ZDT1", start=[[0.25] * 30])[0]
    assert begun.generation.population.X[0, 0] == 0.25 and begun.evaluations == 12


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"eq11": lambda x, x_j: x}, "cannot have the argument x_j. Only eq. 9"),
        ({"eq11": lambda x, xbest: x}, "Did you mean 'x_best'"),
        ({"eq11": lambda **all: 0}, "must name each argument"),
        ({"eq11": lambda x: x[:, 0]}, "must return an array of shape"),
        ({"eq11": lambda x: None}, "real numbers"),
        ({"leader": lambda swarm: swarm.X}, "rows of swarm or archive"),
        ({"archive_rule": lambda F: [0, 0]}, "different whole numbers"),
        ({"archive_rule": lambda F: np.arange(len(F))}, "from 1 to 2 "),
        ({"first_population": lambda size: np.zeros(size)}, r"shape \(12, 30\)"),
        ({"first_population": "latin"}, "must be a Python function"),
        ({"gamma": print}, "Unknown part of MOFA-LR"),
        ({"seed": 2}, "Unknown MOFA-LR setting"),
    ],
)
def test_a_bad_variant_is_refused_with_the_reason(changes, message):
    with pytest.raises(InputError, match=message):
        history(variant("mofa-lr", "mine", **changes), "ZDT1", archive=2)


def test_a_changed_algorithm_is_never_called_mofa_lr():
    assert run_spec("ZDT1", eq11=FOLLOW).method.label == "MOFA-LR with eq. 11 changed"
    assert run_spec("ZDT1", eq1="1", eq9="x", eq13="x").method.label == "MOFA-LR with eqs. 1, 9 and 13 changed"
    with pytest.raises(InputError, match="belongs to a built-in"):
        variant("mofa-lr", "MOFA-LR", eq11=FOLLOW)


def test_variants_of_one_name_are_kept_apart(tmp_path):
    near, far = (variant("mofa-lr", "mine", eq11=lambda x, u, size=size: x + size * u) for size in (0.01, 1))
    runs = [steps("ZDT1", each, **SMALL) for each in (near, far)]
    assert [[*run][-1].X.tolist() for run in runs] == [
        minimize("ZDT1", each, **SMALL).X.tolist() for each in (near, far)
    ]
    problem = Problem(lambda x: (x[0], 1 - x[0] + x[1]), [0, 0], [1, 1])
    with warnings.catch_warnings(action="error"):
        first, again = (minimize(problem, near, checkpoint=tmp_path / "c", **SMALL) for _ in range(2))
    assert first.X.tolist() == again.X.tolist()
    with pytest.raises(InputError, match="belongs to another run"):
        minimize(problem, far, checkpoint=tmp_path / "c", **SMALL)


def test_a_registered_variant_keeps_the_marked_moves_and_has_stored_runs_of_its_own():
    register(variant("mofa-lr", "mine", eq11=lambda x, L: x + L))
    assert history("mine")[1].generation.trace.moves.levy.kind == "own11"
    specs = (
        run_spec("ZDT1"),
        run_spec("ZDT1", "mine"),
        run_spec("ZDT1", eq11=FOLLOW),
        run_spec("ZDT1", eq11=FOLLOW, c1=2),
    )
    assert len(set(map(key_of, specs))) == 4


def test_each_variant_of_the_example_runs_and_differs_from_the_others():
    runpy.run_path(ROOT / "examples" / "variants.py")
    courses = [str(course(name, "ZDT1", archive=3)) for name in ("mofa-lr", *REGISTERED.algorithms)]
    assert len(set(courses)) == 6


def test_a_variant_keeps_a_size_that_it_has_set_even_if_that_is_the_usual_one():
    mine = variant(variant("mofa-lr", "small", population=100), "mine", alpha=0.1)
    sizes = prepared_run("DTLZ2", mine, {}).method.params
    assert (sizes.population, sizes.archive) == (100, 200)


def test_functions_that_differ_only_in_the_names_of_their_arguments_are_kept_apart():
    moves = (lambda x, x_best: x + 0.1 * x_best), (lambda x_best, x: x_best + 0.1 * x)
    assert (
        len({prepared_run("ZDT1", variant("mofa-lr", "mine", eq11=each), {}).method.algorithm for each in moves}) == 2
    )
