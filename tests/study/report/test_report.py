"""A study's report. Drawing is slow, so most tests look at what would be drawn."""

import csv
import io
import json
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from mofalr import register, score, variant
from mofalr.cli import parser
from mofalr.errors import InputError
from mofalr.files.writers.latex import escaped
from mofalr.spec import ProblemSpec, problem_spec
from mofalr.study import report
from mofalr.study.analysis.measures import MeasureChoice
from mofalr.study.designs.benchmark import benchmark
from mofalr.study.designs.comparison import Variant, comparison
from mofalr.study.report import figures, folder, report_zip, write_report
from mofalr.study.report.shipped import SHIPPED_LACKS, shipped_results
from mofalr.study.storage.scored_run import compute
from tests.support.studies import IMPOSSIBLE, OWN, OWN_TEXT

SIZES = {"population": 10, "archive": 10}
NAMES = [r"a_b & 50% {x} \input $x$ #1 ~^", "../up", "CON", "萤火虫 🔥", "=1+1", "_x,,[y]"]
computed = cache(compute)


def results_of(plan, lacks=lambda spec: False):
    runs = {spec: computed(spec) for spec in plan.specs if not lacks(spec)}
    finished = {spec: replace(run.scores, further={}) for spec, run in runs.items()}
    return plan.results(finished, lambda spec: runs[spec].result)


def study(problems=("ZDT1",), algorithms=("nsga-ii", "mofa-lr"), runs=3, **more):
    return results_of(benchmark(problems, algorithms, runs, SIZES | {"evaluations": 60}), **more)


def own(name):
    return ProblemSpec(name, definition=OWN_TEXT.replace('"Mine"', f"'{name}'"))


def text(path):
    return path.read_text(encoding="utf-8")


def contents(path):
    return {file.relative_to(path).as_posix(): file.read_bytes() for file in path.rglob("*") if file.is_file()}


@pytest.fixture
def plots(monkeypatch):
    """By stem. Their files hold no picture."""
    found = {}

    def drawn(wanted):
        found.clear()
        found.update({figure.stem: figure.plot for figure in wanted})
        return {f"figures/{stem}.{kind}": b"picture" for stem in found for kind in ("pdf", "svg")}, []

    monkeypatch.setattr(report, "drawn", drawn)
    return found


def test_the_tables_and_figures_show_the_runs(tmp_path, plots):
    results = study(["ZDT1", "ZDT2"], ["smpso", "nsga-ii", "mofa-lr"], runs=5)
    assert write_report(results, tmp_path) == []
    runs = [computed(spec) for spec in results.cells["ZDT2", "nsga-ii"]]
    scores = [score(run.result.F, "ZDT2") for run in runs]
    for name in ("igd", "hv", "igd_plus", "gd", "spacing", "spread"):
        values = np.array([getattr(each, name) for each in scores], dtype=float)
        cell = re.search(r"ZDT2 & .*? & (?:\\textbf{)?(\S+) \((\S+)\)", text(tmp_path / "tables" / f"{name}.tex"))
        assert float(cell[1]) == pytest.approx(np.nanmean(values), rel=1e-4)
        assert float(cell[2]) == pytest.approx(np.nanstd(values, ddof=1), rel=1e-2)
        assert openpyxl.load_workbook(tmp_path / "tables" / f"{name}.xlsx")["Table"]["C3"].value.startswith(cell[1])
        np.testing.assert_allclose(dict(plots[f"boxes-{name}"].panels)["ZDT2"][1], values)
        assert plots[f"ranks-{name}"].diagram == results.table(name).diagram
    igds = [each.igd for each in scores]
    np.testing.assert_array_equal(plots["front-ZDT2"].panels[1].points, runs[np.argsort(igds)[2]].result.F)
    curve = plots["convergence-ZDT2"].curves[1]
    np.testing.assert_allclose(curve.quartiles[:, -1], np.percentile(igds, [25, 50, 75]))
    assert curve.evaluations[[0, -1]].tolist() == [10, 60]
    assert len(list(csv.DictReader(io.StringIO(text(tmp_path / "runs.csv"))))) == 30
    included = set(re.findall(r"{([\w/-]+\.(?:tex|pdf))}", text(tmp_path / "report.tex")))
    assert included == {name for name in contents(tmp_path) if name.endswith((".tex", ".pdf"))} - {"report.tex"}
    assert set(zipfile.ZipFile(io.BytesIO(report_zip(results))).namelist()) == set(contents(tmp_path))


