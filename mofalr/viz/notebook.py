"""Plots and the player, for a notebook or a script. What is slow to import is imported when it is first used."""

from typing import TYPE_CHECKING, Any

from mofalr.algorithms.base import Algorithm

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from mofalr.viz.playback.notebook_player import NotebookPlayer


def plot_front(*results: Any) -> "Figure":
    """Plot the solutions in objective space, together with the reference front if there is one.

    With more than three objectives, each objective has a vertical axis, and each solution is a line across them.

    Parameters
    ----------
    *results
        One or more `Result` objects of the same problem. Pass them as separate arguments, as a list, or as a dict
        that maps a name to each result.

    Examples
    --------
    >>> ours, theirs = (minimize("ZDT1", name, evaluations=500) for name in ("mofa-lr", "nsga-ii"))
    >>> [trace.name for trace in plot_front(ours, theirs).data]
    ['True front', 'MOFA-LR, seed 1', 'NSGA-II, seed 1']
    """
    from mofalr.viz import result_plots

    return result_plots.plotly_figure(result_plots.front_figure(result_plots.by_name(results)))


def plot_history(*results: Any) -> "Figure":
    """Plot how the score improves as a run uses its evaluations. Each run must be made with `history=True`.

    The curve scores all feasible points that were evaluated so far. The score is IGD if the problem has a reference
    front. Otherwise it is hypervolume, measured in a box around these results.

    Parameters
    ----------
    *results
        One or more results, given in the same way as for `plot_front`.

    Examples
    --------
    >>> figure = plot_history({"mine": minimize("ZDT1", evaluations=500, history=True)})
    >>> figure.data[0].name, int(figure.data[0].x[-1])
    ('mine', 500)
    """
    from mofalr.viz import result_plots

    return result_plots.plotly_figure(result_plots.history_figure(result_plots.by_name(results)))


def play(problem: Any, algorithm: str | Algorithm | None = None, **settings: Any) -> "NotebookPlayer":
    """Make a whole run, and return the dashboard's player for it. A notebook shows the player without any server.

    The arguments are the same as for `minimize`, except that `seconds` is not allowed. The player's `result` is the
    result of the run. Its `html` is a complete web page that works offline.

    Examples
    --------
    >>> player = play("ZDT1", "mofa-lr", gamma=2, evaluations=500)
    >>> player.result.evaluations, player.html[:15]
    (500, '<!doctype html>')
    """
    from mofalr.viz.playback.notebook_player import notebook_player

    return notebook_player(problem, algorithm, settings)
