"""Solve's editor, whose text is in the browser, and the clicks on Choose's figure."""

import re

from playwright.sync_api import expect

from tests.support.acts import button, click_on, download, fits, go_to, has_address, pick, upload, view

TYPED = {
    "Name": "<b>x</b> $a_b$ 50%",
    "Variables": "# the section\nwidth = [10,50]  # mm\nheight = [20, 250]",
    "Minimise": '"=1+1" = 7.8e-3 × widht × height',
    "Maximise": "<i>stiffness</i> = width * height^3 / 12",
    "Constraints": "6 * 1000 * 500 / (width * height²) ≤ 300",
}
FILE = 'name = "From a file"\n[variables]\nx = [0, 1]  # a share\n[minimize]\na = "x"\nb = "1 - x"'


def box(page, label):
    return page.get_by_role("textbox", name=label)


def holds(page, texts):
    for label, text in texts.items():
        expect(box(page, label)).to_have_value(text)


def test_typing_mending_solving_and_choosing(visit, tmp_path):
    page = visit("solve?view=define&population=20&archive=20&evaluations=600", size={"width": 1366, "height": 650})
    pick(page, "Start from", "An empty problem")
    holds(page, {"Name": ""})
    for label, text in TYPED.items():
        box(page, label).fill(text)
    button(page, "Solve").click()
    expect(page.get_by_role("alert")).to_contain_text(re.compile("widht.*width", re.S))
    box(page, "Tolerance").scroll_into_view_if_needed()
    assert fits(page.get_by_role("alert"), 650) and fits(button(page, "Solve"), 650)
    holds(page, TYPED)
    box(page, "Minimise").fill(mended := TYPED["Minimise"].replace("widht", "width"))
    assert b"width = [10, 50]  # mm" in download(page, "Problem file")
    button(page, "Solve").click()
    expect(page.locator(".title")).to_have_text(f"MOFA-LR plus on {TYPED['Name']}")
    expect(page.locator(".status")).to_contain_text("Hypervolume")
    expect(page.locator(".editor [role=status]")).to_be_empty()
    (tmp_path / "run.html").write_bytes(download(page, "HTML"))

    view(page, "Choose")
    table = page.locator("[data-key=solution-table]")
    table.locator("tbody tr").nth(3).click()
    expect(button(page, "Solution 4")).to_be_visible()
    click_on(page, page.locator("[data-key=solutions] .trace").first.locator(".point").nth(9))
    expect(table.locator(".selected td").first).to_have_text(re.compile(r"^10\b"))
    view(page, "Define")
    holds(page, TYPED | {"Minimise": mended})

    page.goto((tmp_path / "run.html").as_uri())
    expect(page.locator(".title")).to_contain_text(TYPED["Name"])
    expect(page.locator(".panel .ytitle").first).to_have_text("<i>stiffness</i> (maximised)")


def test_unsolved_text_is_never_lost(visit):
    page = visit("solve?view=define&population=20&evaluations=200")
    status = page.locator(".editor [role=status]")
    holds(page, {"Name": "welded-beam"})
    box(page, "Constraints").fill(text := "# not yet\nshort = l <= 7  # by the wall")
    mine = {"Name": "welded-beam", "Constraints": text}
    for name, shown in (("Watch", ".player"), ("Choose", "[data-key=solution-table]")):
        view(page, name)
        page.wait_for_selector(shown)
        expect(status).to_contain_text("but not solved it yet. This page shows")
    has_address(page, "view=choose")
    page.go_back()
    page.wait_for_selector(".player")
    page.go_back()
    holds(page, mine)
    page.reload()
    holds(page, mine)
    go_to(page, "Learn")
    has_address(page, r"/learn\?lesson")
    go_to(page, "Solve")
    holds(page, mine)

    has_address(page, r"/solve\?definition")
    for replace, *how in ((pick, "Start from", "An empty problem"), (upload, "problem-file", "p.toml", FILE)):
        replace(page, *how)
        expect(status).to_contain_text("The text that you had not solved yet was replaced.")
        holds(page, {"Constraints": ""})
        button(page, "bring back the earlier text").click()
        holds(page, mine)
    button(page, "Show the solved text").click()
    holds(page, {"Name": "From a file", "Variables": "x = [0, 1]  # a share"})


def press_on_the_third_axis(page, figure):
    tick, place = figure.locator(".xtick").nth(2).bounding_box(), figure.bounding_box()
    x, y = tick["x"] + tick["width"] / 2, place["y"] + place["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    return x, y


def test_a_drag_along_a_parallel_axis_sets_its_range_unless_the_figure_has_gone(visit):
    page = visit("solve?problem=RE61&population=20&archive=20&evaluations=200&view=choose")
    rows, figure = page.locator("[data-key=solution-table] tbody tr"), page.locator("[data-key=solutions]")
    expect(figure.locator(".xtick")).to_have_count(6)
    expect(rows).not_to_have_count(0)
    every = rows.count()
    x, y = press_on_the_third_axis(page, figure)
    page.mouse.move(x, y - 100, steps=4)
    page.mouse.up()
    has_address(page, "ranges=")
    expect(rows).not_to_have_count(every)
    button(page, "Clear the ranges").click()
    expect(rows).to_have_count(every)

    for pixels in (0, 40):  # a click, and a drag
        view(page, "Choose")
        x, y = press_on_the_third_axis(page, figure)
        old = figure.locator(".js-plotly-plot").element_handle()
        page.get_by_role("radio", name="Define").dispatch_event("click")
        expect(figure).to_have_count(0)
        page.evaluate("new Promise((done) => setInterval(done, 500))")  # by then, mount.js has looked for lost views
        page.mouse.move(x, y + pixels)
        page.mouse.up()
        page.wait_for_function("old => !old.data", arg=old)
        has_address(page, "view=define$")
