"""What only a browser and a server together can show of Run. The rest is in ui/pages/ and test_offline_player.py."""

import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from mofalr import minimize, score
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
    has_address,
    moment,
    nudge,
    plays_past,
    scrub,
    upload,
    view,
)

KEEP_SOCKETS = """
    window.sockets = [];
    window.WebSocket = class extends WebSocket { constructor(...all) { super(...all); sockets.push(this); } };
"""


def test_it_opens_playing_and_fits_a_projector(visit):
    page = visit("run")
    plays_past(page, 0)
    expect(page.locator(".title")).to_have_text("MOFA-LR on ZDT1")
    expect(page.locator(".side .legendtext", has_text="Best possible")).to_be_visible()
    assert all(fits(page.locator(part).first) for part in (".panel", ".transport", ".side"))
    scale = "document.querySelector('.side .js-plotly-plot').layout.xaxis.type"
    assert page.evaluate(scale) == "log"
    button(page, "Linear").click()
    page.wait_for_function(f"{scale} == 'linear'")
    button(page, "Pause").click()
    button(page, "About").click()
    expect(page.locator(".katex-display")).to_be_visible()
    assert page.locator(".katex-error").count() == 0
    button(page, "See its landscape, with two variables").click()
    expect(page.locator(".panel")).to_have_count(2)


def test_a_change_files_a_lost_connection_and_the_way_back(visit):
    page = visit(f"?problem=ZDT2&{SMALL}", script=KEEP_SOCKETS)
    player = page.locator(".player")
    computed(page)
    first = player.get_attribute("data-token")
    nudge(page, "Light absorption")
    now, before = (minimize("ZDT2", population=30, archive=30, evaluations=3_000, gamma=gamma) for gamma in (1.2, 1))
    effect = rf"γ 1 → 1.2\. .*{score(now.F, 'ZDT2').igd:.3g} \(before: {score(before.F, 'ZDT2').igd:.3g}\).*one seed"
    expect(page.locator(".effect")).to_have_text(re.compile(effect))
    expect(page.locator(".legendtext", has_text="Previous run")).to_be_visible()
    second = player.get_attribute("data-token")
    assert second != first
    for travel, token in ((page.go_back, first), (page.go_forward, second)):
        travel()
        expect(player).to_have_attribute("data-token", token)

    computed(page)
    scrub(page, 7)
    archive = np.loadtxt(io.BytesIO(download(page, "Archive CSV")), delimiter=",", skiprows=1)
    np.testing.assert_array_equal(archive, np.hstack([now.X, now.F]))
    page.get_by_text("A front from another tool").click()
    for content, words in (("0;1\n0,5;oops\n1;0", "line 2"), ("0;1\n0,5;0,3\n1;0", "3 points")):
        upload(page, "overlay", "f.csv", content)
        expect(page.get_by_text(re.compile(words, re.I))).to_be_visible()
    expect(page.locator(".legend", has_text="Uploaded front")).to_be_visible()
    assert moment(page) == 7

    has_address(page, "overlay=")
    opened = page.evaluate("sockets.forEach(socket => socket.close()), sockets.length")
    page.wait_for_function("opened => sockets.length > opened && sockets.at(-1).readyState === 1", arg=opened)
    page.wait_for_selector("[data-test-connection-state=CONNECTED]")
    run, entries = page.url, page.evaluate("history.length")
    go_to(page, "Learn")
    has_address(page, r"/learn\?lesson=dominance$")  # path and settings arrive apart and in either order
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    assert page.evaluate("history.length") == entries + 1
    page.go_back()
    expect(page.locator(".legend", has_text="Uploaded front")).to_be_visible()
    expect(player).to_have_attribute("data-token", second)
    expect(page).to_have_url(run)
    page.go_forward()
    page.wait_for_selector("[data-key^=dominance]")
    expect(page.get_by_role("alert")).to_have_count(0)


def click_on_a_firefly(page, problem):
    expect(page.locator(".title")).to_contain_text(problem)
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
    expect(page.locator(".story")).to_contain_text(
        "No other firefly dominated this one. It made the Lévy move (eq. 11)."
    )
    assert drawn(page, "chosen") == [target]
    scrub(page, 6)
    assert len(drawn(page, "trail")) >= 7
    assert fits(page.locator(".story"))


def turn_the_plot_and_start_a_new_run(page):
    eye = f"Object.values({PLOT}._fullLayout.scene._scene.getCamera().eye)"
    start, token = page.evaluate(eye), page.locator(".player").get_attribute("data-token")
    drag(page, page.locator(".panel"), (0.3, 0.5), (0.6, 0.55))
    for wanted in (3, 4):
        scrub(page, wanted)
    turned = page.evaluate(eye)
    assert np.linalg.norm(np.subtract(turned, start)) > 0.3
    nudge(page, "Light absorption")
    expect(page.locator(".player")).not_to_have_attribute("data-token", token)
    computed(page)
    scrub(page, 6)
    np.testing.assert_allclose(page.evaluate(eye), turned, atol=0.02)


def click_on_a_line_and_find_it_in_a_scatter_plot(page):
    expect(page.locator(".panel .xtick")).to_have_count(10)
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


def test_a_click_on_a_firefly_explains_it_with_any_number_of_objectives(visit):
    page = visit("?problem=DTLZ2&population=12&evaluations=600")
    click_on_a_firefly(page, "DTLZ2")
    turn_the_plot_and_start_a_new_run(page)
    view(page, "ZDT")
    click_on_a_firefly(page, "ZDT1")
    view(page, "WFG")
    has_address(page, "WFG1")
    nudge(page, "Objectives", "End")
    click_on_a_line_and_find_it_in_a_scatter_plot(page)
