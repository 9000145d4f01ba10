from functools import partial

import streamlit as st

from mofalr.ui.widgets.controls import synced


def test_an_option_that_has_gone_is_no_change(monkeypatch):
    state, changes, callbacks = {}, [], []
    monkeypatch.setattr(st, "session_state", state)
    radio = partial(lambda label, key, on_change, options: callbacks.append(on_change), options=["Mine", "Other"])
    synced(radio, "Variants", "Mine", changes.append, "variant")
    for state["variant"] in ("Variant 4", "Other", ["Mine", "Gone"]):
        callbacks[0]()
    assert changes == ["Other"]
