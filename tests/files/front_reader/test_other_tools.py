"""Files that other tools save, made by those tools where they are installed, and scored with `mofalr score`."""

import io
import json
import pickle
import struct
import zipfile
import zlib
from pathlib import Path

import moocore
import numpy as np
import optuna
import pandas as pd
import pytest
from scipy.io import savemat

from mofalr import limits, score
from mofalr.cli import main
from mofalr.files.writers.spreadsheets import excel_bytes
from mofalr.study.analysis.indicators import INDICATORS

F = np.array([[0.125, 0.75], [0.25, 0.625], [0.5, 0.375], [0.875, 0.1875]])
RUNS = [F, F[:3] + 0.0625, F[1:] + np.array([-0.0625, 0.25])]
X = np.linspace(0.1, 0.9, 8).reshape(4, 2)
WITH_INFEASIBLE = np.vstack([F, [0, 0]])
CV = np.array([0, 0, 0, 0, 2.5])
FRAME = pd.DataFrame(F, columns=["f1", "f2"])


@pytest.fixture
def scored(tmp_path, capsys):
    """The JSON of `mofalr score`, or None if the file is refused, and what the user is told."""

    def run(content, *options):
        path = tmp_path / "front"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main(["score", str(path), "--json", *(options or ("--problem", "ZDT1"))])
        out, err = capsys.readouterr()
        return json.loads(out) if status == 0 else None, err.replace(str(path), "")

    return run


def expected(points):
    right = score(points, "ZDT1")
    scores = {name: pytest.approx(getattr(right, name)) for name in INDICATORS}
    return scores | {"points": len(points), "dominated": len(points) - right.points}


def rows(points=F, row="{0},{1}"):
    return "".join(row.format(*point, n=n) + "\n" for n, point in enumerate(np.asarray(points).tolist(), 1))


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def cell_array(matrices):
    cells = np.empty(len(matrices), dtype=object)
    cells[:] = matrices
    return cells


def by_name(cases):
    return pytest.mark.parametrize("content", cases.values(), ids=cases.keys())


MOEA = "# Problem = ZDT1\n# Variables = 2\n# Objectives = 2\n"
MOEA_5 = "# Version=5\n# NumberOfVariables=1\n# NumberOfObjectives=2\n# NumberOfConstraints=1\n"


@by_name(
    {
        "empty notes": "f1,note,f2\n" + rows(row="{0},,{1}"),
        "an empty last column": "cost,mass,extra\n" + rows(row="{0},{1},"),
        "some notes": "cost,mass,remark\n" + rows(F[:2], "{0},{1},") + rows(F[2:], '{0},{1},"see #3, 1,5"'),
        "007": "name,f1,f2\n" + rows(F[:1], "007,{0},{1}") + rows(F[1:], "b,{0},{1}"),
        "007 without a header": rows(F[:2], "00{n},{0},{1}") + rows(F[2:], "b,{0},{1}"),
        "dates": "when;cost;mass\n" + rows(row="2024-01-0{n} 10:00;{0};{1}").replace(".", ","),
        "bookkeeping": "gen,n_eval,x_0,cost,mass,rank,crowding\n" + rows(row="5,500,0.3,{0},{1},0,inf"),
        "min": "name,f1,f2\n" + rows(row="d{n},{0},{1}") + "min,0.1,0.1\n",
        "totals under row numbers": "id,cost,mass\n" + rows(row="{n},{0},{1}") + "\nTotal,0,0\nStd. dev.,0,\n",
        "a mean under bare rows": rows(row="{0} {1}") + "mean: 0 0\n",
        "describe": pd.concat([FRAME, FRAME.describe()]).to_csv(),
        "summary in a workbook": excel_bytes(
            {"A": (["name", "f1", "f2", "note"], [*(["a", *f] for f in F.tolist()), ["Average", 0, 0]])}
        ),
        "moea": MOEA + "//NFE=1000\n" + rows(row="0.5 0.25 {0} {1}") + "#\n",
        "moea with a permutation": MOEA + rows(row="2,0,1 0110 {0} {1}") + "#\n",
        "npy": saved(np.save, F),
        "npy by columns": saved(np.save, F.T.astype(">f4")),
        "npy with fields": saved(np.save, FRAME.to_records(index=False)),
        "npz": saved(np.savez_compressed, X=X, F=F, pf=F + 1, history=np.array([{}])),
        "npz without names": saved(np.savez, np.zeros((4, 30)), F),
        "npz of columns": saved(np.savez, f2=F[:, 1], f1=F[:, 0], X=X),
        "mat": saved(savemat, {"x": X, "fval": F, "exitflag": 1, "message": "done"}, do_compression=True),
        "mat with any name": saved(savemat, {"mine": F}),
        "mat with a struct": saved(savemat, {"result": {"decs": X, "objs": F}}),
        "octave": "# Created by Octave\n"
        + "".join(
            f"# name: {name}\n# type: matrix\n# rows: 4\n# columns: 2\n{rows(matrix, ' {0} {1}')}\n\n"
            for name, matrix in {"X": X, "F": F}.items()
        ),
        "007 in the last column": "cost,mass,design\n" + rows(F[:3], "{0},{1},00{n}") + rows(F[3:], "{0},{1},b"),
        "mean and deviation": "name,f1,f2\n" + rows(row="d{n},{0},{1}") + "Mean ± SD,0.1 ± 0.1,0.1 ± 0.1\n",
        "json": json.dumps(F.tolist(), indent=1),
        "json object": json.dumps({"algorithm": "NSGA-II", "seed": 1, "X": X.tolist(), "F": F.tolist()}),
        "json solutions": json.dumps({"result": [{"variables": [0, 1], "objectives": f} for f in F.tolist()]}),
        "json lines": FRAME.to_json(orient="records", lines=True),
        **{f"pandas {form}": FRAME.to_json(orient=form) for form in ("records", "columns", "index", "split", "table")},
        "print": str(F),
        "print with a title": f"Best solutions found:\nF = {F}\n",
        "repr": repr(F.astype("f4")),
        "tuples": str([tuple(f) for f in F]),
        "a list on each line": rows(row="[{0}, {1}]"),
        "matlab literal": "F = [" + rows(row="{0} {1};") + "];",
    }
)
def test_one_front_and_a_word_on_how_it_was_read(scored, content):
    result, told = scored(content)
    assert result == expected(F), told
    assert told


