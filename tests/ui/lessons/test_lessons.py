"""What the lessons show and claim."""

import re

import numpy as np
import pytest

from mofalr.ui.lessons import LESSONS, failures, false_win, generation, opposition, parameters
from mofalr.viz.web.content import to_json


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)
def test_each_control_of_a_lesson_changes_its_figure_over_its_whole_range(lesson, monkeypatch):
    monkeypatch.setattr(parameters, "SEEDS", 2)
    monkeypatch.setattr(false_win, "SEEDS", 2)
    defaults, is_quick = lesson.start(), lesson.slug not in ("failures", "parameters", "many-objectives")
    for control in lesson.controls:
        kind = type(control.default)
        stops = range(int(control.low), int(control.high) + 1) if kind is int and is_quick else None
        values = control.choices or stops or (kind(control.low), kind(control.high))
        drawn = {to_json(lesson.show(**defaults | {control.name: value}).figures) for value in values}
        assert len(drawn) == len(values)


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)
def test_a_lesson_opens_on_a_figure_that_moves_or_can_be_dragged(lesson, monkeypatch):
    monkeypatch.setattr(parameters, "SEEDS", 2)
    values = lesson.start()
    shown = lesson.show(**values)
    words = [lesson.text, lesson.more, lesson.try_this, lesson.question, lesson.answer, shown.text, shown.readout]
    assert not re.search(r"\b(the|its) (left|right)\b(?! size)", " ".join(words))  # a phone stacks the figures
    if not lesson.draggable:
        assert any(
            figure.get("seconds") and any("meta" in trace for trace in figure["data"]) for figure in shown.figures
        )
        return
    for handle in range(len(shown.figures[0]["handles"])):
        for place in ([0.31, 0.62], [-50, 50], [0, 0]):
            values = lesson.dragged(values, handle, place)
            assert to_json(lesson.show(**values).figures) != to_json(shown.figures)


def test_dragging_a_firefly_onto_the_pareto_set_changes_its_move():
    lesson = LESSONS["generation"]
    values = lesson.start()
    assert "opposition move" in lesson.show(**values).readout
    values = lesson.dragged(values, 0, [0.5, 0.55])
    assert "Lévy move" in lesson.show(**values).readout


def test_a_map_that_zooms_out_for_a_long_step_says_so():
    lesson = LESSONS["generation"]
    views = [lesson.show(**lesson.dragged(lesson.start(), 0, [x, 0.85 - 0.6 * x])) for x in np.linspace(0.25, 0.75, 11)]
    zoomed = [np.ptp(view.figures[0]["layout"]["xaxis"]["range"]) > 3 for view in views]
    assert any(zoomed) and all("zoomed out" in view.readout for view, far in zip(views, zoomed, strict=True) if far)


def test_crowding_leaves_the_holes_that_the_lesson_tells_of():
    spea2, crowding = map(float, re.findall(r"\*\*(0\.\d+)\*\*", LESSONS["archive"].show(deletions=20).readout))
    assert crowding > 1.5 * spea2


def test_the_failures_that_the_lesson_tells_of_are_real():
    final = {
        (name, shift): failures.curve(name, shift)[1][-1]
        for name in ("mofa-lr", "mofa-lr-plus")
        for shift in (0.0, 1.0)
    }
    assert final["mofa-lr", 1.0] > 5 * final["mofa-lr", 0.0]
    assert final["mofa-lr-plus", 1.0] < 1.2 * final["mofa-lr-plus", 0.0]
    assert failures.curve("mofa-lr-literal", 0.0)[1][-1] > 5 * final["mofa-lr", 0.0]


def test_the_breakdown_and_the_cure_that_the_lesson_tells_of_are_real():
    few, many = (re.findall(r"\*\*(\d\.\d+)", LESSONS["many-objectives"].show(M).readout) for M in (2, 8))
    assert max(map(float, (*few, many[1]))) < 0.1 and float(many[0]) > 0.5


