"""The critical-difference diagram (Demšar, 2006)."""

from mofalr.algorithms import get_algorithm
from mofalr.study.analysis.benchmark_table import RankDiagram
from mofalr.viz import theme
from mofalr.viz.theme import Json


def rank_diagram(diagram: RankDiagram, control: str) -> Json:
    """A row for each algorithm at its mean rank, under the bars that join those which cannot be told apart."""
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
        theme.line([1, 1 + diagram.critical_difference], [top, top], "", theme.SERIES[1], 3, hoverinfo="skip")
        | {"mode": "lines+text", "textposition": "top right"}
        | {"text": [f"Critical difference: {diagram.critical_difference:.2f}", ""]}
    )
    data.append(
        {
            "type": "scatter",
            "mode": "markers+text",
            "x": ranks,
            "y": list(range(len(names))),
            "text": [f" {get_algorithm(name).title} {rank:.2f}" for name, rank in diagram.ranks.items()],
            "textposition": "middle left",
            "cliponaxis": False,
            "marker": {"size": 10, "color": [theme.SERIES[0] if name == control else theme.GREY for name in names]},
            "hoverinfo": "skip",
        }
    )
    right = max(len(names), 1 + diagram.critical_difference)
    x = theme.axis("Mean rank (1 is best)<br>Bars join those that cannot be told apart")
    x |= {"range": [1 - 0.22 * right, right + 0.2], "tickvals": list(range(1, len(names) + 1)), "showgrid": False}
    y = theme.axis(range=[len(names) - 0.4, top - 1], visible=False)
    return {"data": data, "layout": theme.layout(x, y, showlegend=False)}
