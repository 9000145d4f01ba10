"""Every output has the format of its name, and is written whole or not at all."""

import csv
import errno
import io
import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from mofalr.cli import bench, main, run
from mofalr.files.writers.spreadsheets import excel_bytes
from tests.support.studies import IMPOSSIBLE, FakePool, made_up

RUN = "run ZDT1 --evaluations 200 --json"
BENCH = "bench --problems ZDT1 --runs 2 --evaluations 200 --set gamma=2"
posix = pytest.mark.skipif(os.name == "nt", reason="Windows has no such links, rights and limits")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(bench, "LocalPool", lambda jobs: FakePool(work=made_up))
    Path("keep.csv").write_text("earlier")


def mofalr(line):
    return main(line.split())


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def rows(name):
    return list(csv.DictReader(io.StringIO(Path(name).read_text("utf-8-sig"))))


def failing(code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    return fail


def test_bench_writes_a_workbook_and_says_what_was_run():
    assert mofalr(f"{BENCH} --out runs.XLSX --table table.csv") == mofalr(f"{BENCH} --out runs.csv") == 0
    header, *body = openpyxl.load_workbook(io.BytesIO(Path("runs.XLSX").read_bytes())).active.values
    released = "problem algorithm seed evaluations igd hv seconds revision population archive anytime to_target target"
    assert list(header) == list(rows("runs.csv")[0]) and list(header[:13]) == released.split()
    assert [(row[header.index("budget")], row[header.index("set:gamma")]) for row in body[1:3]] == [
        (200, None),
        (200, 2),
    ]
    table = Path("table.csv").read_text("utf-8-sig")
    assert "Seeds: 1 to 2. Budget of each run: 200 evaluations." in table and "gamma=2.0" in table


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{RUN} --out out.json", "cannot write a .json"),
        (f"{RUN} --history all.tsv", "cannot write a .tsv"),
        (f"{BENCH} --out runs.tex", "cannot write a .tex"),
        ("store --out runs.xls", "cannot write a .xls"),
        (f"{RUN} --checkpoint new.csv", "does not write a .csv"),
        (f"{BENCH} --store new.xlsx", "does not write a .xlsx"),
        ("run ZDT1 --evaluations 1048576 --history all.xlsx", "a workbook holds only 1,048,575"),
    ],
)
def test_a_name_that_promises_another_format_is_refused_before_the_work(line, message, monkeypatch, capsys):
    monkeypatch.setattr(run, "Run", None)
    monkeypatch.setattr(bench, "carried_out", None)
    assert mofalr(line) == 2 and message in capsys.readouterr().err
    assert files() == {"keep.csv": b"earlier"}


@pytest.mark.parametrize("name", ["front.txt", "front.seed3", "front", "x" * 251 + ".csv"], ids=len)
def test_a_name_that_promises_nothing_gets_csv(name):
    assert mofalr(f"{RUN} --out {name}") == 0 and "f1" in rows(name)[0]


@pytest.mark.parametrize("fault", [("fsync", errno.ENOSPC), ("replace", errno.EACCES)], ids=["full disk", "in Excel"])
@pytest.mark.parametrize(
    ("line", "printed"),
    [
        (f"{RUN} --out", "igd"),
        (f"{RUN} --history", "igd"),
        (f"{BENCH} --out", "Wins"),
        (f"{BENCH} --table", "Wins"),
        ("store --out", "runs"),
    ],
)
def test_a_failed_write_keeps_the_earlier_file_and_the_scores(fault, line, printed, monkeypatch, capsys):
    monkeypatch.setattr(os, fault[0], failing(fault[1]))
    assert mofalr(f"{line} keep.csv") == 2 and files() == {"keep.csv": b"earlier"}
    said = capsys.readouterr()
    assert printed in said.out and "The earlier file is unchanged" in said.err
    assert ("Excel" in said.err) == (fault[0] == "replace")


