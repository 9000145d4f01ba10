"""Known designs are read as leniently as fronts, and nothing is left out without a word."""

import io
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

from mofalr import InputError, Problem, minimize, parse_problem
from mofalr.algorithms import ALGORITHMS
from mofalr.files.start_file import read_start
from tests.support.algorithms import MODEL_FREE

PLATE = Problem(lambda x: x, [0, 0], [100, 100], variable_names=["width", "height"])
DESIGNS = [[10.5, 20], [30, 40.25]]
ROWS = "10.5,20,1,2\n30,40.25,3,4\n"
HEADER = "width,height,mass,cost\n"


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def read(content, problem=PLATE):
    """The designs, and what the user is told."""
    with warnings.catch_warnings(record=True, action="always") as told:
        X = read_start(content if isinstance(content, bytes) else content.encode(), "known", problem)
    return X.tolist(), " ".join(str(note.message) for note in told)


def defined(variables):
    return parse_problem(f'[variables]\n{variables}\n[minimize]\na = "1"\nb = "2"')


def choice(name, *options):
    return f"[variables.{name}]\n" + "".join(f'"{option}" = {{ {name}_k = {k} }}\n' for k, option in enumerate(options))


FORMS = {
    "units in names": ("Width (mm),Height [mm],mass,cost\n" + ROWS, "not converted"),
    "units after a slash": ("width / mm,height in mm,mass,cost\n" + ROWS, "not converted"),
    "units between spaces": ("Width (mm) Height (mm)\n10.5 20\n30 40.25", "not converted"),
    "units row": (HEADER + "-,-,,\n" + ROWS, "Line 2"),
    "short units row": (HEADER + "[mm2]\n" + ROWS, "Line 2"),
    "note": (HEADER + ROWS + "Measured by Ann\n", "Line 4"),
    "notes": (HEADER + ROWS + ",,,\nNotes,,,\nMeasured in May, 2024\nDate:,2024,,\n", "line 7"),
    "note between spaces": ("width height\n10.5 20\n30 40.25\nMeasured on 3 May", "Line 4"),
    "title that names them": ("Results for width and height\n" + HEADER + ROWS, "title"),
    "title without a header": ("Our two best plates\n10.5,20\n30,40.25", "title"),
    "line break": ('width,height,note\n10.5,20,"first\ntry"\n30,40.25,', ""),
    "line break in the header": ('"Width\n(mm)","Height\n(mm)"\n10.5,20\n30,40.25', ""),
    "R": ('"width" "height"\n"1" 10.5 20\n"2" 30 40.25', ""),
    "second sheet": (workbook(About=[["Plates"], [1, 2]], Data=[["width", "height"], *DESIGNS]), "'Data' was read"),
    "Optuna": (
        ",number,values_0,width,params_height,params_width,state\n0,0,,,,,FAIL\n1,1,5,7,20,10.5,COMPLETE\n"
        "2,2,5,7,40.25,30,COMPLETE\n3,3,,7,1,1,RUNNING",
        "1 'FAIL', 1 'RUNNING'",
    ),
    "starred note": (HEADER + ROWS + "* estimated", "Line 4"),
    "remark beside a sheet's table": (workbook(A=[["width", "height"], DESIGNS[0], [*DESIGNS[1], None, "new"]]), ""),
    "repeat": (HEADER + ROWS + "10.5,20,1,2", "1 repeated design"),
}


@pytest.mark.parametrize(("content", "note"), FORMS.values(), ids=FORMS)
def test_forms_of_one_table(content, note):
    X, told = read(content)
    assert X == DESIGNS and note in told


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ('Plates\n\nwidth,height,note\n10.5,20,"a\nb"\n\n101,5,\n30,40.25,', "line 7"),
        (workbook(A=[[], ["Plates"], [], ["width", "height"], ["mm"], DESIGNS[0], [101, 5], DESIGNS[1]]), "row 7 of"),
    ],
    ids=["text", "workbook"],
)
def test_a_row_out_of_bounds_is_named_as_the_user_sees_it_and_the_others_are_used(content, place):
    X, told = read(content)
    assert X == DESIGNS and f"1 of 3 designs was left out. In {place}" in told and "width is 101" in told


def test_a_row_of_a_data_frame_is_named_by_its_index():
    with pytest.raises(InputError, match=r"row 2 of start \(index 17\), width is 101"):
        minimize(PLATE, "nsga-ii", start=pd.DataFrame({"width": [1, 101], "height": [1, 1]}, index=[4, 17]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("width,height\n101,5", "none of the designs. In line 2, width is 101"),
        ("width,height\n1,5\n,5", "line 3, width: a value is missing"),
        ("width;height\n1,5;5\n2.5;5", "line 3, width: '2.5' does not fit"),
        ("width (mm),width (cm),height\n10,1,5", "Two columns are named 'width'"),
        ("b,a\n1,2", "No table of designs"),
        (workbook(A=[[1, 2]], B=[["width", "hight"], [1, 2]]), "Sheet 'B'.*no column 'height'"),
    ],
    ids=range(6),
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_column_in_another_unit_is_not_taken_for_the_variable():
    problem = Problem(lambda x: x, [0, 0], [9, 9], variable_names=["width (mm)", "height"])
    assert read("Width,height\n1,2", problem)[0] == [[1, 2]]
    with pytest.raises(InputError, match=r"no column 'width \(mm\)'"):
        read("width (cm),height\n1,2", problem)


def test_a_choice_is_no_summary_note_comment_or_status():
    problem = defined("x = [0, 9]\n" + choice("status", "done", "failed", "Grade #2", "M6×1", "max"))
    content = "x,status\n1,done\n1,failed\n1,Grade #2\n1,M6×1\n1,max"
    assert read(content, problem) == ([[1, k] for k in range(5)], "")
    words = defined(choice("m", "best", "mild steel") + choice("n", "p", "q"))
    assert read("m,n\n-,-\nbest,q\nmild steel,p\n\nAs built", words)[0] == [[0, 1], [1, 0]]


def test_one_variable():
    problem = defined("x = [0, 9]")
    assert read("x\n1.125\n2", problem)[0] == read("X (m)\n1,1250\n2\nFrom the lab", problem)[0] == [[1.125], [2]]


@pytest.mark.parametrize("name", MODEL_FREE)
def test_known_designs_beyond_the_population_stay_in_the_result(name):
    problem = Problem(lambda X: np.c_[X[:, 0], X[:, 0] - X[:, 1]], [0, 0], [1, 1], maximize=[False, True])
    start = np.c_[np.linspace(0, 1, 30), np.zeros(30)]
    sizes = {"start": start, "population": 10, "seed": 1}
    np.testing.assert_array_equal(minimize(problem, name, archive=50, evaluations=30, **sizes).X, start)
    later = minimize(problem, name, archive=100, evaluations=60, **sizes).X
    assert set(map(tuple, start)) <= set(map(tuple, later))
    small = minimize(problem, name, archive=20, evaluations=30, **sizes)
    assert len(small.X) == (20 if ALGORITHMS[name].has_archive else 30)
