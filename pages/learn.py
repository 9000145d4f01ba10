"""Nine short lessons, one at a time."""

import streamlit as st

from mofalr.ui.sections import lesson as parts

lesson = parts.current()
with st.container(horizontal=True, horizontal_alignment="distribute"):
    parts.contents()
    parts.onward(lesson)
words, figures = st.columns([1, 2], gap="large")
words.subheader(lesson.title, anchor=False)
with figures:
    shown = parts.playground(lesson)
with words:
    st.markdown(lesson.text + "\n" + shown.text)
    st.markdown(f":blue[**Try this.**] {lesson.try_this}")
    with st.expander(lesson.question, key=f"{lesson.slug}-question"):
        st.markdown(lesson.answer.replace("*", "\\*"))
