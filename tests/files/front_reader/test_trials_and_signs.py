"""Unfinished trials, reversed signs, line breaks, notes, and PlatEMO's objects."""

import io
import json
import struct

import numpy as np
import pytest
from scipy.io import savemat

from mofalr import InputError, get_problem
from mofalr.cli import main
from mofalr.files.front_reader import read_front

POINTS = [[0.25, 0.75], [0.5, 0.25]]
BEAM = '[variables]\nx = [1, 3]\n[minimize]\nmass = "x"\n[maximize]\nstiffness = "{}"'


def read(text):
    front = read_front(text.encode(), "front", get_problem("ZDT1"))
    return front.points.tolist(), " ".join(front.notes)


@pytest.mark.parametrize(
    ("column", "good", "bad", "worse"),
    [
        ("trial_status", "COMPLETED", "ABANDONED", "FAILED"),
        ("trial_status", "TrialStatus.COMPLETED", "TrialStatus.EARLY_STOPPED", "TrialStatus.CANDIDATE"),
        ("status", "TERMINATED", "RUNNING", "ERROR"),
        ("result_status", "ok", "timed out", "fail"),
        ("State", "finished", "preempted", "crashed"),
        ("status", "", "cancelled", "failed"),
    ],
)
def test_only_finished_trials_count(column, good, bad, worse):
    rows = [f"0,0_0,{good},Sobol,0.25,0.75", f"1,1_0,{bad},Sobol,0,0", f"2,2_0,{worse},Sobol,,"]
    text = "\n".join([f"trial_index,arm_name,{column},generation_method,a,b", *rows, f"3,3_0,{good},MBM,0.5,0.25"])
    points, told = read(text)
    assert points == POINTS and f"2 unfinished trials (1 '{bad}', 1 '{worse}')" in told


def test_other_words_in_a_status_column_leave_nothing_out():
    assert read("f1,f2,status\n0.25,0.75,knee\n0.5,0.25,ok")[0] == POINTS
    with pytest.raises(InputError, match="No trial has finished"):
        read("f1,f2,trial_status\n0.25,0.75,ABANDONED")


def test_a_quoted_cell_may_hold_line_breaks():
    assert read('f1,f2,note\n0,1,"first\ntry"')[0] == [[0, 1]]
    text = 'a;f1;f2;b\n"x\n\n# ""y""\n";0,25;0,75;"\nz"\n3" bolt;0,5;0,25;"ok"\n'
    assert read(text)[0] == POINTS and "runs" not in read(text)[1]
    with pytest.raises(InputError, match="Line 8, column 3"):
        read(text + "a;1;oops;b")
    assert "from line 2 to line 3" in read('f1,f2,note\n0.25,0.75,"\n0.5,0.25,"\n')[1]


@pytest.mark.parametrize("header", ["", "f1,f2\n"])
def test_a_note_may_stand_under_a_front(header):
    points, told = read(header + "0.25,0.75\n0.5,0.25\n\nFrom the second study, as printed\n")
    assert points == POINTS and "as a note" in told


@pytest.fixture
def scored(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(points, *options, header="mass,stiffness", stiffness="x^2"):
        (tmp_path / "beam.toml").write_text(BEAM.format(stiffness))
        np.savetxt("front.csv", points, delimiter=",", header=header, comments="")
        assert main(["score", "front.csv", "--problem", "beam.toml", "--json", *options]) == 0
        out, err = capsys.readouterr()
        return json.loads(out), err

    return run


def test_a_reversed_sign_is_noticed_and_can_be_mended(scored):
    x = np.linspace(1, 3, 9)
    right, told = scored(np.c_[x, x**2])
    assert told == "" == scored(np.c_[x + 5, x / 9])[1]
    for header in ("mass,stiffness", ""):
        wrong, told = scored(np.c_[x, -(x**2)], header=header)
        assert wrong != right and "stiffness seems reversed" in told and "--negate stiffness" in told
        assert scored(np.c_[x, -(x**2)], "--negate", "Stiffness", header=header) == (right, "")
    for header in ("mass,-stiffness", "mass,neg_stiffness", "mass (minimize),minus stiffness (minimize)"):
        result, told = scored(np.c_[x, -(x**2)], header=header)
        assert result == right and "with its sign reversed" in told
    assert "--negate mass" in scored(np.c_[-x, x**2])[1]
    assert "seems reversed" in scored(np.c_[x, -(x**2)], "--reference-point", "4,0")[1]
    assert '"minus stiffness"' in scored(np.c_[x, -(x**2)], "--front", "front.csv")[1]
    assert "seems reversed" in scored(np.c_[x, 2 - x], stiffness="x - 2")[1]


def test_a_poor_front_beyond_zero_is_not_called_reversed(scored):
    x = np.linspace(1, 3, 9)
    assert scored(np.c_[x, x - 4], stiffness="x")[1] == ""


def element(kind, body):
    return struct.pack("<II", kind, len(body)) + body + bytes(-len(body) % 8)


def matrix(matrix_class, *parts, shape=None, name=b""):
    sides = [element(5, struct.pack("<ii", *shape))] if shape else []
    return element(14, b"".join([element(6, struct.pack("<II", matrix_class, 0)), *sides, element(1, name), *parts]))


@pytest.mark.parametrize("saves", [1, 3])
def test_platemos_results_get_the_advice_for_them(saves):
    """`result` is a cell array, with a count of evaluations and an array of objects in each row."""
    count = matrix(6, element(9, struct.pack("<d", 10_000)), shape=(1, 1))
    handles = matrix(13, element(6, struct.pack("<6I", 0xDD000000, 2, 1, 1, 1, 1)), shape=(6, 1))
    solutions = matrix(17, element(1, b"MCOS"), element(1, b"SOLUTION"), handles)
    savemat(file := io.BytesIO(), {"metric": {"runtime": 1.5, "IGD": np.ones(saves), "HV": np.ones(saves)}})
    content = file.getvalue() + matrix(1, count * saves, solutions * saves, shape=(saves, 2), name=b"result")
    with pytest.raises(InputError, match=r"PlatEMO's solutions.*result\{end\}\.objs"):
        read_front(content, "run.mat", get_problem("ZDT1"))
