"""One lesson on screen."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from mofalr.errors import InputError, known_name
from mofalr.parameters import Value
from mofalr.ui import components, controls, state
from mofalr.ui.lessons import LESSONS
from mofalr.ui.lessons.lesson import Lesson, Shown

_SLUGS = list(LESSONS)


@dataclass
class Reader:
    slug: str = _SLUGS[0]
    values: dict[str, dict[str, Value]] = field(default_factory=dict)  # each lesson's controls

    def turn_to(self, slug: str) -> None:
        self.slug = slug


def current() -> Lesson:
    reader = state.kept("learn", Reader)
    if wanted := (state.follow_link(own=["lesson"]) or {}).get("lesson"):
        try:
            reader.slug = known_name("lesson", wanted, _SLUGS)
        except InputError as error:
            state.visitor().notices.append(f"In the link: {error} Showing {reader.slug}.")
    state.publish({"lesson": reader.slug})
    return LESSONS[reader.slug]


def contents() -> None:
    reader = state.kept("learn", Reader)
    labels = {slug: f"{number}\\. {lesson.short_title}" for number, (slug, lesson) in enumerate(LESSONS.items(), 1)}
    switch = partial(st.segmented_control, options=labels, format_func=labels.get, required=True)
    controls.bound(switch, "Lesson", reader.slug, reader.turn_to, "lesson", label_visibility="collapsed")


def playground(lesson: Lesson) -> Shown:
    """The controls, the figures that they change, and the numbers."""
    defaults = {parameter.name: parameter.default for parameter in lesson.controls}
    values = state.kept("learn", Reader).values.setdefault(lesson.slug, defaults)
    for column, parameter in zip(st.columns(len(lesson.controls), gap="medium"), lesson.controls, strict=True):
        with column:
            change, why_not = (
                partial(values.__setitem__, parameter.name),
                lesson.inactive(values).get(parameter.name, ""),
            )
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
        turn_to = state.kept("learn", Reader).turn_to
        st.button("Next lesson", type="primary", on_click=turn_to, args=(following[0],))
    else:
        st.page_link(state.visitor().pages["run"], label="Watch a whole run", icon=":material/arrow_forward:")
