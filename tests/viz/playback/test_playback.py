import gc
import io
import itertools
import threading
import time

import numpy as np
import pytest
from PIL import Image, ImageSequence
from scipy.spatial.distance import cdist

from mofalr import get_problem, limits, minimize, steps
from mofalr.problems import TEMPLATES
from mofalr.run import generations
from mofalr.spec import ProblemSpec, method_for, run_spec
from mofalr.viz.playback import frames, streams
from mofalr.viz.playback.chunks import decode
from mofalr.viz.playback.explain import explanation, move_terms
from mofalr.viz.playback.export_gif import gif_bytes
from mofalr.viz.playback.pace import frame_times
from mofalr.viz.playback.recording import find_recording, recording_of
from mofalr.viz.playback.scene import scene


def recorded(spec):
    recording = recording_of(spec)
    recording.frames.wait()
    assert recording.frames.message == ""
    return recording, [next(decode(chunk)) for chunk in recording.frames.chunks]


def parts(frame, array="F", width=2):
    """The population, the archive and the leader."""
    size = len(frame["moves"])
    return np.split(frame[array].reshape(-1, width), [size, size + frame["archived"]])


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.mark.parametrize(("name", "algorithm"), [("ZDT3", "mofa-lr"), ("DTLZ2", "mofa-lr-plus"), ("ZDT1", "nsga-ii")])
def test_frames_hold_the_run_and_its_exact_igd(name, algorithm):
    settings = {"evaluations": 600, "population": 30, "archive": 20}
    _, shown = recorded(run_spec(name, algorithm, **settings))
    for frame, result in zip(shown, steps(name, algorithm, **settings), strict=True):
        assert frame["evaluations"] == result.evaluations
        assert frame["score"] == pytest.approx(cdist(get_problem(name).front, result.F).min(axis=1).mean(), rel=1e-12)
        archive = parts(frame, width=result.F.shape[1])[1]
        np.testing.assert_allclose(np.sort(archive.ravel()), np.sort(result.F.ravel()), rtol=1e-6, atol=1e-30)
    assert 0 < shown[-1]["floor"] < shown[-1]["score"]


def test_operators_are_credited_with_exactly_the_new_archive_members():
    spec = run_spec("ZDT1", evaluations=3_000, population=30, archive=20)
    archives = [
        {x.tobytes() for x in step.generation.result.X} for step in generations(spec.problem.build(), spec.method)
    ]
    supplied = recorded(spec)[1][-1]["supplied"]
    assert sum(supplied.values()) == sum(len(new - old) for old, new in itertools.pairwise(archives))
    assert min(supplied["opposition"], supplied["levy"], supplied["mutation"]) > 0
    assert list(recorded(spec.with_settings(mode="levy", mutation=False))[1][-1]["supplied"]) == ["levy"]


@pytest.mark.parametrize("algorithm", ["mofa-lr", "mofa-lr-literal", "mofa-lr-plus"])
@pytest.mark.parametrize(
    "settings", [{}, {"mode": "opposition"}, {"all_pairs": True}, {"opposition": False, "levy": False}]
)
def test_the_terms_shown_add_up_to_the_move_before_clipping(algorithm, settings):
    spec = run_spec("ZDT4", algorithm, evaluations=205, population=12, **settings)
    problem = spec.problem.build()
    for step in list(generations(problem, spec.method))[1:]:
        trace = step.generation.trace
        for row, firefly in enumerate(trace.flight.flown):
            move = move_terms(trace, firefly)
            total = move.start + sum(move.terms.values())
            np.testing.assert_allclose(total, move.target, atol=1e-12)
            has_landed = np.allclose(np.clip(total, problem.lower, problem.upper), trace.flight.landed.X[row], 0, 1e-12)
            assert has_landed != ("evaluated before" in explanation(trace, firefly, problem)["after"])
            cells = [line[3:] for line in explanation(trace, firefly, problem)["rows"] if line[0] != "landed at"]
            printed = np.array([[float(cell.replace("−", "-").replace(",", "")) for cell in line] for line in cells])
            np.testing.assert_allclose(printed[:-1].sum(axis=0), printed[-1], atol=2e-3 * np.abs(printed).max())
        for firefly in set(range(12)) - set(trace.flight.flown):
            assert "did not move" in explanation(trace, firefly, problem)["before"]


def test_the_view_starts_on_the_swarm_and_ends_on_the_front():
    _, shown = recorded(run_spec("ZDT1", evaluations=8_000))
    assert shown[0]["boxes"]["auto"][1][1] > np.median(parts(shown[0])[0][:, 1]) > 2
    np.testing.assert_allclose(shown[-1]["boxes"]["auto"], [[-0.05, 1.05]] * 2)


def test_a_long_run_is_thinned_and_keeps_its_end():
    recording, shown = recorded(run_spec("ZDT1", population=4, archive=4, evaluations=9_000))
    assert len(shown) <= 1_032 < shown[-1]["generation"]
    assert shown[-1]["evaluations"] == 9_000
    assert (
        recording.recorded.result.F.tolist() == minimize("ZDT1", population=4, archive=4, evaluations=9_000).F.tolist()
    )


def test_the_largest_runs_history_is_within_its_limit():
    spec = run_spec("DTLZ2", population=limits.POPULATION, archive=limits.POPULATION, evaluations=limits.EVALUATIONS)
    most_frames = limits.EVALUATIONS / frames.frame_spacing(spec.problem.build(), spec.method) + 32
    recording, shown = recorded(spec.with_settings(evaluations=2 * limits.POPULATION))
    missing_members = limits.POPULATION - shown[-1]["archived"]
    frame = len(recording.frames.chunks[-1]) + 12 * missing_members + 2 * limits.POPULATION
    positions, explanations = 2 * 2 * frames.SHOWN_SOLUTIONS * frames.SHOWN_VARIABLES, 5 * 2_000
    assert most_frames * (frame + positions + explanations) < limits.HISTORY_BYTES


