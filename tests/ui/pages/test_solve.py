"""Solve's editor and uploads, without a browser. The text that a browser keeps is tested in draft.test.js."""

import re
import secrets

import pytest

from mofalr import Problem, parse_problem, register
from mofalr.ui.state import kept
from tests.support.app_tab import rows

DEFINE = "solve?view=define&population=20&evaluations=100"
TYPED = {
    "name": "Beam",
    "variables": "# the section\nwidth = [10, 50]  # mm\nheight = [20, 250]",
    "minimize": "mass = 7.8e-3 * width * height",
    "maximize": "stiffness = width * height^3 / 12  # about x",
    "constraints": "stress = 3e6 / (width * height^2) <= 300\n# to do: buckling",
}
DESIGNS = "width,height\n20,100\n30,200"
FRONT = "mass,stiffness\n10,1e6\n40,2e7"


def solve(tab, wish="solve", **boxes):
    return tab.set("View", "Define").report("editor", {"wish": wish, "text": TYPED | boxes})


def solved(tab):
    [editor] = tab.views("editor").values()
    return editor["solved"]


def test_a_mistake_is_named_and_the_solved_problem_stays(tab):
    link = tab.open(DEFINE).link
    solve(tab, minimize="mass = widht")
    assert re.search("widht.*width", tab.view("editor")["mistake"]["message"], re.S) and tab.link == link
    assert solve(tab).player["title"] == "MOFA-LR plus on Beam"
    assert tab.set("View", "Define").view("editor")["mistake"] is None
    assert solved(tab.open(DEFINE))["name"] == "welded-beam"  # nothing reaches another visitor


def test_comments_are_in_the_address_and_go_with_their_problem(tab):
    link = solve(tab.open(DEFINE)).link
    assert TYPED.items() <= solved(tab.reload()).items()
    assert TYPED.items() <= solved(tab.travel("run").travel("solve")).items()
    assert "#" not in str(solved(tab.set("Start from", tab.control("Start from").options[1])))
    assert TYPED.items() <= solved(tab.travel(link)).items()


def test_the_problem_file_holds_the_typed_text_and_comes_back_whole(tab):
    file = solve(tab.open(DEFINE), wish="file").fetch()
    assert tab.file_name == "Beam.toml" and solved(tab)["name"] == "welded-beam"
    assert parse_problem(file).evaluate([[10, 100]])[0] == pytest.approx([7.8, 1e7 / 12])
    tab.upload("problem-file", "Beam.toml", file)
    assert TYPED.items() <= tab.view("editor")["replacement"]["text"].items() and not tab.alerts
    assert not solve(tab, wish="file", variables="width").views("download") and tab.view("editor")["mistake"]


def test_a_file_whose_maximize_comes_first_is_solved_as_it_is(tab):
    file = '[variables]\nx = [1, 2]\n[maximize]\ngain = "x^2"\n[minimize]\ncost = "gain + x"'
    uploaded = tab.open(DEFINE).upload("problem-file", "p.toml", file).state.run
    tab.report("editor", {"wish": "solve", "text": solved(tab)})
    assert tab.address.get("view", "watch") == "watch" and tab.state.run == uploaded


def test_a_bad_file_is_named_and_replaces_nothing(tab):
    link = solve(tab.open(DEFINE)).link
    assert "p.toml" in tab.upload("problem-file", "p.toml", "[variables\n").alerts
    assert tab.link == link and tab.view("editor-status")["replacement"] is None


def test_an_empty_problem_replaces_only_the_text(tab):
    run = tab.open("solve?evaluations=100").state.run
    assert tab.set("Start from", "An empty problem").view("editor")["replacement"]["text"]["variables"] == ""
    assert tab.state.run == run and tab.control("Start from").value is None


def test_a_problem_that_nothing_satisfies_says_so(tab):
    file = '[Variables]\nx = [-1, 1]\n[minimise]\na = "sqrt(x)"\nb = "1 - x"\n[constraints]\nc = "x >= 2"'
    tab.open(DEFINE).upload("problem-file", "p.toml", file.encode("utf-16")).set("View", "Choose").finish()
    assert re.search("gave NaN or infinity.*No feasible solution.*violate the constraints least", tab.alerts)


