"""What is drawn is what was done."""

import itertools

import numpy as np
import pytest

from mofalr import Problem
from mofalr.problems import TEMPLATES
from mofalr.run import generations
from mofalr.spec import method_for, run_spec
from mofalr.ui.lessons import LESSONS
from mofalr.viz.playback import export_gif
from mofalr.viz.playback.chunks import decode
from mofalr.viz.playback.explain import explanation
from mofalr.viz.playback.recording import recording_of
from mofalr.viz.playback.scene import scene

PRESETS = ["mofa-lr", "mofa-lr-literal", "mofa-lr-plus"]
SMALL = {"population": 12, "archive": 12, "evaluations": 150}
OPPOSITION, LEVY = "Opposition move", "Lévy move"
ABLATIONS = [
    ({}, {OPPOSITION, LEVY}),
    ({"levy": False}, {OPPOSITION, "Uniform move"}),
    ({"opposition": False}, {"Attraction move", LEVY}),
    ({"mutation": False}, {OPPOSITION, LEVY}),
    ({"alpha": 0}, {OPPOSITION, "Move to the leader"}),
    ({"opposition": False, "beta0": 0}, {"Move with no pull", LEVY}),
    ({"mode": "levy"}, {LEVY}),
    ({"mode": "opposition", "opposition": False}, {"Attraction move"}),
]


def recorded(spec, front=None):
    recording = recording_of(spec, front)
    recording.frames.wait()
    assert recording.frames.message == ""
    return recording, list(decode(b"".join(recording.frames.chunks)))


def labels(figure):
    return {trace["role"]: trace["name"] for trace in figure["data"] if "role" in trace}


def moves_among(names):
    return {name for name in names if "move" in name.lower().split()}


def stories(problem, method):
    for step in list(generations(problem, method))[1:]:
        trace = step.generation.trace
        for row, firefly in enumerate(trace.flight.flown):
            yield explanation(trace, firefly, problem), trace.flight.target[firefly], trace.flight.landed.X[row]


def value(cell):
    """A listed value or a choice counts by its place."""
    return float(cell.rpartition("place ")[2].rstrip(")").replace("−", "-").replace(",", ""))


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize(("settings", "made"), ABLATIONS)
def test_markers_legend_charts_and_story_name_the_moves_that_were_made(preset, settings, made):
    spec = run_spec("ZDT1", preset, **SMALL, **settings)
    recording, frames = recorded(spec)
    content = scene({"": recording})
    legend = labels(content["spaces"][0]["figure"])
    assert moves_among(legend.values()) == made
    assert ("Mutation" in legend.values()) == settings.get("mutation", True)
    assert moves_among(legend[content["moves"][move]] for frame in frames for move in frame["moves"]) == made
    for chart in content["modes"]:
        assert moves_among(labels(chart).values()) == made
    assert {legend[kind] for frame in frames[1:] for kind, share in frame["shares"].items() if share} == made
    told = [each for each, _, _ in stories(spec.problem.build(), spec.method)]
    assert {each["before"].split("It made the ")[1].split(" (")[0].lower() for each in told} == set(
        map(str.lower, made)
    )
    terms = {row[0] for each in told for row in each["rows"]}
    assert ("+ to opposite" in terms, "+ Lévy step" in terms) == (OPPOSITION in made, LEVY in made)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, ""),
        ({"mutation": False}, "Mutation off"),
        ({"levy": False, "opposition": False}, "Opposite point off, Lévy flight off"),
        ({"levy": False, "mode": "opposition"}, ""),
    ],
)
def test_the_picture_says_what_is_switched_off(settings, words):
    assert scene({"": recording_of(run_spec("ZDT1", **SMALL, **settings))})["switchedOff"] == words


@pytest.mark.parametrize(
    ("algorithm", "settings", "listed", "unlisted"),
    [
        ("mofa-lr", {"levy": False}, {"Uniform move", OPPOSITION}, {"Levy move"}),
        ("mofa-lr", {"opposition": False, "mutation": False}, {"Attraction move"}, {OPPOSITION, "Mutation"}),
        ("nsga-ii", {}, {"Population", "Non-dominated"}, {"Archive", "Leader"}),
    ],
)
def test_the_gifs_legend_lists_what_it_draws(monkeypatch, algorithm, settings, listed, unlisted):
    written = set()
    monkeypatch.setattr(export_gif._Canvas, "text", lambda self, x, y, words, *more, **size: written.add(words))
    export_gif.gif_bytes(recorded(run_spec("ZDT1", algorithm, population=12, evaluations=48, **settings))[0], "")
    assert listed <= written and not unlisted & written


