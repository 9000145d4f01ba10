import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from mofalr import get_problem, minimize, score
from tests.support.acts import (
    PLOT,
    SMALL,
    at,
    button,
    click_on,
    computed,
    download,
    drag,
    drawn,
    fits,
    go_to,
    moment,
    nudge,
    pick,
    plays_past,
    scrub,
    view,
)
from tests.support.harness import dashboard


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


def test_fireflies_glide_unless_the_visitor_wants_less_motion(visit):
    page = visit(f"?problem=ZDT1&{SMALL}")
    computed(page)
    gliding = pictures_between(page, 0, 1)
    assert all(gliding) and len(set(gliding)) > 4
    page.emulate_media(reduced_motion="reduce")
    assert len(set(pictures_between(page, 0, 1))) <= 3


def test_it_opens_playing_and_fits_a_projector(visit):
    page = visit()
    plays_past(page, 0)
    expect(page.locator(".title")).to_have_text("MOFA-LR on ZDT1")
    expect(page.locator(".side .legendtext", has_text="Best possible")).to_be_visible()
    assert all(fits(page.locator(part).first) for part in (".panel", ".transport", ".side"))
    scale = "document.querySelector('.side .js-plotly-plot').layout.xaxis.type"
    assert page.evaluate(scale) == "log"
    button(page, "Linear").click()
    page.wait_for_function(f"{scale} == 'linear'")
    button(page, "About").click()
    expect(page.get_by_text("What makes it hard.")).to_be_visible()
    expect(page.locator(".katex-display")).to_be_visible()
    assert page.locator(".katex-error").count() == 0
    button(page, "See its landscape, with two variables").click()
    expect(page.locator(".panel")).to_have_count(2)


@pytest.mark.parametrize("problem", ["ZDT1", "DTLZ2"])
def test_transport(visit, problem):
    page = visit(f"?problem={problem}&population=20&archive=20&evaluations=9000")
    plays_past(page, 0)
    button(page, "Pause").click()
    computed(page)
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
    expect(page.locator(".status")).to_contain_text("9,000 evaluations")
    at(page, page.get_by_label("Frame").get_attribute("max"))
    result = minimize(problem, population=20, archive=20, evaluations=9_000)
    np.testing.assert_allclose(sorted(drawn(page, "archive")), result.F, rtol=1e-6, atol=1e-30)
    shown = float(page.locator(".status").inner_text().split()[-1])
    assert shown == pytest.approx(score(result.F, problem).igd, rel=1e-3)


def test_zoom_survives_playback(visit):
    page = visit(f"?problem=ZDT1&{SMALL}")
    computed(page)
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


def test_rotation_survives_playback_and_a_new_run(visit):
    page = visit("?problem=DTLZ2&population=20&archive=20&evaluations=9000")
    plays_past(page, 0)
    page.get_by_label("Speed").select_option("2")
    eye = f"Object.values({PLOT}._fullLayout.scene._scene.getCamera().eye)"
    start = page.evaluate(eye)
    drag(page, page.locator(".panel"), (0.3, 0.5), (0.6, 0.55))
    plays_past(page, moment(page) + 5)
    turned = page.evaluate(eye)
    assert np.linalg.norm(np.subtract(turned, start)) > 0.3
    scrub(page, 3)
    nudge(page, "Light absorption")
    expect(page.locator(".legendtext", has_text="Previous run")).to_be_visible()
    plays_past(page, 6)
    np.testing.assert_allclose(page.evaluate(eye), turned, atol=0.02)


def test_a_change_starts_a_new_run_that_the_link_and_other_pages_keep(visit):
    page = visit(f"?problem=ZDT2&{SMALL}")
    computed(page)
    first = page.locator(".player").get_attribute("data-token")
    nudge(page, "Light absorption")
    expect(page).to_have_url(re.compile("gamma=1.2"))
    expect(page.locator(".player")).not_to_have_attribute("data-token", first)
    expect(page.locator(".legendtext", has_text="Previous run")).to_be_visible()
    ends = [
        score(minimize("ZDT2", population=30, archive=30, evaluations=3_000, gamma=gamma), "ZDT2").igd
        for gamma in (1.2, 1)
    ]
    expect(page.locator(".effect")).to_have_text(
        re.compile("γ 1 → 1.2: .*{:.3g}, against {:.3g}.*one seed".format(*ends))
    )
    second = page.locator(".player").get_attribute("data-token")
    for travel, token in ((page.go_back, first), (page.go_forward, second)):
        travel()
        expect(page.locator(".player")).to_have_attribute("data-token", token)
    for other in ("Learn", "Solve"):
        go_to(page, other)
        expect(page).to_have_title(re.compile(other))
        page.wait_for_selector(f"[data-key^={'dominance' if other == 'Learn' else 'solve'}]")
    nudge(page, "Budget")
    expect(page).to_have_url(re.compile("evaluations=60000"))
    go_to(page, "Run")
    expect(page.locator(".player[data-key=run-player]")).to_have_attribute("data-token", second)
    expect(page).to_have_url(re.compile(r"/\?.*gamma=1.2"))  # the path too, which may arrive after the settings
    expect(visit(page.url).locator(".player")).to_have_attribute("data-token", second)