def numbered(row):
    return "".join(rows(run, row.replace("RUN", str(k))) for k, run in enumerate(RUNS, 1))


@by_name(
    {
        "blank lines": "\n".join(map(rows, RUNS)) + "\n\n",
        "blank lines among labels": "\n".join(rows(run, "d{n},{0},{1}") for run in RUNS),
        "hashes": "#\n" + "#\n".join(rows(run, "{0}\t{1}") for run in RUNS) + "#\n",
        "titles": "".join(f"Run {k}\n{rows(run)}" for k, run in enumerate(RUNS)),
        "repeated header": "".join("f1,f2\n" + rows(run) for run in RUNS),
        "run column": "run,f1,f2\n" + numbered("RUN,{0},{1}"),
        "seed column": "cost,mass,Seed\n" + numbered("{0},{1},4RUN"),
        "named runs": "f1,f2,run\n" + numbered("{0},{1},try RUN"),
        "a mean after each": "name,f1,f2\n" + "\n".join(rows(run, "a,{0},{1}") + "mean,0,0\n" for run in RUNS),
        "moocore": saved(np.savetxt, moocore.read_datasets(io.StringIO("\n".join(rows(r, "{0} {1}") for r in RUNS)))),
        "moea": MOEA + "".join("//NFE=1000\n" + rows(run, "0.5 0.25 {0} {1}") + "#\n" for run in RUNS),
        "npz": saved(np.savez, **{f"run{k}": run for k, run in enumerate(RUNS)}),
        "mat cells": saved(savemat, {"fronts": cell_array(RUNS)}),
        "json": json.dumps([run.tolist() for run in RUNS]),
        "json objects": json.dumps({"runs": [{"seed": 1, "F": run.tolist()} for run in RUNS]}),
        "prints": "\n".join(map(str, RUNS)),
        "sheets": excel_bytes({f"Run {k}": (["f1", "f2"], run.tolist()) for k, run in enumerate(RUNS)}),
    }
)
def test_each_run_is_scored(scored, content):
    result, told = scored(content)
    assert "3 runs" in told
    runs, median = result.pop("runs"), result.pop("median")
    assert result == expected(np.vstack(RUNS))
    assert [{name: run[name] for name in result} for run in runs] == list(map(expected, RUNS))
    assert median == {name: np.median([run[name] for run in runs]) for name in INDICATORS}


def test_matlab_stacks_runs_on_the_last_axis_and_numpy_on_the_first(scored):
    runs = [F, F + 0.5]
    for content in saved(np.save, np.stack(runs)), saved(savemat, {"F": np.dstack(runs)}):
        assert [run["igd"] for run in scored(content)[0]["runs"]] == [expected(run)["igd"] for run in runs]