@pytest.mark.parametrize("lesson", [each for each in LESSONS.values() if each.draggable], ids=lambda each: each.slug)
def test_no_point_or_arrow_leaves_its_figure(lesson):
    rng = np.random.default_rng(1)
    for _ in range(12):
        values = lesson.start()
        for control in lesson.controls:
            ends = control.choices or (control.low, control.high, control.default)
            values[control.name] = type(control.default)(ends[rng.integers(len(ends))])
        values["moved"] = dict(enumerate(rng.integers(0, 2, (4, 2)).tolist()))
        for figure in lesson.show(**values).figures:
            for axis in "xy":
                low, high = figure["layout"][f"{axis}axis"]["range"]
                drawn = np.concatenate([trace[axis] for trace in figure["data"] if "markers" in trace.get("mode", "")])
                assert low <= drawn.min() and drawn.max() <= high, values


def test_the_opposite_point_usually_pulls_towards_0():
    rng, pulls = np.random.default_rng(1), []
    for example in range(1, 21):
        the_map = opposition.show(example, 1.0, 0.2, {0: rng.random(2)}).figures[0]
        [arrow] = (trace for trace in the_map["data"] if trace["name"] == "to opposite")
        pulls.append(np.diff(arrow["x"]) + np.diff(arrow["y"]) < 0)
    assert np.mean(pulls) >= 0.7


def test_the_opposite_point_of_gathered_fireflies_is_near_0_wherever_they_are():
    for place in np.random.default_rng(1).random((5, 2)):
        the_map = opposition.show(1, 1.0, 0.2, dict.fromkeys((0, 2, 3), place)).figures[0]
        [star] = (trace for trace in the_map["data"] if trace.get("text") == ["x*"])
        assert np.hypot(star["x"][0], star["y"][0]) < 0.07


def test_the_first_opposition_move_succeeds_and_many_others_do_not():
    first, *others = ("**dominates**" in opposition.show(k, 1.0, 0.2, {}).readout for k in range(1, 21))
    assert first and np.mean(others) < 0.7


def test_the_published_igd_is_set_beside_runs_on_the_unshifted_problem():
    assert failures.show("interpretation", 4).readout == failures.show("interpretation", 0).readout


def test_a_generation_opens_on_dominated_fireflies_that_all_come_closer():
    closer = generation.came_closer(generation.one_round(1, {}).trace)
    assert len(closer) > 5 and closer.all()


def bold_numbers(slug, **values):
    readout = LESSONS[slug].show(**LESSONS[slug].start() | values).readout
    return [float(each.replace(",", "")) for each in re.findall(r"\*\*([\d.,]+)\*\*", readout)]


def test_what_the_student_is_told_to_try_shows_what_the_lesson_says():
    assert bold_numbers("levy", phi=1.0)[0] > bold_numbers("levy")[0] > bold_numbers("levy", phi=1.95)[0]
    assert bold_numbers("mutation", moved={0: (0.4, 0.5)})[1] < bold_numbers("mutation")[1]
    spea2, simpler = bold_numbers("archive", deletions=10)
    assert spea2 == simpler == bold_numbers("archive", deletions=14)[0] < bold_numbers("archive", deletions=14)[1]
    six, twelve, seventeen, eighteen = (bold_numbers("igd", size=size, offset=0.0)[0] for size in (6, 12, 17, 18))
    assert twelve == pytest.approx(six / 2, rel=0.05) and eighteen < 0.02 < seventeen


def test_a_stronger_pull_wins_on_zdt1_and_loses_once_it_is_shifted():
    assert "the runs are the same" in false_win.show(1.0, True).readout
    assert "clearly better" in false_win.show(3.0, False).readout
    assert "clearly worse" in false_win.show(3.0, True).readout


def test_the_rings_mark_the_optimum_of_the_problem_that_is_run():
    for shifted in (False, True):
        problem = false_win.show(1.0, shifted).run.problem.build()
        assert problem.evaluate(np.r_[0.25, false_win.optimum(shifted)][None]) == pytest.approx(np.array([[0.25, 0.5]]))
