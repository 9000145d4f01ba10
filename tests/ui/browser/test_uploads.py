"""Fronts that a visitor uploads."""

import io

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from mofalr import score
from tests.support.acts import SMALL, button, computed, download, go_to

RUNS = [[[0.1, 0.8], [0.6, 0.3]], [[0.2, 0.9], [0.7, 0.5]], [[0.3, 1.2], [0.9, 0.8]]]
TRUSS = "1240 0.04\n1700 0.02\n2880 0.003"
KEEP_SOCKETS = """
    window.sockets = [];
    window.WebSocket = class extends WebSocket { constructor(...all) { super(...all); sockets.push(this); } };
"""


def upload(page, fold, label, text):
    page.get_by_text(fold).click()
    expect(page.get_by_text(label)).to_be_visible()
    file = {"name": "front.txt", "mimeType": "text/plain", "buffer": text.encode()}
    page.locator("input[type=file]").last.set_input_files(file)
    expect(button(page, "Remove the front")).to_be_visible()


def lay_over(page, text):
    computed(page)
    upload(page, "A front from another tool", "Lay it over the plot", text)


def last_plot(gif):
    picture = Image.open(io.BytesIO(gif))
    picture.seek(picture.n_frames - 1)
    return np.asarray(picture.convert("L"), dtype=int)[80:485, 70:560]


def test_each_run_is_scored_and_the_front_is_in_the_gif(visit):
    page = visit(f"?problem=ZDT1&{SMALL}")
    computed(page)
    without = last_plot(download(page, "GIF"))
    lay_over(page, "\n".join("".join(f"{a},{b}\n" for a, b in run) for run in RUNS))
    igds = [score(run, "ZDT1").igd for run in RUNS]
    rows = {"Median": np.median(igds), "Pooled": score(np.vstack(RUNS), "ZDT1").igd, "1": igds[0], "3": igds[2]}
    for name, igd in rows.items():
        row = page.get_by_role("row").filter(has=page.get_by_role("cell", name=name, exact=True))
        expect(row).to_contain_text(f"{igd:.4g}")
    expect(page.locator(".legend", has_text="Uploaded front")).to_be_visible()
    assert (np.abs(last_plot(download(page, "GIF")) - without) > 30).sum() > 30


def test_a_front_outlives_a_brief_loss_of_connection(visit):
    page = visit(f"?problem=ZDT1&{SMALL}", script=KEEP_SOCKETS)
    lay_over(page, "0 1\n1 0\n")
    opened = page.evaluate("sockets.forEach(socket => socket.close()), sockets.length")
    page.wait_for_function("opened => sockets.length > opened && sockets.at(-1).readyState === 1", arg=opened)
    go_to(page, "Learn")  # so that what follows is drawn anew
    expect(page.get_by_text("A front from another tool")).to_have_count(0)
    go_to(page, "Run")
    expect(page.locator(".title")).to_contain_text("ZDT1")
    expect(page.locator(".legend", has_text="Uploaded front")).to_be_visible()


def test_a_front_laid_over_run_does_not_replace_the_reference_front_of_solve(visit):
    page = visit("solve?problem=RE21&evaluations=1000")
    computed(page)
    upload(page, "A reference front", "Measure IGD against it", TRUSS)
    page.get_by_role("link", name="Open in Run").click()
    expect(page.get_by_text("A front from another tool")).to_be_visible()
    lay_over(page, "1500 0.03\n2000 0.02\n")
    go_to(page, "Solve")
    expect(page.locator(".status")).to_contain_text("IGD")
    page.get_by_text("A reference front").click()
    expect(page.get_by_text("front.txt: 3 points")).to_be_visible()
