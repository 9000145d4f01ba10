"""The Equations view, and the way from a change to its verdict."""

import io
import json

from PIL import Image

from mofalr import register, variant

SMALL = "population=20&archive=20&evaluations=300"
BOX, CAUCHY = "Formula for eq. 11", "x + w*(x_best - x) + c1*cauchy"


def legend(tab):
    return {trace.get("name") for trace in tab.view("run-player")["spaces"][0]["figure"]["data"]}


def test_the_equations_are_shown_as_the_settings_have_them(tab):
    assert r"\alpha\,L" in tab.open(f"?{SMALL}&view=equations").app.sidebar.markdown[7].value
    assert tab.open(f"?{SMALL}&view=equations&levy=false&relative_step=false").value(BOX).endswith("alpha*eps")


def test_a_change_reaches_the_run_its_marks_and_all_that_is_taken_away(tab):
    tab.open(f"?{SMALL}&view=equations").download("Curve CSV")
    scene = tab.set(BOX, CAUCHY).view("run-player")
    assert (scene["title"], scene["previous"]["change"]) == ("MOFA-LR with eq. 11 changed on ZDT1", "Eq. 11 changed")
    assert "Your move (eq. 11)" in legend(tab) and "Lévy move" not in legend(tab) and tab.address["eq11"] == CAUCHY
    assert tab.nudge("c₁").state.run.method.params.c1 == 0.8 and "c₂" not in str([c.label for c in tab.controls])
    assert CAUCHY.encode() in tab.download("HTML") and Image.open(io.BytesIO(tab.download("GIF"))).height > 540
    assert f"eq11={CAUCHY!r}, c1=0.8" in tab.unfold("Python").app.code[0].value
    assert "eq11" not in tab.click("Restore").address and tab.view("run-player")["title"] == "MOFA-LR on ZDT1"


def test_a_mistake_stays_in_its_box_while_the_last_good_run_goes_on(tab):
    tab.open(f"?{SMALL}&view=equations").set(BOX, CAUCHY).set(BOX, "x + chauchy").reload()
    assert tab.value(BOX) == "x + chauchy" and tab.state.run.method.params.eq11 == CAUCHY
    assert "▸chauchy" in tab.alerts and "Did you mean 'cauchy'?" in tab.alerts
    assert "eq11" not in tab.set(BOX, "x+w*(x_best-x)+alpha*L*abs(x_best-x)").address and not tab.alerts


def test_an_example_replaces_another_but_not_what_was_typed(tab):
    tab.open(f"?{SMALL}&view=equations&eq9=x_j").click("Cauchy step").click("Slow fading")
    assert {name for name in tab.address if name.startswith("eq")} == {"eq1", "eq9"} and "more slowly" in tab.text


def test_one_link_tests_the_change_and_exposes_a_pull_towards_0(tab):
    tab.open("?evaluations=1000&mutation=false&view=equations").click("Pull towards 0")
    tab.follow("Is my change real?")
    assert [each["set"].get("mutation") for each in json.loads(tab.address["variants"])] == [False, False]
    tab.finish()
    assert {row["Problem"] for row in tab.table("verdicts")} == {"ZDT1", "ZDT1-shifted"}
    assert [row["Algorithm"] for row in tab.table("verdicts")][:2] == ["MOFA-LR", "MOFA-LR with eq. 10 changed"]
    assert "helps only when the optimum is at 0" in tab.text
    assert "3*x" in tab.travel("run").address["eq10"]


def test_compare_says_that_its_usual_variants_leave_a_change_out_and_takes_formulas_itself(tab):
    tab.open(f"compare?{SMALL}&eq11=x_best")
    assert "no variant here uses it" in tab.text
    tab.unfold("Equations of this variant").set(BOX, CAUCHY)
    assert json.loads(tab.address["variants"])[0] == {"name": "Eq. 11 changed", "set": {"eq11": CAUCHY}}


def test_tune_offers_a_constant_while_a_formula_uses_it(tab):
    tab.open(f"tune?{SMALL}&steps=2&runs=1&eq11=x%2Bc2*L&sweep=c2")
    offered = tab.control("Parameters (one or two)").options
    assert "Constant c₂" in offered and "Constant c₁" not in offered and tab.address["sweep"] == "c2"


def test_a_registered_variant_shows_its_function_and_keeps_its_name(tab):
    register(variant("mofa-lr", "mine", eq11=lambda x, L: x + L, eq1="1/(1 + r)"))
    tab.open(f"?{SMALL}&algorithm=mine&view=equations")
    assert "uses a Python function" in tab.text and tab.view("run-player")["title"] == "mine on ZDT1"
    assert {"Your move (eq. 9)", "Your move (eq. 11)"} <= legend(tab)
