"""Learn: short lessons, one at a time."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from mofalr.errors import InputError, known_name
from mofalr.ui.lessons import LESSONS
from mofalr.ui.lessons.lesson import Lesson, LessonView
from mofalr.ui.state import session
from mofalr.ui.widgets import components, controls
from mofalr.ui.widgets.embedding import FIGURE_ONLY, embed_code, is_figure_only

_SLUGS = list(LESSONS)
_HEIGHT = "clamp(320px, 100vh - 280px, 800px)"


def show() -> None:
    lesson = current()
    if is_figure_only():
        figure_and_controls(lesson)
        return
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        contents()
        onward(lesson)
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        st.subheader(lesson.title, anchor=False)
        embed_code({"lesson": lesson.slug}, lesson.title)
    playground(lesson)


@dataclass
class LearnState:
    slug: str = _SLUGS[0]
    values: dict[str, dict[str, Any]] = field(default_factory=dict)  # each lesson's controls, and its dragged points

    def turn_to(self, slug: str) -> None:
        self.slug = slug


def current() -> Lesson:
    state = session.remembered("learn", LearnState)
    if wanted := (session.follow_link(own=["lesson", *FIGURE_ONLY]) or {}).get("lesson"):
        try:
            state.slug = known_name("lesson", wanted, _SLUGS)
        except InputError as error:
            session.visitor().notices.append(f"In the link: {error} Showing {state.slug}.")
    session.publish({"lesson": state.slug} | (FIGURE_ONLY if is_figure_only() else {}))
    return LESSONS[state.slug]


def contents() -> None:
    state = session.remembered("learn", LearnState)
    labels = {slug: lesson.short_title for slug, lesson in LESSONS.items()}
    switch = partial(st.segmented_control, options=labels, format_func=labels.get, required=True)
    controls.synced(switch, "Lesson", state.slug, state.turn_to, "lesson", label_visibility="collapsed")


@st.fragment
def playground(lesson: Lesson) -> None:
    """The figures come before the words, so that they do on a phone too."""
    values = session.remembered("learn", LearnState).values.setdefault(lesson.slug, lesson.start())
    shown = lesson.show(**values)
    figures, words = st.columns([9, 4], gap="medium")
    with figures:
        _figures(lesson, values, shown, _HEIGHT)
    with words, st.container(key="lesson-words"):
        st.markdown(lesson.text + "\n" + shown.text)
        st.markdown(f":blue[**Try this.**] {lesson.try_this}")
        st.container(border=True).markdown(shown.readout)
        if values.get("moved"):
            st.button("Put them back", type="tertiary", icon=":material/undo:", on_click=values["moved"].clear)
        st.expander("More", key=f"{lesson.slug}-more").markdown(lesson.more + shown.more)
        with st.expander("A question", key=f"{lesson.slug}-question"):
            st.markdown(lesson.question)
            st.expander("The answer", key=f"{lesson.slug}-answer").markdown(lesson.answer.replace("*", "\\*"))


@st.fragment
def figure_and_controls(lesson: Lesson) -> None:
    values = session.remembered("learn", LearnState).values.setdefault(lesson.slug, lesson.start())
    with st.container(key="embedded"):
        _figures(lesson, values, lesson.show(**values), "max(300px, 100vh - 110px)")


def _figures(lesson: Lesson, values: dict[str, Any], shown: LessonView, height: str) -> None:
    dragged = partial(lesson.drag, values) if lesson.draggable else None
    for k, (column, figure) in enumerate(zip(st.columns(len(shown.figures)), shown.figures, strict=True)):
        with column:
            components.figure(figure, f"{lesson.slug}-figure-{k}", f"Figure: {lesson.title}", height, dragged)
    inactive = lesson.inactive(values)
    for column, parameter in zip(st.columns(len(lesson.controls), gap="medium"), lesson.controls, strict=True):
        with column:
            change, why_not = partial(lesson.change, values, parameter.name), inactive.get(parameter.name, "")
            controls.control(parameter, values[parameter.name], change, prefix=f"{lesson.slug}-", inactive=why_not)


def onward(lesson: Lesson) -> None:
    if following := _SLUGS[_SLUGS.index(lesson.slug) + 1 :]:
        turn_to = session.remembered("learn", LearnState).turn_to
        st.button("Next lesson", type="primary", on_click=turn_to, args=(following[0],))
    else:
        st.page_link(session.visitor().pages["run"], label="Watch a whole run", icon=":material/arrow_forward:")