@pytest.mark.parametrize("kept_share", [0.1, 0.5, 0.95])
def test_a_cut_off_link_gives_a_true_message(tab, kept_share):
    definition = solve(tab.open(DEFINE)).address["definition"]
    tab.open(f"solve?evaluations=100&definition={definition[: int(kept_share * len(definition))]}")
    assert "cut off" in tab.alerts and "ZDT1" not in tab.alerts and "default, welded-beam" in tab.alerts
    assert tab.player["title"] == "MOFA-LR plus on welded-beam"


def test_a_test_problem_cannot_be_edited(tab):
    assert "ZDT2 cannot be edited" in tab.open("solve?problem=ZDT2&view=define").alerts


def test_a_problem_too_long_for_a_link_outlasts_a_reload_or_is_named(tab, monkeypatch):
    solve(tab.open(DEFINE), define="\n".join(f"h{secrets.token_hex(20)} = {k}" for k in range(250)))
    assert len(tab.link) < 400 and tab.reload().player["title"].endswith("Beam")
    monkeypatch.setattr(kept, "_contents", type(kept._contents)())
    assert "'Beam' was too long to fit in a link" in tab.reload().alerts


def test_designs_and_a_front_outlast_a_new_name_a_reload_and_open_in_run(tab):
    solve(tab.open(DEFINE)).unfold("Known designs").upload("start", "known.csv", DESIGNS)
    tab.unfold("A reference front").upload("reference", "front.csv", FRONT)
    [recording] = solve(tab, name="Girder").recordings
    assert recording.measure == "IGD" and [list(row) for row in recording.method.start] == [[20, 100], [30, 200]]
    assert tab.reload().recordings == tab.follow("Open in Run").recordings == [recording]
    assert tab.player["title"] == "MOFA-LR plus on Girder, from 2 known designs" and not tab.alerts

    tab.unfold("A front from another tool").upload("overlay", "other.csv", "mass,stiffness\n20,1e6")
    assert tab.travel("solve").recordings == [recording]
    solve(tab, name="Girder", variables="width = [10, 60]\nheight = [20, 250]")
    assert "variables have changed since known.csv" in tab.alerts and "front.csv was uploaded for Beam" in tab.alerts
    assert tab.player["title"].endswith("Girder") and tab.player["measure"] == "Hypervolume"


def test_the_page_says_whether_the_designs_are_used(tab):
    designs = "width,height\n" + "".join(f"20,{100 + k}\n" for k in range(150))
    solve(tab.open(DEFINE)).unfold("Known designs").upload("start", "known.csv", designs)
    assert "150 designs, but the budget is only 100" in tab.alerts and "begins from" not in tab.text
    assert not tab.recordings[0].method.start
    assert "begins from 150 designs in known.csv" in tab.set("Budget", "150").text and not tab.alerts
    assert len(tab.recordings[0].method.start) == 150
    assert "20.0" in {row["width"] for row in rows(tab.set("View", "Choose").finish().download("CSV"))}
    assert not tab.click("Begin at random").set("View", "Watch").recordings[0].method.start


def test_a_front_whose_sign_seems_reversed_can_be_mended(tab):
    solve(tab.open(DEFINE)).unfold("A reference front")
    assert "Reverse the sign" in tab.upload("reference", "f.csv", "10,-1e6\n40,-2e7\n90,-6e7").alerts
    assert "has been reversed" in tab.click("Reverse the sign").text
    assert tab.state["reference"].content.points[:, 1].min() > 0


def test_a_textbook_problem_opens_in_the_editor_unless_a_plugin_has_its_name(tab):
    assert "atan2" in solved(tab.open(f"{DEFINE}&problem=TNK"))["constraints"]
    register(Problem(lambda x: (x[0], 1 - x[0]), [0], [1]), name="TNK")
    assert tab.open(f"{DEFINE}&problem=TNK").state.run.problem.build().n_variables == 1
