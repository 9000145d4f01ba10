"""Algorithms against problems."""

import numpy as np

from mofalr.algorithms import get_algorithm
from mofalr.study.analysis.benchmark_table import IMPOSSIBLE_MARK, BenchmarkTable, RankDiagram
from mofalr.viz import formatting, theme
from mofalr.viz.study_plots.measure_axis import HEAT
from mofalr.viz.theme import Json

_DARKEST = 30  # times the best


def distance_map(table: BenchmarkTable, chosen: tuple[int, int] | None = None) -> Json:
    """How far each algorithm is from the best on each problem, best mean rank first.

    `chosen`, like a click, gives a cell as its places among the table's problems and algorithms.
    """
    ranks = table.mean_ranks
    rows = sorted(table.algorithms, key=lambda name: ranks.get(name, np.inf))
    cells = [[_distance(table, problem, algorithm) for problem in table.problems] for algorithm in rows]
    shades, texts, tips = ([[cell[part] for cell in row] for row in cells] for part in range(3))
    heat: Json = {"type": "heatmap", "z": shades, "zmin": 0, "zmax": 1, "colorscale": HEAT, "showscale": False}
    heat |= {"text": texts, "texttemplate": "%{text}", "textfont": {"size": 13}, "xgap": 2, "ygap": 2}
    heat |= {"hovertext": tips, "hovertemplate": "%{hovertext}<extra></extra>", "hoverongaps": False}
    # Cells are clicked through unseen points at their centres.
    centres = list(np.ndindex(len(table.problems), len(rows)))
    places = [[problem, table.algorithms.index(rows[row])] for problem, row in centres]
    targets = theme.points("chosen", np.array(centres), customdata=places, opacity=0, hoverinfo="skip")
    names = [table.label(name) + (f"  <b>{ranks[name]:.1f}</b>" if name in ranks else "") for name in rows]
    x = _listing([formatting.plotly(name) for name in table.problems], side="top")
    y = _listing(names) | {"range": [len(rows) - 0.5, -0.5]}
    layout = theme.layout(
        x, y, title="Sorted by mean rank" * bool(ranks), showlegend=False, margin={"l": 50, "r": 4, "t": 24, "b": 4}
    )
    if chosen:
        column, row = chosen[0], rows.index(table.algorithms[chosen[1]])
        frame = {"x0": column - 0.5, "x1": column + 0.5, "y0": row - 0.5, "y1": row + 0.5}
        layout["shapes"] = [{"type": "rect", **frame, "line": {"color": theme.RED, "width": 3}}]
    return {"data": [heat, targets], "layout": layout, "reach": 200}


def _distance(table: BenchmarkTable, problem: str, algorithm: str) -> tuple[float | None, str, str]:
    """A cell's shade from 0 to 1, its text, and its tip."""
    if (cell := table.cells.get((problem, algorithm))) is None:
        return None, "", ""
    if (times := table.times_best(problem, algorithm)) is None:
        return 1.0, cell.absence, cell.text
    text = "<b>best</b>" if cell.best else f"{times:.2f}×" if times < 2 else f"{formatting.number(times, 2)}×"
    text = "∞×" if np.isinf(times) else text  # such as a hypervolume of 0
    # The root spreads the colours over the small ratios, where most of the contest is.
    shade = float(np.sqrt(np.clip(np.log(times) / np.log(_DARKEST), 0, 1)))
    shade += (1 - shade) * cell.lacking / cell.runs
    return shade, f"{text} {cell.share_counted}{IMPOSSIBLE_MARK * cell.impossible}".strip(), cell.text


def _listing(names: list[str], **more: str) -> Json:
    ticks = {"tickvals": list(range(len(names))), "ticktext": names, "range": [-0.5, len(names) - 0.5]}
    return theme.axis(showgrid=False, fixedrange=True) | ticks | more


def rank_diagram(diagram: RankDiagram, control: str) -> Json:
    """Demšar's (2006) diagram: each algorithm at its mean rank, under bars that join those not told apart."""
    names, ranks = list(diagram.ranks), list(diagram.ranks.values())
    bars = [-1 - 0.45 * k for k in range(len(diagram.groups))]
    top = min(bars, default=-0.5) - 1.1
    data = [
        theme.line([rank, rank], [top + 0.8, row], "", theme.FAINT, 1, hoverinfo="skip")
        for row, rank in enumerate(ranks)
    ]
    data += [
        theme.line(ends, [y, y], "", theme.INK, 4, hoverinfo="skip")
        for ends, y in zip(diagram.groups, bars, strict=True)
    ]
    data.append(
        theme.line([1, 1 + diagram.critical_difference], [top, top], "", theme.RED, 3, hoverinfo="skip")
        | {"mode": "lines+text", "textposition": "top right"}
        | {"text": [f"Critical difference: {diagram.critical_difference:.2f}", ""]}
    )
    data.append(
        {
            "type": "scatter",
            "name": "Mean rank",
            "mode": "markers+text",
            "x": ranks,
            "y": list(range(len(names))),
            "text": [f" {get_algorithm(name).title} {rank:.2f}" for name, rank in diagram.ranks.items()],
            "textposition": "middle left",
            "cliponaxis": False,
            "marker": {"size": 10, "color": [theme.BLUE if name == control else theme.GREY for name in names]},
            "hoverinfo": "skip",
        }
    )
    right = max(len(names), 1 + diagram.critical_difference)
    x = theme.axis("Mean rank (1 is best)<br>A thick bar joins algorithms with no clear difference")
    x |= {"range": [1 - 0.22 * right, right + 0.2], "tickvals": list(range(1, len(names) + 1)), "showgrid": False}
    y = theme.axis(range=[len(names) - 0.4, top - 1], visible=False)
    return {"data": data, "layout": theme.layout(x, y, showlegend=False)}
