import csv
import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from mofalr import minimize, score
from mofalr.algorithms import ALGORITHMS
from mofalr.cli import main
from mofalr.cli.inputs import problem_from
from mofalr.problems import PROBLEMS
from mofalr.spec import ProblemSpec, run_spec
from mofalr.study.storage import scored_run
from mofalr.study.storage.scored_run import compute, key_of
from mofalr.study.storage.store import Store, default_path, default_store
from tests.support.studies import IMPOSSIBLE, OWN, OWN_TEXT, made_up, small


def test_a_stored_run_is_the_run_that_minimize_gives(store):
    settings = {"evaluations": 1500, "population": 10, "archive": 10, "seed": 3}
    spec = run_spec("ZDT1", **settings)
    store.put(compute(spec))
    expected = minimize("ZDT1", **settings)
    kept, result = store.scores([key_of(spec), "other"])[key_of(spec)], store.result(key_of(spec))
    assert np.array_equal(result.X, expected.X) and np.array_equal(result.F, expected.F)
    assert (kept.igd, kept.hv) == (score(expected.F, "ZDT1").igd, score(expected.F, "ZDT1").hv)
    assert (kept.curve[0, 0], kept.evaluations) == (10, 1500) and not kept.lacks
    assert (np.diff(kept.curve[:, 0]) > 0).all() and kept.seconds >= 0


def test_scoring_points_keep_the_sign_of_a_maximised_objective():
    curve = compute(run_spec(OWN, "mofa-lr-plus", evaluations=1000, population=10)).scores.curve
    assert np.isnan(curve[:, 1]).all()
    assert curve[-2, 2] == pytest.approx(curve[-1, 2], rel=0.02) and curve[-1, 2] > curve[0, 2]


def test_a_run_with_no_feasible_point_has_no_scores(store):
    spec = run_spec(IMPOSSIBLE, evaluations=40, population=10)
    store.put(compute(spec))
    kept = store.scores([key_of(spec)])[key_of(spec)]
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
        (ALGORITHMS, "mofa-lr-plus", [False, False]),  # the pilot run has a revision of its own
        (PROBLEMS, "ZDT1", [True, False]),
    ],
)
def test_a_revision_changes_the_keys_that_depend_on_it(monkeypatch, registry, name, changes):
    specs = run_spec("ZDT1"), run_spec(OWN)
    before = list(map(key_of, specs))
    monkeypatch.setitem(registry, name, replace(registry[name], revision=99))
    assert [key_of(spec) != key for spec, key in zip(specs, before, strict=True)] == changes


def test_the_pilots_revision_changes_only_the_keys_of_problems_with_no_front(monkeypatch):
    specs = run_spec("ZDT1"), run_spec(OWN)
    before = list(map(key_of, specs))
    monkeypatch.setattr("mofalr.study.storage.earlier_runs.PILOT_REVISION", 99)
    assert [key_of(spec) != key for spec, key in zip(specs, before, strict=True)] == [False, True]


def test_the_scoring_revision_changes_the_key(monkeypatch):
    before = key_of(run_spec("ZDT1"))
    monkeypatch.setattr(scored_run, "SCORING_REVISION", 99)
    assert key_of(run_spec("ZDT1")) != before


def test_the_runs_used_longest_ago_make_room(tmp_path):
    path, specs = tmp_path / "limited.sqlite", small(100)
    with closing(Store(path, limit=80_000)) as store:
        for spec in specs:
            store.put(made_up(spec))
            assert store.scores([key_of(specs[0])])
        assert store.scores([key_of(specs[-1])]) and not store.scores([key_of(specs[1])])
        assert store.result(key_of(specs[1])) is None
    assert path.stat().st_size <= 80_000


def _run_sql(path, statement):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(statement)


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda path: path.write_text("problem,igd\n" * 50), "not a mofalr store"),
        (lambda path: path.write_text("x"), "not a mofalr store"),
        (lambda path: _run_sql(path, "PRAGMA user_version = 3; DROP TABLE sets"), "newer mofalr"),
        (lambda path: _run_sql(path, "PRAGMA user_version = 999"), "newer mofalr"),
        (lambda path: _run_sql(path, "PRAGMA user_version = 2"), "newer mofalr"),
        (lambda path: _run_sql(path, "PRAGMA application_id = 0; PRAGMA user_version = 0"), "not a mofalr store"),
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


def test_the_store_command_shows_and_clears(capsys):
    assert main(["store"]) == 0 and not default_path().exists()
    with closing(default_store()) as store:
        store.put(made_up(small(1)[0]))
    for command, runs in ((["store"], "1"), (["store", "--clear"], "0")):
        capsys.readouterr()
        assert main(command) == 0
        shown = dict(line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines())
        assert (shown["runs"], shown["path"]) == (runs, str(default_path()))


def filled(path, *outcomes):
    with closing(Store(path)) as store:
        for run in outcomes:
            store.put(run)
    return path


def get_out(path, *words):
    out = path.with_name("out.csv")
    assert main(["store", "--store", str(path), "--out", str(out), *map(str, words)]) == 0
    with out.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def stranger(**changes):
    """A run by some other version."""
    run = made_up(small(1)[0], igd=0.25)
    return replace(run, description=json.dumps(json.loads(run.description) | changes))