def test_the_method_says_whose_each_change_is(tmp_path, plots):
    def fading(r):
        return 1 / (1 + r)

    register(variant("mofa-lr", "mine", eq11="x + c1*cauchy", c1=0.25, eq1=fading))
    variants = [Variant("Base", "mofa-lr-plus", SIZES), Variant("mine", "mine", SIZES), Variant("C", "cfmofa", SIZES)]
    variants.append(Variant("Idle", settings=SIZES | {"mode": "levy", "eq9": "x_j"}))
    write_report(results_of(comparison(variants, ["ZDT1"], 2, 40, MeasureChoice("anytime"))), tmp_path)
    method = text(tmp_path / "method.tex")
    said = dict(re.findall(r"\\textbf{(\w+)(.*?)\n\n", method, re.S))
    for part in ("our variant of MOFA-LR", "not part of the published", r"x' = x + c_1 \cdot \text{cauchy}", "is 0.25"):
        assert part in said["mine"]
    assert "the Python function fading" in said["mine"] and "Source of the unchanged MOFA-LR" in said["mine"]
    assert "this equation is not used" in said["Idle"] and "much worse than the published" in said["C"]
    assert "Source: mofalr's changes to Chen" in said["Base"]
    for part in ("Seeds: 1 to 2", "40 evaluations", "compared with Base", "Spacing is", f"NumPy {np.__version__}"):
        assert part in method
    assert "anytime IGD" in text(tmp_path / "tables" / "anytime.tex")


@pytest.mark.parametrize(
    ("make", "lack", "stems"),
    [
        (lambda: study(algorithms=["mofa-lr"], runs=1), "", {"front-ZDT1", "convergence-ZDT1", "boxes-igd"}),
        (lambda: study(lacks=lambda spec: spec.method.algorithm == "nsga-ii"), "only 3 of its 6", {"front-ZDT1"}),
        (lambda: study(lacks=lambda spec: True), "only 0 of its 6", set()),
        (lambda: study([OWN], runs=1), "lacks these indicators: IGD, IGD+, GD, Spread", {"front-Mine", "boxes-hv"}),
        (lambda: study([IMPOSSIBLE], runs=1), "found no feasible point", set()),
        (lambda: replace(study(), final_set=lambda spec: None), "final sets of 6 runs", {"convergence-ZDT1"}),
    ],
)
def test_an_unusual_study_gets_a_true_report(make, lack, stems, tmp_path, plots):
    lacks = write_report(make(), tmp_path)
    assert lack in " ".join(lacks) and bool(lacks) == bool(lack) and lack in text(tmp_path / "report.tex")
    assert stems <= plots.keys() and bool(plots) == bool(stems)
    assert "no critical-difference diagram" in text(tmp_path / "report.tex")
    assert ("No statistical test" in text(tmp_path / "method.tex")) == ("lacks" not in lack and "sets" not in lack)


def test_runs_without_a_feasible_solution_are_not_drawn_as_solutions(tmp_path, plots):
    results = study(runs=1)
    bad = computed(spec := results.cells["ZDT1", "nsga-ii"][0])
    finished = results.finished | {spec: replace(bad.scores, curve=bad.scores.curve * [1, np.nan, np.nan], further={})}
    sets = {spec: replace(bad.result, violation=bad.result.violation + 1)}
    write_report(replace(results, finished=finished, final_set=lambda s: sets.get(s) or computed(s).result), tmp_path)
    panel = plots["front-ZDT1"].panels[0]
    assert len(panel.points) == 0 and "no feasible solution" in panel.absence
    assert "ZDT1 & infeasible" in text(tmp_path / "tables" / "igd.tex")
    assert "only n of N runs have a value" in text(tmp_path / "report.tex")


def test_shipped_runs_give_what_they_have(tmp_path, plots):
    results = shipped_results(["ZDT1", "ZDT2"], ["mofa-lr-gp", "smpso", "nsga-ii", "mofa-lr"], MeasureChoice("target"))
    assert write_report(results, tmp_path) == [SHIPPED_LACKS]
    assert set(plots) == {f"{kind}-{name}" for kind in ("boxes", "ranks") for name in ("igd", "hv", "target")}
    assert "Runs & 10 & 10 & 30" in text(tmp_path / "tables" / "igd.tex")
    commands = [parser().parse_args(shlex.split(line)[1:]) for line in text(tmp_path / "repeat.sh").splitlines()]
    assert [(each.algorithms, int(each.runs)) for each in commands] == [("smpso,nsga-ii", 10), ("mofa-lr", 30)]


