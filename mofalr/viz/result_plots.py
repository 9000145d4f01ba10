"""The figures of `plot_front` and `plot_history`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

from mofalr import limits
from mofalr.errors import InputError, quoted
from mofalr.pareto import Array
from mofalr.pareto.dominance import nondominated
from mofalr.problems import Problem
from mofalr.result import Result, history_parts, objective_names, signs_in
from mofalr.scoring import Scorer, front_scorer, problem_scorer
from mofalr.viz import formatting, parallel, theme
from mofalr.viz.objective_space import shape_traces
from mofalr.viz.theme import Json

_CURVE_POINTS = 60
_SYMBOLS = ("circle", "diamond", "square", "cross")
_ON_WHITE = {theme.INK: "#1d2430", theme.PAPER: "white", theme.WALLS: "#c4c9d1"}


def by_name(given: tuple[Any, ...]) -> dict[str, Result]:
    """Results of one problem, each with a name of its own."""
    results = given[0] if len(given) == 1 and isinstance(given[0], Iterable) else given
    pairs = results.items() if isinstance(results, Mapping) else ((None, result) for result in results)
    named: dict[str, Result] = {}
    for number, (name, result) in enumerate(pairs, 1):
        if not isinstance(result, Result):
            raise InputError(f"Only a result of minimize can be plotted, not {quoted(result)}.")
        name = (result.details.label or f"Result {number}") if name is None else str(name)
        named[f"{name} ({number})" if name in named else name] = result
    if not named:
        raise InputError("There is no result to plot. Pass at least one result of minimize.")
    if len({tuple(signs_in(result)) for result in named.values()}) > 1:
        raise InputError(
            "These results differ in their number of objectives, or in which objectives are maximised. Plot them "
            "separately."
        )
    orders = set(map(objective_names, named.values()))
    if len(orders) > len(set(map(frozenset, orders))):
        raise InputError(
            "These results have their objectives in different orders. Set objective_names on the problem, so that "
            "the order is always the same."
        )
    return named


def front_figure(results: Mapping[str, Result]) -> Json:
    first, problem = next(iter(results.values())), _shared_problem(results)
    names = [
        name + " (maximised)" * int(sign < 0)
        for name, sign in zip(objective_names(first), signs_in(first), strict=True)
    ]
    sets = {formatting.plotly(name + " (infeasible)" * bool(r.violation.any())): r.F for name, r in results.items()}
    colours = [theme.BLUE] if len(sets) == 1 else [theme.VARIANTS[k % len(theme.VARIANTS)] for k in range(len(sets))]
    front, label = (
        (None, "")
        if problem is None or problem.front is None
        else (np.asarray(problem.front), problem.details.front_label)
    )
    if len(names) > parallel.MOST_SCATTERED:
        box = parallel.box_of(front, *sets.values())
        data = [] if front is None else [parallel.band(parallel.heights(parallel.box_of(front).T, box), label)]
        for (name, F), colour in zip(sets.items(), colours, strict=True):
            line = {"color": theme.translucent(colour, 0.5), "width": 1.3}
            data.append(parallel.lines("archive", parallel.heights(F, box), name=name, line=line))
        return {
            "data": [trace | {"marker": {}} for trace in data],
            "layout": parallel.layout(names, box, showlegend=True),
        }
    data = [] if front is None else shape_traces(front, label)
    for k, ((name, F), colour) in enumerate(zip(sets.items(), colours, strict=True)):
        marker, rows = {"color": colour, "symbol": _SYMBOLS[k % len(_SYMBOLS)]}, [f"row {i}" for i in range(len(F))]
        data.append(theme.points("archive", F, name=name, marker=marker, text=rows, hoverinfo="all"))
    axes = [theme.axis(formatting.axis_title(name)) for name in names]
    return {"data": data, "layout": theme.layout(*axes, showlegend=True)}


def history_figure(results: Mapping[str, Result]) -> Json:
    for name, result in results.items():
        if result.details.history is None:
            raise InputError(f"{quoted(name)} has no history. Run it with history=True.")
    scorer = _shared_scorer(results)
    data = [
        theme.variant_line(*_curve(result, scorer), formatting.plotly(name), place)
        for place, (name, result) in enumerate(results.items())
    ]
    measure = "IGD (lower is better)" if scorer.front is not None else "Hypervolume (higher is better)"
    title = "Score of all feasible points evaluated so far" + " (approximate hypervolume)" * bool(scorer.caveat)
    y = theme.axis(measure, log=scorer.front is not None)
    return {"data": data, "layout": theme.layout(theme.evaluations_axis(), y, title=title, showlegend=True)}


def plotly_figure(figure: Json) -> Figure:
    """With the colours of a light page, and a background of its own, since a notebook may be dark."""

    def filled(value: Any, key: str = "") -> Any:
        if isinstance(value, dict):
            return {name: filled(part, name) for name, part in value.items()}
        if isinstance(value, list):
            return [filled(part) for part in value]
        return _ON_WHITE.get(value, value) if isinstance(value, str) and key.endswith("color") else value

    plain = {"template": "plotly_white", "paper_bgcolor": "white", "height": 460}
    return Figure(filled(figure["data"]), filled(figure["layout"]) | plain, skip_invalid=True)


def _shared_problem(results: Mapping[str, Result]) -> Problem | None:
    """One of their problems, if those all have the same reference front."""
    problems = [result.details.problem for result in results.values() if result.details.problem]
    fronts = [np.asarray(problem.front) for problem in problems if problem.front is not None]
    agree = len(fronts) == len(problems) and all(np.array_equal(front, fronts[0]) for front in fronts)
    return problems[0] if problems and agree else None


def _shared_scorer(results: Mapping[str, Result]) -> Scorer:
    problem, first = _shared_problem(results), next(iter(results.values()))
    if problem is not None and problem.front is not None:
        return problem_scorer(problem)
    if not len(F := np.vstack([result.F[result.violation == 0] for result in results.values()])):
        raise InputError("No feasible solution was found, so there is no score to plot.")
    return replace(front_scorer(F, signs_in(first)), front=None)


def _curve(result: Result, scorer: Scorer) -> tuple[Array, Array]:
    counts, _, F, violation = history_parts(result)
    is_feasible = (violation == 0) & (np.abs(F) <= limits.OBJECTIVE_VALUE).all(axis=1)
    ends = np.unique(np.geomspace(min(10, len(F)), len(F), _CURVE_POINTS).round().astype(int))
    best, scores = F[:0], []
    for start, end in zip([0, *ends], ends, strict=False):
        best = np.vstack([best, F[start:end][is_feasible[start:end]]])
        best = best[nondominated(best * scorer.signs, repeats=False)]
        scores.append(scorer.progress(best))
    return counts[ends - 1, 0], np.array(scores, dtype=float)
