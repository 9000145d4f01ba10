"""A watched run of a plug-in pays for each evaluation once, whatever happens to the tab or the server."""

import gc
import os
from itertools import islice

import pytest

from mofalr.cli import main
from mofalr.plugins.loading import load_plugins
from mofalr.spec import run_spec
from mofalr.study.storage import watched_runs
from mofalr.study.storage.store import default_path
from mofalr.viz.playback.isolated import IsolatedRun
from mofalr.viz.playback.recording import find_recording, recording_of
from tests.support.studies import until

PLUGIN = """from mofalr import Problem, register
def f(x):
    with open({log!r}, "a") as log:
        log.write("x")
    return float(x[0]), 1 - float(x[0]) + {slope} * float(x[1])
register(Problem(f, [0, 0], [1, 1], objective_names="ab", front=[[0, 1], [1, 0]], vectorized=False), name="rig",
         evaluations=40, population=10)
"""


@pytest.fixture
def rig(tmp_path):
    """Loads the plug-in, and gives a function that says how many calls there have been since it was last asked."""
    log = tmp_path / "calls"

    def load(slope=1):
        (tmp_path / "rig.py").write_text(PLUGIN.format(log=str(log), slope=slope))
        load_plugins([tmp_path / "rig.py"])

    def calls():
        count = len(log.read_text()) if log.exists() else 0
        log.write_text("")
        return count

    load()
    return load, calls


def watched(generations=None):
    """As a newly started server would."""
    steps = IsolatedRun(run_spec("rig", "nsga-ii")).steps(until, leads=True)
    *_, last = islice(steps, generations)
    steps.close()
    return last.best().F.tolist()


def test_a_restarted_server_goes_on_where_the_run_was_and_an_edited_plug_in_starts_afresh(rig):
    load, calls = rig
    watched(generations=2)
    assert calls() == 20
    whole = watched()
    assert calls() == 20 and watched() == whole and calls() == 0
    load(slope=2)
    assert watched() != whole and calls() == 40
    assert main(["store", "--clear"]) == 0 and not any(watched_runs.folder_of(default_path()).iterdir())


def test_a_reload_finds_the_run_that_is_under_way(rig):
    token = recording_of(run_spec("rig")).token
    gc.collect()
    assert find_recording(token) is not None


def test_a_damaged_or_unwritable_checkpoint_does_not_stop_the_run(rig):
    spec = run_spec("rig")
    (path := watched_runs.checkpoint_of(spec)).parent.mkdir(parents=True)
    path.write_text("rubbish")
    kept = watched_runs.KeptEvaluations(spec)
    kept.close()
    assert kept.notes() == [] and path.read_bytes() == b""
    path.unlink(), path.parent.rmdir(), path.parent.touch()
    assert "not saved" in watched_runs.KeptEvaluations(spec).notes()[0]


def test_the_checkpoints_that_were_used_longest_ago_go_first(tmp_path):
    (folder := watched_runs.folder_of(tmp_path / "runs.sqlite")).mkdir()
    for age, name in enumerate("abc"):
        (folder / f"{name}.ckpt").write_text("x" * 10)
        os.utime(folder / f"{name}.ckpt", (1000 - age, 1000 - age))
    watched_runs.forget(tmp_path / "runs.sqlite", leaving=25)
    assert sorted(path.stem for path in folder.iterdir()) == ["a", "b"]
