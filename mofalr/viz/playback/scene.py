"""All that the player needs before the first frame: layouts, empty traces and labels. Frames only fill them in."""

from collections.abc import Mapping, Sequence

from mofalr.algorithms import get_algorithm
from mofalr.parameters import Value
from mofalr.pareto import Array
from mofalr.spec import Method, parameters_of
from mofalr.viz import formatting, terms, theme
from mofalr.viz.playback import roles
from mofalr.viz.playback.pace import playing_seconds
from mofalr.viz.playback.recording import Recording, RunSummary
from mofalr.viz.playback.spaces import backdrop_of, decision_view, objective_view, variables_figure
from mofalr.viz.playback.viewport import box_around
from mofalr.viz.theme import Json

_MOST_NAMED = 3  # changed settings
_SMALL_MARGIN = {"l": 52, "r": 10, "t": 28, "b": 22}


def scene(
    runs: Mapping[str, Recording],
    *,
    previous: RunSummary | None = None,
    reference: Array | None = None,
    overlay: Array | None = None,
    colours: Sequence[int] | None = None,
) -> Json:
    """For one run, or several by name on the same problem and budget.

    `previous` lends its curve. `reference` is drawn in place of the problem's front, or `overlay` as well as it.
    `colours` gives each run's place in `theme.VARIANTS`, if they are variants. `web/types.js` describes the result.
    """
    first = next(iter(runs.values()))
    problem, budget = first.problem, first.budget
    alone = len(runs) == 1
    start = min(run.population for run in runs.values())
    has_plane = alone and problem.n_variables == 2
    palette = [theme.BLUE] if colours is None else [theme.VARIANTS[place] for place in colours]
    labels = _labels(list(runs.values()))
    spaces = [objective_view(problem, backdrop_of(problem, reference, overlay), labels, alone)]
    spaces += [decision_view(problem, labels)] if has_plane else []
    return {
        "key": first.scorer_key,
        "start": start,
        "budget": budget,
        "seconds": playing_seconds(start, budget),
        "tick": max(budget / 1_000, start),
        "measure": first.measure,
        "moves": roles.MOVES,
        "measureTip": terms.IGD if first.measure == "IGD" else terms.HYPERVOLUME,
        "rare": roles.RARE,
        "tips": roles.tips_of(labels),
        "switchedOff": roles.switched_off(first.method) if alone else "",
        "overlayBox": None if overlay is None else box_around(overlay),
        "runs": [
            {"token": run.token, "name": name, "colour": colour, "glides": _glides(run)}
            for (name, run), colour in zip(runs.items(), palette, strict=True)
        ],
        "spaces": spaces,
        "curve": _curve(runs, previous, colours),
        "previous": previous and _before(previous, first),
        "modes": _modes(labels) if alone and first.is_mofa_lr else None,
        "variables": variables_figure(problem, labels) if alone and not has_plane else None,
        "fireflies": start if alone and first.is_mofa_lr else 0,
    }


def _labels(runs: Sequence[Recording]) -> dict[str, str]:
    """Of each role that can appear, from the bottom up. No other gets a trace, or a place in the legend."""
    possible = set().union(*(roles.possible_roles(run.problem, run.method) for run in runs))
    return roles.labels_of(possible, *(run.method for run in runs))


def _glides(run: Recording) -> bool:
    return get_algorithm(run.method.algorithm).keeps_order


def _before(previous: RunSummary, now: Recording) -> Json:
    """What `web/effect.js` needs to say what the last change did."""
    return {
        "change": _change(previous.method, now.method),
        "curve": [(evaluations, score) for _, evaluations, score in previous.curve()],
        "isComplete": previous.recorded.result is not None,
        "target": now.target,
        "floor": previous.recorded.floor,
        "rooms": {"before": _room(previous.method), "now": _room(now.method)},
    }


def _room(method: Method) -> Json:
    """What holds a run's result, and how many solutions fit in it."""
    holder = "an archive" if get_algorithm(method.algorithm).has_archive else "a population"
    return {"name": f"{holder} of {method.params.archive:,}", "size": method.params.archive}


def _change(old: Method, new: Method) -> str:
    """Such as "γ 1 → 5"."""
    if old.algorithm != new.algorithm:
        return f"{old.label} → {new.label}"

    def word(value: Value) -> str:
        return (
            ("off", "on")[value] if isinstance(value, bool) else value if isinstance(value, str) else f"{value:,.10g}"
        )

    before, after = old.settings(), new.settings()
    changes = [
        f"{parameter.label} {'changed' if after[name] else 'restored'}"
        if parameter.read_formula
        else f"{parameter.symbol or parameter.label} {word(before[name])} → {word(after[name])}"
        for name, parameter in parameters_of(new.algorithm).items()
        if before[name] != after[name]
    ]
    changes += ["Starting designs changed"] * (old.start != new.start)
    return ", ".join(changes) if len(changes) <= _MOST_NAMED else f"{len(changes)} changes"


def _evaluations_axis() -> Json:
    """The player's clock gives it its scale and its range."""
    return theme.evaluations_axis("", fixedrange=True, automargin=False, ticklabelstandoff=3)


def _curve(runs: Mapping[str, Recording], previous: RunSummary | None, colours: Sequence[int] | None) -> Json:
    first = next(iter(runs.values()))
    data = []
    if previous is not None:
        _, evaluations, scores = zip(*previous.curve(), strict=True)
        data.append(theme.line(evaluations, scores, "Previous run", theme.GREY))
    if first.measure == "IGD":
        data.append(theme.line([], [], "Best possible", theme.GREY, 1.5, "dot", role="floor"))
    if colours is None:
        data.append(theme.line([], [], "This run", theme.BLUE, 2.4, role=0))
    for index, (name, place) in enumerate(zip(runs, colours or (), strict=False)):
        data.append(theme.variant_line([], [], formatting.plotly(name), place, role=index))
    y = theme.axis(log=first.measure == "IGD", fixedrange=True)
    better = "lower" if first.measure == "IGD" else "higher"
    layout = theme.layout(
        _evaluations_axis() | {"automargin": "bottom", "title": {}},  # the legend lies below, clear of every curve
        y,
        title=f"{first.measure} ({better} is better) against evaluations",
        showlegend=True,
        margin=_SMALL_MARGIN,
    )
    layout["legend"]["font"] = {"size": 12}
    return {"data": data, "layout": layout}


def _modes(labels: Mapping[str, str]) -> list[Json]:
    def chart(title: str, charted: tuple[str, ...], y: Json, **style: object) -> Json:
        data = [
            theme.line([], [], labels[role], theme.ROLES[role].colour, role=role, **style)  # type: ignore[arg-type]
            for role in charted
            if role in labels
        ]
        layout = theme.layout(_evaluations_axis(), y | {"fixedrange": True}, title=title, showlegend=False)
        layout["title"]["font"]["size"] = 13
        return {"data": data, "layout": layout | {"margin": _SMALL_MARGIN}}

    share = theme.axis(range=[0, 1], tickformat=".0%", dtick=0.5)
    return [
        chart("Share of fireflies that make each kind of move", roles.KINDS, share, stackgroup="all", width=0.6),
        chart("Solutions that each operator has added to the archive", roles.OPERATORS, theme.axis(rangemode="tozero")),
    ]
