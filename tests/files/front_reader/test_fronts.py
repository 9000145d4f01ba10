"""A front reads the same however it was saved, or is refused with its cause and line."""

import io
import random
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from mofalr import InputError, Problem, get_problem, limits, minimize
from mofalr.files.front_reader import load_front, read_front
from mofalr.files.writers.solutions import solution_table
from mofalr.files.writers.spreadsheets import csv_bytes, excel_bytes

FRONTS = Path(__file__).parents[4] / "shared" / "data" / "fronts"
POINTS = [[1237.5, 0.04], [1500.25, 0.025], [1723.0, -0.0194], [2000.0, -1.234], [2400.125, -6.0]]
ZDT1, DTLZ2, TRUSS = get_problem("ZDT1"), get_problem("DTLZ2"), get_problem("RE21")


def body(separator=",", mark=".", row="{}", points=POINTS):
    rows = (separator.join(repr(value).replace(".", mark) for value in point) for point in points)
    return "".join(row.format(text, n=n, zero=n - 1) + "\n" for n, text in enumerate(rows, 1))


def read(text, like=None):
    return read_front(text if isinstance(text, bytes) else text.encode(), "front.csv", like)


def repacked(workbook, change):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return packed.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        body(", "),
        body(";", ","),
        body(";"),
        body("\t", ",", "{}\t"),
        body(" ", ","),
        body("   ", row="  {}"),
        body(" \t"),
        body("，").replace("-", "−"),
        body('","', ",", '"{}"'),
        body(row="{} # a comment"),
        body(row=",{},,\n,,,"),
        body(row="{n},{}"),
        body(" ", row="{zero} {}"),
        body(row="design {n},{}"),
        ",0,1\n" + body(row="{zero},{}"),
        '"V1" "V2"\n' + body(" ", row='"{n}" {}'),
        "#\tcost\tmass\n" + body("\t", row="{n}0\t{}"),
        "Run 3\n" + body(" "),
        "2024 results, final\n\nseed,1\ncost,mass\nUSD,kg\n" + body(),
        "Results, first try, final\n" + body(";", ","),
        "sep=;\nKosten;Masse\n" + body(";", ","),
        "# Objective.2.Definition=Minimize\n% more\n" + body(" ") + "#\n",
        "# x1 f1 f2\n" + body(" ", row="0.5 {}"),
        "f1,x1,f2,violation\n" + body(",7,", row="{},0"),
        "| f1 | f2 |\n|---|---|\n" + body(" | ", row="| {} |"),
        "```\n" + body() + "```",
        body(";", ",").replace("1237,", "1.237,").replace("1500,", "1\u202f500,"),
        body().replace("1237.5", '"1,237.5"').replace("1723.0", '"1,723"').replace("0.04", "4.0D-02"),
    ],
    ids=range(28),
)
def test_forms_of_one_front(text):
    assert read(text).points.tolist() == read(text, ZDT1).points.tolist() == POINTS


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "names"),
    [(name, ("质量", "Größe")) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")]
    + [("gbk", ("质量", "成本")), ("gbk", ("宽", "f高")), ("cp1252", ("Größe", "coût €")), ("cp1252", ("ação", "m²"))],
)
def test_encodings_and_line_ends(encoding, names, end):
    front = read((",".join(names) + "\n" + body()).replace("\n", end).encode(encoding))
    assert (front.names, front.points.tolist()) == (names, POINTS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no points"),
        ("f1,f2\n", "No table of numbers"),
        ("0.5\n0.7\n", "line 1"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        (body() + "1.5\n", r"Line 6 .* 1 value,"),
        (body() + "1.5,2,3\n", r"Line 6 .* 3 values"),
        (body() + "1.5,nan\n", "Line 6, column 2: 'nan'"),
        (body() + "1e999,2\n", "Line 6, column 1"),
        (body() + "1_0,2\n", "Line 6, column 1"),
        (body() + "#N/A,2\n", "Line 6, column 1"),
        (body() + ",2\n", "Line 6, column 1: a value is missing"),
        (body() + "1e200,2\n", "Point 6"),
        ("nan,nan\n" + body(), "Line 1, column 1"),
        ("0.5,abc\n" + body(), "Line 1 "),
        ("O.5,0.3\n" + body(), "Line 1 "),
        ("0.5,\n" + body(), "Line 1 "),
        ("0.5,0.25\nf1,f2\n" + body(), "Line 2, column 1"),
        ("0.5x,0.25x\n" + body(), "Line 1 "),
        ("f1,f2,f3\n" + body(), "header on line 1 names 3"),
        ("cost,mass\n" + body(",", ","), "commas both|header"),
        ("0,05,1,25\n0,5,1,05\n", "Line 1 .* commas both"),
        ("1,234\t5\n2,345\t4\n", "Line 1: '1,234' could be 1234 or 1.234"),
        ("1.234;5\n2.345;4\n", "Line 1: '1.234' could be"),
        ("0,5;1\n0.7;2\n", "Line 2, column 1: .* decimal mark"),
        ("0,5;1\n1.234;2\n0.7;1\n", "Line 3, column 1: .* decimal mark"),
        ("1,9,2\n2,8,3\n3,7,1\n", "counts the rows"),
        ("0,1\n" + body(), "column numbers"),
        ("x1,x2,f1\n0.5,0.5,0.25\n", "1 objective"),
        (",".join(["0.5"] * 100) + "\n", "one point on each line"),
        ("0.5," * 100_000, "Line 1 is longer"),
        (body() * 5_000 + "oops\n", "Line 25001 "),
    ],
    ids=range(31),
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=f"^front.csv: .*({message})"):
        read(text)


