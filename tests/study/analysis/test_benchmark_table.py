import csv
import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from mofalr import get_problem
from mofalr.cli import bench, main
from mofalr.files.writers.latex import escaped
from mofalr.scoring import best_igd, problem_scorer
from mofalr.study.analysis.benchmark_table import table_of
from mofalr.study.analysis.score_rows import ScoreRow, read_rows, rows_csv
from mofalr.study.analysis.table_export import (
    FORMATS,
    grid,
    table_csv,
    table_excel,
    table_file,
    table_latex,
    table_text,
)
from mofalr.study.paper.published import BEST_IGD, PAPER_PROBLEMS, pairs_file, published_table, side_by_side
from mofalr.study.paper.shipped import estimated_seconds
from mofalr.study.storage.scored_run import compute
from tests.support.studies import OWN_TEXT, FakePool, table_specs

NAMES = ["<b>x</b>", "$a_b$ 50%", "=1+1"]


def runs(problem, algorithm, values, measure="igd"):
    row = ScoreRow(problem, algorithm, 0, 50_000, None, None, 2.0, 1, 100, 100)
    return [replace(row, seed=seed, **{measure: value}) for seed, value in enumerate(values, 1)]


def ladder(problems, algorithms):
    """The later an algorithm comes, the better it is."""
    values = 1 + np.arange(5) / 10
    return [row for p in problems for i, a in enumerate(algorithms) for row in runs(p, a, (values / 3**i).tolist())]


def text_of(content):
    if content.startswith(b"PK"):
        return str([list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(content))])
    return content.decode("utf-8-sig")


def test_cells_marks_and_totals():
    starts = {"smpso": 1, "nsls": 11, "top": 5.5, "mofa-lr": 6}
    table = table_of(row for name, start in starts.items() for row in runs("ZDT1", name, start + np.arange(5)))
    assert grid(table)[1] == [
        ["ZDT1", "3.0000e+0 (1.58e+0) +", "1.3000e+1 (1.58e+0) -", "7.5000e+0 (1.58e+0) =", "8.0000e+0 (1.58e+0)"],
        ["Runs", "5", "5", "5", "5"],
        ["Wins", "1", "0", "0", "0"],
        ["+/-/=", "1/0/0", "0/1/0", "0/0/1", ""],
    ]
    assert table.friedman is None and table.diagram is None


def test_a_mark_follows_the_ranks_and_not_the_means():
    rows = runs("ZDT1", "smpso", [*np.linspace(1, 2, 27), 900, 901, 902]) + runs("ZDT1", "mofa-lr", range(3, 33))
    cells = table_of(rows).cells
    assert cells["ZDT1", "smpso"].mark == "+" and cells["ZDT1", "smpso"].mean > cells["ZDT1", "mofa-lr"].mean


def test_infeasible_runs_rank_last_in_marks_wins_and_ranks():
    seldom = [1, 2, 3, 4] + [None] * 26
    table = table_of(row for p in "PQ" for row in runs(p, "smpso", seldom) + runs(p, "mofa-lr", range(10, 40)))
    cell = table.cells["P", "smpso"]
    assert (cell.mark, cell.best) == ("-", False) and "[4/30]" in cell.text
    assert table.wins("mofa-lr") == 2 and table.mean_ranks == {"smpso": 2, "mofa-lr": 1}


def test_nothing_is_found_until_the_planned_runs_are_in():
    rows = ladder(PAPER_PROBLEMS[:6], ["smpso", "mofa-lr"])
    early, done = table_of(rows[:-1], planned=5), table_of(rows, planned=5)
    assert early.tally("smpso") == (0, 5, 0) and early.mean_ranks == {}
    assert "ranked when every cell is complete" in early.conclusion
    assert done.tally("smpso") == (0, 6, 0) and done.conclusion.endswith("MOFA-LR ranks above SMPSO.")
    assert table_of(rows, planned=6).tally("smpso") is None


def test_a_table_says_when_its_runs_are_too_few_or_keep_unequal_numbers_of_points():
    table = table_of(ladder(PAPER_PROBLEMS, ["smpso", "mofa-lr"]))
    assert table.tally("smpso") == (0, 0, 11) and "needs at least 6 runs" in table.notes[-1]
    small = [replace(row, archive=50) for row in runs("ZDT1", "smpso", range(5))]
    assert (
        "SMPSO keeps 50 solutions (best possible IGD 0.007"
        in table_of(small + runs("ZDT1", "mofa-lr", range(5))).notes[-1]
    )


def test_hypervolume_infeasible_runs_and_missing_cells():
    rows = runs("P", "smpso", [5, 6, 7, 8, None], "hv") + runs("P", "top", [None] * 5)
    table = table_of(
        rows + runs("P", "mofa-lr", [1, 2, 3, 4, 4], "hv"), ["P", "Q"], ["smpso", "top", "nsls", "mofa-lr"]
    )
    assert grid(table)[1][0][1:4] == ["6.5000e+0 (1.29e+0) [4/5] =", "infeasible [0/5] -", ""]
    assert table.wins("mofa-lr") == 1 and "hypervolume" in table_text(table)
    assert all(export(table_of([])) for export in FORMATS.values())


