"""Sweeps and tunings."""

from collections.abc import Mapping

import numpy as np

from mofalr.study.analysis.measures import Measure
from mofalr.study.analysis.samples import Sample
from mofalr.study.designs.sweep import Point, Sweep
from mofalr.study.designs.tuning import TuningReport
from mofalr.viz import formatting, theme
from mofalr.viz.study_plots.measure_axis import HEAT, measure_axis, median_text, never_band, placed
from mofalr.viz.theme import Json

_MOST_LABELLED = 8  # values along an axis
_HOVER = "%{text}<extra></extra>"


def sweep_figure(plan: Sweep, samples: Mapping[Point, Sample], chosen: Point | None) -> Json:
    """A curve or a heatmap. A click gives the index of a cell."""
    return (_sweep_curve if len(plan.spans) == 1 else _heatmap)(plan, samples, chosen)


def _sweep_curve(plan: Sweep, samples: Mapping[Point, Sample], chosen: Point | None) -> Json:
    x, span, colour = plan.axes[0], plan.spans[0], theme.BLUE
    lower, median, upper = np.array([placed(s, s.lower, s.median, s.upper) for s in samples.values()]).T
    mode = "lines+markers" + "+text" * (len(x) <= _MOST_LABELLED)
    curve = theme.line(x, median, "Median", colour, 2.5, mode=mode, customdata=list(range(len(x))))
    curve |= {"marker": {"size": 9}, "textposition": "top center", "cliponaxis": False, "hovertemplate": _HOVER}
    curve["text"] = [f"<b>{median_text(s)}</b><br>{_final_text(s)}" for s in samples.values()]
    data = [theme.band(x, lower, upper, colour), curve]
    if chosen:
        data.append(theme.points("chosen", np.array([chosen[0], median[x.index(chosen[0])]]), hoverinfo="skip"))
    across = theme.axis(span.parameter.title, log=span.log, tickvals=x, ticktext=[f"{value:g}" for value in x])
    measure = next(iter(samples.values())).measure
    layout = theme.layout(
        across,
        measure_axis(measure),
        title="Median (line) and middle half of the runs (band). Click a point.",
        showlegend=False,
    )
    return {"data": data, "layout": layout | {"shapes": never_band(list(samples.values()), "y")}, "reach": 60}


def _heatmap(plan: Sweep, samples: Mapping[Point, Sample], chosen: Point | None) -> Json:
    measure, shape = next(iter(samples.values())).measure, tuple(map(len, plan.axes))
    medians = np.array([placed(sample, sample.median) for sample in samples.values()]).reshape(shape).T
    shades = np.log10(np.maximum(medians, 1e-300)) if measure.sign > 0 else -medians
    texts = [f"<b>{median_text(s)}</b><br>{_final_text(s)}" if s.values else "" for s in samples.values()]
    labels = np.array(texts).reshape(shape).T.tolist()
    heat: Json = {"type": "heatmap", "z": shades, "text": labels, "colorscale": HEAT, "showscale": False}
    heat |= {"xgap": 2, "ygap": 2, "texttemplate": "%{text}" if max(shape) <= _MOST_LABELLED else ""}
    heat |= {"hovertemplate": _HOVER, "hoverongaps": False}
    # Cells are clicked through unseen points at their centres.
    centres = np.array(list(np.ndindex(shape)))
    targets = theme.points("chosen", centres, customdata=list(range(len(centres))), opacity=0, hoverinfo="skip")
    x, y = (
        theme.axis(span.parameter.title, tickvals=list(range(len(values))), ticktext=[f"{v:g}" for v in values])
        | {"range": [-0.55, len(values) - 0.45], "showgrid": False}
        for span, values in zip(plan.spans, plan.axes, strict=True)
    )
    layout = theme.layout(x, y, title=f"Median {measure.name}. Brighter is better. Click a cell.", showlegend=False)
    if chosen:
        column, row = (values.index(value) for values, value in zip(plan.axes, chosen, strict=True))
        frame = {"x0": column - 0.5, "x1": column + 0.5, "y0": row - 0.5, "y1": row + 0.5}
        layout["shapes"] = [{"type": "rect", **frame, "line": {"color": theme.RED, "width": 4}}]
    return {"data": [heat, targets], "layout": layout, "reach": 200}


def trials_figure(found: TuningReport, measure: Measure, planned: int) -> Json:
    numbers = [trial.number for trial in found.trials]
    medians = np.array([placed(trial.sample, trial.sample.median)[0] for trial in found.trials])
    best = measure.sign * np.fmin.accumulate(measure.sign * medians)
    stairs = theme.line(numbers, best, "Best so far", theme.RED)
    stairs["line"]["shape"] = "hv"
    dots = theme.points("archive", np.column_stack([numbers, medians]), name="Trial", marker={"size": 8})
    x = theme.axis("Trial (trial 1 uses the starting values)", range=[0, planned + 1])
    layout = theme.layout(
        x,
        measure_axis(measure, "median"),
        title="Each dot is a trial. The line shows the best so far.",
        showlegend=False,
    )
    return {"data": [stairs, dots], "layout": layout | {"shapes": never_band([t.sample for t in found.trials], "y")}}


def importance_figure(shares: Mapping[str, float]) -> Json:
    bars: Json = {"type": "bar", "orientation": "h", "x": list(shares.values()), "y": list(shares), "hoverinfo": "skip"}
    bars |= {"marker": {"color": theme.BLUE}, "texttemplate": "%{x:.0%}"}
    title = "How closely the best trials agree on its value" if shares else "This chart appears after ten trials"
    x = theme.axis(title, tickformat=".0%", range=[0, 1])
    y = theme.axis(autorange="reversed", showgrid=False, visible=bool(shares))
    return {"data": [bars], "layout": theme.layout(x, y, title="Which parameters matter")}


def _final_text(sample: Sample) -> str:
    is_shown = sample.measure.kind != "final" and sample.values
    return f"final {formatting.number(sample.final, 2)}" if is_shown else ""
