"""The player by itself, in its offline HTML."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from mofalr import get_problem, minimize, score
from mofalr.spec import problem_spec, run_spec
from mofalr.viz.playback.export_html import html_bytes
from mofalr.viz.playback.recording import recording_of
from mofalr.viz.playback.scene import scene
from tests.support.acts import PLOT, at, button, computed, drag, drawn, plays_past, scrub


def finished(*names, **settings):
    recording = recording_of(run_spec(*names, **{"population": 20, "evaluations": 510} | settings))
    recording.frames.wait()
    return recording


@pytest.fixture
def play(browser, tmp_path):
    page, errors = browser.new_page(), []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: errors.append(str(error)))

    def opened(runs, script="", **more):
        content = scene(runs, **more) | {"title": "A run", "note": ""}
        (tmp_path / "run.html").write_bytes(html_bytes(runs.values(), content))
        page.add_init_script(script or ";")
        page.goto((tmp_path / "run.html").as_uri())
        computed(page)
        return page

    yield opened
    page.close()
    assert errors == []


def are_apart(one, other):
    a, b = one.bounding_box(), other.bounding_box()
    return a["y"] + a["height"] <= b["y"] or b["y"] + b["height"] <= a["y"]


def test_legends_and_an_overlay(play):
    run = finished("ZDT1", "mofa-lr-plus", levy=False, evaluations=505)
    page = play({"": run}, previous=finished("ZDT1"), overlay=np.array([[0.5, 0.5], [9, 9]]))
    legend = page.locator(".stage .legend")
    for moment in (3, 6, len(run.frames.chunks) - 1):
        scrub(page, moment)
    assert are_apart(page.locator(".side .infolayer .legend"), page.locator(".side .nsewdrag").first)
    expect(page.locator(".bar")).to_contain_text("Lévy flight off")
    assert page.evaluate(f"{PLOT}.layout.xaxis.range[1]") > 9
    expect(legend.get_by_text("Uniform move")).to_have_attribute("title", re.compile("instead of the Lévy step"))
    expect(page.locator(".status")).to_have_attribute("title", re.compile("^IGD is the mean distance"))
    words = legend.inner_text()
    assert "Uniform move" in words and "Not moved: budget spent" in words
    assert not any(name in words for name in ("Lévy", "Population", "Repeat avoided"))
    legend.locator("summary").click()
    expect(legend.get_by_text("Repeat avoided")).to_be_visible()


def test_space_plays_and_leaves_the_switch_that_was_last_clicked(play):
    page = play({"": finished("ZDT1")})
    scrub(page, 0)
    page.evaluate("document.body.insertAdjacentHTML('afterbegin', '<input id=switch type=checkbox><input id=text>')")
    switch = page.locator("#switch")
    switch.click()
    page.keyboard.press("Space")
    expect(button(page, "Pause")).to_be_visible()
    expect(switch).to_be_checked()
    page.locator("#text").click()
    page.keyboard.type("a b")
    expect(page.locator("#text")).to_have_value("a b")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Space")
    expect(switch).not_to_be_checked()


def test_the_legend_of_several_runs_is_clear_of_their_curves(play):
    run = finished("ZDT1")
    page = play({f"A variant with a long name, {k}": run for k in range(4)}, colours=range(4))
    assert are_apart(page.locator(".side .infolayer .legend"), page.locator(".side .nsewdrag"))


def test_each_of_several_runs_plays_its_own_frames(play):
    runs = {name: finished("ZDT1", name) for name in ("mofa-lr", "nsga-ii")}
    page = play(runs, colours=range(2))
    scrub(page, page.get_by_label("Frame").get_attribute("max"))
    for panel, run in enumerate(runs.values()):
        np.testing.assert_allclose(sorted(drawn(page, "archive", panel)), run.recorded.result.F, rtol=1e-6, atol=1e-30)


def test_replay_is_clear_of_its_figure(play):
    page = play({"": finished("ZDT1")})
    page.evaluate("""async () => {
        const { Figure } = await import("figure.js");
        const root = Object.assign(document.createElement("div"), { className: "mofalr figure" });
        document.body.replaceChildren(root);
        const data = [{ x: [0, 1], y: [0, 1], meta: { comes: [0, 0], goes: [2, 2] } }];
        new Figure(root).update({ data, layout: { font: {} }, about: "", height: 300, seconds: 0.1 });
    }""")
    assert are_apart(button(page, "Replay"), page.locator(".figure .main-svg").first)


def test_a_3d_plot_stays_turned_while_it_plays_and_turns_back_to_its_first_view(play):
    page = play({"": finished("DTLZ2")})
    scrub(page, 2)
    eye = f"Object.values({PLOT}._fullLayout.scene._scene.getCamera().eye)"
    first = page.evaluate(eye)
    drag(page, page.locator(".panel"), (0.3, 0.5), (0.6, 0.55))
    page.wait_for_function(f"first => Math.abs({eye}[0] - first[0]) > 0.3", arg=first)
    button(page, "Play").click()
    plays_past(page, 4)
    assert abs(page.evaluate(eye)[0] - first[0]) > 0.3
    button(page, "Reset view").click()
    scrub(page, 4)
    np.testing.assert_allclose(page.evaluate(eye), first, atol=1e-3)


def pictures_between(page, first, last):
    """What is drawn at each screen frame: the places of Plotly's markers, and of those on the canvas over them."""
    script = """async ([first, last]) => {
        const player = document.querySelector('.player'), pen = player.querySelector('.flight').getContext('2d');
        let painted = [];
        pen.clearRect = (...area) => (painted = [], CanvasRenderingContext2D.prototype.clearRect.apply(pen, area));
        pen.arc = (...at) => (painted.push(at[0]), CanvasRenderingContext2D.prototype.arc.apply(pen, at));
        pen.lineTo = (...at) => (painted.push(at[0]), CanvasRenderingContext2D.prototype.lineTo.apply(pen, at));
        let now = performance.now();
        performance.now = () => now; // a sixtieth of a second for each screen frame, however busy the machine is
        const nextFrame = () => new Promise(requestAnimationFrame).then(() => (now += 1000 / 60));
        player.querySelector('[aria-label=Restart]').click();
        while (player.dataset.moment > first) await nextFrame();
        const pictures = [];
        while (player.dataset.moment < last) {
            await nextFrame();
            const markers = [...player.querySelectorAll('.panel .point')].map(point => point.getAttribute('transform'));
            pictures.push([...markers, ...painted].join());
        }
        return pictures;
    }"""
    return page.evaluate(script, [first, last])