def test_no_claim_is_made_against_a_doubtful_rival():
    table = table_of(ladder(PAPER_PROBLEMS, ["cfmofa", "smpso", "nsls", "mofa-lr"]))
    assert table.mean_ranks == {"smpso": 3, "nsls": 2, "mofa-lr": 1}
    assert table.friedman == table_of(ladder(PAPER_PROBLEMS, ["smpso", "nsls", "mofa-lr"])).friedman
    assert [(each.algorithm, each.mark) for each in table.post_hoc] == [("smpso", "-"), ("nsls", "-")]
    assert table.conclusion.endswith("MOFA-LR ranks above SMPSO, NSLS.") and table.tally("cfmofa") is None
    assert table.diagram.groups == []
    assert table_of(ladder(PAPER_PROBLEMS[:4], ["smpso", "nsls", "mofa-lr"])).diagram.groups == [(1, 2), (2, 3)]
    assert grid(table)[1][13] == ["Mean rank", "", "3.00", "2.00", "1.00"]
    assert table_of(ladder(PAPER_PROBLEMS, ["smpso", "nsls", "cfmofa"])).post_hoc == []
    for text in (table_text(table, 60), *(text_of(export(table)) for export in FORMATS.values())):
        assert ("CFMOFA†" in text or r"CFMOFA$^\dagger$" in text) and "much worse than the published" in " ".join(
            text.split()
        )


def test_mean_ranks_are_corrected_and_claim_nothing_unless_friedmans_test_does():
    table = table_of(ladder(PAPER_PROBLEMS, ["smpso", "nsls", "mofa-lr"]))
    raw = [table.friedman.p_between(rival, 2) for rival in (0, 1)]
    assert [each.p for each in table.post_hoc] == pytest.approx([2 * raw[0], raw[1]])
    table.__dict__["friedman"] = replace(table.friedman, p=0.2)
    assert [each.mark for each in table.post_hoc] == ["=", "="]


def test_the_published_table():
    table = published_table()
    assert len(table.cells) == 143 and round(table.mean_ranks["mofa-lr"], 2) == 4.91
    assert (round(table.friedman.chi2, 2), round(table.friedman.p, 3)) == (15.85, 0.198)
    assert [each.mark for each in table.post_hoc] == ["="] * 12 and "†" not in table_text(table)
    flagged = {place for place, cell in table.cells.items() if cell.impossible}
    assert flagged == {(p, a) for p in ("DTLZ2", "DTLZ4", "DTLZ5") for a in ("monsfa", "moead-acd")}
    assert list(published_table(["ZDT1", "RE21"], ["nsga-ii", "top"]).cells) == [("ZDT1", "top")]


@pytest.mark.parametrize("name", PAPER_PROBLEMS)
def test_the_stored_best_igd_is_what_scoring_finds(name):
    points = 100 if name.startswith("ZDT") else 200
    assert BEST_IGD[name] == pytest.approx(best_igd(problem_scorer(get_problem(name)), points), rel=0.02)


@pytest.mark.parametrize(
    ("values", "status"),
    [
        ([4.2e-3] * 2, "reproduced"),
        ([4.4e-3] * 2, "worse"),
        ([3e-3] * 2, "better"),
        ([4e-3, 8e-3], "too noisy to tell"),
        ([5e-3, 8e-3], "too noisy to tell"),
        ([6e-3, 8e-3], "worse"),
    ],
)
def test_side_by_side(values, status):
    other_budget = [replace(row, evaluations=999) for row in runs("ZDT2", "mofa-lr", values)]
    pairs = side_by_side(runs("ZDT1", "mofa-lr", values) + other_budget)
    assert pairs["ZDT1", "mofa-lr"].status == status and pairs["ZDT2", "mofa-lr"].ours is None


@pytest.mark.parametrize("suffix", FORMATS)
def test_side_by_side_exports(suffix):
    text = text_of(pairs_file(side_by_side(runs("ZDT1", "mofa-lr", [1.0, 1.0])), suffix))
    assert all(words in text for words in ("worse", "Table 1 of Chen", "reconstruction", "within 10"))


