"""Damage to one stored run costs that run only, and a store that goes away is started again."""

import csv
import os
import random
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from mofalr.cli import main
from mofalr.result import Result
from mofalr.study.execution import service as services
from mofalr.study.storage.scored_run import compute
from mofalr.study.storage.store import Store, default_path
from tests.support.studies import FakePool, finished, made_up, small

PAGE = 4096
RELEASED = Path(__file__).parents[2] / "releases" / "1.0.0" / "runs.sqlite"


@pytest.fixture(autouse=True)
def no_waiting_for_the_disk(monkeypatch):
    connect = sqlite3.connect

    def hasty(*arguments, **options):
        db = connect(*arguments, **options)
        if Path(arguments[0]).is_absolute() and not Path(arguments[0]).stat().st_size:
            db.execute("PRAGMA synchronous = OFF")
        return db

    monkeypatch.setattr(sqlite3, "connect", hasty)


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    """Twelve runs, and the bytes of their store. Some fit into a page, and some take several."""
    path, rng, runs = tmp_path_factory.mktemp("sound") / "runs.sqlite", np.random.default_rng(1), []
    with closing(Store(path)) as store:
        for spec, rows in zip(small(12), [2, 30, 300] * 4, strict=True):
            run = made_up(spec, rng.random())
            result = Result(rng.random((rows, 2)), rng.random((rows, 2)), np.zeros(rows), 40, 7)
            runs.append(replace(run, result=result, scores=replace(run.scores, points=rows, seconds=rng.random())))
            store.put(runs[-1])
    return runs, path.read_bytes()


