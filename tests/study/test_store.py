import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from mofalr import minimize, score
from mofalr.algorithms import ALGORITHMS
from mofalr.cli import main
from mofalr.problems import PROBLEMS
from mofalr.spec import ProblemSpec, run_spec
from mofalr.study import record
from mofalr.study.record import compute, key_of
from mofalr.study.store import Store, UnusableStore, default_path, default_store
from tests.study.support import IMPOSSIBLE, OWN, OWN_TEXT, made_up, small


def test_a_stored_run_is_the_run_that_minimize_gives(store):
    settings = {"evaluations": 1500, "population": 10, "archive": 10, "seed": 3}
    spec = run_spec("ZDT1", **settings)
    store.put(compute(spec))
    expected = minimize("ZDT1", **settings)
    kept, result = store.records([key_of(spec), "other"])[key_of(spec)], store.result(key_of(spec))
    assert np.array_equal(result.X, expected.X) and np.array_equal(result.F, expected.F)
    assert (kept.igd, kept.hv) == (score(expected.F, "ZDT1").igd, score(expected.F, "ZDT1").hv)
    assert len(kept.curve) == 51 and (kept.curve[0, 0], kept.evaluations) == (10, 1500)
    assert (np.diff(kept.curve[:, 0]) > 0).all() and kept.seconds >= 0


def test_checkpoints_keep_the_sign_of_a_maximised_objective():
    curve = compute(run_spec(OWN, "mofa-lr-plus", evaluations=1000, population=10)).record.curve
    assert np.isnan(curve[:, 1]).all()
    assert curve[-2, 2] == pytest.approx(curve[-1, 2], rel=0.02) and curve[-1, 2] > curve[0, 2]


def test_a_run_with_no_feasible_point_has_no_scores(store):
    spec = run_spec(IMPOSSIBLE, evaluations=40, population=10)
    store.put(compute(spec))
    kept = store.records([key_of(spec)])[key_of(spec)]
    assert (kept.igd, kept.hv, kept.points) == (None, None, 0)
    assert not store.result(key_of(spec)).feasible


def test_equal_runs_share_a_key_and_others_do_not():
    assert key_of(run_spec("zdt1", "MOFA-LR", gamma="1")) == key_of(run_spec("ZDT1"))
    edited = ProblemSpec("Mine", definition=OWN_TEXT.replace("x + y", "x + 2*y"))
    others = [run_spec(p) for p in ("ZDT1", "ZDT2", ProblemSpec("ZDT1", 5), OWN, edited)]
    others += [run_spec("ZDT1", seed=2), run_spec("ZDT1", gamma=2), run_spec("ZDT1", "mofa-lr-plus")]
    assert len(set(map(key_of, others))) == len(others)


@pytest.mark.parametrize(
    ("registry", "name", "changes"),
    [
        (ALGORITHMS, "mofa-lr", [True, True]),
        (ALGORITHMS, "mofa-lr-plus", [False, True]),
        (PROBLEMS, "ZDT1", [True, False]),
    ],
)
def test_a_revision_changes_the_keys_that_depend_on_it(monkeypatch, registry, name, changes):
    specs = run_spec("ZDT1"), run_spec(OWN)
    before = list(map(key_of, specs))
    monkeypatch.setitem(registry, name, replace(registry[name], revision=99))
    assert [key_of(spec) != key for spec, key in zip(specs, before, strict=True)] == changes


def test_the_scoring_revision_changes_the_key(monkeypatch):
    before = key_of(run_spec("ZDT1"))
    monkeypatch.setattr(record, "SCORING_REVISION", 99)
    assert key_of(run_spec("ZDT1")) != before


def test_the_runs_used_longest_ago_make_room(tmp_path):
    path, specs = tmp_path / "limited.sqlite", small(100)
    with closing(Store(path, limit=80_000)) as store:
        for spec in specs:
            store.put(made_up(spec))
            assert store.records([key_of(specs[0])])
        assert store.records([key_of(specs[-1])]) and not store.records([key_of(specs[1])])
        assert store.result(key_of(specs[1])) is None
    assert path.stat().st_size <= 80_000


def _run_sql(path, statement):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(statement)


def _overwrite_pages(path):
    content = path.read_bytes()
    path.write_bytes(content[:8192] + b"\xff" * 8192 + content[16384:])


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda path: path.write_text("problem,igd\n" * 50), "not a mofalr store"),
        (lambda path: path.write_text("x"), "not a mofalr store"),
        (lambda path: path.write_bytes(path.read_bytes()[:10_000]), "damaged"),
        (_overwrite_pages, "damaged"),
        (lambda path: _run_sql(path, "PRAGMA user_version = 2"), "newer mofalr"),
        (lambda path: _run_sql(path, "PRAGMA application_id = 0; PRAGMA user_version = 0"), "not a mofalr store"),
        (lambda path: _run_sql(path, "DROP TABLE sets"), "damaged"),
    ],
)
@pytest.mark.parametrize("command", [["bench", "--runs", "1", "--evaluations", "200"], ["store", "--clear"]])
def test_an_unusable_store_is_refused_and_left_untouched(harm, message, command, capsys):
    with closing(default_store()) as store:
        store.put(made_up(small(1)[0]))
    harm(default_path())
    before = default_path().read_bytes()
    assert main(command) == 2
    assert message in capsys.readouterr().err
    assert default_path().read_bytes() == before and len(list(default_path().parent.iterdir())) == 1


def test_damage_inside_a_run_is_noticed_and_ends_all_writing(store):
    first, second = small(2)
    store.put(made_up(first))
    content = store.path.read_bytes()
    damaged = content.replace(np.array([40.0, 1.0]).tobytes(), np.array([40.0, 2.0]).tobytes())
    assert damaged != content
    store.path.write_bytes(damaged)
    with closing(Store(store.path)) as again:
        for use in (lambda: again.records([key_of(first)]), lambda: again.put(made_up(second))):
            with pytest.raises(UnusableStore, match="damaged"):
                use()
    assert store.path.read_bytes() == damaged


def test_the_store_command_shows_and_clears(capsys):
    assert main(["store"]) == 0 and not default_path().exists()
    with closing(default_store()) as store:
        store.put(made_up(small(1)[0]))
    for command, runs in ((["store"], "1"), (["store", "--clear"], "0")):
        capsys.readouterr()
        assert main(command) == 0
        shown = dict(line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines())
        assert (shown["runs"], shown["path"]) == (runs, str(default_path()))