def test_names_stay_text():
    table = table_of(ladder(NAMES, ["smpso", "mofa-lr"]))
    first = [row[0] for row in csv.reader(io.StringIO(text_of(table_csv(table))))]
    assert first[1:4] == [*NAMES[:2], "'=1+1"]
    sheet = openpyxl.load_workbook(io.BytesIO(table_excel(table)))["Table"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:4]] == [(name, "s") for name in NAMES]
    assert sheet["C2"].font.bold and not sheet["B2"].font.bold
    assert rb"\$a\_b\$ 50\% & 1.2000e+0 (1.58e-1) - & \textbf{4.0000e-1" in table_latex(table)


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("<b>", "$<$b$>$"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("[1]\n*", "{[}1] {*}"),
        ("Lévy γ ω β₀", r"L\'{e}vy $\gamma$ $\omega$ $\beta$$_0$"),
        ("a--b^^41", r"a{-}{-}b\^{}\^{}41"),
        ("中\0", "{[}U+4E2D]{[}U+0000]"),
        ("a 质量%", r"a \foreign{质量}{8D28,91CF}\%"),
    ],
)
def test_latex_escapes(text, latex):
    assert escaped(text) == latex


def test_rows_are_read_back_whole(tmp_path):
    rows = runs("ZDT1", "top", [0.1, None, 1 / 3])
    (tmp_path / "results.csv").write_bytes(rows_csv(rows))
    assert read_rows(tmp_path / "results.csv") == rows


def test_the_estimate_scales_with_budget_and_workers():
    timed, specs = runs("ZDT1", "top", [1]), table_specs(["ZDT1", "ZDT2"], ["top"], 5, {"evaluations": 500_000})
    assert estimated_seconds(specs, 2, timed) == pytest.approx(10 * 20 / 2, rel=0.02)
    assert estimated_seconds(specs, 2, []) is None


@pytest.fixture
def in_process(monkeypatch, tmp_path):
    pool = FakePool(work=compute)
    monkeypatch.setattr(bench, "LocalPool", lambda jobs: pool)
    monkeypatch.chdir(tmp_path)
    return pool


SMALL = ["bench", "--problems", "zdt1", "--runs", "2", "--evaluations", "40", "--set", "population=10"]


def test_bench_prints_and_writes_the_table_of_its_rows(in_process, tmp_path, capsys):
    (tmp_path / "own.toml").write_text(OWN_TEXT)
    flags = ["--problems", "zdt1,own.toml", "--set", "gamma=2", "--out", "rows.csv", "--table", "t.tex"]
    assert main([*SMALL, *flags]) == 0
    rows = read_rows(tmp_path / "rows.csv")
    assert [(row.problem, row.algorithm, row.seed) for row in rows[1:5:3]] == [
        ("ZDT1", "nsga-ii", 2),
        ("Mine", "nsga-ii", 1),
    ]
    assert (tmp_path / "t.tex").read_bytes() == table_file(table_of(rows), in_process.started, ".tex")
    assert table_of(rows).cells["Mine", "mofa-lr"].text in capsys.readouterr().out
    assert {getattr(spec.method.params, "gamma", None) for spec in in_process.started} == {None, 2}


def test_bench_does_not_call_runs_infeasible_that_only_lack_a_score(in_process, tmp_path, capsys):
    (tmp_path / "flat.toml").write_text('[variables]\nx = [0, 1]\n[minimize]\na = "x"\nb = "2 * x"')
    assert main([*SMALL, "--problems", "flat.toml"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "found a single best point" in printed and "infeasible" not in printed


def test_bench_reports_a_failed_run_and_keeps_the_others(in_process, tmp_path, capsys):
    in_process.work = lambda spec: compute(spec) if spec.method.seed == 1 else 1 / 0
    assert main([*SMALL, "--out", "rows.csv"]) == 1
    printed = capsys.readouterr()
    assert "mofa-lr on ZDT1 with seed 2 failed. ZeroDivisionError" in printed.err
    assert "gets its mark when all its planned runs" in printed.out and "+/-/=" not in printed.out
    assert len(read_rows(tmp_path / "rows.csv")) == 2


def test_bench_goes_on_when_the_home_folder_cannot_be_written(in_process, tmp_path, monkeypatch, capsys):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MOFALR_STORE", str(tmp_path / "file" / "runs.sqlite"))
    assert main(SMALL) == 0 and "will not be kept" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--problems ZDT9", "Unknown problem"),
        ("--problems ,", "one name or more"),
        ("--algorithms best", "Unknown algorithm"),
        ("--runs 0", "runs must be"),
        ("--jobs 0", "jobs must be"),
        ("--set gama=1", "Did you mean 'gamma'"),
        ("--set seed=1", "seed cannot be set"),
        ("--table t.pdf", ".csv, .xlsx, .tex"),
        ("--out nowhere/rows.csv", "does not exist"),
        ("--out same.csv --store same.csv", "their own file"),
        ("--store .", "is a folder"),
        ("--scheduler tcp://127.0.0.1:1 --jobs 2", "--jobs cannot be used with --scheduler"),
    ],
)
def test_bench_refuses_bad_input_before_any_work(in_process, flags, message, capsys):
    assert main([*SMALL, *flags.split()]) == 2
    assert message in capsys.readouterr().err and not in_process.started
