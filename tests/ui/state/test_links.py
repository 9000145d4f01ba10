import base64
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mofalr.algorithms import ALGORITHMS
from mofalr.errors import InputError
from mofalr.problems.definitions.definition import Definition
from mofalr.problems.engineering import ENGINEERING
from mofalr.run import solve
from mofalr.spec import definition_spec, parameters_of, problem_spec, run_spec
from mofalr.ui.pages.compare.page import PAGE as COMPARE
from mofalr.ui.pages.solve.draft import Draft
from mofalr.ui.state.links import read_run, run_query
from mofalr.ui.widgets.player import python_for
from mofalr.ui.widgets.run_controls import attraction_advice
from mofalr.viz import formatting

VARIANTS = COMPARE.declared["variants"]
NAMES = ["<b>x</b>", "$a_b$ 50%", "=1+1", 'say "hi"', "# 宽度", "a\\", "'''"]


def named(name):
    rows = {
        "variables": [(name, [0, 1])],
        "objectives": [(name, "minimize", f"`{name}`"), ("b", "maximize", f"`{name}`^2")],
    }
    return Definition.from_rows(name, **rows, constraints=[(name, f"`{name}` <= 0.9")])


SPECS = [
    run_spec(
        problem_spec("DTLZ2", 5), "mofa-lr-plus", gamma=0.1 + 0.2, levy=False, mode="levy", seed=9, evaluations=700
    ),
    run_spec("ZDT1", "nsga-ii", population=31, evaluations=300),
    *(run_spec(definition_spec(named(name)), evaluations=300) for name in NAMES),
]


@pytest.mark.parametrize("spec", [*SPECS, *(run_spec("ZDT4", name) for name in ALGORITHMS)])
def test_a_link_holds_the_whole_run(spec):
    notices = []
    assert read_run(run_query(spec), notices) == spec
    assert notices == []


@pytest.mark.parametrize("spec", SPECS)
def test_the_python_shown_repeats_the_run(spec):

    namespace = {}
    exec(python_for(spec), namespace)
    assert namespace["result"].X.tolist() == solve(spec.problem.build(), spec.method).X.tolist()


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"problem": "ZDT9"}, ["'ZDT9'", "default, ZDT1"]),
        ({"gamma": "abc"}, ["gamma must be a number from 0 to 100", "default, 1, is"]),
        ({"population": "2001"}, ["2,000", "default, 100"]),
        ({"variables": "1001"}, ["1,000", "default, 30"]),
        ({"evaluations": "1e9"}, ["10,000,000"]),
        ({"evaluations": "5"}, ["at least the population"]),
        ({"algorithm": "x"}, ["algorithm 'x'", "default, mofa-lr"]),
        ({"gama": "2"}, ["Did you mean 'gamma'"]),
        ({"definition": "abc"}, ["damaged"]),
        ({"definition": base64.urlsafe_b64encode(zlib.compress(b" " * 2**24)).decode()}, ["too large"]),
    ],
)
def test_a_bad_setting_gives_a_notice_and_costs_no_other(query, words):
    notices = []
    assert read_run(query | {"seed": "7"}, notices) == run_spec("ZDT1", seed=7)
    assert [word for word in words if word not in " ".join(notices)] == []


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.dictionaries(
        st.sampled_from([*parameters_of("mofa-lr"), "problem", "algorithm", "variables", "definition"]),
        st.text(max_size=8) | st.sampled_from(["2", "2000", "-0", "nan", "1e400", "welded-beam", *ALGORITHMS]),
    )
)
def test_any_link_gives_a_run_that_has_a_clean_link(query):
    spec, notices = read_run(query, []), []
    assert read_run(run_query(spec), notices) == spec
    assert notices == []


def test_variants_round_trip():
    link = '[{"name":"<b>x</b>","algorithm":"mofa-lr-plus","set":{"gamma":2.0,"levy":false}},{"name":"=1+1"}]'
    assert VARIANTS.write(VARIANTS.parse(link)) == link


@pytest.mark.parametrize(
    "link",
    [
        "",
        "3",
        "[]",
        "[3]",
        '{"name":"a"}',
        '[{"name":3}]',
        '[{"name":"a","set":[1]}]',
        '[{"name":"a"},{"name":"A"}]',
        '[{"name":"a","algorithm":3}]',
        '[{"name":"a","set":{"population":2001}}]',
        "[" * 9_000,
    ],
    ids=lambda link: link[:30],
)
def test_bad_variants_are_refused(link):
    with pytest.raises(InputError):
        VARIANTS.parse(link)


@pytest.mark.parametrize("definition", [*map(named, NAMES), *(entry.definition for entry in ENGINEERING)])
def test_the_editor_holds_a_problem_whole(definition):
    assert Draft.of(definition).definition() == definition


def test_the_editor_takes_what_people_type():
    typed = Draft(
        "p", "# bounds\nx ＝ ［0，2］\n\ny=-1, 1", "", 'a = "x × y"', "b = x²", "x >= y\nx <= 1.5"
    ).definition()
    assert [(each.name, each.lower, each.upper) for each in typed.variables] == [("x", 0, 2), ("y", -1, 1)]
    assert typed.problem().violation([[2, 0], [0, 1]]).tolist() == [0.5, 1]


@pytest.mark.parametrize(
    ("variables", "message"),
    [("x [0, 1]", "Variables, line 1"), ("x = [0,5, 1,5]", "two bounds"), ("x = [2, 1]", "of x")],
)
def test_the_editor_names_a_mistake(variables, message):
    with pytest.raises(InputError, match=message):
        Draft("p", variables, "", "a = x\nb = -x").definition()


def test_nil_attraction_is_explained_until_it_is_mended():
    rows = {"variables": [("x", [1000, 3000])], "objectives": [("a", "minimize", "x"), ("b", "maximize", "x")]}
    spec = run_spec(definition_spec(Definition.from_rows("wide", **rows)))
    assert "Lower γ to about 0.001, or turn on Scaled distance" in attraction_advice(spec)
    assert [
        attraction_advice(s)
        for s in (spec.with_settings(gamma=1e-3), spec.with_settings(scaled_distance=True), run_spec("ZDT1"))
    ] == [""] * 3


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (0, "0"),
        (-0.5, "−0.5"),
        (0.003881, "0.00388"),
        (0.0003881, "3.88e-4"),
        (1234.5, "1,234"),
        (999.9, "1,000"),
        (2e9, "2.00e9"),
        (None, "–"),
    ],
)
def test_numbers(value, shown):
    assert formatting.number(value) == shown


def test_the_number_of_objectives_travels_in_a_link():
    spec, notices = run_spec(problem_spec("WFG2", 30, 5), "mofa-lr-plus"), []
    assert run_query(spec) == {"problem": "WFG2", "objectives": "5", "variables": "30", "algorithm": "mofa-lr-plus"}
    assert read_run(run_query(spec), notices) == spec and not notices
    assert read_run({"problem": "ZDT2", "objectives": "5"}, notices) == run_spec("ZDT2")
    assert "ZDT2 always has 2 objectives" in notices[0]
