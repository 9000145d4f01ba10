"""The figures of Compare, Tune and Benchmark. What they show is computed in `mofalr.study`."""

from collections.abc import Mapping, Sequence

import numpy as np

from mofalr.algorithms import get_algorithm
from mofalr.study.analysis.benchmark_table import RankDiagram
from mofalr.study.analysis.measures import IGD, Measure
from mofalr.study.analysis.samples import Sample
from mofalr.study.designs.comparison import Band
from mofalr.study.designs.sweep import Point, Sweep
from mofalr.study.designs.tuning import TuningReport
from mofalr.viz import formatting, theme
from mofalr.viz.theme import Json

_HEAT = [[0, "#fde725"], [0.25, "#5ec962"], [0.5, "#21918c"], [0.75, "#3b528b"], [1, "#440154"]]  # viridis, best first


def measure_axis(measure: Measure, prefix: str = "") -> Json:
    title = f"{prefix} {measure.name}".strip()
    return theme.axis(
        f"{title[0].upper()}{title[1:]} ({'lower' if measure == IGD else 'higher'} is better)", log=measure == IGD
    )


def curves(bands: Mapping[str, Band], labels: Mapping[str, str], measure: Measure) -> Json:
    """`labels` has every variant's, by name, in the order that gives them their colours."""
    data = []
    for k, (name, label) in enumerate(labels.items()):
        if band := bands.get(name):
            data.append(theme.band(band.evaluations, band.lower, band.upper, theme.SERIES[k]))
            data.append(
                theme.line(
                    band.evaluations, band.median, formatting.plotly(label), theme.SERIES[k], 2.2, theme.DASHES[k % 4]
                )
            )
    layout = theme.layout(theme.axis("Evaluations"), measure_axis(measure), title="Median and quartiles")
    layout["showlegend"] = len(labels) <= 4  # more would crowd out the curves, and the figure beside it names them
    return {"data": data, "layout": layout}


def spread(samples: Mapping[str, Sample], measure: Measure, chosen: Sequence[int] | None, title: str) -> Json:
    """A row of dots for each sample, over its quartiles. A click gives [row, seed]."""
    data = []
    for row, sample in enumerate(samples.values()):
        seeds, colour = [spec.method.seed for spec in sample.specs], theme.SERIES[row]
        heights = row + 0.5 * (np.array(seeds) * 0.618 % 1 - 0.5)  # so that equal values do not hide each other
        dots = np.column_stack([np.array(sample.values, dtype=float), heights])
        faint: Json = {"hoverinfo": "skip"}
        data.append(
            theme.line([sample.lower, sample.upper], [row, row], "", theme.translucent(colour, 0.25), 22, **faint)
        )
        data.append(theme.line([sample.median] * 2, [row - 0.35, row + 0.35], "", colour, 2.5, **faint))
        marker = {"color": colour, "size": 7}
        data.append(theme.points("archive", dots, marker=marker, customdata=[[row, seed] for seed in seeds]))
        data[-1]["hovertemplate"] = "Seed %{customdata[1]}: %{x:.4g}<extra></extra>"
        if chosen and chosen[0] == row and chosen[1] in seeds:
            data.append(theme.points("chosen", dots[seeds.index(chosen[1])], **faint))
    names = [formatting.plotly(name[:30]) for name in samples]
    y = theme.axis(tickvals=list(range(len(names))), ticktext=names, range=[len(names) - 0.5, -0.5], showgrid=False)
    return {"data": data, "layout": theme.layout(measure_axis(measure, "final"), y, title=title, showlegend=False)}


def sweep_figure(plan: Sweep, samples: Mapping[Point, Sample], chosen: Point | None) -> Json:
    """A curve or a heatmap. A click gives the index of a cell."""
    return (_sweep_curve if len(plan.spans) == 1 else _heatmap)(plan, samples, chosen)