def test_controls_without_effect_are_disabled_and_a_rivals_are_hidden(visit):
    page = visit(f"?problem=ZDT1&{SMALL}")
    view(page, "Lévy")
    expect(page.get_by_role("slider", name="Light absorption")).to_be_disabled()
    expect(page.get_by_text("Only eq. 9 uses it").first).to_be_visible()
    page.get_by_text("Budget, seed, preset and more").click()
    pick(page, "Preset or algorithm", "CFMOFA†")
    expect(page.locator(".message")).to_contain_text("falls far short")
    expect(page.get_by_text("Search mode", exact=True)).to_have_count(0)
    pick(page, "Preset or algorithm", "MOFA-LR")
    expect(page).to_have_url(re.compile("mode=levy"))


def test_a_change_of_page_is_one_step_back(visit):
    page = visit("?problem=ZDT2&evaluations=300&mode=levy")
    computed(page)
    run, entries = page.url, page.evaluate("history.length")
    go_to(page, "Learn")
    # Path and settings arrive apart and in either order, so wait for both.
    expect(page).to_have_url(re.compile(r"/learn\?lesson=dominance$"))
    assert page.evaluate("history.length") == entries + 1
    page.go_back()
    expect(page.locator(".title")).to_have_text("MOFA-LR on ZDT2")
    expect(page).to_have_url(run)
    page.go_forward()
    page.wait_for_selector("[data-key^=dominance]")
    expect(page).to_have_url(re.compile(r"/learn\?lesson=dominance$"))
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_bad_link_gives_notices(visit):
    page = visit("run?problem=nope&gamma=abc&evaluations=1000")
    expect(page.get_by_role("alert")).to_contain_text(
        re.compile("'nope'.*default, ZDT1.*gamma must be.*default, 1", re.S)
    )
    computed(page)


@pytest.mark.parametrize("problem", ["ZDT1", "DTLZ2"])
def test_a_click_on_a_firefly_explains_it(visit, problem):
    page = visit(f"?problem={problem}&population=12&evaluations=600")
    computed(page)
    button(page, "Follow the swarm").click()
    scrub(page, 1)
    target = drawn(page, "levy")[0]
    # The marker is found in the picture, so this does not share the player's idea of where points are.
    page.evaluate(f"""Plotly.restyle({PLOT}, {{x: [[{target[0]}]], y: [[{target[1]}]], z: [[{target[-1]}]],
        'marker.color': '#ff00ff', 'marker.symbol': 'circle'}},
        [{PLOT}.data.findIndex(trace => trace.role === 'leader')])""")
    pixels = np.array(Image.open(io.BytesIO(page.screenshot())).convert("RGB")).astype(int)
    y, x = np.argwhere(np.abs(pixels - [255, 0, 255]).sum(axis=2) < 40).mean(axis=0)
    page.mouse.click(x, y)
    expect(page.locator(".story")).to_contain_text("Nobody dominated it. It made the Lévy move (eq. 11).")
    assert drawn(page, "chosen") == [target]
    scrub(page, 6)
    assert len(drawn(page, "trail")) >= 7
    assert fits(page.locator(".story"))


@pytest.mark.parametrize("variables", [2, 30])
def test_decision_space_follows_playback(visit, variables):
    page = visit(f"?problem=ZDT1&variables={variables}&{SMALL}")
    computed(page)
    if variables > 2:
        button(page, "Decision space").click()
    scrub(page, page.get_by_label("Frame").get_attribute("max"))
    result = minimize(get_problem("ZDT1", variables), population=30, archive=30, evaluations=3_000)
    archive = "document.querySelector('[aria-label*=decision] .js-plotly-plot')?.data.find(t => t.role === 'archive')"
    page.wait_for_function(f"{archive}?.y.length == {len(result.X) * (1 if variables == 2 else 31)}")
    values = page.evaluate(f"{archive}.x" if variables == 2 else f"{archive}.y.filter((_, i) => i % 31 == 0)")
    np.testing.assert_allclose(sorted(values), result.X[:, 0], atol=1e-4)