@posix
@pytest.mark.parametrize("name", ["keep.csv", "keep.xlsx"])
def test_an_output_that_outgrows_the_disk_costs_no_other(name):
    Path("keep.csv").rename(name)
    code = (
        "import resource as r, sys, mofalr.cli as c; r.setrlimit(r.RLIMIT_FSIZE, (20_000, 20_000)); sys.exit(c.main())"
    )
    line = f"{RUN} --archive 3 --history {name} --out small.csv"
    done = subprocess.run(
        [sys.executable, "-B", "-c", code, *line.split()], capture_output=True, text=True, check=False
    )
    assert done.returncode == 2 and f"Cannot write {name}" in done.stderr and "Traceback" not in done.stderr
    assert json.loads(done.stdout)["points"] == len(rows("small.csv"))
    assert files().keys() == {name, "small.csv"} and files()[name] == b"earlier"


@posix
def test_a_link_stays_a_link_and_the_file_keeps_its_rights():
    Path("keep.csv").chmod(0o640)
    Path("link.csv").symlink_to("keep.csv")
    assert mofalr(f"{RUN} --out link.csv --history new.csv") == 0
    assert Path("link.csv").is_symlink() and "f1" in rows("keep.csv")[0]
    Path("plain").touch()
    modes = [stat.S_IMODE(Path(name).stat().st_mode) for name in ("keep.csv", "new.csv", "plain")]
    assert modes[0] == 0o640 and modes[1] == modes[2]


@posix
@pytest.mark.parametrize(("target", "message"), [("nowhere/out.csv", "does not exist"), ("link.csv", "symbolic links")])
def test_a_link_that_leads_nowhere_is_refused_before_the_work(target, message, monkeypatch, capsys):
    monkeypatch.setattr(run, "Run", None)
    Path("link.csv").symlink_to(target)
    assert mofalr(f"{RUN} --out link.csv") == 2 and message in capsys.readouterr().err


def test_in_a_folder_that_cannot_be_written_a_file_is_overwritten_or_put_back(monkeypatch, capsys):
    monkeypatch.setattr(os, "access", lambda path, _: not Path(path).is_dir())
    assert mofalr(f"{RUN} --out new.csv") == 2 and "permission denied" in capsys.readouterr().err
    with monkeypatch.context() as patch:
        faults = [lambda _: None, failing(errno.ENOSPC)]
        patch.setattr(os, "fsync", lambda file: faults.pop()(file))
        assert mofalr(f"{RUN} --out keep.csv") == 2 and files() == {"keep.csv": b"earlier"}
    assert mofalr(f"{RUN} --out keep.csv") == 0 and "f1" in rows("keep.csv")[0]


@posix
def test_a_pipe_and_standard_output_are_written_through():
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe, Path("keep.csv").open("a") as log:
        line = f"{RUN} --archive 3 --out pipe --history /dev/stdout"
        subprocess.run([sys.executable, "-m", "mofalr", *line.split()], stdout=log, check=True)
        assert pipe.read().startswith(b"x1,") and Path("pipe").is_fifo()
    first, *history, scores = Path("keep.csv").read_text().splitlines()
    assert first.startswith("earlierevaluation,") and len(history) == json.loads(scores)["evaluations"]


def test_infeasible_solutions_are_marked_and_still_serve_as_a_start(capsys):
    Path("p.toml").write_text(IMPOSSIBLE.definition.replace("y = ", "violation = ").replace(" y", " violation"))
    line = "run p.toml --algorithm nsga-ii --evaluations 40 --population 10"
    assert mofalr(f"{line} --out out.csv") == 0
    for row in rows("out.csv"):
        assert float(row["violation"]) == pytest.approx(3 - float(row["x"]) - float(row["violation (variable)"]))
    assert mofalr(f"{line} --start out.csv") == 0


def test_a_workbooks_columns_fit_their_cells_but_not_the_notes():
    cell, chinese = "3.8800e-3 (1.23e-4) [29/30] + *", "钢" * 10
    table = (["a", "b", "c", "d"], [["ZDT1", cell, chinese, "word " * 50], ["A long note. " * 20 + "End.", "", "", ""]])
    sheet = openpyxl.load_workbook(io.BytesIO(excel_bytes({"Table": table}))).active
    a, b, c = (sheet.column_dimensions[letter].width for letter in "ABC")
    assert a < 20 and b > len(cell) and c > 2 * len(chinese) and sheet["D2"].alignment.wrap_text
