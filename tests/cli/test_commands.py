"""mofalr score, and mofalr run with a problem file or a reference front."""

import json
from pathlib import Path

import pytest

from mofalr.cli import main
from mofalr.cli.inputs import problems_from

BEAM = """
name = "Beam"
[variables]
width = [1, 5]
height = [2, 25]
[minimize]
mass = "width * height"
[maximize]
stiffness = "width * height^3 / 12"
[constraints]
stress = "300 / (width * height^2) <= 3"
"""
QUICK = "--evaluations 300 --population 20"


@pytest.fixture
def mofalr(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder that holds beam.toml: its JSON, or its message if it ends with status 2."""
    monkeypatch.chdir(tmp_path)
    Path("beam.toml").write_text(BEAM)

    def run(command):
        status = main([*command.split(), "--json"])
        out, err = capsys.readouterr()
        return {0: lambda: json.loads(out), 2: lambda: err}[status]()

    return run


@pytest.mark.parametrize("out", ["out.csv", "out.xlsx"])
def test_a_problem_files_export_scores_as_its_run_did(mofalr, out):
    run = mofalr(f"run beam.toml {QUICK} --out {out}")
    assert (run["problem"], run["algorithm"], run["igd"], run["feasible"]) == ("Beam", "mofa-lr-plus", None, True)
    scored = mofalr(f"score {out} --problem beam.toml")
    # A workbook keeps 16 digits, which merges two of these solutions that differ only in the 17th.
    merged = pytest.approx(0, abs=1 if out.endswith("xlsx") else 0)
    assert scored.pop("spacing") > 0 and [scored.pop(name) for name in ("igd_plus", "gd", "spread")] == [None] * 3
    assert scored == {"points": run["points"], "igd": None, "hv": pytest.approx(run["hv"]), "dominated": merged}
    alone = mofalr(f"score {out} --front {out}")
    assert (alone["igd"], alone["dominated"]) == (pytest.approx(0, abs=1e-12), merged)
    assert mofalr(f"run beam.toml {QUICK} --front {out}")["igd"] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("problem", "header"), [("ZDT1", "x30,f1,f2"), ("RE21", "x4,volume (minimize),displacement (minimize)")]
)
def test_a_built_in_problems_export_scores_as_its_run_did(mofalr, problem, header):
    run = mofalr(f"run {problem} {QUICK} --out out.csv")
    assert Path("out.csv").read_text().splitlines()[0].endswith(header)
    scored = mofalr(f"score out.csv --problem {problem}")
    assert (run["algorithm"], run["igd"], run["hv"]) == ("mofa-lr", scored["igd"], scored["hv"])


def test_known_scores_with_one_objective_mirrored_and_maximised(mofalr):
    Path("a.txt").write_text("0 0\n0.5 0.5\n")
    Path("b.txt").write_text("0 1\n1 0\n")
    Path("c.txt").write_text("0 0\n0.5 -0.5\n")
    Path("d.csv").write_text("a (minimize),b (maximize)\n0,-1\n1,0\n")
    expected = {"points": 2, "igd": 1, "hv": 1, "dominated": 1, "igd_plus": 0, "gd": 1, "spacing": None, "spread": None}
    assert mofalr("score a.txt --front b.txt") == mofalr("score c.txt --front d.csv") == expected


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("score a.txt", "--problem P, --front FILE or"),
        ("score missing.csv --problem ZDT1", "Cannot read missing.csv"),
        ("score . --problem ZDT1", "it is a folder"),
        ("score a.txt --problem DTLZ2", "2 objectives, but DTLZ2 has 3"),
        ("score a.txt --problem ZTD1", "Did you mean"),
        ("score many.txt --front many.txt", "40 objectives, but a front must have from 2 to 10"),
        ("run missing.toml", "Cannot read missing.toml"),
        ("run beam.toml --set variables=3", "the file defines them"),
        ("run DTLZ2 --front a.txt", "2 objectives, but DTLZ2 has 3"),
    ],
)
def test_bad_input(mofalr, command, message):
    Path("a.txt").write_text("0.5 0.5\n")
    Path("many.txt").write_text(("0.5 " * 40 + "\n") * 1_000)
    assert message in mofalr(command)


@pytest.mark.parametrize("change", [("<= 3", "<= 0"), ("width * height", "sqrt(-width)")])
def test_a_run_that_finds_nothing_feasible_says_so(mofalr, change):
    Path("beam.toml").write_text(BEAM.replace(*change))
    run = mofalr(f"run beam.toml {QUICK} --out out.csv")
    assert (run["feasible"], run["hv"]) == (False, None)


def test_a_file_keeps_a_name_that_was_free_before_it_became_a_problem_or_a_family(mofalr):
    for name in ("pol", "UF1", "wfg", "ZDT1"):
        Path(name).write_text(BEAM)
    Path("TNK").mkdir()
    assert mofalr(f"run pol {QUICK}")["problem"] == "Beam"
    found = [[problem.name for problem in problems_from([name])] for name in ("UF1", "wfg", "ZDT1", "TNK", "UF")]
    assert found == [["Beam"], ["Beam"], ["ZDT1"], ["TNK"], [f"UF{k}" for k in range(1, 11)]]
