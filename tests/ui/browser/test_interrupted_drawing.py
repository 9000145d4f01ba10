"""Something happens while a plot is busy. The player must go on, and never pass an old picture off as new."""

import pytest
from playwright.sync_api import expect

from tests.support.acts import PLOT, at, button, computed, drawn, plays_past, scrub, view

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


def test_a_drawing_that_fails_has_a_message_until_one_succeeds(paused):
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


def test_a_plot_that_is_replaced_during_a_drag_is_cleared_away_after_it(paused):
    page = paused
    old = page.evaluate_handle(PLOT)
    page.locator(".panel .plot").hover()
    page.mouse.down()
    page.get_by_role("radio", name="Shifted").dispatch_event("click")
    expect(page.locator(".title")).to_contain_text("shifted")
    page.mouse.move(500, 300, steps=2)
    page.mouse.up()
    page.wait_for_function("old => !old.data", arg=old)
    plays_past(page, 0)
    expect(button(page, "Auto")).to_have_attribute("aria-pressed", "true")  # the drag has zoomed nothing


@pytest.mark.parametrize(("problem", "pixels"), [("RE21", 0), ("RE61", 40)], ids=["click", "brush"])
def test_a_press_on_a_figure_that_has_gone_by_its_release_does_nothing(visit, problem, pixels):
    page = visit(f"solve?problem={problem}&population=20&evaluations=200&view=choose")
    figure = page.locator("[data-key=solutions]")
    tick, box = figure.locator(".xtick").nth(2).bounding_box(), figure.bounding_box()
    old = figure.locator(".js-plotly-plot").element_handle()
    x, y = tick["x"] + tick["width"] / 2, box["y"] + box["height"] / 3
    page.mouse.move(x, y)
    page.mouse.down()
    page.get_by_role("radio", name="Define").dispatch_event("click")
    expect(figure).to_have_count(0)
    page.wait_for_timeout(700)  # views that have left the page are looked for twice a second
    page.mouse.move(x, y + pixels)
    page.mouse.up()
    page.wait_for_function("old => !old.data", arg=old)
    expect(page.get_by_role("radio", name="Define")).to_be_checked()
