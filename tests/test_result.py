import pickle
import subprocess
import sys
import tomllib

import numpy as np
import pytest

from mofalr import InputError, Problem, get_problem, minimize, play, plot_front, plot_history, score
from mofalr.cli import main
from mofalr.pareto.choice import knee
from tests.support.harness import ROOT

SMALL = {"population": 20, "archive": 20, "evaluations": 400}


def beam(calls=None):
    def f(x):
        (calls if calls is not None else []).append(1)
        return {"<b>mass</b>": x[0] * x[1], "width": x[0] ** 0.5 * x[1] ** 0.2}

    return Problem(f, [1, 1], [9, 4], step=[0, 1], variable_names=["width", "ribs"], maximize=[False, True])


def test_a_table_has_the_users_names_and_survives_pickling():
    result = minimize(beam(), "mofa-lr-plus", **SMALL)
    table = pickle.loads(pickle.dumps(result)).table()
    assert table.dtypes.astype(str).to_dict() == {
        "width (variable)": "float64",
        "ribs": "int64",
        "<b>mass</b>": "float64",
        "width": "float64",
    }
    np.testing.assert_array_equal(table, np.hstack([result.X, result.F]))
    assert result.knee() == knee(result.F * [1, -1]) != knee(result.F)


def test_a_reference_point_of_ones_own(tmp_path, capsys):
    F = [[1, 2], [2, 1], [5, 0]]
    assert score(F, reference_point=[3, 3]).hv == 3 and score(F, reference_point=[3, 3]).igd is None
    assert score([[1, -2], [2, -1]], reference_point=[3, -3], maximize=[False, True]).hv == 3
    both = score(F, "ZDT1", reference_point=[3, 3])
    assert (both.hv, both.igd) == (3, score(F, "ZDT1").igd)
    with pytest.warns(UserWarning, match="hypervolume is 0"):
        assert score(minimize(beam(), "nsga-ii", **SMALL), reference_point=[50, 50]).hv == 0
    with pytest.raises(InputError, match="must be 2 numbers"):
        score(F, reference_point=[3, np.inf])
    (tmp_path / "f.csv").write_text("gain (maximize),cost (minimize)\n-1,2\n-2,1\n")
    assert main(["score", str(tmp_path / "f.csv"), "--reference-point", "-3,3", "--json"]) == 0
    assert '"hv": 3.0' in capsys.readouterr().out


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_plots_show_the_results(objectives):
    problem = get_problem("DTLZ2", objectives=objectives)
    results = [minimize(problem, name, history=True, **SMALL) for name in ("mofa-lr", "nsga-ii")]
    front, history = plot_front(results), plot_history(*results)
    assert [trace.name for trace in front.data[-3:]] == ["True front", "MOFA-LR, seed 1", "NSGA-II, seed 1"]
    assert objectives > 3 or list(front.data[-1].y) == list(results[1].F[:, 1])
    every = results[1].history.iloc[:, -1 - objectives : -1]
    assert history.data[1].y[-1] == pytest.approx(score(every, problem).igd) and "@" not in front.to_json()


def test_plots_and_the_player_call_no_function_again():
    calls = []
    player = play(beam(calls), "mofa-lr-plus", history=True, **SMALL)
    volumes = plot_history(player.result).data[0].y
    assert len(calls) == 400 and (np.diff(volumes) >= 0).all() and volumes[-1] > volumes[0]
    assert plot_front(player.result).layout.xaxis.title.text == "&lt;b&gt;mass&lt;/b&gt;"
    assert "<b>mass" not in player.html and player._repr_html_().count('"') == 6
    np.testing.assert_array_equal(player.result.F, minimize(beam(), "mofa-lr-plus", **SMALL).F)


def test_what_cannot_be_plotted():
    two, three = minimize("ZDT1", **SMALL), minimize("DTLZ2", **SMALL)
    for attempt, message in [
        (lambda: plot_history(two), "history=True"),
        (lambda: plot_front(two, three), "number of objectives"),
        (lambda: plot_front(two.F), "Only a result of minimize"),
    ]:
        with pytest.raises(InputError, match=message):
            attempt()


def test_importing_the_package_loads_nothing_heavy():
    heavy = "streamlit", "pandas", "plotly", "pymoo", "scipy", "tqdm"
    code = f"import sys, mofalr; print(*[name for name in {heavy} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_what_plotly_needs_to_show_a_figure_in_a_notebook_is_installed_with_mofalr():
    required = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    assert any(line.startswith("nbformat") for line in required)


def test_results_whose_named_objectives_came_in_other_orders_are_not_plotted_together():
    functions = (lambda x: {"a": x[0], "b": -x[0]}, lambda x: {"b": -x[0], "a": x[0]})
    with pytest.raises(InputError, match="different orders"):
        plot_front(minimize(Problem(f, [0], [1]), "nsga-ii", evaluations=100) for f in functions)
