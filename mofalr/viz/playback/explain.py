"""Why one firefly moved as it did, read from the optimizer's own record of the generation."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from mofalr.algorithms.mofa_lr.equations import Move
from mofalr.algorithms.mofa_lr.search import Trace
from mofalr.algorithms.mofa_lr_plus.leniency import UNLIMITED, forgiven
from mofalr.algorithms.mofa_lr_plus.search import changes_in
from mofalr.algorithms.own_equations.moves import KINDS as OWN_KINDS
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.problems.domain import Domain
from mofalr.run import Step
from mofalr.spec import Method
from mofalr.viz.formatting import counted, number
from mofalr.viz.playback.chunks import encode
from mofalr.viz.playback.frames import framed, supplied, was_repeat
from mofalr.viz.theme import ROLES, Json

_TERM_NAMES = {"dominator": "to dominator", "leader": "to leader", "opposite": "to opposite", "random": "random step"}
_RANDOM_STEPS = {"levy": "Lévy step", "uniform": "uniform step"}  # by the kind of move
_COEFFICIENTS = {"dominator": ("β_j",), "leader": ("β_best", "ω₄"), "opposite": ("ω₂",)}
_PLAIN = str.maketrans({"ω": "w", "β": "beta"})
_SHOWN_VARIABLES = 3
_DIGITS, _MORE_DIGITS = 4, 5
_NAMED_DOMINATORS = 4


@dataclass(frozen=True)
class MoveTerms:
    """One firefly's move: start + the sum of the terms = target, which is then clipped to the bounds."""

    kind: str
    equation: int
    start: Array
    terms: dict[str, Array]  # only those that the settings leave on
    values: dict[str, float]
    target: Array


def move_name(kind: str) -> str:
    """For the middle of a sentence."""
    if kind in OWN_KINDS.values():
        return "move by your own equation"
    label = ROLES[kind].label
    return label if kind == "levy" else label.lower()


def term_name(kind: str, term: str) -> str:
    usual = _TERM_NAMES.get(term, term)
    return _RANDOM_STEPS.get(kind, usual) if term == "random" else usual


def terms_of(move: Move, row: int) -> dict[str, Array]:
    """One firefly's terms, without those that are switched off."""
    return {name: term[row] for name, term in move.terms.items() if name not in move.switched_off}


def move_terms(trace: Trace, firefly: int) -> MoveTerms:
    flight, changes = trace.flight, changes_in(trace)
    move, is_made = next((move, is_made) for move, is_made in trace.moves.by_mode() if is_made[firefly])
    row = int(np.count_nonzero(is_made[:firefly]))
    moving = True if changes.moving is None else changes.moving[firefly]
    terms = {name: term * moving for name, term in terms_of(move, row).items()}
    if trace.ranking.dominator[firefly] == firefly:
        terms.pop("dominator", None)
    values = {symbol: float(value[row, 0]) for symbol, value in move.values.items() if symbol not in ("x*", "ε", "L")}
    equation = 9 if trace.moves.by_opposition[firefly] else 11
    return MoveTerms(move.kind, equation, trace.start.X[firefly], terms, values, flight.target[firefly])


def explanation_chunks(problem: Problem, method: Method, firefly: int, steps: Iterable[Step]) -> Iterator[bytes]:
    for step, is_frame in framed(problem, method, steps):
        if is_frame:
            yield encode(explanation(step.generation.trace, firefly, problem))