def _sweep_curve(plan: Sweep, samples: Mapping[Point, Sample], chosen: Point | None) -> Json:
    x, span, colour = plan.axes[0], plan.spans[0], theme.SERIES[0]
    lower, median, upper = np.array([(s.lower, s.median, s.upper) for s in samples.values()], dtype=float).T
    curve = theme.line(x, median, "Median", colour, 2.5, mode="lines+markers", customdata=list(range(len(x))))
    data = [theme.band(x, lower, upper, colour), curve | {"marker": {"size": 9}}]
    if chosen:
        data.append(
            theme.points("chosen", np.array([chosen[0], samples[chosen].median], dtype=float), hoverinfo="skip")
        )
    across = theme.axis(span.parameter.title, log=span.log, tickvals=x, ticktext=[f"{value:g}" for value in x])
    measure = next(iter(samples.values())).measure
    layout = theme.layout(across, measure_axis(measure), title="Median and quartiles. Click a point.", showlegend=False)
    return {"data": data, "layout": layout, "reach": 60}


def _heatmap(plan: Sweep, samples: Mapping[Point, Sample], chosen: Point | None) -> Json:
    measure, shape = next(iter(samples.values())).measure, tuple(map(len, plan.axes))
    medians = np.array([sample.median for sample in samples.values()], dtype=float).reshape(shape).T
    shades = np.log10(np.maximum(medians, 1e-300)) if measure == IGD else -medians
    labels = [[formatting.number(value).replace("–", "") for value in row] for row in medians.tolist()]
    heat: Json = {"type": "heatmap", "z": shades, "text": labels, "colorscale": _HEAT, "showscale": False}
    heat |= {"xgap": 2, "ygap": 2, "texttemplate": "%{text}" if max(shape) <= 10 else ""}
    heat |= {"hovertemplate": "%{text}<extra></extra>", "hoverongaps": False}
    # Cells are clicked through unseen points at their centres.
    centres = np.array(list(np.ndindex(shape)))
    targets = theme.points("chosen", centres, customdata=list(range(len(centres))), opacity=0, hoverinfo="skip")
    x, y = (
        theme.axis(span.parameter.title, tickvals=list(range(len(values))), ticktext=[f"{v:g}" for v in values])
        | {"range": [-0.55, len(values) - 0.45], "showgrid": False}
        for span, values in zip(plan.spans, plan.axes, strict=True)
    )
    layout = theme.layout(x, y, title=f"Median {measure.name}; brighter is better. Click a cell.", showlegend=False)
    if chosen:
        column, row = (values.index(value) for values, value in zip(plan.axes, chosen, strict=True))
        frame = {"x0": column - 0.5, "x1": column + 0.5, "y0": row - 0.5, "y1": row + 0.5}
        layout["shapes"] = [{"type": "rect", **frame, "line": {"color": theme.SERIES[1], "width": 4}}]
    return {"data": [heat, targets], "layout": layout, "reach": 200}


def trials_figure(found: TuningReport, measure: Measure, planned: int) -> Json:
    numbers = [trial.number for trial in found.trials]
    medians = np.array([trial.sample.median for trial in found.trials], dtype=float)
    best = measure.sign * np.fmin.accumulate(measure.sign * medians)
    stairs = theme.line(numbers, best, "Best so far", theme.SERIES[1])
    stairs["line"]["shape"] = "hv"
    dots = theme.points("archive", np.column_stack([numbers, medians]), name="Trial", marker={"size": 8})
    x = theme.axis("Trial (1 is the starting values)", range=[0, planned + 1])
    layout = theme.layout(x, measure_axis(measure, "median"), title="The search", showlegend=False)
    return {"data": [stairs, dots], "layout": layout}


def importance_figure(shares: Mapping[str, float]) -> Json:
    bars: Json = {"type": "bar", "orientation": "h", "x": list(shares.values()), "y": list(shares), "hoverinfo": "skip"}
    bars |= {"marker": {"color": theme.SERIES[0]}, "texttemplate": "%{x:.0%}"}
    title = "How closely the best trials agree on it" if shares else "Shown after ten trials"
    x = theme.axis(title, tickformat=".0%", range=[0, 1])
    y = theme.axis(autorange="reversed", showgrid=False, visible=bool(shares))
    return {"data": [bars], "layout": theme.layout(x, y, title="Which parameters matter")}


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