def flipped(content, bit):
    changed = bytearray(content)
    changed[bit // 8] ^= 1 << bit % 8
    return bytes(changed)


def facts(scores, result):
    arrays = scores.curve, result.X, result.F, result.violation
    return [(a.shape, a.tobytes()) for a in arrays], scores.points, scores.seconds, result.evaluations, result.undefined


def lost_from(content, runs, path):
    """How many runs a study has to compute again. All others must be exact, and afterwards the store is sound."""
    path.write_bytes(content)
    with closing(Store(path)) as store:
        found = store.scores(run.key for run in runs)
        for run in runs:
            if run.key in found:
                assert facts(found[run.key], store.result(run.key)) == facts(run.scores, run.result)
            else:
                assert "damaged" in store.notices[0]
                store.put(run)
    with closing(Store(path)) as store:
        assert len(store.scores(run.key for run in runs)) == len(store) == len(runs) and not store.notices
    for kept in path.parent.glob("*.damaged"):
        assert kept.read_bytes() == content
        kept.unlink()
    return len(runs) - len(found)


def test_one_flipped_bit_costs_at_most_one_run(sound, tmp_path):
    (runs, content), rng = sound, random.Random(1)
    header = [bit for bit in range(800) if bit // 8 != 63]  # that byte holds the format's number
    page_starts = [8 * page + bit for page in range(PAGE, len(content), PAGE) for bit in range(96)]
    schema = range(8 * content.index(b"CREATE"), 8 * PAGE)
    bits = [bit for bits in (header, page_starts, schema, range(8 * len(content))) for bit in rng.sample(bits, 30)]
    losses = [lost_from(flipped(content, bit), runs, tmp_path / "s.sqlite") for bit in [*bits, 8 * 18 + 1, 8 * 70]]
    assert set(losses) == {0, 1}


def test_a_flipped_bit_in_any_part_of_a_run_is_noticed(sound, tmp_path):
    runs, content = sound
    run = runs[-1]
    description = content.index(run.description.encode())
    seconds = content.index(np.array(run.scores.seconds, ">f8").tobytes())
    counts = content.index(run.key.encode() + bytes([2, 2, 40, 7])) + 64
    arrays = content.index(run.scores.curve.tobytes()), content.index(run.result.X[5].tobytes())
    for place in (description - 1, description + 30, seconds - 1, seconds + 7, *range(counts - 1, counts + 4), *arrays):
        assert lost_from(flipped(content, 8 * place), runs, tmp_path / "s.sqlite") == 1


def test_a_cut_costs_only_the_runs_that_it_reaches(sound, tmp_path):
    (runs, content), rng = sound, random.Random(2)

    def has_some_of(run, part):
        return any(piece in part for piece in (run.description.encode(), *(x.tobytes() for x in run.result.X)))

    for pages in (len(content) // PAGE - 1, *rng.sample(range(1, len(content) // PAGE), 5)):
        kept, gone = content[: pages * PAGE], content[pages * PAGE :]
        assert lost_from(kept, runs, tmp_path / "s.sqlite") == sum(has_some_of(run, gone) for run in runs)
    for missing in (1, 100, PAGE + 1):
        assert lost_from(content[:-missing], runs, tmp_path / "s.sqlite") <= 2


def got_out(path):
    before, out = path.read_bytes(), path.with_name("out.csv")
    assert main(["store", "--store", str(path), "--out", str(out)]) == 0 and path.read_bytes() == before
    with out.open(encoding="utf-8-sig") as file:
        return {row["key"]: (row["igd"], row["seconds"], row["seed"]) for row in csv.DictReader(file)}


@pytest.mark.parametrize("harm", [lambda c: c[:-PAGE], lambda c: bytes(PAGE) + c[PAGE:]], ids=["cut", "no first page"])
def test_sound_runs_of_an_old_store_can_be_got_out_and_the_file_stays_as_it_is(harm, tmp_path, capsys):
    path = Path(shutil.copy(RELEASED, tmp_path))
    every = got_out(path)
    path.write_bytes(harm(path.read_bytes()))
    rescued = got_out(path)
    assert rescued.items() <= every.items() and len(rescued) >= 0.75 * len(every)
    assert f"{len(rescued)} undamaged runs could be rescued" in capsys.readouterr().err


@pytest.mark.parametrize("change", ["points = points + 64", "seconds = -seconds", "description = description || ' '"])
def test_a_run_without_a_seal_is_still_checked(change, tmp_path):
    path = Path(shutil.copy(RELEASED, tmp_path))
    with closing(sqlite3.connect(path)) as db, db:
        db.execute(f"UPDATE runs SET {change} WHERE rowid = 2")
    assert [place for place, (_, seconds, _) in enumerate(got_out(path).values()) if not seconds] == [1]


def test_bench_computes_only_the_damaged_run_again(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("mofalr.cli.bench.LocalPool", lambda jobs: FakePool(work=compute))
    path = tmp_path / "s.sqlite"
    bench = ["bench", "--problems", "ZDT1", "--runs", "2", "--evaluations", "200", "--store", str(path)]
    assert main(bench) == 0
    table = capsys.readouterr().out
    path.write_bytes(path.read_bytes()[:-PAGE])
    assert main(bench) == 0
    said = capsys.readouterr()
    assert said.out == table and "(3 from the store)" in said.err and "s.sqlite.damaged" in said.err


def test_a_damaged_store_that_cannot_be_moved_still_gives_its_runs(sound, tmp_path, monkeypatch):
    (runs, content), path = sound, tmp_path / "s.sqlite"
    path.write_bytes(content[:-PAGE])
    monkeypatch.setattr(os, "access", lambda *_: False)
    with closing(Store(path)) as store:
        assert len(store.scores(run.key for run in runs)) == 11 and "cannot be replaced" in store.notices[0]
        store.put(runs[-1])
    assert path.read_bytes() == content[:-PAGE] and list(tmp_path.iterdir()) == [path]


@pytest.fixture
def study(monkeypatch):
    """Runs a study on a server's engine, and gives its last snapshot."""
    monkeypatch.setattr(services, "_shared", [])
    monkeypatch.setattr(services, "LocalPool", lambda jobs, low_priority: FakePool(work=made_up))

    def run(count):
        services.service().engine.submit("me", "study", small(count))
        return finished(services.service().engine)

    yield run
    services.service().engine.close()


def stored():
    with closing(Store(default_path(), read_only=True)) as store:
        return len(store)


@pytest.mark.skipif(os.name == "nt", reason="Windows does not let an open file be moved")
@pytest.mark.parametrize(
    ("harm", "reused", "words"),
    [
        (Path.unlink, 0, "a new one was started"),
        (lambda path: path.rename(path.with_name("away")), 0, "a new one was started"),
        (lambda path: shutil.rmtree(path.parent), 0, "a new one was started"),
        (lambda path: path.write_bytes(b""), 0, "a new one was started"),
        (lambda path: path.write_bytes(b"?" + path.read_bytes()[1:]), 3, "3 undamaged runs"),
        (lambda path: path.write_bytes(path.read_bytes().replace(b'"seed":2', b'"seed":3')), 2, "1 damaged run"),
    ],
    ids=["deleted", "moved", "folder deleted", "emptied", "header", "one run"],
)
def test_a_server_goes_on_storing_whatever_happens_to_its_store(study, harm, reused, words):
    study(3)
    harm(default_path())
    after = study(4)
    assert (after.done, after.reused, stored()) == (4, reused, 4)
    assert len(after.notices) == 1 and words in after.notices[0]
    assert study(5).notices == ()


@pytest.mark.parametrize("runs_before", [0, 2])
def test_the_advice_to_move_a_file_away_helps_without_a_restart(study, runs_before):
    default_path().parent.mkdir()
    if runs_before:
        study(runs_before)
    default_path().write_text("my notes\n" * 999)
    assert "Move it away" in study(3).notices[0] and default_path().read_text() == "my notes\n" * 999
    default_path().rename(default_path().with_name("notes.txt"))
    assert "Move it away" not in str(study(4).notices) and stored() == 4
