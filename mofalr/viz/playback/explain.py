"""Why one firefly moved as it did, read from the optimizer's own record of the generation."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from mofalr.algorithms.mofa_lr.leniency import UNLIMITED, forgiven
from mofalr.algorithms.mofa_lr.search import Trace
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.problems.domain import Domain
from mofalr.run import Step
from mofalr.spec import Method
from mofalr.viz.formatting import number
from mofalr.viz.playback.chunks import encode
from mofalr.viz.playback.frames import framed, supplied, was_repeat
from mofalr.viz.theme import Json

TERM_NAMES = {"dominator": "to dominator", "leader": "to leader", "opposite": "to opposite", "random": "random step"}
_COEFFICIENTS = {"dominator": ("β_j",), "leader": ("β_best", "ω₄"), "opposite": ("ω₂",)}
_SHOWN_VARIABLES = 3
_NAMED_DOMINATORS = 4


@dataclass(frozen=True)
class MoveTerms:
    """One firefly's move: start + the sum of the terms = target, which is then clipped to the bounds."""

    by_opposition: bool
    start: Array
    terms: dict[str, Array]
    values: dict[str, float]
    target: Array


def move_terms(trace: Trace, firefly: int) -> MoveTerms:
    flight = trace.flight
    by_opposition = bool(flight.by_opposition[firefly])
    move = flight.opposition if by_opposition else flight.levy
    row = np.count_nonzero(flight.by_opposition[:firefly] == by_opposition)
    moving = True if flight.moving is None else flight.moving[firefly]
    terms = {name: term[row] * moving for name, term in move.terms.items()}
    values = {symbol: float(value[row, 0]) for symbol, value in move.values.items() if symbol != "x*"}
    return MoveTerms(by_opposition, trace.start.X[firefly], terms, values, flight.target[firefly])


def explanation_chunks(problem: Problem, method: Method, firefly: int, steps: Iterable[Step]) -> Iterator[bytes]:
    for step, is_frame in framed(problem, method, steps):
        if is_frame:
            yield encode(explanation(step.generation.trace, firefly, problem))


def explanation(trace: Trace | None, firefly: int, problem: Problem) -> Json:
    """Sentences before and after a table of terms, and the points to mark in the plot."""
    if trace is None:
        return {"before": "It starts at a random point. Step forward to see its first move.", "marks": {}}
    judged = forgiven(trace.start, trace.allowance)
    dominators = np.flatnonzero(judged.dominate(judged[firefly : firefly + 1]))
    partner = trace.ranking.dominator[firefly]
    marks = {"leader": trace.ranking.leaders[[firefly]], "start": trace.start[[firefly]]}
    if partner != firefly:
        marks["dominator"] = trace.start[[partner]]
    told: Json = {"marks": {"F": {role: (mark.F[0] * problem.signs).tolist() for role, mark in marks.items()}}}
    if problem.n_variables == 2:
        told["marks"]["X"] = {role: mark.X[0].tolist() for role, mark in marks.items()}
    restart = "It restarted from an archive member. " if trace.restarted[firefly] else ""
    before = _leniency(trace.allowance) + restart + _rivalry(dominators)
    if firefly not in trace.flight.flown:
        return told | {"before": f"{before} It did not move this time.", "after": _mutation(trace, firefly, problem)}
    move = move_terms(trace, firefly)
    how = "the opposition move (eq. 9)" if move.by_opposition else "the Lévy move (eq. 11)"
    towards = f", towards no. {partner + 1}" if move.by_opposition and partner != firefly else ""
    return told | {
        "before": f"{before} It made {how}{towards}{_sparseness(trace, firefly)}.",
        **_table(move, trace.flight.landed.X[np.searchsorted(trace.flight.flown, firefly)], problem),
        "after": f"{_landing(trace, firefly, problem)} {_mutation(trace, firefly, problem)}{_help(trace)}",
    }


def _leniency(allowance: float) -> str:
    extent = "every violation" if allowance == UNLIMITED else f"a violation up to {number(allowance, 2)}"
    return f"This generation forgave {extent}. " if allowance else ""


def _sparseness(trace: Trace, firefly: int) -> str:
    moving = trace.flight.moving
    return "" if moving is None else f", in {moving[firefly].sum()} of its {moving.shape[1]} variables"


