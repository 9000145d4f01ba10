"""mofalr run --command."""

import csv
import json
import os
import signal
import subprocess
import sys
import tempfile
import time

import psutil
import pytest

from mofalr.cli import command, main
from mofalr.errors import InputError
from mofalr.evaluation.program import KEPT_BYTES, Call, measure
from mofalr.files.problem_file import parse_problem
from tests.support.harness import ROOT

PYTHON = f'"{sys.executable}" -S'
FILE = """measured = ["loss"]
[variables]
x = [0, 1]
n = { range = [1, 9], step = 1 }
kind."a; $(b) é" = { k = 1 }
[minimize]
a = "x"
loss = "loss"
"""
SIM = """import json, os, sys
design = json.load(sys.stdin)
assert not os.listdir() and design["kind"] == "a; $(b) \\xe9" and type(design["n"]) is int
print(design["x"], file=open(sys.argv[1], "a"))
if design["x"] > LIMIT:
    sys.exit("mesh is too coarse")
print(json.dumps({"loss": design["n"] - design["x"]}))
"""
RUN = ["run", "rig.toml", "--command", f"{PYTHON} sim.py ./calls.txt", "--json", "--checkpoint", "run.ckpt"]
RUN += ["--algorithm", "nsga-ii", "--population", "4", "--evaluations", "8"]
SLEEPER = (
    "import subprocess, sys; child = subprocess.Popen([sys.executable, '-S', '-c', 'import time; time.sleep(60)'])"
)


@pytest.fixture
def rig(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    (tmp_path / "rig.toml").write_text(FILE, encoding="utf-8")
    return tmp_path


def called(folder, code, timeout=None):
    return measure(Call((sys.executable, "-S", "-c", code), {"x": 1}, ("loss",), folder / "design", timeout))


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def soon(holds):
    deadline = time.monotonic() + 60
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.02)
    return holds()


def test_the_example_runs_and_resumes_with_other_workers(rig, monkeypatch, capsys):
    monkeypatch.chdir(ROOT / "examples" / "simulator")
    words = ["run", "cantilever.toml", "--command", f"{PYTHON} cantilever.py", "--evaluations", "9", "--json"]
    words += ["--population", "6", "--history", str(rig / "all.csv"), "--checkpoint", str(rig / "run.ckpt")]
    assert main([*words, "--workers", "3"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["algorithm"], facts["evaluations"], facts["failed"], facts["hv"]) == ("mofa-lr-gp", 9, 0, None)
    rows = list(csv.DictReader((rig / "all.csv").read_text("utf-8-sig").splitlines()))
    assert [row["generation"] for row in rows] == ["0"] * 6 + ["1"] * 3
    for row in rows:  # a tapered beam sags more than one of its greatest height, and less than one of its least
        sags = [4 * 2_000 * 1e9 / (210_000 * float(row["width"]) * float(row[end]) ** 3) for end in ("root", "tip")]
        assert min(sags) < float(row["sag (minimize)"]) < max(sags)
    assert not any((rig / "temporary").iterdir())
    assert main(words) == 0 and json.loads(capsys.readouterr().out) == facts


def test_a_broken_program_is_mended_and_then_changed(rig, capsys):
    def run(program):
        (rig / "sim.py").write_text(program)
        (rig / "calls.txt").unlink(missing_ok=True)
        status, calls = main(RUN), rig / "calls.txt"
        return status, calls.read_text().split() if calls.exists() else [], capsys.readouterr()

    status, first, said = run(SIM.replace("LIMIT", "-1"))
    assert (status, len(first)) == (2, 5) and "first 5 designs all failed" in said.err
    assert said.err.endswith("mesh is too coarse\n")
    status, calls, said = run(working := SIM.replace("LIMIT", "0.6"))
    failed = sum(float(x) > 0.6 for x in calls)
    assert (status, len(calls), calls[:4]) == (0, 8, first[:4]) and json.loads(said.out)["failed"] == failed > 0
    kept = list((rig / "temporary").glob("*/*/mofalr-stderr.txt"))
    assert len(kept) == 5 + failed and any(str(path.parent) in said.err for path in kept)
    assert run(working)[:2] == (0, [])
    status, calls, said = run(working.replace('] - design["x"]', "]"))
    assert (status, len(calls)) == (
        2,
        1,
    ) and "sim.py has changed, and a recorded design now gives different values" in said.err
    assert "the program now fails" in run("1 / 0")[2].err


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("print('{\"loss\": 1}'); exit = 1 / 0", "status 1"),
        ("", "printed nothing"),
        ("print('{\"loss\": 1}'); print('done')", "last line was 'done'"),
        ("print([1])", "line of JSON"),
        ("print('[' * 100_000)", "line of JSON"),
        ("print('{\"Loss\": 1}')", "no value named 'loss'"),
        *((f"print('{{\"loss\": {value}}}')", "finite") for value in ("null", "true", '"1"', "NaN", "[1]", "9" * 400)),
    ],
    ids=range(12),
)
def test_a_failure_has_a_reason_and_keeps_its_folder(tmp_path, code, reason):
    assert reason in called(tmp_path, code).reason
    assert json.loads((tmp_path / "design" / "mofalr-input.json").read_text()) == {"x": 1}


