"""Learn: short lessons, one at a time."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from mofalr.errors import InputError, known_name
from mofalr.parameters import Parameter, Value
from mofalr.ui.lessons import LESSONS
from mofalr.ui.lessons.lesson import Lesson, LessonView, Moved
from mofalr.ui.state import session
from mofalr.ui.state.page_state import LinkSetting, Page, PageState, setter
from mofalr.ui.widgets import components, controls
from mofalr.ui.widgets.embedding import SHOW, embed_code

_SLUGS = list(LESSONS)
_EQUATIONS_VIEW = {"view": "equations", "editing": "eq10"}
_HEIGHT = "var(--lesson-figure-height)"  # page.css sets it, for a laptop, a phone and an embedded figure


def _read_moved(text: str) -> Moved:
    try:
        moved = {int(handle): (float(x), float(y)) for handle, (x, y) in json.loads(text).items()}
        if all(handle >= 0 and math.isfinite(x + y) for handle, (x, y) in moved.items()):
            return moved
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError):
        pass
    raise InputError('It must say where each point was dragged to, as in {"0": [0.2, 0.5]}.')


def _settings_of(lesson: Lesson) -> Iterator[Parameter | LinkSetting]:
    """Each has the lesson's name before its own, as in attraction.gamma."""
    for control in lesson.controls:
        yield replace(control, name=f"{lesson.slug}.{control.name}")
    if lesson.draggable:
        yield LinkSetting(f"{lesson.slug}.moved", {}, _read_moved, lambda at: json.dumps(at, separators=(",", ":")))


PAGE = Page(
    "learn",
    (
        LinkSetting("lesson", _SLUGS[0], lambda name: known_name("lesson", name, _SLUGS)),
        SHOW,
        *(setting for lesson in LESSONS.values() for setting in _settings_of(lesson)),
    ),
    has_run=False,
)


def _values(state: PageState, lesson: Lesson) -> dict[str, Any]:
    return {name: state[f"{lesson.slug}.{name}"] for name in lesson.start()}


def _with_values(state: PageState, lesson: Lesson, values: Mapping[str, Any]) -> PageState:
    return state.with_settings(**{f"{lesson.slug}.{name}": value for name, value in values.items()})


def show() -> None:
    with session.drawing(PAGE) as state:
        lesson = LESSONS[state["lesson"]]
        values = _values(state, lesson)
        if state["show"] == "figure":
            with st.container(key="embedded"):
                _figures(lesson, values, lesson.show(**values))
                _controls(lesson, values)
            return
        with st.container(horizontal=True, horizontal_alignment="distribute", key="lessons"):
            labels = {slug: each.short_title for slug, each in LESSONS.items()}
            controls.switch("Lesson", lesson.slug, setter("lesson"), "lesson", labels, label_visibility="collapsed")
            _onward(lesson)
            with st.spinner("The runs are being computed…"):  # before the title, so that it fits the figure meanwhile
                shown = lesson.show(**values)
        with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
            st.subheader(lesson.title, anchor=False)
            alone = _with_values(PAGE.start(state.run).with_settings(lesson=lesson.slug), lesson, values)
            embed_code(PAGE.write(alone), lesson.title)
        _playground(lesson, values, shown)


def _playground(lesson: Lesson, values: dict[str, Any], shown: LessonView) -> None:
    """The figures come before the words, so that they do on a phone too."""
    figures, words = st.columns([8, 5], gap="medium")
    with figures:
        _figures(lesson, values, shown)
        st.container(border=True, key="lesson-readout").markdown(shown.readout)
        _controls(lesson, values)
    with words, st.container(key="lesson-words"):
        st.markdown(lesson.text + "\n" + shown.text)
        st.markdown(f":blue[**Try this.**] {lesson.try_this}")
        with st.container():
            if shown.run:
                session.open_in("run", shown.run, "Type an equation of your own on Run", _EQUATIONS_VIEW)
            if values.get("moved"):
                put_back = lambda state: _with_values(state, lesson, {"moved": {}})  # noqa: E731
                controls.button(
                    "Put the points back", put_back, f"{lesson.slug}-back", type="tertiary", icon=":material/undo:"
                )
        st.expander("More detail", key=f"{lesson.slug}-more").markdown(lesson.more + shown.more)
        with st.expander("A question", key=f"{lesson.slug}-question"):
            st.markdown(lesson.question)
            st.expander("The answer", key=f"{lesson.slug}-answer").markdown(lesson.answer)


def _figures(lesson: Lesson, values: dict[str, Any], shown: LessonView) -> None:
    def drag(state: PageState, event: dict[str, Any]) -> PageState:
        return _with_values(state, lesson, lesson.dragged(_values(state, lesson), event["handle"], event["to"]))

    for k, (column, figure) in enumerate(zip(st.columns(len(shown.figures)), shown.figures, strict=True)):
        with column:
            on_drag = drag if lesson.draggable else None
            components.figure(figure, f"{lesson.slug}-figure-{k}", f"Figure: {lesson.title}", _HEIGHT, on_drag)


def _controls(lesson: Lesson, values: dict[str, Any]) -> None:
    def change(state: PageState, value: Value, name: str) -> PageState:
        return _with_values(state, lesson, lesson.changed(_values(state, lesson), name, value))

    inactive = lesson.inactive(values)
    widths = [1.4 if control.choices else 1 for control in lesson.controls]
    columns = st.container(key="lesson-controls").columns(widths, gap="medium")
    for column, control in zip(columns, lesson.controls, strict=True):
        with column:
            changed, why_not = partial(change, name=control.name), inactive.get(control.name, "")
            controls.control(control, values[control.name], changed, prefix=f"{lesson.slug}-", inactive=why_not)


def _onward(lesson: Lesson) -> None:
    def turn(state: PageState) -> PageState:
        return state.with_settings(lesson=_SLUGS[min(_SLUGS.index(state["lesson"]) + 1, len(_SLUGS) - 1)])

    if lesson.slug != _SLUGS[-1]:
        controls.button("Next lesson", turn, "next-lesson", type="primary")
    else:
        st.page_link(session.menu()["run"], label="Watch a whole run", icon=":material/arrow_forward:")
