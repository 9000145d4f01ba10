"""The visitor acts before the page has caught up, or after the server has been away."""

import re
from contextlib import ExitStack
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from mofalr.ui.state.links import read_run
from tests.support.acts import button, computed, download, nudge, view
from tests.support.harness import dashboard

# A slow network: what the browser sends waits in `held`, until the test lets one go or calls speedUp().
HOLD_MESSAGES = """() => {
    const send = WebSocket.prototype.send;
    window.held = [];
    WebSocket.prototype.send = function (message) { held.push(() => send.call(this, message)); };
    window.speedUp = () => ((WebSocket.prototype.send = send), held.splice(0).forEach((go) => go()));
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
NOTE_BUDGETS = """window.budgets = new Set();
    new MutationObserver(() => {
        const slider = document.querySelector("input[aria-label=Budget]");
        if (slider) budgets.add(slider.ariaValueText);
    }).observe(document, { subtree: true, childList: true, attributes: true });"""


def settings(page):
    return {name: value for name, (value,) in parse_qs(urlsplit(page.url).query).items()}


def test_on_a_slow_browser_a_slider_never_shows_another_value_than_the_links(visit):
    page = visit("_stcore/health", script=NOTE_BUDGETS)
    tools = page.context.new_cdp_session(page)
    tools.send("Emulation.setCPUThrottlingRate", {"rate": 3})
    page.goto(page.url.replace("_stcore/health", "solve?view=choose&evaluations=1000"))
    page.locator("tbody tr").nth(2).locator("td").last.click()
    expect(page).to_have_url(re.compile("pick=3"))
    tools.detach()
    assert settings(page)["evaluations"] == "1000" and page.evaluate("[...budgets]") == ["1,000"]


def test_a_change_made_while_a_file_is_read_loses_neither(visit):
    page = visit("?problem=ZDT2&evaluations=300&population=30&gamma=2")
    computed(page)
    page.get_by_text("A front from another tool").click()
    expect(button(page, "Upload")).to_be_visible()
    page.evaluate(HOLD_MESSAGES)
    rows = "".join(f"{k / 1e5},{1 - k / 1e5}\n" for k in range(100_000))  # enough to take a while
    file = {"name": "front.csv", "mimeType": "text/csv", "buffer": rows.encode()}
    page.locator("input[type=file]").set_input_files(file)
    page.wait_for_function("held.length > 0")
    nudge(page, "Light absorption")
    page.wait_for_function("held.length > 1")
    page.evaluate("held.shift()(), setTimeout(speedUp, 50)")
    expect(page.get_by_text("front.csv has 100,000 points")).to_be_visible()
    expect(page).to_have_url(re.compile("gamma=2.5"))
    wanted = {"problem": "ZDT2", "evaluations": "300", "population": "30", "gamma": "2.5"}
    assert settings(page) == wanted | {"overlay": settings(page)["overlay"]}


def test_tabs_that_stay_open_while_the_server_restarts_go_on_with_their_first_click(visit):
    with ExitStack() as running:
        server = running.enter_context(dashboard())
        run = visit("?problem=ZDT2&evaluations=300", on=server)
        computed(run)
        solve = visit("solve?view=define&evaluations=300", on=server)
        constraints = solve.get_by_label("Constraints (optional)")
        constraints.fill(text := constraints.input_value() + "\nshort = l <= 7  # by the wall")
        running.close()
        solve.wait_for_selector("[data-test-connection-state]:not([data-test-connection-state=CONNECTED])")
        button(solve, "Solve").click()  # while the server is away
        running.enter_context(dashboard(port=server.port))
        computed(solve)
        assert "l <= 7" in read_run(settings(solve), []).problem.definition
        view(solve, "Define")
        expect(constraints).to_have_value(text)

        run.bring_to_front()
        assert download(run, "Curve CSV").startswith(b"generation")
        run.route("**/streams/**", lambda route: route.abort())
        nudge(run, "Light absorption")
        expect(run.locator(".message")).to_contain_text("cannot be reached")
        run.unroute("**/streams/**")
        computed(run)
        expect(run.locator(".message")).not_to_contain_text("cannot be reached")
        expect(run).to_have_url(re.compile(r"\?problem=ZDT2&evaluations=300&gamma=1.2$"))
        for page in (run, solve):
            page.close()


def test_a_slow_drawing_offers_no_stop_that_could_be_taken_for_the_studys(visit):
    has_begun = ForwardMsg(session_status_changed={"script_is_running": True}).SerializeToString()
    page = visit("learn", script=f"const lastWords = {list(has_begun)}; {HOLD_ANSWERS}")
    expect(page.get_by_test_id("stStatusWidget")).to_be_visible()
    assert button(page, "Stop").count() == 0
