"""Variants against each other. Each has its colour by its place among `labels`."""

from collections.abc import Mapping, Sequence

import numpy as np

from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.study.analysis.measures import Measure
from mofalr.study.analysis.samples import Sample
from mofalr.study.designs.comparison import Band
from mofalr.viz import formatting, theme
from mofalr.viz.objective_space import front_traces, objective_layout
from mofalr.viz.study_plots.measure_axis import measure_axis, never_band, placed
from mofalr.viz.theme import Json

_MOST_IN_LEGEND = 4  # more would crowd out the curves, and the figure beside them names them


def curves(bands: Mapping[str, Band], labels: Sequence[str], measure: Measure) -> Json:
    data = []
    for place, label in enumerate(labels):
        if band := bands.get(label):
            data.append(theme.band(band.evaluations, band.lower, band.upper, theme.VARIANTS[place]))
            data.append(theme.variant_line(band.evaluations, band.median, formatting.plotly(label), place))
    if bands and measure.kind == "target":
        ends = next(iter(bands.values())).evaluations[[0, -1]]
        target = theme.line(ends, [measure.target] * 2, "", theme.GREY, 1.5, "dot", showlegend=False, hoverinfo="skip")
        data.append(target | {"mode": "lines+text", "text": ["target", ""], "textposition": "top right"})
    layout = theme.layout(
        theme.evaluations_axis(), measure_axis(measure.final), title="Median (line) and middle half of the runs (band)"
    )
    return {"data": data, "layout": layout | {"showlegend": len(labels) <= _MOST_IN_LEGEND}}


def targets_figure(shares: Mapping[str, tuple[Array, Array]], labels: Sequence[str]) -> Json:
    data = [
        _stairs(theme.variant_line(*shares[label], formatting.plotly(label), place))
        for place, label in enumerate(labels)
        if label in shares
    ]
    y = theme.axis("Targets reached", range=[-0.02, 1.02], tickformat=".0%")
    layout = theme.layout(
        theme.evaluations_axis(),
        y,
        title="Each run has a set of targets, from easy to hard. Higher is better.",
        showlegend=True,
    )
    return {"data": data, "layout": layout}


def attainment_figure(surfaces: Mapping[str, Mapping[str, Array]], labels: Sequence[str], problem: Problem) -> Json:
    """`surfaces` has each variant's best, median and worst, with both objectives minimised."""
    data = list(front_traces(problem))
    for place, label in enumerate(labels):
        for level, corners in surfaces.get(label, {}).items():
            x, y = (corners * problem.signs).T
            trace = _stairs(theme.variant_line(x, y, formatting.plotly(label), place, legendgroup=place + 1))
            trace["line"] |= {"dash": "solid"} if level == "median" else {"width": 1, "dash": "dot"}
            data.append(trace | {"showlegend": level == "median"})
    title = "Solid: reached by half of the runs. Dotted: by one run, and by all runs."
    return {"data": data, "layout": objective_layout(problem, title=title, showlegend=len(labels) <= _MOST_IN_LEGEND)}


def spread(samples: Mapping[str, Sample], chosen: Sequence[int] | None, title: str) -> Json:
    """A row of dots for each sample, over its quartiles. A click gives [row, seed]."""
    data = []
    for row, sample in enumerate(samples.values()):
        seeds, colour = [spec.method.seed for spec in sample.specs], theme.VARIANTS[row]
        heights = row + 0.5 * (np.array(seeds) * 0.618 % 1 - 0.5)  # so that equal values do not hide each other
        dots = np.column_stack([placed(sample, *sample.values), heights])
        box, median = placed(sample, sample.lower, sample.upper), placed(sample, sample.median, sample.median)
        data.append(theme.line(box, [row, row], "", theme.translucent(colour, 0.25), 22, hoverinfo="skip"))
        data.append(theme.line(median, [row - 0.35, row + 0.35], "", colour, 2.5, hoverinfo="skip"))
        marker = {"color": colour, "size": 7}
        data.append(theme.points("archive", dots, marker=marker, customdata=[[row, seed] for seed in seeds]))
        data[-1]["text"] = ["never" if value is None else formatting.number(value, 4) for value in sample.values]
        data[-1]["hovertemplate"] = "Seed %{customdata[1]}: %{text}<extra></extra>"
        if chosen and chosen[0] == row and chosen[1] in seeds:
            data.append(theme.points("chosen", dots[seeds.index(chosen[1])], hoverinfo="skip"))
    names, measure = [formatting.plotly(name[:30]) for name in samples], next(iter(samples.values())).measure
    y = theme.axis(tickvals=list(range(len(names))), ticktext=names, range=[len(names) - 0.5, -0.5], showgrid=False)
    layout = theme.layout(measure_axis(measure, "final" * (measure.kind == "final")), y, title=title, showlegend=False)
    return {"data": data, "layout": layout | {"shapes": never_band(list(samples.values()), "x")}}


def _stairs(trace: Json) -> Json:
    return trace | {"line": trace["line"] | {"shape": "hv"}}