def test_runs_are_found_across_the_blocks_of_a_large_file(scored):
    sizes = [30_000, 1, 20_000]
    result = scored("\n".join("0.25,0.625\n" * size for size in sizes))[0]
    assert [run["points"] for run in result["runs"]] == sizes
    assert scored(rows(row="{0},{1}\n"))[0] == expected(F)  # a blank line after every row divides nothing


def test_a_run_with_nothing_feasible_ranks_last(scored):
    result = scored("run,f1,f2,CV\n1,0,1,0\n2,0,0,1\n3,0,2,0\n")[0]
    assert [(run["run"], run["points"]) for run in result["runs"]] == [("1", 1), ("2", 0), ("3", 1)]
    assert result["median"]["igd"] == expected([[0, 2]])["igd"]


def test_the_table_calls_the_pooled_score_pooled(tmp_path, capsys):
    (tmp_path / "a").write_text("\n".join(map(rows, RUNS)))
    main(["score", str(tmp_path / "a"), "--problem", "ZDT1"])
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert [line[0] for line in lines] == ["run", "1", "2", "3", "median", "pooled"]
    assert lines[-1][2] == f"{score(np.vstack(RUNS), 'ZDT1').igd:.6g}"


@by_name(
    {
        "CV": "f1,f2,CV\n" + rows(row="{0},{1},0") + "0,0,2.5\n",
        "CV and any names": "cost,mass,CV\n" + rows(row="{0},{1},0") + "nan,0,inf\n",
        "CV above units": "cost,mass,CV\nUSD,kg,none given\n" + rows(row="{0},{1},0") + "0,0,1\n",
        "pandas without names": pd.DataFrame(WITH_INFEASIBLE).assign(CV=CV).to_csv(index=False),
        "between spaces": "f1 f2 feasible solver\n" + rows(row="{0} {1} True a") + "0 0 False a\n",
        "negative violation": "f1,f2,constraint_violation\n" + rows(row="{0},{1},0") + "0,0,-2\n",
        "feasible": "feasible,f1,f2\n" + rows(row="True,{0},{1}") + "False,0,0\n",
        "infeasible": "f1,f2,infeasible\n" + rows(row="{0},{1},0") + "0,0,1\n",
        "g": "f1,f2,g1,g2\n" + rows(row="{0},{1},-1,0") + "0,0,-1,0.5\n",
        "h": "cost,mass,h1\n" + rows(row="{0},{1},0.00001") + "0,0,-0.5\n",
        "moea": MOEA_5 + rows(row="0.5 {0} {1} 0.0") + "0.5 0 0 -1.5\n#\n",
        "moea with a limit": MOEA_5
        + "# Constraint.1.Definition=LessThanOrEqual(10.0)\n"
        + rows(row="0.5 {0} {1} 7")
        + "0.5 0 0 11\n#\n",
        "npz": saved(np.savez, F=WITH_INFEASIBLE, CV=CV[:, None]),
        "mat": saved(savemat, {"PopObj": WITH_INFEASIBLE, "PopCon": np.c_[CV - 1, -CV]}),
        "json": json.dumps([{"F": f, "feasible": not cv} for f, cv in zip(WITH_INFEASIBLE.tolist(), CV, strict=True)]),
    }
)
def test_an_infeasible_row_is_left_out_and_counted(scored, content):
    result, told = scored(content)
    assert result == expected(F) | {"infeasible": 1}, told
    assert "1 infeasible row" in told


def test_a_problems_variable_is_no_constraint_or_run_whatever_its_name(scored, tmp_path):
    problem = tmp_path / "p.toml"
    problem.write_text('[variables]\ncv = [0, 9]\nrun = [0, 9]\n[minimize]\na = "cv"\nb = "run - cv"')
    result, _ = scored("cv,run,a,b\n1,2,1,1\n2,1,2,-1\n", "--problem", str(problem))
    assert (result["points"], "runs" in result) == (2, False)


def test_a_maximised_objective_of_the_moea_framework(scored, tmp_path):
    (tmp_path / "reference").write_text("0 0\n1 1\n")
    senses = "# Objective.1.Definition=Minimize\n# Objective.2.Definition=Maximize\n"
    result, _ = scored(MOEA_5 + senses + "5 0 0 0\n5 1 1 0\n#\n", "--front", str(tmp_path / "reference"))
    assert (result["igd"], result["dominated"]) == (0, 0)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("metrics", [None, ["cost", "mass"]])