def explanation(trace: Trace | None, firefly: int, problem: Problem) -> Json:
    """Sentences before and after a table of terms, and the points to mark in the plot."""
    if trace is None:
        return {"before": "This is where the firefly starts. Step forward to see its first move.", "marks": {}}
    changes = changes_in(trace)
    judged = forgiven(trace.start, changes.allowance)
    dominators = np.flatnonzero(judged.dominate(judged[firefly : firefly + 1]))
    move, x_j = move_terms(trace, firefly), trace.ranking.dominator[firefly]
    has_flown = firefly in trace.flight.flown
    marks = {"start": trace.start[[firefly]], "landing": trace.flight.swarm[[firefly]]}
    if has_flown:
        marks["leader"] = trace.ranking.leaders[[firefly]]
    has_dominator = x_j != firefly and any(term == "dominator" or "x_j" in term for term in move.terms)
    if has_flown and has_dominator:
        marks["dominator"] = trace.start[[x_j]]
    told: Json = {"marks": {"F": {role: (mark.F[0] * problem.signs).tolist() for role, mark in marks.items()}}}
    if problem.n_variables == 2:
        told["marks"]["X"] = {role: mark.X[0].tolist() for role, mark in marks.items()}
        if has_flown:  # one arrow for each term, each from the tip of the one before
            corners = np.cumsum([move.start, *move.terms.values()], axis=0)
            told["marks"]["X"]["terms"] = np.clip(corners, -1e38, 1e38).ravel().tolist()
    restart = "This firefly restarted from an archive member. " if firefly in changes.restarted else ""
    before = _leniency(changes.allowance) + restart + _rivalry(dominators, x_j)
    partner = trace.ranking.partner
    if not has_flown:
        why = "it was the partner j of all the others" if firefly == partner else "the budget had run out"
        return told | {
            "before": f"{before} It did not move, because {why}.",
            "after": _mutation(trace, firefly, problem),
        }
    if partner is not None and len(dominators):
        before += f" With the setting All pairs, it was compared only with no. {partner + 1} this time."
    towards = f" One of its steps went towards no. {x_j + 1}." * bool(has_dominator)
    how = f"the {move_name(move.kind)} (eq. {move.equation}){_sparseness(trace, firefly)}"
    return told | {
        "before": f"{before} It made {how}.{towards}",
        **_table(move, trace.flight.landed.X[np.searchsorted(trace.flight.flown, firefly)], problem),
        "after": f"{_landing(trace, firefly, problem)} {_mutation(trace, firefly, problem)}{_extra_points(trace)}",
    }


def _leniency(allowance: float) -> str:
    extent = (
        "every constraint violation"
        if allowance == UNLIMITED
        else f"constraint violations up to {number(allowance, 2)}"
    )
    return f"This generation forgave {extent}. " if allowance else ""


def _sparseness(trace: Trace, firefly: int) -> str:
    moving = changes_in(trace).moving
    return "" if moving is None else f", in {moving[firefly].sum()} of its {moving.shape[1]} variables"


def _extra_points(trace: Trace) -> str:
    """What else was evaluated, and may lead this firefly next."""
    deeds = {"spark": "the CMA-ES searches drew {} samples", "repaired": "{} repair steps were tried"}
    entered = supplied(trace)
    return "".join(
        f" Then {deed.format(len(points))}, and {entered[role]} of them entered the archive."
        for (role, deed), points in zip(deeds.items(), changes_in(trace).extra, strict=False)
        if len(points)
    )


def _rivalry(dominators: Array, x_j: int) -> str:
    if not len(dominators):
        return "No other firefly dominated this one."
    first = sorted(dominators, key=lambda j: j != x_j)[:_NAMED_DOMINATORS]  # the next sentence speaks of x_j
    named = ", ".join(str(j + 1) for j in sorted(first))
    more = len(dominators) - _NAMED_DOMINATORS
    return f"This firefly was dominated by no. {named}" + (f" and {more} more." if more > 0 else ".")


