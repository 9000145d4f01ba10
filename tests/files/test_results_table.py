"""Tables of results, as people save them."""

import io

import numpy as np
import pandas as pd
import pytest

from mofalr import InputError, Problem, parse_problem
from mofalr.files.results_table import read_results, results_in_frame
from mofalr.files.writers.spreadsheets import excel_bytes

BEAM = parse_problem("""
measured = ["stress", "sag"]
[variables]
width = [10, 50]
ribs = { range = [0, 9], step = 1 }
wood.oak = { price = 3 }
wood.none = { price = 1 }
[minimize]
cost = "width * wood.price"
sag = "sag"
[constraints]
holds = "stress <= 300"
""")
HEADER = "width,ribs,wood,stress,sag\n"
LAB = """Beams, May
No.;Wood;Width (mm);Ribs;Sag [mm];Stress;Notes
1;oak;20,5;2;1,5;250;first
2;none;30;3;2,5;350,5;
3;oak;40;4;failed;;cracked
4;oak;41;4;;;failed
5;oak;42;4;inf;1;
6;oak;43;4;;;
7;oak;44;4;1,0;;
8;oak;60;4;1;1;too wide
9;oak;;4;;;
10;oak;20,5;2;2,5;270;again
11;;;;;;

Measured by Kim on rig two
"""


def read(text, problem=BEAM):
    return read_results(text.encode(), "t.csv", problem)


def test_a_laboratory_sheet():
    table = read(LAB)
    assert table.summary == "11 rows: 3 finished, 2 under way (lines 8, 9), 3 failed (lines 5, 6, 7), 3 left out."
    notes = " ".join(table.known.notes)
    for part in ("units are not converted", "line 10, width is 60", "has a value in line 11", "repeated in line 12"):
        assert part in notes
    assert "In line 9, there is no 'stress' yet" in notes
    results = table.known.results(BEAM)
    assert results.F[:2].tolist() == [[61.5, 2.0], [30, 2.5]] and results.violation[:2].tolist() == [0, 50.5]
    assert results.G[:2, 0].tolist() == [-40, 50.5] and not results.is_defined[2:].any()
    assert table.known.under_way.tolist() == [[43, 4, 0], [44, 4, 0]]


def test_a_workbook_and_a_data_frame_agree_with_the_text():
    frame = pd.read_csv(io.StringIO(LAB), sep=";", decimal=",", skiprows=1, nrows=11, keep_default_na=False)
    rows = [
        [float(c.replace(",", ".")) if str(c)[:1].isdigit() and isinstance(c, str) else c for c in row]
        for row in frame.to_numpy()
    ]
    book = read_results(excel_bytes({"Read me": (["Hello"], []), "Data": (list(frame), rows)}), "t.xlsx", BEAM)
    assert "2 under way (rows 7, 8 of sheet 'Data')" in book.summary
    assert "row 6 (index 5)" in results_in_frame(frame, BEAM).summary
    for table in (book, results_in_frame(frame, BEAM)):
        np.testing.assert_equal(table.known.as_history(), read(LAB).known.as_history())


@pytest.mark.parametrize(
    ("rows", "counts"),
    [
        ("", "0 finished, 0 under way, 0 failed"),
        ("20,1,oak\n21,1,oak,", "0 finished, 2 under way"),
        ("20,1,oak,NaN,-\n21,1,oak,running,#DIV/0!", "0 finished, 2 under way"),
        ("20,1,oak,FAILED,\n21,1,oak,1,-Inf\n22,1,oak,1e999,1\n23,1,oak,1,1e200", "0 under way, 4 failed"),
        ("20,1,oak,1,1\nSecond day,,,,\n21,1,none,1,1", "2 finished, 0 under way, 0 failed, 1 left out"),
    ],
)
def test_the_state_of_a_row(rows, counts):
    assert counts in read(HEADER + rows).summary


def test_a_status_column_and_optunas_names():
    problem = Problem(None, [0], [1], variable_names=["a"], objective_names=["up", "down"])
    text = "number,values_up,values_down,params_a,state\n0,1,2,0.1,COMPLETE\n1,,,0.2,FAIL\n2,5,5,0.3,RUNNING"
    assert read(text, problem).summary == "3 rows: 1 finished, 1 under way (line 4), 1 failed (line 3)."


def test_an_objective_with_the_name_of_a_variable():
    problem = Problem(lambda x: x, [0, 0], [9, 9], variable_names=["a", "b"], objective_names=["a", "c"])
    for header in ("a,b,a (minimize),c (minimize)", "a (variable),b,a,c"):
        known = read(f"{header}\n1,2,3,4", problem).known
        assert (known.X.tolist(), known.F.tolist(), known.notes) == ([[1, 2]], [[3, 4]], ())


def test_a_bound_that_a_spreadsheet_has_rounded():
    problem = Problem(None, [0], [2 / 3], variable_names=["a"], objective_names=["up", "down"])
    assert read("a,up,down\n0.667,1,1\n0.68,1,1\n1,1,1", problem).known.X.tolist() == [[2 / 3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("20,1,oak,1,1", "needs a header"),
        ("width,ribs,wood,stres,sag\n20,1,oak,1,1", "no column 'stress' for the results. Did you mean 'stres'"),
        ("width,ribs,wood,cost,sag\n20,1,oak,1,1", "no column 'stress'"),
        (HEADER + "20,1,oak,12 MPa,1", "line 2, stress: '12 MPa' is not a finite number"),
        (HEADER + "20,1,oak,1,1\n2O,1,oak,1,1", "line 3, width"),
        (HEADER + "20,1,oak,1,1\n21;1;oak;;", "line 3, width"),
        (HEADER + "0.02,1,oak,1,1", "allows none of the designs"),
        ("width,ribs,wood,stress,sag (maximize)\n20,1,oak,1,1", "another problem"),
        ("width,ribs,wood,cost,sag,violation\n20,1,oak,1,1,-3", "violation is -3"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