def test_fireflies_glide_unless_the_visitor_wants_less_motion(play):
    page = play({"": finished("ZDT1", population=30, evaluations=3_000)})
    gliding = pictures_between(page, 0, 1)
    assert all(gliding) and len(set(gliding)) > 4
    page.emulate_media(reduced_motion="reduce")
    assert len(set(pictures_between(page, 0, 1))) <= 3


@pytest.mark.parametrize("problem", ["ZDT1", "DTLZ2"])
def test_transport(play, problem):
    page = play({"": finished(problem, archive=20, evaluations=2_000)})
    plays_past(page, 0)
    button(page, "Pause").click()
    scrub(page, 20)
    before = drawn(page, "archive")
    button(page, "Step forward").click()
    at(page, 21)
    page.keyboard.press("ArrowRight")
    at(page, 22)
    assert drawn(page, "archive") != before
    page.keyboard.press("ArrowLeft")
    button(page, "Step back").click()
    at(page, 20)
    assert drawn(page, "archive") == before
    page.keyboard.press("Space")
    plays_past(page, 22)
    page.keyboard.press("Space")
    expect(button(page, "Play")).to_be_visible()
    page.get_by_label("Speed").select_option("16")
    button(page, "Restart").click()
    expect(page.locator(".status")).to_contain_text("2,000 evaluations")
    at(page, page.get_by_label("Frame").get_attribute("max"))
    result = minimize(problem, population=20, archive=20, evaluations=2_000)
    np.testing.assert_allclose(sorted(drawn(page, "archive")), result.F, rtol=1e-6, atol=1e-30)
    shown = float(page.locator(".status").inner_text().split()[-1])
    assert shown == pytest.approx(score(result.F, problem).igd, rel=1e-3)


