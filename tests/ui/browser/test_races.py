"""The visitor acts in the same instant as the page, or before the server has answered."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.support.acts import button, computed, go_to, nudge

# The run ends, with no frames, when the test calls release().
HOLD_FRAMES = """const get = fetch, released = new Promise((resolve) => (window.release = resolve));
    const done = () => new Response("", { headers: { "X-Done": "1" } });
    window.fetch = (url, ...rest) => (/streams/.test(url) ? released.then(done) : get(url, ...rest));"""
# A slow network: what the browser sends waits in `held`, until the test lets one go or calls speedUp().
HOLD_MESSAGES = """() => {
    const send = WebSocket.prototype.send;
    window.held = [];
    WebSocket.prototype.send = function (message) { held.push(() => send.call(this, message)); };
    window.speedUp = () => ((WebSocket.prototype.send = send), held.forEach((go) => go()));
}"""
# A slow server: the browser hears nothing after the message that has the bytes `lastWords`.
HOLD_ANSWERS = """window.WebSocket = class extends WebSocket {
    constructor(...given) {
        super(...given);
        this.addEventListener("message", (event) => {
            if (this.isSilent) event.stopImmediatePropagation();
            this.isSilent ||= String(new Uint8Array(event.data)).includes(String(lastWords));
        });
    }
};"""


def test_a_run_that_ends_while_another_page_is_on_its_way_does_not_keep_the_visitor(visit, server):
    page = visit("?problem=ZDT2&evaluations=300", script=HOLD_FRAMES)
    expect(page.locator(".status")).to_have_text("Starting…")
    server.process.suspend()
    try:
        go_to(page, "Learn")
        page.evaluate("release()")
        page.wait_for_timeout(300)
    finally:
        server.process.resume()
    page.wait_for_selector("[data-key^=dominance]", timeout=15_000)
    expect(page).to_have_url(re.compile(r"/learn\?lesson=dominance$"))


@pytest.mark.parametrize(
    ("role", "name", "address"), [("radio", "Lévy", "mode=levy"), ("link", "Learn", r"/learn\?lesson=dominance$")]
)
def test_a_click_in_the_instant_that_a_run_ends_is_not_undone(visit, role, name, address):
    page = visit("?problem=ZDT2&evaluations=300", script=HOLD_FRAMES)
    expect(page.locator(".status")).to_have_text("Starting…")
    # The click comes as soon as it can after Streamlit has taken the report, which it does by turning it into JSON.
    sent_before_the_click = page.get_by_role(role, name=name, exact=True).evaluate("""target => new Promise(resolve => {
        const later = setTimeout, stringify = JSON.stringify, send = WebSocket.prototype.send;
        let sent = 0;
        WebSocket.prototype.send = function (message) { sent++; send.call(this, message); };
        JSON.stringify = (...given) => {
            if (given[0]?.[0]?.value?.done) later(() => (resolve(sent), target.click()));
            return stringify(...given);
        };
        release();
    })""")
    assert sent_before_the_click == 1
    expect(page).to_have_url(re.compile(address))


def test_the_end_of_a_run_is_not_reported_on_the_heels_of_a_click(visit):
    """The report would carry the old choice of variant, and so undo the click."""
    page = visit("compare?evaluations=300", script=HOLD_FRAMES)
    expect(page.locator(".status")).to_have_text("Starting…")
    page.evaluate("""() => addEventListener('click', () => {
        const send = WebSocket.prototype.send, clicked = performance.now();
        window.sent = [];
        WebSocket.prototype.send = function (message) {
            sent.push(performance.now() - clicked);
            release();
            send.call(this, message);
        };
    }, { capture: true, once: true })""")
    button(page, "Add").click()
    page.wait_for_function("window.sent?.length > 1")
    assert page.evaluate("sent[1]") > 600
    expect(page.get_by_label("Name", exact=True)).to_have_value("Variant 5")


def test_a_late_change_on_the_page_that_was_left_resets_no_other_control(visit):
    """The browser builds that page's controls again, while to the server they have never gone."""
    page = visit("?problem=ZDT2&evaluations=300&population=30&gamma=2")
    computed(page)
    page.evaluate(HOLD_MESSAGES)
    go_to(page, "Learn")
    nudge(page, "Light absorption")
    page.wait_for_function("held.length > 1")
    page.evaluate("held.shift()()")
    page.wait_for_selector("[data-key^=dominance]")
    page.evaluate("speedUp()")
    expect(page.locator(".title")).to_have_text("MOFA-LR on ZDT2")
    page.get_by_role("radio", name="Lévy").click()
    expect(page).to_have_url(re.compile("mode=levy"))
    settings = parse_qs(urlsplit(page.url).query)
    assert settings.pop("gamma") == ["2"]  # its slider had left the page, so the late change is dropped
    assert settings == {"problem": ["ZDT2"], "evaluations": ["300"], "population": ["30"], "mode": ["levy"]}


def test_a_change_made_while_a_file_is_read_loses_neither(visit):
    page = visit("?problem=ZDT2&evaluations=300")
    computed(page)
    page.get_by_text("A front from another tool").click()
    expect(button(page, "Upload")).to_be_visible()
    page.evaluate(HOLD_MESSAGES)
    rows = "".join(f"{k / 1e5},{1 - k / 1e5}\n" for k in range(100_000))  # enough to take a while
    file = {"name": "front.csv", "mimeType": "text/csv", "buffer": rows.encode()}
    page.locator("input[type=file]").set_input_files(file)
    page.wait_for_function("held.length > 0")
    with page.expect_response(re.compile("upload_file")):
        page.evaluate("held.shift()()")  # asks where to send the file
    page.wait_for_function("held.length > 0")
    nudge(page, "Light absorption")
    page.wait_for_function("held.length > 1")
    page.evaluate("held.shift()(), setTimeout(speedUp, 50)")
    expect(page.get_by_text("front.csv: 100,000 points")).to_be_visible()
    expect(page).to_have_url(re.compile("gamma=1.2"))


def test_a_slow_rerun_offers_no_stop_that_could_be_taken_for_the_studys(visit):
    has_begun = ForwardMsg(session_status_changed={"script_is_running": True}).SerializeToString()
    page = visit("learn", script=f"const lastWords = {list(has_begun)}; {HOLD_ANSWERS}")
    expect(page.get_by_test_id("stStatusWidget")).to_be_visible()
    assert button(page, "Stop").count() == 0