@pytest.mark.parametrize(
    ("form", "options"), [("to_csv", {}), ("to_csv", {"index": False}), ("to_json", {"date_format": "iso"})]
)
def test_optunas_trials(scored, metrics, form, options):
    study, states = optuna.create_study(directions=["minimize"] * 2), optuna.trial.TrialState
    if metrics:
        study.set_metric_names(metrics)
    for state, values in [
        (states.FAIL, None),
        *((states.COMPLETE, f) for f in WITH_INFEASIBLE.tolist()),
        (states.PRUNED, [0, 0]),
    ]:
        study.add_trial(
            optuna.trial.create_trial(
                state=state,
                values=values,
                params={"f1": 0.5},
                distributions={"f1": optuna.distributions.FloatDistribution(0, 1)},
                user_attrs={"shape": [1, 2]},
                system_attrs={"constraints": (-1, 0.5 if values == [0, 0] else 0)},
            )
        )
    study.ask()
    result, told = scored(getattr(study.trials_dataframe(), form)(**options))
    assert result == expected(F) | {"infeasible": 1}, told
    assert "3 unfinished trials" in told


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


def lying_npy():
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**10, 2)}
    return saved(np.lib.format.write_array_header_1_0, header) + bytes(16)


def inflated_npz():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("F.npy", bytes(limits.FILE_BYTES + 1))
    return file.getvalue()


def inflated_mat():
    packed = zlib.compress(bytes(limits.FILE_BYTES + 1), 1)
    return saved(savemat, {})[:128] + struct.pack("<II", 15, len(packed)) + packed


def lying_mat():
    content = saved(savemat, {"F": cell_array(RUNS)})
    return content[:160] + struct.pack("<ii", 40_000, 40_000) + content[168:]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: str(np.zeros((2_000, 2))), '"..." in place of'),
        (lambda: str(F)[:-1], "never closed"),
        (lambda: "[[0.1, 0.2], [0.3]]", "Row 2"),
        (lambda: "[[0.1, 0.2], [0.3, null]]", "Row 2, column 2"),
        (lambda: '{"F": [[0.1, 0.2]', "not valid JSON"),
        (lambda: saved(np.save, np.array([Trap()])), "never unpickled"),
        (lambda: saved(np.savez, F=np.array([Trap()]), other=F), "never unpickled"),
        (lambda: pickle.dumps(Trap()), "pickle"),
        (lambda: saved(np.save, F * 1j), "real numbers"),
        (lambda: saved(np.savez, X, F), "Give the right one the name F"),
        (lambda: saved(np.savez, X=X), "No objectives"),
        (lying_npy, "more numbers than the file holds"),
        (inflated_npz, "After unpacking"),
        (inflated_mat, "After unpacking"),
        (lying_mat, "MATLAB file is damaged"),
        (lambda: b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "'-v7'"),
        (lambda: MOEA + "0.5 0.5 0.5\n", "the header states 2 variables"),
        (lambda: "f1,f2,CV\n0,0,1\n", "Every row is infeasible"),
        (lambda: "f1,f2,CV\n0,1,0\n0,0,\n", "Line 3, column 3: a value is missing"),
        (lambda: "f1,f2,feasible\n0,1,yes\n0,0,perhaps\n", "true or false"),
        (lambda: "number,value,params_x,params_y,state\n0,0.5,0.1,0.2,COMPLETE\n", "1 objective"),
    ],
)
def test_refusals(scored, make, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result, told = scored(make())
    assert result is None and message in told, told
    assert not Path("unpickled").exists()


@pytest.mark.parametrize(
    ("labels", "points"), [("a b mean", 2), ("a min max", 1), ("max a max", 3), ("min mean max", 3), ("a b c", 3)]
)
def test_a_summary_row_may_have_its_label_last(tmp_path, capsys, labels, points):
    lines = [f"0.{k + 1},0.{7 - k},{label}" for k, label in enumerate(labels.split())]
    (tmp_path / "f.csv").write_text("\n".join(["f1,f2,name", *lines]))
    assert main(["score", str(tmp_path / "f.csv"), "--problem", "ZDT1", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["points"] == points and ("summary row" in printed.err) == (points < 3)


@pytest.mark.parametrize(("header", "warned"), [("f1,f2", True), ("a (minimize),b (maximize)", False)])
def test_a_reference_front_that_dominates_itself_gets_a_warning(tmp_path, capsys, header, warned):
    (path := tmp_path / "f.csv").write_text(f"{header}\n1,1\n2,3\n3,4\n")
    assert main(["score", str(path), "--front", str(path)]) == 0
    assert ("are dominated by other points" in capsys.readouterr().err) == warned