def test_equal_runs_share_a_recording_that_goes_with_its_last_holder():
    spec = run_spec("ZDT2", seed=77, evaluations=500)
    recording, _ = recorded(spec)
    token = recording.token
    assert recording_of(spec.with_settings(seed="77")) is recording
    assert [find_recording(token).stream(name) for name in ("100", "-1", "²", "other")] == [None] * 4
    del recording
    gc.collect()
    assert find_recording(token) is None


def counting(pause):
    for number in itertools.count():
        pause()
        time.sleep(0.001)
        yield str(number).encode()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(streams, "PARK_SECONDS", 0.1)
    monkeypatch.setattr(streams, "QUIT_SECONDS", 0.3)
    yield
    until(lambda: not any(thread.name == "mofalr-stream" for thread in threading.enumerate()))


def test_an_unwatched_stream_quits_and_can_resume(impatient):
    stream = streams.Stream(counting)
    stream.want()
    until(lambda: not any(thread.name == "mofalr-stream" for thread in threading.enumerate()))
    had = len(stream.chunks)
    until(lambda: stream.want() or len(stream.chunks) > had + 20)
    assert stream.chunks[: had + 20] == [str(number).encode() for number in range(had + 20)]


def test_endless_streams_starve_no_newcomer_and_large_ones_queue(impatient):
    large = [streams.Stream(counting, streams.MEMORY / 2) for _ in range(3)]
    small = streams.Stream(lambda pause: itertools.islice(counting(pause), 100))
    until(lambda: [stream.want() for stream in (*large, small)] and small.done)
    assert "is waiting" in large[-1].message
    until(lambda: large[-1].want() or large[-1].chunks)


def test_a_failing_stream_shows_no_detail():
    stream = streams.Stream(lambda pause: (str(1 / 0).encode() for _ in "x"))
    stream.wait()
    assert stream.message == "The run failed. The server's log has the details."


@pytest.mark.parametrize("name", ["ZDT3", "DTLZ7", "welded-beam"])
def test_the_gif_is_an_animation(name):
    gif = Image.open(io.BytesIO(gif_bytes(recorded(run_spec(name, evaluations=300, population=50))[0], "<b>宽</b>")))
    assert gif.n_frames >= 4
    assert len(gif.convert("RGB").getcolors()) > 20


def test_the_default_run_lingers_on_the_search():
    shown = recorded(run_spec("ZDT1"))[1]
    times = frame_times(np.array([frame["evaluations"] for frame in shown]))
    converged = next(k for k, frame in enumerate(shown) if frame["score"] <= 2 * shown[-1]["score"])
    assert 20 <= times[-1] <= 30 and times[converged] >= times[-1] / 3


def test_no_generation_stands_still_for_more_than_three_seconds():
    assert frame_times(np.array([100, 1_000, 2_000])) == pytest.approx([0, 3, 3 + 9 * np.log10(2)])


def test_the_gif_has_the_players_pace():
    recording = recorded(run_spec("ZDT1", population=10, archive=10, evaluations=1_000))[0]
    gif = Image.open(io.BytesIO(gif_bytes(recording, "")))
    durations = [picture.info["duration"] / 1_000 for picture in ImageSequence.Iterator(gif)][:-1]
    assert sum(durations) == pytest.approx(scene({"": recording})["seconds"], abs=0.05)
    assert durations[0] > 5 * durations[-2]


def test_with_two_variables_both_spaces_show_the_same_solutions_and_a_leader_from_the_archive():
    spec = run_spec(ProblemSpec("ZDT1", 2), population=10, archive=10, evaluations=200)
    recording, shown = recorded(spec)
    assert [space["array"] for space in scene({"": recording})["spaces"]] == ["F", "X"]
    for before, frame in itertools.pairwise(shown):
        F = spec.problem.build().evaluate(frame["X"].reshape(-1, 2))
        np.testing.assert_allclose(F.ravel(), frame["F"], atol=1e-5)
        assert parts(frame)[2][0].tolist() in parts(before)[1].tolist()


def test_a_change_is_named_beside_the_old_curve():
    spec = run_spec("ZDT1", evaluations=500)
    old, new = recorded(spec)[0], recorded(spec.with_settings(gamma=5, mutation=False))[0]
    previous = scene({"": new}, previous=old)["previous"]
    assert previous["change"] == "γ 1 → 5, Mutation on → off" and previous["target"] == 0.01
    assert previous["curve"][-1] == (500, old.curve()[-1][2])


def test_the_view_ignores_infeasible_fireflies():
    last = recorded(run_spec("welded-beam", population=20, archive=20, evaluations=600))[1][-1]
    assert last["boxes"]["auto"][1][1] < 0.1


@pytest.mark.parametrize("name", ["shelf", "RE36"])
def test_an_explanation_has_the_users_own_values(name):
    problem = next(entry for entry in TEMPLATES if entry.name == name).definition.problem()
    steps = list(generations(problem, method_for(problem, "mofa-lr", {"population": 12, "evaluations": 100})))
    told = [explanation(step.generation.trace, firefly, problem) for step in steps[1:4] for firefly in range(12)]
    cells = [dict(zip(each["header"], each["rows"][-1], strict=True)) for each in told]
    assert all(cell[""] == "landed at" for cell in cells) and all("allowed point" in each["after"] for each in told)
    if name == "shelf":
        assert {cell["material"].split()[0] for cell in cells if "material" in cell} == {
            "steel",
            "aluminium",
            "plywood",
        }
    else:
        assert all(cell["x1"].isdecimal() for cell in cells if "x1" in cell)
