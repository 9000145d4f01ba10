"""What the lessons show and claim."""

import re

import pytest

from mofalr.ui.lessons import LESSONS, failures
from mofalr.viz.web.content import to_json


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)
def test_each_control_of_a_lesson_changes_its_figure_over_its_whole_range(lesson):
    defaults = {control.name: control.default for control in lesson.controls}
    for control in lesson.controls:
        kind = type(control.default)
        stops = range(int(control.low), int(control.high) + 1) if kind is int and lesson.slug != "failures" else None
        values = control.choices or stops or (kind(control.low), kind(control.high))
        drawn = {to_json(lesson.show(**defaults | {control.name: value}).figures) for value in values}
        assert len(drawn) == len(values)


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
