import io
import json
import os
import pickle
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import openpyxl
import pandas as pd
import psutil
import pytest

from mofalr import InputError, Problem, get_problem, limits, minimize, steps
from mofalr.cli import main
from mofalr.evaluation import pace
from mofalr.files.start_file import read_start
from mofalr.problems import TEMPLATES
from tests.support.algorithms import MODEL_FREE

SMALL = {"population": 10, "archive": 10, "evaluations": 100}
SHELF = TEMPLATES[-1].definition.problem()


def stored_and_read():
    """Its constraint reads what f has stored, and f names its values in either order."""
    store = {}

    def f(x):
        store["sum"] = x.sum()
        time.sleep(0.001)
        values = [("a", x[0]), ("b", 1 - x[0] + x[1])]
        return None if x[1] > 0.8 else dict(values[:: 1 if x[0] > 0.5 else -1])

    return Problem(f, [0, 0], [1, 1], constraints=lambda x: store["sum"] - 0.9)


@pytest.mark.filterwarnings("ignore:Your functions keep state")
def test_executors_give_the_result_of_one():
    alone = minimize(stored_and_read(), "mofa-lr-plus", history=True, **SMALL)
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(1, get_context("spawn")) as processes:
        for workers in (threads, processes):
            result = minimize(stored_and_read(), "mofa-lr-plus", workers=workers, history=True, **SMALL)
            assert result.history.equals(alone.history) and result.table().equals(alone.table())
        assert threads.submit(int).result() == 0


def test_workers_are_other_processes_and_end_with_the_run():
    before = set(psutil.Process().children())
    history = minimize(
        Problem(lambda x: (x[0], os.getpid()), [0], [1]), "nsga-ii", workers=2, history=True, **SMALL
    ).history
    assert os.getpid() not in set(history.f2[1:])
    assert not [child for child in set(psutil.Process().children()) - before if "tracker" not in str(child.cmdline())]


def test_what_goes_wrong_in_a_worker_is_told(tmp_path):
    parent, lock = os.getpid(), threading.Lock()
    settings = {"algorithm": "nsga-ii", "workers": 2, **SMALL}
    with pytest.raises(ZeroDivisionError, match="mofalr called your objective function with a point"):
        minimize(Problem(lambda x: (x[0], 1 / (os.getpid() == parent)), [0], [1]), **settings)
    with pytest.raises(InputError, match="worker process died while it evaluated x ="):
        minimize(Problem(lambda x: (x[0], 1) if os.getpid() == parent else os._exit(1), [0], [1]), **settings)
    with pytest.raises(InputError, match=r"cannot be sent.*ThreadPoolExecutor"):
        minimize(Problem(lambda x: (x[0], lock.locked() + 1.0), [0], [1]), **settings)
    with pytest.warns(UserWarning, match="workers had no effect"):
        minimize("ZDT1", **settings)


@pytest.mark.parametrize("name", MODEL_FREE)
@pytest.mark.parametrize("limit", [3, 37])
def test_a_time_limit_stops_within_a_call_and_keeps_the_best_so_far(name, limit, monkeypatch):
    seen = []
    monkeypatch.setattr(pace.time, "monotonic", lambda: len(seen))  # each call takes a second

    def f(x):
        seen.append((x[0], 1 - x[0] + x[1]))
        return seen[-1]

    result = minimize(Problem(f, [0, 0], [1, 1]), name, seconds=limit - 0.5, **SMALL)
    assert result.evaluations == len(seen) == limit and 1 <= len(result.F) <= 10
    assert set(map(tuple, result.F.tolist())) <= set(seen) and f"after {limit} of 100" in result.warnings[0]
    assert not (np.array(seen[-1]) < result.F).all(axis=1).any()


def test_the_history_has_every_evaluation_up_to_its_limit(monkeypatch, capsys):
    result = minimize(SHELF, "mofa-lr-plus", history=True, progress=True, **SMALL)
    history = result.history
    assert history.evaluation.tolist() == list(range(1, 101)) and history.generation[:11].tolist() == [0] * 10 + [1]
    assert len(result.table().merge(history)) == len(result.F) and set(history.material) <= {
        "steel",
        "aluminium",
        "plywood",
    }
    assert "100/100" in capsys.readouterr().err and minimize("ZDT1", **SMALL).history is None
    monkeypatch.setattr(limits, "KEPT_EVALUATION_BYTES", 8 * 35 * 42)
    with pytest.warns(UserWarning, match="only the first 42 evaluations"):
        assert len(minimize("ZDT1", history=True, **SMALL).history) == 42


@pytest.mark.parametrize("name", MODEL_FREE)
@pytest.mark.parametrize("count", [1, 10, 25])
def test_every_algorithm_begins_from_the_designs_given(name, count):
    problem = get_problem("ZDT1", 4)
    start = np.random.default_rng(0).uniform(0.5, 1, (count, 4))
    start[-1] = [0.25, 0, 0, 0]
    first, *_, last = steps(problem, name, start=start, history=True, **SMALL)
    assert [0.25, 0.5] in first.F.tolist() and last.evaluations == 100
    np.testing.assert_array_equal(last.history.iloc[:count, 2:6], start)