def test_only_the_last_line_counts(tmp_path):
    output = b'\xff\x00 50%\r{"loss": 2, "note": "fine"} \r\n\r\n'
    assert called(tmp_path, f"import sys; sys.stdout.buffer.write({output!r})") == [2.0]
    assert not any(tmp_path.iterdir())


def test_endless_output_is_cut_and_a_timeout_ends_it(tmp_path):
    assert "timeout" in called(tmp_path, "while True: print('x' * 100_000)", timeout=0.5).reason
    assert (tmp_path / "design" / "mofalr-stdout.txt").stat().st_size <= KEPT_BYTES


def test_what_the_program_has_started_ends_with_it(tmp_path):
    [pid] = called(tmp_path, SLEEPER + "; print('{\"loss\": %d}' % child.pid)")
    assert soon(lambda: has_ended(int(pid)))


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_ends_the_programs(rig):
    (rig / "sim.py").write_text(SLEEPER + "; print(child.pid, file=open(sys.argv[1], 'w'), flush=True); child.wait()")
    environment = os.environ | {"TMPDIR": str(rig / "temporary"), "PYTHONPATH": str(ROOT)}
    start = "import signal; signal.signal(2, signal.default_int_handler); from mofalr.cli import main; exit(main())"
    with subprocess.Popen([sys.executable, "-c", start, *RUN], env=environment, start_new_session=True) as process:
        assert soon(lambda: (rig / "calls.txt").exists() and (rig / "calls.txt").read_text())
        os.killpg(process.pid, signal.SIGINT)
    assert process.returncode == 130 and soon(lambda: has_ended(int((rig / "calls.txt").read_text())))
    assert not any((rig / "temporary").iterdir()) and not (rig / "run.ckpt").read_bytes()


def test_paths_lead_to_where_mofalr_was_started(rig):
    (rig / "my data").mkdir()
    text = f"{PYTHON} rig.toml --in=rig.toml 'my data/new.txt' fast 1/2 '' -m temporary"
    words = command.with_command(parse_problem(FILE), text, rig).details.command[2:]
    paths = (str(rig / "rig.toml"), f"--in={rig / 'rig.toml'}", f"{rig / 'my data'}/new.txt")
    assert words == (*paths, "fast", "1/2", "", "-m", "temporary")


def test_windows_paths_keep_their_backslashes(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert command.split(r'"C:\Program Files\a.exe" .\in.txt') == [r"C:\Program Files\a.exe", r".\in.txt"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs a program"),
        ("'a", "closing"),
        ("a > b", "shell"),
        ("no-such-program", "not found"),
        ("rig.toml", "executable"),
    ],
)
def test_a_mistake_in_the_command_is_named(rig, text, message):
    with pytest.raises(InputError, match=message):
        command.with_command(parse_problem(FILE), text, rig)


def test_a_command_needs_measured_values(capsys):
    assert main(["run", "ZDT1", "--command", PYTHON]) == 2 and "has no measured values" in capsys.readouterr().err
