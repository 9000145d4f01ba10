import csv
import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from mofalr import parse_problem
from tests.support.acts import button, click_on, download, drag, go_to, nudge, pick, plays_past, view

TYPED = {
    "Name": "<b>x</b> $a_b$ 50%",
    "Variables": "width = [10, 50]\nheight = [20, 250]",
    "Minimise": '"=1+1" = 7.8e-3 × widht × height',
    "Maximise": "<i>stiffness</i> = width * height^3 / 12",
    "Constraints": "6 * 1000 * 500 / (width * height²) ≤ 300",
}


def box(page, label):
    return page.get_by_role("textbox", name=label)


def test_typing_mending_solving_and_choosing(visit, tmp_path):
    page = visit("solve")
    plays_past(page, 0)
    expect(page.locator(".status")).to_contain_text("Hypervolume")
    pick(page, "Start from", "An empty problem")
    for label, text in TYPED.items():
        box(page, label).fill(text)
    button(page, "Solve").click()
    expect(page.get_by_role("alert")).to_contain_text(re.compile("widht.*width", re.S))
    assert {label: box(page, label).input_value() for label in TYPED} == TYPED
    box(page, "Minimise").fill(TYPED["Minimise"].replace("widht", "width"))
    button(page, "Solve").click()
    expect(page.locator(".title")).to_have_text(f"MOFA-LR plus on {TYPED['Name']}")
    (tmp_path / "run.html").write_bytes(download(page, "HTML"))
    exported = visit((tmp_path / "run.html").as_uri())
    expect(exported.locator(".title")).to_contain_text(TYPED["Name"])
    expect(exported.locator(".panel .ytitle").first).to_have_text("<i>stiffness</i> (maximised)")
    exported.close()

    view(page, "Choose")
    table = page.locator("[data-key=solution-table]")
    expect(table).to_contain_text("(knee)")
    first = table.locator(".selected td").first.inner_text()
    nudge(page, "stiffness", "End")
    expect(table.locator(".selected td").first).not_to_have_text(first)
    table.locator("tbody tr").nth(30).click()
    header, row = csv.reader(io.StringIO(download(page, "Solution 31").decode()))
    width, height, mass, stiffness = map(float, row)
    assert header == ["width", "height", "'=1+1 (minimize)", "<i>stiffness</i> (maximize)"]
    assert (mass, stiffness) == pytest.approx((7.8e-3 * width * height, width * height**3 / 12))
    assert 3e6 / (width * height**2) <= 300
    click_on(page, page.locator("[data-key=solutions] .trace").first.locator(".point").nth(99))
    expect(table.locator(".selected td").first).to_have_text("100")
    page.get_by_role("tab", name="Ranges").click()
    page.get_by_role("tabpanel").get_by_role("slider").nth(1).press("PageDown")
    expect(table.locator("tbody tr")).not_to_have_count(100)
    book = openpyxl.load_workbook(io.BytesIO(download(page, "Excel")))
    assert book["Solutions"].max_row == table.locator("tbody tr").count() + 1

    view(page, "Define")
    assert parse_problem(download(page, "Problem file")).evaluate([[width, height]])[0] == pytest.approx(
        [mass, stiffness]
    )
    go_to(page, "Compare")
    expect(page.locator(".title")).to_contain_text(TYPED["Name"])
    expect(page.locator(".caption").first).to_contain_text("Hypervolume")
    stranger = visit("solve?view=define")
    expect(box(stranger, "Name")).to_have_value("welded-beam")


def test_an_uploaded_problem_that_nothing_satisfies_and_a_reference_front(visit):
    page = visit("solve?problem=RE21&evaluations=2000")
    expect(page.locator(".title")).to_contain_text("RE21")
    page.get_by_text("A reference front").click()
    expect(page.get_by_text("Measure IGD against it")).to_be_visible()
    front = {"name": "front.txt", "mimeType": "text/plain", "buffer": b"1240 0.04\n1700 0.02\n2880 0.003"}
    page.locator("input[type=file]").last.set_input_files(front)
    expect(page.locator(".status")).to_contain_text("IGD")
    content = '[Variables]\nx = [-1, 1]\n[minimise]\na = "sqrt(x)"\nb = "1 - x"\n[constraints]\nc = "x >= 2"'
    file = {"name": "p.toml", "mimeType": "text/plain", "buffer": content.encode("utf-16")}
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.locator(".message")).to_contain_text(re.compile("gave NaN or infinity.*No feasible solution"))
    view(page, "Choose")
    expect(page.get_by_role("paragraph").filter(has_text="least violating points")).to_be_visible()


def test_four_objectives_a_whole_number_and_a_material(visit):
    page = visit("solve?view=define&evaluations=3000&population=40&archive=40")
    pick(page, "Start from", "An empty problem")
    expect(box(page, "Name")).to_have_value("")
    typed = {
        "Variables": "length = [1, 4]\nribs = { range = [2, 9], step = 1 }\n"
        "material.steel = { density = 7.85, modulus = 210 }\nmaterial.aluminium = { density = 2.7, modulus = 69 }",
        "Minimise": "mass = material.density * length * ribs\nsag = length^3 / material.modulus / ribs\nparts = ribs",
        "Maximise": "reach = length",
    }
    for label, text in typed.items():
        box(page, label).fill(text)
    button(page, "Solve").click()
    expect(page.locator(".panel .xtick")).to_have_text(["mass", "sag", "parts", "reach(maximised)"])
    view(page, "Choose")
    rows = page.locator("[data-key=solution-table] tbody tr")
    expect(rows).to_have_count(40)
    plot = page.locator("[data-key=solutions] .plot")
    expect(plot.locator(".xtick")).to_have_count(4)
    drag(page, plot, (0.63, 0.02), (0.63, 0.4))  # the upper part of the third axis
    expect(rows).not_to_have_count(40)
    assert all(int(row.split("\t")[3]) > 4 for row in rows.all_inner_texts())
    page.get_by_role("tab", name="Ranges").click()
    page.get_by_role("tabpanel").get_by_text("aluminium").click()
    expect(rows.filter(has_text="steel")).to_have_count(0)
    number = rows.and_(page.locator(".selected")).locator("td").first.inner_text().split()[0]
    header, row = csv.reader(io.StringIO(download(page, f"Solution {number}").decode()))
    assert header[:3] == ["length", "ribs", "material"] and row[1] in "56789" and row[2] == "aluminium"
    assert float(row[3]) == pytest.approx(2.7 * float(row[0]) * int(row[1]))
    button(page, "Clear the ranges").click()
    expect(rows).to_have_count(40)