def test_zoom_survives_playback(play):
    page = play({"": finished("ZDT1", evaluations=3_000)})
    scrub(page, 1)
    drag(page, page.locator(".panel"), (0.3, 0.3), (0.6, 0.6))
    expect(page.locator("[aria-label=View].choices [aria-pressed=true]")).to_have_count(0)
    ranges = f"[{PLOT}.layout.xaxis.range, {PLOT}.layout.yaxis.range]"
    zoomed = page.evaluate(ranges)
    assert 0.1 < zoomed[0][0] < zoomed[0][1] < 0.8
    button(page, "Step forward").click()
    button(page, "Play").click()
    plays_past(page, 3)
    assert page.evaluate(ranges) == zoomed
    button(page, "Zoom to the front").click()
    page.wait_for_function(f"Math.abs({PLOT}.layout.yaxis.range[1] - 1.05) < 1e-9")


@pytest.mark.parametrize("variables", [2, 30])
def test_decision_space_follows_playback(play, variables):
    page = play({"": finished(problem_spec("ZDT1", variables))})
    if variables > 2:
        button(page, "Decision space").click()
    scrub(page, page.get_by_label("Frame").get_attribute("max"))
    result = minimize(get_problem("ZDT1", variables), population=20, evaluations=510)
    archive = "document.querySelector('[aria-label*=decision] .js-plotly-plot')?.data.find(t => t.role === 'archive')"
    page.wait_for_function(f"{archive}?.y.length == {len(result.X) * (1 if variables == 2 else 31)}")
    values = page.evaluate(f"{archive}.x" if variables == 2 else f"{archive}.y.filter((_, i) => i % 31 == 0)")
    np.testing.assert_allclose(sorted(values), result.X[:, 0], atol=1e-4)


def test_a_drawing_that_fails_has_a_message_until_one_succeeds(play):
    page = play({"": finished("ZDT2")})
    scrub(page, 0)
    first = drawn(page, "archive")
    page.evaluate("""() => {
        const { update } = Plotly, { error } = console;
        Plotly.update = () => ((Plotly.update = update), Promise.reject(new Error("out of memory")));
        console.error = () => (console.error = error);
    }""")
    page.get_by_label("Frame").fill("1")
    expect(page.locator(".message")).to_contain_text("could not be drawn (out of memory)")
    assert drawn(page, "archive") == first
    button(page, "Follow the swarm").click()
    at(page, 1)
    expect(page.locator(".message")).not_to_contain_text("could not be drawn")
    assert drawn(page, "archive") != first


def test_panels_share_a_camera(play):
    run = finished("DTLZ2")
    page = play({"a": run, "b": run}, colours=range(2))
    scrub(page, 2)
    eyes = "[...document.querySelectorAll('.panel .js-plotly-plot')]"
    eyes += ".map(plot => plot._fullLayout.scene._scene.getCamera().eye.x)"
    start = page.evaluate(eyes)[0]
    drag(page, page.locator(".panel").first, (0.3, 0.5), (0.7, 0.5))
    scrub(page, 3)
    together = f"(([a, b]) => Math.abs(a - b) < 0.05 && Math.abs(b - {start}) > 0.2)"
    page.wait_for_function(f"{together}({eyes})")


def test_without_webgl_a_3d_run_says_so_and_its_curve_plays(play):
    no_webgl = """const get = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
            return kind.includes('webgl') ? null : get.call(this, kind, ...rest);
        };"""
    page = play({"": finished("DTLZ2")}, script=no_webgl)
    expect(page.get_by_text("This browser has no WebGL")).to_be_visible()
    plays_past(page, 0)


def test_empty_cells_of_a_table_sort_last_either_way(play):
    script = """async () => {
        const table = new (await import("table.js")).Table(document.createElement("div"));
        const rows = [null, 3, -1, null, 2].map((order) => [{ text: String(order ?? "-"), order }]);
        table.update({ header: ["Median"], rows });
        return [1, 2].map(() => (table.activate(table.headers[0]), table.table.tBodies[0].textContent));
    }"""
    assert play({"": finished("ZDT1")}).evaluate(script) == ["-123--", "32-1--"]