def test_downloads_and_an_uploaded_front_leave_the_run_on_screen(visit):
    page = visit(f"?problem=ZDT1&{SMALL}")
    computed(page)
    scrub(page, 7)
    result = minimize("ZDT1", population=30, archive=30, evaluations=3_000)
    archive, curve = (
        np.loadtxt(io.BytesIO(download(page, name)), delimiter=",", skiprows=1) for name in ("Archive CSV", "Curve CSV")
    )
    np.testing.assert_array_equal(archive, np.hstack([result.X, result.F]))
    assert curve[-1, 1:].tolist() == pytest.approx([3_000, score(result.F, "ZDT1").igd])
    assert Image.open(io.BytesIO(download(page, "GIF"))).n_frames > 10
    page.get_by_role("button", name="Python").click()
    expect(page.get_by_test_id("stCode")).to_contain_text("population=30, archive=30")
    page.keyboard.press("Escape")
    page.get_by_text("A front from another tool").click()
    for content, words in ((b"0;1\n0,5;oops\n1;0", "line 2"), (b"0;1\n0,5;0,3\n1;0", "3 points")):
        page.wait_for_selector("[data-test-script-state=notRunning]")  # each file gets a new uploader
        page.locator("input[type=file]").set_input_files({"name": "f.csv", "mimeType": "text/csv", "buffer": content})
        expect(page.get_by_text(re.compile(words, re.I))).to_be_visible()
    expect(page.locator(".legend", has_text="Uploaded front")).to_be_visible()
    assert moment(page) == 7


def test_a_cold_link_a_restarted_server_and_an_export_with_no_server(visit, tmp_path):
    with dashboard() as cold:
        page = visit("?problem=DTLZ5&seed=8&population=20&evaluations=1500", on=cold)
        expect(page.locator(".title")).to_have_text("MOFA-LR on DTLZ5")
        (tmp_path / "run.html").write_bytes(download(page, "HTML"))
        page.goto(cold.url + "?problem=ZDT2&population=20&evaluations=10000000")
        plays_past(page, 0)
    expect(page.locator(".message")).to_contain_text("cannot be reached")
    offline = visit((tmp_path / "run.html").as_uri())
    plays_past(offline, 0)
    scrub(offline, offline.get_by_label("Frame").get_attribute("max"))
    np.testing.assert_allclose(
        sorted(drawn(offline, "archive")), minimize("DTLZ5", seed=8, population=20, evaluations=1_500).F, atol=1e-6
    )
    offline.close()
    with dashboard(port=cold.port):
        expect(page.locator(".message")).not_to_contain_text("cannot be reached")
        plays_past(page, 0)
        expect(page.locator(".title")).to_have_text("MOFA-LR on ZDT2")


def test_without_webgl_a_3d_run_says_so_and_its_curve_plays(visit):
    no_webgl = """const get = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
            return kind.includes('webgl') ? null : get.call(this, kind, ...rest);
        };"""
    page = visit(f"?problem=DTLZ2&{SMALL}", script=no_webgl)
    expect(page.get_by_text("This browser has no WebGL")).to_be_visible()
    plays_past(page, 0)


def test_many_objectives_in_parallel_and_as_a_scatter_plot(visit):
    page = visit(f"?{SMALL}")
    page.get_by_role("radio", name="WFG").click()
    expect(page.locator(".title")).to_contain_text("WFG1")  # the answer to that click would close an open menu
    pick(page, "Problem", "WFG4")
    expect(page.locator(".title")).to_contain_text("WFG4")
    nudge(page, "Objectives", "End")
    expect(page.locator(".panel .xtick")).to_have_count(10)
    expect(page).to_have_url(re.compile("objectives=10"))
    computed(page)
    scrub(page, 4)
    page.get_by_role("button", name="One firefly").click()
    click_on(page, page.locator(".panel .point").nth(9))  # where the leader's line meets the last axis
    expect(page.locator(".story")).to_contain_text("It made the")
    at(page, 4)
    heights, ends = drawn(page, "chosen"), page.locator(".panel .annotation").all_text_contents()
    button(page, "Two or three").click()
    page.get_by_label("Second axis").select_option("f10")
    expect(page.locator(".panel .ytitle")).to_have_text("f₁₀")
    low, high = (float(end.replace("−", "-")) for end in ends[-2:])
    assert drawn(page, "chosen")[0][1] == pytest.approx(low + heights[9][1] * (high - low), abs=0.1)