def test_whole_numbers_are_not_mistaken_for_row_numbers_or_a_header():
    assert read("1,2\n2,1\n").points.tolist() == [[1, 2], [2, 1]]
    assert read("0,1\n1,0\n").points.tolist() == [[0, 1], [1, 0]]
    assert read("1,2,3\n2,3,1\n3,1,2\n", DTLZ2).points.shape == (3, 3)
    assert read("f1,f2,f3\n" + body(row="{n},{}")).points.shape == (5, 3)
    with pytest.raises(InputError, match="counts the rows"):
        read(body(row="{n},{}"), DTLZ2)


def test_a_space_between_decimal_commas_does_not_group_thousands():
    assert read("0,5 100,25\n0,75 200,5\n").points.tolist() == [[0.5, 100.25], [0.75, 200.5]]


def test_every_guess_is_told():
    notes = " ".join(read("My front\n" + body(row="{n},{},ok")).notes)
    assert "'My front') was taken as a title" in notes and "row numbers" in notes and "Column 4" in notes
    assert "(maximize)" in read("cost,profit (max)\n" + body()).notes[0]
    assert read("f1,f2\n" + body()).notes == ()


def test_columns_follow_the_problems_names():
    assert read("Displacement (cm),x1,volume\n0.04,2,1237.5\n", TRUSS).points.tolist() == [[1237.5, 0.04]]
    assert read("displacement,volume\ncm,cm3\n0.04,1237.5\n", TRUSS).points.tolist() == [[1237.5, 0.04]]
    assert read("f2,f1\n0.9,0.1\n").points.tolist() == [[0.1, 0.9]]
    assert read("cost,travel (min),wait (min)\n1.5,2,3\n").points.shape == (1, 3)
    with pytest.raises(InputError, match="objectives of RE21 are volume, displacement"):
        read("displacement,vol\n0.04,1237.5\n", TRUSS)
    with pytest.raises(InputError, match="3 objectives, but ZDT1 has 2"):
        read("f1,f2,f3\n0.1,0.2,0.3\n", ZDT1)
    with pytest.raises(InputError, match="RE21 minimises"):
        read("a (minimize),b (maximize)\n1.5,2\n", TRUSS)