def test_a_start_may_be_a_result_a_table_or_a_checkpoint(tmp_path):
    earlier = minimize(SHELF, "mofa-lr-plus", checkpoint=tmp_path / "a", **SMALL)
    table = earlier.table()
    for start in (
        earlier,
        pickle.loads(pickle.dumps(earlier)),
        table.iloc[:, ::-1],
        table.to_dict("records"),
        earlier.X,
    ):
        assert next(steps(SHELF, "nsga-ii", start=start, seed=9, **SMALL)).table().merge(table).shape == table.shape
    assert len(next(steps(SHELF, "nsga-ii", start=tmp_path / "a", **SMALL)).F) == 10


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"start": [[300, 3, 9]]}, r"shape \(n, 4\).*\(1, 3\)"),
        ({"start": [[300, 3, 9, 0], [300]]}, r"shape \(n, 4\)"),
        ({"start": np.empty((0, 4))}, "from 1 to"),
        ({"start": [[300, 3, 9, 0], [401, 3, 9, 0]]}, "row 2 of start, depth is 401.*outside its bounds, 200 to 400"),
        ({"start": [300, 3.5, 9, 0]}, "brackets is 3.5.*not an allowed value"),
        ({"start": [300, 3, 10, 0]}, "thickness is 10.*nearest is 9"),
        ({"start": [300, 3, 9, "oak"]}, "material must be one of 'steel"),
        ({"start": [np.nan, 3, 9, 0]}, "depth must be a finite number"),
        ({"start": pd.DataFrame({"dept": [1]})}, "no column 'depth'. Did you mean 'dept'"),
        ({"start": [[200 + k, 3, 9, 0] for k in range(101)]}, "101 designs, but the budget"),
        ({"start": "missing.ckpt"}, "Cannot read the checkpoint"),
        ({"start": "a", "checkpoint": "a"}, "two different files"),
        ({"seconds": -1}, "seconds must be"),
        ({"workers": 0}, "workers must be"),
        ({"checkpoint": True}, "name of a file"),
        ({"checkpoint": "no/such/folder"}, "Cannot use the checkpoint"),
    ],
)
def test_bad_options(settings, message):
    with pytest.raises(InputError, match=message):
        minimize(SHELF, "nsga-ii", **SMALL | settings)


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        b"depth,brackets,thickness,material\n250.5,3,9,plywood\n400,6,3,steel",
        "My shelves\r\nNo;Material;Depth;cost (minimize);brackets;thickness\r\n1;Plywood;250,5;7;3;9\r\n\r\n"
        "2;steel;400;8;6;3\r\nMean;;325;7,5;4;6".encode("utf-16"),
        b"# from last week\n250.5 3 9 plywood\n400 6 3 steel\n",
        workbook(["depth", "brackets", "thickness", "material"], [250.5, 3, 9, "plywood"], [400, 6, 3, "steel"]),
    ],
    ids=["csv", "spreadsheet", "bare", "workbook"],
)
def test_a_table_of_designs_is_read_as_people_save_it(content):
    assert read_start(content, "mine", SHELF).tolist() == [[250.5, 3, 9, 2], [400, 6, 3, 0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "No table of designs"),
        (b"250,3,9,steel,7,8", "exactly 4 values"),
        (b"depth,brackets,thick,material\n250,3,9,steel", "no column 'thickness'"),
        (b"depth,brackets,thickness,material\n250,5,3,9,steel", "Line 2.*5 values, where 4"),
        (b"depth\tbrackets\tthickness\tmaterial\n250,500\t3\t9\tsteel", "could be 250500 or 250.500"),
    ],
)
def test_a_table_that_cannot_be_read_says_why(content, message):
    with pytest.raises(InputError, match=f"mine.*{message}"):
        read_start(content, "mine", SHELF)


def test_the_command_has_them_all(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shelf.toml").write_text(SHELF.details.definition)

    def run(flags):
        assert (
            main(
                [
                    "run",
                    "shelf.toml",
                    "--evaluations",
                    "600",
                    "--reference-point",
                    "300,4,30,0",
                    "--json",
                    *flags.split(),
                ]
            )
            == 0
        )
        return json.loads(capsys.readouterr().out)

    assert run("--checkpoint a.ckpt --seconds 0")["evaluations"] == 200
    assert run("--checkpoint a.ckpt --progress --out best.csv --history all.csv") == run("")
    assert len(pd.read_csv("all.csv")) == 600
    assert min(run(f"--seed 2 --start {file}")["hv"] for file in ("best.csv", "a.ckpt")) > 0.99 * run("")["hv"]
    assert main(["run", "shelf.toml", "--out", "a.ckpt"]) == 2