def test_without_matplotlib_the_tables_are_written(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert write_report(study(), tmp_path) == [figures.NO_MATPLOTLIB]
    assert (tmp_path / "tables" / "spread.tex").exists() and "includegraphics" not in text(tmp_path / "report.tex")


def test_a_second_report_replaces_only_the_first(tmp_path, plots):
    write_report(study(["ZDT1", "ZDT2"], runs=1), tmp_path)
    theirs = {"notes.txt": b"1", "figures/front-mine.pdf": b"2", "figures/front-ZDT2.svg": b"edited"}
    for name, content in theirs.items():
        (tmp_path / name).write_bytes(content)
    write_report(study(runs=1), tmp_path)
    now = contents(tmp_path)
    assert theirs.items() <= now.items() and b"ZDT2" not in now["report.tex"]
    assert [name for name in now if "ZDT2" in name] == ["figures/front-ZDT2.svg"]
    for name in ("tables/gd.tex", "method.tex"):
        (tmp_path / name).write_text("my own words")
        before = contents(tmp_path)
        with pytest.raises(InputError, match=f"made or changed: {name}"):
            write_report(study(runs=2), tmp_path)
        assert contents(tmp_path) == before


def test_a_report_that_is_cut_short_has_no_main_file_and_can_be_written_again(tmp_path, plots, monkeypatch):
    def until_full(path, content, write=folder.write_file):
        if path.name == "hv.xlsx":
            raise InputError("No space left.")
        write(path, content)

    write_report(study(runs=1), tmp_path)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space"):
        patch.setattr(folder, "write_file", until_full)
        write_report(study(runs=2), tmp_path)
    assert not (tmp_path / "report.tex").exists()
    assert write_report(study(runs=3), tmp_path) == [] and (tmp_path / "report.tex").exists()


def test_a_bad_folder_or_record_is_refused_and_reaches_no_other_file(tmp_path):
    (tmp_path / "file").write_bytes(b"mine")
    with pytest.raises(InputError, match="file is not a folder"):
        report.check_folder(tmp_path / "file" / "paper")
    folder.write_folder(tmp_path / "paper", {"a.tex": b"mine"})
    record = tmp_path / "paper" / folder.RECORD
    record.write_text(text(record).replace("a.tex", "../file"))
    folder.write_folder(tmp_path / "paper", {"b.tex": b""})
    assert (tmp_path / "file").exists()
    for bad in ("", "[]", '{"version": 1, "files": {"a.tex": 3}}', json.dumps({"version": 2, "files": {}})):
        record.write_text(bad)
        with pytest.raises(InputError, match="damaged, or it was written by a newer"):
            report.check_folder(tmp_path / "paper")


@pytest.fixture
def named():
    variants = [Variant(name, settings=SIZES | {"gamma": k + 1}) for k, name in enumerate(NAMES)]
    problems = [own(NAMES[0]), own("../zdt1"), "ZDT1", "DTLZ2", problem_spec("DTLZ1", objectives=5)]
    return results_of(comparison(variants, problems, 1, 20))


def test_names_stay_text_in_tables_and_file_names(named, tmp_path, plots):
    write_report(named, tmp_path / "paper")
    files = contents(tmp_path)
    assert all(re.fullmatch(r"paper/(tables/|figures/)?[\w-]+\.\w+", name, re.ASCII) for name in files)
    assert len({name.lower() for name in files}) == len(files) and sum("/front-" in name for name in files) == 10
    header = next(openpyxl.load_workbook(tmp_path / "paper/tables/hv.xlsx")["Table"].rows)[1:]
    assert {(cell.value, cell.data_type) for cell in header} == {(name, "s") for name in NAMES}
    assert all(escaped(name) in text(tmp_path / "paper/tables/hv.tex") for name in NAMES)


def test_each_kind_of_figure_is_drawn_for_print_and_the_document_compiles(named, tmp_path, monkeypatch):
    import matplotlib

    def some(*given, every=report.figures_of):
        stems = ("front-DTLZ2", "front-DTLZ1", "front-zdt1", "convergence-a_b", "boxes-gd", "ranks-gd")
        return [figure for figure in every(*given) if figure.stem.startswith(stems)]

    monkeypatch.setattr(report, "figures_of", some)
    monkeypatch.setitem(matplotlib.rcParams, "text.usetex", True)  # the user's own settings play no part
    write_report(named, tmp_path)
    pdfs = list(tmp_path.glob("figures/*.pdf"))
    assert len(pdfs) == 6 and matplotlib.rcParams["pdf.fonttype"] == 3
    for pdf in pdfs:
        content, svg = pdf.read_bytes(), pdf.with_suffix(".svg")
        assert b"/FontFile2" in content and b"/Type3" not in content and b"/Subtype /Image" not in content
        assert ElementTree.parse(svg).getroot().get("width") == "237.6pt" and "$x$" in text(svg)
    if not shutil.which("pdflatex"):
        pytest.skip("compiling needs pdflatex")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert run.returncode == 0 and b"Overfull" not in run.stdout, run.stdout[-2000:]
