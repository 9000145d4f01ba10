from functools import partial

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from mofalr.ui.state import session
from mofalr.ui.widgets.controls import synced


def changes_after(monkeypatch, reports, **more):
    state, changes, callbacks = {}, [], []
    monkeypatch.setattr(st, "session_state", state)
    monkeypatch.setattr(session, "_state", lambda: state)
    widget = partial(lambda label, key, on_change, **_: callbacks.append(on_change))
    synced(widget, "Variants", "Mine", changes.append, "variant", **more)
    for state["variant"] in reports:
        callbacks[0]()
    return changes


def test_an_option_that_has_gone_is_no_change(monkeypatch):
    reports = ["Variant 4", "Other", ["Mine", "Gone"]]
    assert changes_after(monkeypatch, reports, options=["Mine", "Other"]) == ["Other"]


@pytest.mark.parametrize("more", [{}, {"options": ["Mine", 0, ""]}])
def test_a_report_of_nothing_is_no_change(monkeypatch, more):
    assert changes_after(monkeypatch, [None, 0, "", []], **more) == [0, "", []]


def test_a_box_that_may_be_empty_can_be_emptied(monkeypatch):
    assert changes_after(monkeypatch, [0.5, None], may_be_empty=True) == [0.5, None]


def problem_switch():
    from types import SimpleNamespace

    import streamlit as st

    from mofalr.spec import ProblemSpec
    from mofalr.ui.pages.compare.figures import _problem_shown

    st.text(_problem_shown(SimpleNamespace(problems=[ProblemSpec("ZDT1"), ProblemSpec("ZDT2")])).name)


def test_compare_keeps_its_problem_when_the_browser_reports_none():
    app = AppTest.from_function(problem_switch, default_timeout=60).run()
    for report in ("ZDT2", None):
        app.pills[0].set_value(report).run()
        assert not app.exception
        assert app.text[0].value == app.pills[0].value == "ZDT2"