def _table(move: MoveTerms, landed: Array, problem: Problem) -> Json:
    """A row for each term: its factor, its length, and its part in the variables that moved most."""
    domain, shown = problem.details.domain, _shown_variables(move, landed)

    def length(vector: Array) -> str:
        return number(math.hypot(*vector))

    def factor(term: str) -> str:
        if move.kind in OWN_KINDS.values():
            used = [symbol for symbol in move.values if symbol in re.findall(r"\w+", term.translate(_PLAIN))]
            return ", ".join(f"{symbol} = {number(move.values[symbol], 2)}" for symbol in used)
        symbols = [symbol for symbol in _COEFFICIENTS.get(term, ()) if symbol in move.values]
        return "".join(f"{symbol.partition('_')[0]} = {number(move.values[symbol], 2)}" for symbol in symbols)

    def allowed(point: Array) -> list[str]:
        return [_value(domain, d, float(point[d]), _digits(move, d)) for d in shown]

    rows = [["start", "", "", *allowed(move.start)]]
    for name, term in move.terms.items():
        parts = (number(float(term[d]) + 0.0, _DIGITS) for d in shown)
        label = f"− {name[1:].strip()}" if name.startswith(("-", "−")) else f"+ {term_name(move.kind, name)}"
        rows.append([label, factor(name), length(term), *parts])
    kinds = {d: "log₁₀ " if d in domain.logs else "place " * _is_listed(domain, d) for d in shown}
    ends = (kinds[d] + number(float(move.target[d]) + 0.0, _digits(move, d)) for d in shown)
    rows.append(["= end", "", length(move.target - move.start), *ends])
    if (landed != move.target).any() or domain.step[shown].any() or domain.logs.keys() & shown:
        rows.append(["landed at", "", length(landed - move.start), *allowed(landed)])
    return {"header": ["", "factor", "length", *(problem.variable_names[d] for d in shown)], "rows": rows}


def _shown_variables(move: MoveTerms, landed: Array) -> list[int]:
    """Those that moved most, and always the one that landed farthest from its target."""
    weight, missed = np.abs(move.target - move.start), np.abs(landed - move.target)
    if missed.any():
        weight[missed.argmax()] = np.inf
    return sorted(np.argsort(-weight, kind="stable")[:_SHOWN_VARIABLES].tolist())


def _digits(move: MoveTerms, d: int) -> int:
    """For a position: enough that a small step from a large value can be seen."""
    step, position = abs(move.target[d] - move.start[d]), abs(move.start[d])
    return _DIGITS + (min(_MORE_DIGITS, int(math.log10(position) - math.log10(step))) if 0 < step < position else 0)


def _is_listed(domain: Domain, d: int) -> bool:
    """A listed value or a choice moves by its place in its list."""
    return d in domain.lists or d in domain.choices


def _value(domain: Domain, d: int, position: float, digits: int) -> str:
    if d in domain.logs:
        return f"{number(domain.position_shown(d, position), digits)} (log₁₀ {number(position + 0.0, digits)})"
    if _is_listed(domain, d):
        return f"{domain.position_shown(d, position)} (place {position:.0f})"
    return str(domain.position_shown(d, position)) if domain.step[d] else number(position + 0.0, digits)


def _landing(trace: Trace, firefly: int, problem: Problem) -> str:
    flight, domain = trace.flight, problem.details.domain
    row = int(np.searchsorted(flight.flown, firefly))
    inside = np.clip(flight.target[firefly], *domain.box)
    clipped = np.count_nonzero(inside != flight.target[firefly])
    sentence = f"{counted(int(clipped), 'variable')} stopped at a bound. " if clipped else ""
    if was_repeat(trace, problem)[row]:
        point = "The nearest allowed point" if len(domain.discrete) else "That point"
        sentence += f"{point} had been evaluated before, so the firefly took a new point. "
    elif len(domain.discrete):
        sentence += "The firefly took the nearest allowed point. "
    if firefly in changes_in(trace).undone:
        return sentence + "The new position was worse, so the move was undone."
    return sentence + f"The new position {'entered' if trace.entered[row] else 'did not enter'} the archive."


def _mutation(trace: Trace, firefly: int, problem: Problem) -> str:
    mutation = trace.mutation
    if firefly not in mutation.tried:
        return "The firefly was not mutated."
    row = int(np.searchsorted(mutation.tried, firefly))
    changed = np.flatnonzero(mutation.mutants.X[row] != trace.flight.swarm.X[firefly])
    what = f" (with a new {problem.variable_names[changed[0]]})" if len(changed) == 1 else ""
    what = (
        " (made by a differential step, which is not in the paper)"
        if firefly in changes_in(trace).differential
        else what
    )
    fate = "dominated it, and was kept" if mutation.kept[row] else "did not dominate it, and was not kept"
    entered = trace.entered[len(trace.flight.flown) + row]
    return f"The firefly's mutant{what} {fate}. The mutant {'entered' if entered else 'did not enter'} the archive."
