"""Learn: short lessons, one at a time."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from mofalr.errors import InputError, known_name
from mofalr.parameters import Value
from mofalr.ui.lessons import LESSONS
from mofalr.ui.lessons.lesson import Lesson, LessonView
from mofalr.ui.state import session
from mofalr.ui.widgets import components, controls

_SLUGS = list(LESSONS)


def show() -> None:
    lesson = current()
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        contents()
        onward(lesson)
    words, figures = st.columns([1, 2], gap="large")
    words.subheader(lesson.title, anchor=False)
    with figures:
        shown = playground(lesson)
    with words:
        st.markdown(lesson.text + "\n" + shown.text)
        st.markdown(f":blue[**Try this.**] {lesson.try_this}")
        with st.expander(lesson.question, key=f"{lesson.slug}-question"):
            st.markdown(lesson.answer.replace("*", "\\*"))


@dataclass
class LearnState:
    slug: str = _SLUGS[0]
    values: dict[str, dict[str, Value]] = field(default_factory=dict)  # each lesson's controls

    def turn_to(self, slug: str) -> None:
        self.slug = slug


def current() -> Lesson:
    state = session.remembered("learn", LearnState)
    if wanted := (session.follow_link(own=["lesson"]) or {}).get("lesson"):
        try:
            state.slug = known_name("lesson", wanted, _SLUGS)
        except InputError as error:
            session.visitor().notices.append(f"In the link: {error} Showing {state.slug}.")
    session.publish({"lesson": state.slug})
    return LESSONS[state.slug]


def contents() -> None:
    state = session.remembered("learn", LearnState)
    labels = {slug: f"{number}\\. {lesson.short_title}" for number, (slug, lesson) in enumerate(LESSONS.items(), 1)}
    switch = partial(st.segmented_control, options=labels, format_func=labels.get, required=True)
    controls.synced(switch, "Lesson", state.slug, state.turn_to, "lesson", label_visibility="collapsed")


def playground(lesson: Lesson) -> LessonView:
    """The controls, the figures that they change, and the numbers."""
    defaults = {parameter.name: parameter.default for parameter in lesson.controls}
    values = session.remembered("learn", LearnState).values.setdefault(lesson.slug, defaults)
    inactive = lesson.inactive(values)
    for column, parameter in zip(st.columns(len(lesson.controls), gap="medium"), lesson.controls, strict=True):
        with column:
            change, why_not = partial(values.__setitem__, parameter.name), inactive.get(parameter.name, "")
            controls.control(parameter, values[parameter.name], change, prefix=f"{lesson.slug}-", inactive=why_not)
    shown = lesson.show(**values)
    clickable = {parameter.name: parameter for parameter in lesson.controls}.get(lesson.clicks)
    pick = (lambda value: values.update({lesson.clicks: clickable.parse(value)})) if clickable else None
    height = "clamp(320px, 100vh - 270px, 800px)"
    for k, (column, figure) in enumerate(zip(st.columns(len(shown.figures)), shown.figures, strict=True)):
        with column:
            components.figure(figure, f"{lesson.slug}-figure-{k}", f"Figure: {lesson.title}", height, pick)
    st.markdown(shown.readout)
    return shown


def onward(lesson: Lesson) -> None:
    if following := _SLUGS[_SLUGS.index(lesson.slug) + 1 :]:
        turn_to = session.remembered("learn", LearnState).turn_to
        st.button("Next lesson", type="primary", on_click=turn_to, args=(following[0],))
    else:
        st.page_link(session.visitor().pages["run"], label="Watch a whole run", icon=":material/arrow_forward:")
