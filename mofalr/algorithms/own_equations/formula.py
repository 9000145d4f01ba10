"""Reading a user's formula for one of the equations. It is never run as Python."""

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from mofalr import limits
from mofalr.algorithms.own_equations.symbols import EQUATIONS, SYMBOLS, symbols_of, why_not
from mofalr.errors import InputError, quoted
from mofalr.formulas.latex import latex_of
from mofalr.formulas.parser import Scope, mistake_at, parse_formula
from mofalr.formulas.program import Operation, Program, Slot, run
from mofalr.formulas.tokens import name_key, tokens
from mofalr.pareto import Array

Values = Mapping[str, Any]  # of the symbols, by name

_NAMES = list(SYMBOLS)
_SPELLINGS = {spelling: name for name, symbol in SYMBOLS.items() for spelling in (name, *symbol.also)}


@dataclass(frozen=True)
class Term:
    text: str  # no two terms of a move have the same
    value: Callable[[Values], Array]


@dataclass(frozen=True)
class Equation:
    value: Callable[[Values], Array]
    steps: tuple[Term, ...]  # for a move: they add up to its value minus x
    uses: frozenset[str]


def read_formula(name: str, raw: object) -> str:
    """The checked text of the setting `name`. Empty stands for the built-in equation."""
    if callable(raw):
        raise InputError(f'{name} takes a formula. For a function, write variant("mofa-lr", "mine", {name}=function).')
    if not isinstance(raw, str):
        raise InputError(f"{name} must be a formula in quotes, not {quoted(raw)}.")
    if text := " ".join(raw.split()):
        equation_of(name, text)
    return text


@lru_cache(maxsize=256)
def equation_of(name: str, text: str) -> Equation:
    label = f"Eq. {EQUATIONS[name].number}"
    if len(text) > limits.EQUATION_CHARACTERS:
        raise InputError(
            f"{label} has {len(text):,} characters, but the limit is {limits.EQUATION_CHARACTERS}. Shorten the formula."
        )
    _check_symbols(name, text, label)
    whole, terms = parse_formula(text, label, _scope(name)), list(_terms_of(text))
    # Each term, and each part that waits for another, is an array as large as the swarm.
    waiting = max(accumulate(1 - step.arity if isinstance(step, Operation) else 1 for step in whole))
    if len(terms) > limits.EQUATION_PARTS:
        raise InputError(f"{label} has {len(terms)} terms, but the limit is {limits.EQUATION_PARTS}. Use fewer terms.")
    if waiting > limits.EQUATION_PARTS:
        raise InputError(
            f"{label} is nested too deeply. Use fewer brackets inside other brackets. At most {limits.EQUATION_PARTS} "
            "values may wait for the rest of the formula at one time."
        )
    if "x" in terms:
        terms.remove("x")
    else:
        terms.append("-x")
    steps = [
        Term(term + " " * terms[:k].count(term), _computation(parse_formula(term, label, _scope(name))))
        for k, term in enumerate((terms or ["0"]) * _is_move(name))
    ]
    return Equation(_computation(whole), tuple(steps), _uses(whole))


def typeset(name: str, text: str) -> str:
    """In LaTeX. It is made from the parsed formula, so none of the user's own text gets into it."""
    program = parse_formula(text, name, _scope(name), keeps_numbers=True)
    return f"{EQUATIONS[name].result} = {latex_of(program, [symbol.latex for symbol in SYMBOLS.values()])}"


def _is_move(name: str) -> bool:
    return name in ("eq9", "eq11")


def _scope(name: str) -> Scope:
    allowed = symbols_of(name)
    return Scope({spelling: Slot(_NAMES.index(symbol)) for spelling, symbol in _SPELLINGS.items() if symbol in allowed})


def _check_symbols(name: str, text: str, label: str) -> None:
    found = list(tokens(text))
    for k, token in enumerate(found):
        symbol = _SPELLINGS.get(name_key(token.text)) if token.kind == "name" else None
        if symbol and (reason := why_not(symbol, name)):
            raise mistake_at(text, label, token.place, reason)
        if symbol == "x" and [each.kind for each in found[k + 1 : k + 3]] in (["*", "-"], ["*", "+"], ["*", ")"]):
            advice = "For the opposite point x*, write x_star. To multiply by a negative value, put it in brackets."
            raise mistake_at(text, label, token.place, advice)
    if len(found) > 1 and (sign := next((token for token in found if token.kind == "="), None)):
        raise mistake_at(text, label, sign.place, "Write only the part to the right of the equals sign.")


def _terms_of(text: str) -> Iterator[str]:
    """The parts between the plus and minus signs that are outside all brackets. A minus sign stays with its part."""
    cuts, depth = [0], 0
    for before, token in pairwise(tokens(text)):
        depth += (before.kind == "(") - (before.kind == ")")
        if not depth and token.kind in ("+", "-") and before.kind in ("name", "number", "exponent", ")"):
            cuts.append(token.place)
    for start, end in pairwise([*cuts, len(text)]):
        first, term = next(tokens(text[start:end])), text[start:end].strip()
        yield term[1:].strip() if first.kind == "+" else term


def _uses(program: Program) -> frozenset[str]:
    return frozenset(_NAMES[step.position] for step in program if isinstance(step, Slot))


def _computation(program: Program) -> Callable[[Values], Array]:
    steady = [Operation(_remainder, 2) if step == Operation(np.mod, 2) else step for step in program]
    return partial(_computed, steady, [(k, name) for k, name in enumerate(_NAMES) if name in _uses(program)])


def _computed(program: Program, uses: list[tuple[int, str]], values: Values) -> Any:
    slots: list[Any] = [None] * len(_NAMES)
    for k, name in uses:
        slots[k] = values[name]
    return run(program, slots, operator.call)


def _remainder(a: Array, b: Array) -> Array:
    """NumPy's own can take a thousand times as long when a is far larger than b."""
    return a - b * np.floor(np.divide(a, b))
