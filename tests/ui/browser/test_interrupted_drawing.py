"""Something happens while Plotly is drawing. The player must go on, and never pass an old picture off as new."""

import pytest
from playwright.sync_api import expect

from tests.support.acts import at, button, computed, drawn, scrub, view

# Plotly's next drawing ends when the test calls finish(), and the frames of a new run come after release().
HOLD_DRAWING = """() => {
    const { update } = Plotly, get = fetch, stringify = JSON.stringify;
    const released = new Promise((resolve) => (window.release = resolve));
    Plotly.update = (...given) => {
        Plotly.update = update;
        return update(...given).then(() => new Promise((resolve) => (window.finish = resolve)));
    };
    window.fetch = (url, ...rest) => {
        if (!/streams/.test(url)) return get(url, ...rest);
        window.asked = true;
        return released.then(() => get(url, ...rest));
    };
    // Streamlit takes a report by turning it into JSON.
    window.reported = [];
    JSON.stringify = (...given) => {
        if (given[0]?.[0]?.value?.done) reported.push(given[0][0].value.done);
        return stringify(...given);
    };
}"""


@pytest.fixture
def paused(visit):
    page = visit("?problem=ZDT2&population=30&evaluations=600")
    computed(page)
    scrub(page, 0)
    return page


def test_a_run_that_comes_during_a_drawing_is_played_and_not_taken_for_the_old_one(paused):
    page, player = paused, paused.locator(".player")
    old = player.get_attribute("data-token")
    page.evaluate(HOLD_DRAWING)
    page.get_by_label("Frame").fill("1")
    page.wait_for_function("'finish' in window")
    view(page, "Lévy")
    page.wait_for_function("window.asked")
    page.evaluate("finish()")
    expect(page.locator(".status")).to_have_text("Starting…", timeout=15_000)
    page.wait_for_timeout(1_000)  # longer than a report waits after a click
    assert player.get_attribute("data-token") == old
    assert player.get_attribute("data-complete") == "false"
    assert set(page.evaluate("reported")) <= {old}
    page.evaluate("release()")
    expect(player).not_to_have_attribute("data-token", old)
    page.wait_for_function("token => reported.includes(token)", arg=player.get_attribute("data-token"))
    expect(page.locator(".status")).to_contain_text("600 evaluations")


def test_a_drawing_that_fails_is_admitted_until_one_succeeds(paused):
    page, first = paused, drawn(paused, "archive")
    page.evaluate("""() => {
        const { update } = Plotly, { error } = console;
        Plotly.update = () => ((Plotly.update = update), Promise.reject(new Error("out of memory")));
        console.error = () => (console.error = error);
    }""")
    page.get_by_label("Frame").fill("1")
    expect(page.locator(".message")).to_contain_text("could not be drawn (out of memory)", timeout=15_000)
    assert drawn(page, "archive") == first
    button(page, "Follow the swarm").click()
    at(page, 1)
    expect(page.locator(".message")).not_to_contain_text("could not be drawn")
    assert drawn(page, "archive") != first