@pytest.mark.parametrize("write", [csv_bytes, lambda *table: excel_bytes({"Solutions": table})])
@pytest.mark.parametrize(
    "name",
    ["<b>x</b>", "$a_b$ 50%", "=1+1", "# of bolts", "% fill", 'a, "b"; c', "质量，千克", "f2", "id", "a (minimize)"],
)
def test_our_exports_read_back_as_objectives_only(name, write):
    names = {"variable_names": [name, "f1"], "objective_names": [name, "gain"], "maximize": [False, True]}
    problem = Problem(lambda X: X, [0, 0], [1, 1], constraints=lambda X: X[:, 1] - X[:, 0], **names)
    result = minimize(problem, "mofa-lr-plus", evaluations=20, population=10)
    content = write(*solution_table(problem, result))
    for front in read(content), read(content, problem):
        assert (front.names, front.maximize, front.notes) == ((name, "gain"), (False, True), ())
        np.testing.assert_allclose(front.points, result.F, rtol=1e-15)


def test_text_stays_text_in_excel():
    rows = [["=1+1", np.float64(0.5), np.nan], ["#N/A", np.inf, "a\x07b"]]
    sheet = openpyxl.load_workbook(io.BytesIO(excel_bytes({"a/b": (["=A1", "b", "c"], rows)}, {"a/b": {(0, 1)}})))[
        "a_b"
    ]
    assert list(sheet.values) == [("=A1", "b", "c"), ("=1+1", 0.5, None), ("#N/A", "inf", "ab")]
    assert [cell.data_type for cell in sheet["A"]] == ["s"] * 3
    assert (sheet["B2"].font.bold, sheet["B3"].font.bold) == (True, False)


def test_workbooks():
    table = (["My front"], [[], [None, "cost", "mass"], *([None, *point] for point in POINTS)])
    assert read(excel_bytes({"Notes": (["About this"], []), "Data": table})).points.tolist() == POINTS
    assert read(excel_bytes({"Other": table, "Front": (["f1", "f2"], [[1, 2]])})).points.tolist() == [[1, 2]]
    with pytest.raises(InputError, match="Sheets 'A' and 'B'"):
        read(excel_bytes({"A": table, "B": table}))
    with pytest.raises(InputError, match="Sheet 'A': Line 9, column 3"):
        read(excel_bytes({"A": (table[0], [*table[1], [None, 1, "oops"]]), "B": (["a", "b"], [[1, 2]])}))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda xml: xml + b" " * limits.FILE_BYTES, "After unpacking"),
        (lambda xml: xml.replace(b'<row r="6"', b'<row r="999999999999"'), "After unpacking"),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY a "b">]>' + xml, "damaged"),
        (lambda xml: xml[:-200], "damaged"),
        (lambda xml: xml.replace(b"<v>0.04</v>", b"<f>1+1</f><v />"), "B2 .* never calculated"),
    ],
)
def test_damaged_and_inflated_workbooks(change, message):
    with pytest.raises(InputError, match=message):
        read(repacked(excel_bytes({"A": (["f1", "f2"], POINTS)}), change))


def test_a_file_over_the_limit_is_refused_unread(tmp_path, monkeypatch):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    monkeypatch.setattr(Path, "open", None)
    with pytest.raises(InputError, match="limit of 50 MB"):
        load_front(path)


@pytest.mark.skipif(not FRONTS.is_dir(), reason="the published fronts are not part of the repository")
def test_published_fronts():
    paths = list(FRONTS.iterdir())
    assert paths
    for path in paths:
        expected = np.loadtxt(path, delimiter="," if path.suffix == ".csv" else None)
        np.testing.assert_array_equal(load_front(path).points, expected)


def test_damage_to_one_line_never_changes_the_others():
    rng, accepted = random.Random(0), 0
    for _ in range(1_000):
        rows = body(*rng.choice([",.", ";,", "\t.", " .", "\t,"])).splitlines()
        hit, place = rng.randrange(5), rng.randrange(1, 10)
        rows[hit] = rows[hit][:place] + rng.choice([*',;.\t -e"x#%0é', ""]) + rows[hit][place + rng.randrange(2) :]
        try:
            front = read("\n".join(rows))
        except InputError:
            continue
        assert np.delete(front.points, hit, axis=0).tolist() == POINTS[:hit] + POINTS[hit + 1 :], rows
        accepted += 1
    assert accepted > 100