def _help(trace: Trace) -> str:
    """What else was evaluated, and may lead this firefly next."""
    if trace.help is None:
        return ""
    deeds = ("the lanterns threw {} sparks", "{} repair steps were tried")
    counts = zip(deeds, map(len, trace.help), supplied(trace)[-2:], strict=True)
    return "".join(f" Then {deed.format(count)}; {entered} entered it." for deed, count, entered in counts if count)


def _rivalry(dominators: Array) -> str:
    if not len(dominators):
        return "Nobody dominated it."
    named = ", ".join(str(j + 1) for j in dominators[:_NAMED_DOMINATORS])
    more = len(dominators) - _NAMED_DOMINATORS
    return f"Dominated by no. {named}" + (f" and {more} more." if more > 0 else ".")


def _table(move: MoveTerms, landed: Array, problem: Problem) -> Json:
    """A row for each term: its factor, its length, and its part in the variables that moved most."""
    step = move.target - move.start
    shown = np.sort(np.argsort(-np.abs(step), kind="stable")[:_SHOWN_VARIABLES])

    def row(name: str, factor: str, length: Array | None, vector: Array) -> list[str]:
        size = "" if length is None else number(float(np.linalg.norm(length)))
        return [name, factor, size, *(number(value + 0.0, 4) for value in vector[shown].tolist())]

    def allowed(name: str, point: Array) -> list[str]:
        return [name, "", "", *(_value(problem._domain, d, float(point[d])) for d in shown.tolist())]

    def factor(term: str) -> str:
        symbols = [symbol for symbol in _COEFFICIENTS.get(term, ()) if symbol in move.values]
        return "".join(f"{symbol.partition('_')[0]} = {number(move.values[symbol], 2)}" for symbol in symbols)

    terms = [row("+ " + TERM_NAMES.get(name, name), factor(name), term, term) for name, term in move.terms.items()]
    rows = [allowed("from", move.start), *terms, row("= to", "", step, move.target)]
    rows += [allowed("allowed", landed)] * bool(problem._domain.step[shown].any())
    return {"header": ["", "factor", "length", *(problem.variable_names[d] for d in shown)], "rows": rows}


def _value(domain: Domain, d: int, position: float) -> str:
    """A listed value or a choice moves by its place in its list, which is given too."""
    if d in domain.lists or d in domain.choices:
        return f"{domain.position_shown(d, position)} (place {position:.0f})"
    return str(domain.position_shown(d, position)) if domain.step[d] else number(position, 4)


def _landing(trace: Trace, firefly: int, problem: Problem) -> str:
    flight, domain = trace.flight, problem._domain
    row = int(np.searchsorted(flight.flown, firefly))
    inside = np.clip(flight.target[firefly], *domain.box)
    clipped = np.count_nonzero(inside != flight.target[firefly])
    sentence = f"{clipped} variable{'s were' if clipped > 1 else ' was'} clipped to the bounds. " if clipped else ""
    if was_repeat(trace, problem)[row]:
        point = "The nearest allowed point" if len(domain.discrete) else "That point"
        sentence += f"{point} had been evaluated before, so it took a new one. "
    elif len(domain.discrete):
        sentence += "It took the nearest allowed point. "
    if not flight.kept[row]:
        return sentence + "The new position was worse, so the move was undone."
    return sentence + f"The new position {'entered' if trace.entered[row] else 'did not enter'} the archive."


def _mutation(trace: Trace, firefly: int, problem: Problem) -> str:
    mutation = trace.mutation
    if firefly not in mutation.tried:
        return "It had no mutant."
    row = int(np.searchsorted(mutation.tried, firefly))
    changed = np.flatnonzero(mutation.mutants.X[row] != trace.flight.swarm.X[firefly])
    what = f" (a new {problem.variable_names[changed[0]]})" if len(changed) == 1 else ""
    what = " (a differential step, our change)" if mutation.differential[row] else what
    fate = "dominated it and was kept" if mutation.kept[row] else "did not dominate it and was not kept"
    entered = trace.entered[len(trace.flight.flown) + row]
    return f"Its mutant{what} {fate}; it {'entered' if entered else 'did not enter'} the archive."