@pytest.mark.parametrize(("algorithm", "result"), [("smpso", "Archive"), ("nsga-ii", "Non-dominated")])
def test_a_rival_has_no_move_of_mofa_lr_and_no_archive_that_it_lacks(algorithm, result):
    content = scene({"": recording_of(run_spec("ZDT1", algorithm, population=12, evaluations=60))})
    assert set(labels(content["spaces"][0]["figure"]).values()) == {
        result,
        "Population",
        "Infeasible",
        "Recent path",
    }


@pytest.mark.parametrize("name", ["welded-beam", "DTLZ2"])
def test_every_role_in_a_frame_of_mofa_lr_plus_has_a_trace(name):
    recording, frames = recorded(run_spec(name, "mofa-lr-plus", population=20, archive=20, evaluations=2_500))
    content = scene({"": recording})
    drawn = {content["moves"][move] for frame in frames for move in frame["moves"]}
    drawn |= {role for frame in frames for key in ("helped", "marked", "supplied") for role in frame.get(key, ())}
    traces = set(labels(content["spaces"][0]["figure"]))
    assert drawn <= traces and "repaired" not in traces and ("forgiven" in traces) == recording.problem.constrained


def test_a_firefly_that_did_not_move_is_marked_with_the_reason():
    spec = run_spec("ZDT1", population=10, evaluations=23, all_pairs=True)
    recording, frames = recorded(spec)
    content = scene({"": recording})
    names = [labels(content["spaces"][0]["figure"])[content["moves"][move]] for move in frames[-1]["moves"]]
    assert names[1] == "Not moved: the partner j" and names[5:] == ["Not moved: budget spent"] * 5
    problem = spec.problem.build()
    trace = list(generations(problem, spec.method))[-1].generation.trace
    assert (
        "partner" in explanation(trace, 1, problem)["before"] and "budget" in explanation(trace, 9, problem)["before"]
    )
    assert frames[-1]["shares"]["levy"] == names.count(LEVY) / 4


def test_a_trail_runs_from_the_restart_to_the_landing():
    spec = run_spec("ZDT1", "mofa-lr-plus", **SMALL)
    frames = recorded(spec)[1]
    steps = list(generations(spec.problem.build(), spec.method))
    assert all(sum(len(frame[rows]) for frame in frames) for rows in ("restarted", "mutated"))
    for (before, frame), step in zip(itertools.pairwise(frames), steps[1:], strict=True):
        starts, landings = (each["F"].reshape(-1, 2)[:12].copy() for each in (before, frame))
        via = np.split(frame["viaF"].reshape(-1, 2), [len(frame["restarted"])])
        starts[frame["restarted"]], landings[frame["mutated"]] = via
        np.testing.assert_allclose(starts, step.generation.trace.start.F, rtol=1e-6)
        np.testing.assert_allclose(landings, step.generation.trace.flight.swarm.F, rtol=1e-6)


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("name", ["ZDT1", "shelf", "RE36", "far"])
def test_one_firefly_adds_up_and_ends_where_it_landed(name, preset):
    if name == "far":
        problem = Problem(lambda X: np.column_stack([X[:, 0], X[:, 1] - X[:, 0]]), [5_000, 5_000], [5_001, 5_001])
    elif name == "ZDT1":
        problem = run_spec(name).problem.build()
    else:
        problem = next(entry for entry in TEMPLATES if entry.name == name).definition.problem()
    missed = 0
    for told, target, landed in stories(problem, method_for(problem, preset, SMALL | {"alpha": 1})):
        shown = [list(problem.variable_names).index(variable) for variable in told["header"][3:]]
        table = np.array([[value(cell) for cell in row[3:]] for row in told["rows"]])
        end = [row[0] for row in told["rows"]].index("= end")
        # Right to a share of the step, however large the position is.
        slack = 5e-3 * np.abs(table[1:end]).sum(axis=0) + 1e-8 * np.abs(table[0])
        assert (np.abs(table[:end].sum(axis=0) - table[end]) <= 3 * slack).all()
        np.testing.assert_allclose(table[-1], landed[shown], rtol=1e-3)
        if (landed != target).any():
            missed += 1
            assert (landed != target)[shown].any()
    assert missed


def test_the_lesson_says_where_a_move_off_the_map_lands():
    lesson = LESSONS["generation"]
    cornered = lesson.start() | {"phase": "move", "moved": {k: (0.0, 0.01 * k) for k in range(7)}}
    readouts = [lesson.show(**cornered | {"firefly": k}).readout for k in range(1, 15)]
    assert 0 < sum("stops at the edge" in readout for readout in readouts) < 14