def test_every_run_is_listed_whatever_wrote_it_and_the_file_stays_as_it_is(tmp_path):
    odd = stranger(problem="=1+1", algorithm="@new", settings={"seed": 7, "igd": True}, colour=["red"])
    outcomes = [made_up(small(1, gamma=2)[0]), stranger(revision=99), odd, replace(odd, description="not JSON")]
    path = filled(tmp_path / "s.sqlite", *outcomes)
    before = path.read_bytes()
    path.chmod(0o444)
    today, other, unknown, garbled = rows = get_out(path)
    assert [row["key"] for row in rows] == [run.key for run in outcomes]
    assert [today[name] for name in ("problem", "seed", "set:gamma", "igd", "hv")] == ["ZDT1", "1", "2.0", "1.0", ""]
    assert (other["revision"], garbled["description"], garbled["igd"]) == ("99", "not JSON", "0.25")
    names = "problem", "algorithm", "seed", "igd", "set:igd", "set:gamma", "colour"
    assert [unknown[name] for name in names] == ["'=1+1", "'@new", "7", "0.25", "true", "", '["red"]']
    assert [len(get_out(path, "--run", run.key)) for run in outcomes] == [1] * 4
    assert path.read_bytes() == before


def test_one_damaged_run_does_not_lock_in_the_others(tmp_path, capsys):
    path = filled(tmp_path / "s.sqlite", *map(made_up, small(2)))
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("UPDATE runs SET curve = x'00' WHERE rowid = 1")
    assert [row["igd"] for row in get_out(path)] == ["", "1.0"]
    assert "damaged" in capsys.readouterr().err


@pytest.mark.parametrize("problem", ["ZDT1", "RE34"])
def test_a_runs_solutions_score_as_the_run_did(problem, tmp_path, capsys):
    run = compute(run_spec(problem, evaluations=200, population=10))
    get_out(filled(tmp_path / "s.sqlite", run), "--run", run.key[:6].upper())
    assert capsys.readouterr().err == ""
    assert main(["score", str(tmp_path / "out.csv"), "--problem", problem, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["igd"] == pytest.approx(run.scores.igd)


def test_a_problem_files_senses_are_unknown_until_that_file_is_given(tmp_path, capsys):
    source = tmp_path / "mine.toml"
    source.write_text(OWN_TEXT.replace("Mine", "ZDT1"))  # a built-in name must not lend its senses
    run = compute(run_spec(problem_from(str(source)), evaluations=100, population=10))
    path = filled(tmp_path / "s.sqlite", run)
    assert list(get_out(path, "--run", run.key)[0]) == ["x1", "x2", "f1", "f2"]
    assert "does not say which objectives" in capsys.readouterr().err
    rows = get_out(path, "--run", run.key, "--problem", source)
    assert [float(row["gain (maximize)"]) for row in rows] == run.result.F[:, 1].tolist()
    assert capsys.readouterr().err == ""
    source.write_text(source.read_text().replace("x + y", "x - y"))
    words = "--store", path, "--run", run.key, "--problem", source, "--out", tmp_path / "no.csv"
    assert main(["store", *map(str, words)]) == 2
    assert "not made from the current text of that problem file" in capsys.readouterr().err


def test_infeasible_solutions_do_not_pass_for_feasible_ones(tmp_path, capsys):
    run = compute(run_spec(IMPOSSIBLE, evaluations=40, population=10))
    rows = get_out(filled(tmp_path / "s.sqlite", run), "--run", run.key)
    assert [float(row["violation"]) for row in rows] == run.result.violation.tolist()
    assert "No feasible solution" in capsys.readouterr().err
    (tmp_path / "front.csv").write_text("0,1\n1,0\n")
    main(["score", str(tmp_path / "out.csv"), "--front", str(tmp_path / "front.csv"), "--json"])
    assert json.loads(capsys.readouterr().out or "{}").get("igd") is None


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--run ab", "add --out"),
        ("--out out.csv --clear", "--clear cannot be used together with"),
        ("--out out.csv --problem p.toml", "needs --run"),
        ("--out s.sqlite", "would overwrite"),
        ("--out folder/../s.sqlite", "would overwrite"),
        ("--out folder", "it is a folder"),
        ("--out nowhere/out.csv", "does not exist"),
        ("--out out.csv --run %", "is not a key"),
        ("--out out.csv --run=", "is not a key"),
        ("--out out.csv --run 000000000000", "No key in"),
        ("--out out.csv --run {shared}", "Give more characters of the key"),
        ("--out out.csv --store missing.sqlite", "There is no store"),
        ("--out out.csv --store empty", "is not a mofalr store"),
    ],
)
def test_a_bad_request_for_runs_is_refused_and_changes_nothing(words, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    outcomes = list(map(made_up, small(17)))  # so two keys start alike
    starts = [run.key[0] for run in outcomes]
    before = filled(tmp_path / "s.sqlite", *outcomes).read_bytes()
    (tmp_path / "folder").mkdir()
    (tmp_path / "empty").touch()
    assert main(["store", "--store", "s.sqlite", *words.format(shared=max(starts, key=starts.count)).split()]) == 2
    assert message in capsys.readouterr().err
    files = {path.name: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}
    assert files == {"s.sqlite": before, "empty": b""}
