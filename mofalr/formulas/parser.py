"""Turning a formula into a program, by precedence climbing. A mistake is reported with its place."""

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from mofalr import limits
from mofalr.errors import InputError, quoted, suggestion
from mofalr.formulas import hints
from mofalr.formulas.program import (
    ANY_NUMBER_OF_ARGUMENTS,
    CONSTANTS,
    FUNCTIONS,
    OPERATORS,
    Number,
    Operation,
    Program,
    Slot,
)
from mofalr.formulas.rounding import Rounded, applied, typed_error
from mofalr.formulas.tokens import Token, is_plain_name, name_key, tokens

DEEPEST = 100  # unfinished operations at any place; bounds the parser's recursion and the program's stack

_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_PREFIXES: dict[str, np.ufunc] = {"-": np.negative, "+": np.positive, "√": np.sqrt}
_COMPARISONS = ("<=", ">=", "==")


@dataclass
class Scope:
    """The names that a formula may use, by `name_key`."""

    known: dict[str, Number | Slot] = field(default_factory=dict)
    choices: dict[str, dict[str, Slot]] = field(default_factory=dict)  # the properties of each


def parse_formula(text: str, label: str, scope: Scope, *, keeps_numbers: bool = False) -> Program:
    """`label` names the formula in messages. With `keeps_numbers`, 1/2 does not become 0.5."""
    parser = _Parser(text, label, scope, keeps_numbers)
    program = parser.expression()
    parser.expect("end")
    return program


def parse_constraint(text: str, label: str, scope: Scope) -> list[tuple[Program, bool]]:
    """For each comparison, the difference of its sides, and whether that must be 0 and not just ≤ 0."""
    parser = _Parser(text, label, scope)
    sides, signs = [parser.expression()], []
    while parser.next.kind in _COMPARISONS:
        signs.append(parser.take())
        sides.append(parser.expression())
    if parser.next.kind in ("<", ">"):
        raise parser.mistake(parser.next, hints.STRICT)
    parser.expect("end")
    if not signs:
        raise parser.mistake(parser.next, "A constraint needs <=, >= or ==, as in stress <= 300.")
    programs = []
    for sign, (left, right) in zip(signs, pairwise(sides), strict=True):
        excess = parser.apply(sign, np.subtract, *((right, left) if sign.kind == ">=" else (left, right)))
        programs.append((excess, sign.kind == "=="))
    return programs


def mistake_at(text: str, label: str, place: int, message: str) -> InputError:
    start, end = max(place - 20, 0), place + 20
    excerpt = "…" * (start > 0) + f"{text[start:place]}▸{text[place:end]}" + "…" * (end < len(text))
    return InputError(f'{label}, at character {place + 1} ("{excerpt}"): {message}')


class _Parser:
    def __init__(self, text: str, label: str, scope: Scope, keeps_numbers: bool = False) -> None:
        if len(text) > limits.FORMULA_CHARACTERS:
            raise InputError(f"{label} has {len(text):,} characters; the limit is {limits.FORMULA_CHARACTERS:,}.")
        self.text, self.label, self.scope, self.keeps_numbers = text, label, scope, keeps_numbers
        self.rest = tokens(text)
        self.next = next(self.rest)
        self.depth = 0

    def take(self) -> Token:
        token, self.next = self.next, next(self.rest, self.next)
        return token

    def expression(self, weakest: int = 1) -> Program:
        """Operands joined by operators that bind at least as tightly as `weakest`."""
        self.depth += 1
        if self.depth > DEEPEST:
            raise self.mistake(
                self.next, f"This formula is nested more than {DEEPEST} levels deep. Define parts of it separately."
            )
        left = self.operand()
        while _BINDING.get(self.next.kind, 0) >= weakest:
            operator = self.take()
            # a^b^c is a^(b^c), while a-b-c is (a-b)-c.
            right = self.expression(_BINDING[operator.kind] + (operator.kind != "^"))
            left = self.apply(operator, OPERATORS[operator.kind], left, right)
        self.depth -= 1
        return left

    def operand(self) -> Program:
        token = self.take()
        if token.kind in _PREFIXES:
            return self.apply(token, _PREFIXES[token.kind], self.expression(_BINDING["^"]))  # -x^2 is -(x^2)
        if token.kind == "number":
            program: Program = [self.number(token, float(token.text))]
        elif token.kind == "name":
            program = self.call(token) if self.next.kind == "(" else [self.name(token)]
        elif token.kind == "(":
            program = self.expression()
            self.close(token)
        elif token.kind in ("end", "exponent", ")", ",", *_BINDING, *_COMPARISONS):
            raise self.mistake(token, "A number, a name or a bracket is missing here.")
        else:
            raise self.unexpected(token)
        if self.next.kind == "exponent":
            power = self.take()
            program = self.apply(power, np.power, program, [self.number(power, float(power.text))])
        return program

    def name(self, token: Token) -> Number | Slot:
        key = name_key(token.text)
        if self.next.kind == "[" and key.lower() not in FUNCTIONS:
            hint = hints.index_hint(key, self.scope.known)
            raise self.mistake(self.next, f"{hint} To group terms, use round brackets.")
        if key in self.scope.choices:
            return self.property_of(token)
        if key in self.scope.known:
            return self.scope.known[key]
        if key in CONSTANTS:
            return self.number(token, CONSTANTS[key])
        if self.next.kind == ".":
            if nearest := suggestion(key, self.scope.choices):
                raise self.mistake(token, f"Unknown choice {quoted(token.text)}.{nearest}")
            raise self.unexpected(self.next)
        if self.next.kind == ":":
            raise self.unexpected(self.next)
        if key.lower() in ("if", "for"):
            raise self.unexpected(token)
        if key.lower() in FUNCTIONS:
            raise self.mistake(token, f"{key} is a function: write {key}(…).")
        nearest = suggestion(key, [*CONSTANTS, *self.scope.known, *self.scope.choices])
        if longer := [name for name in self.scope.known if key in re.split(r"[\s,(\[]+", name)]:
            nearest = (
                f" The whole text {quoted(longer[0])} was read as one name. Give each line one short name, without a "
                "unit."
            )
        elif len(key) > 1 and all(letter in self.scope.known for letter in key):
            nearest = f" To multiply, write {' * '.join(key)}."
        raise self.mistake(token, f"Unknown name {quoted(token.text)}.{nearest}")

    def property_of(self, choice: Token) -> Slot:
        properties = self.scope.choices[name_key(choice.text)]
        if self.take().kind != "." or self.next.kind != "name":
            example = f"{choice.text}.{next(iter(properties))}"
            raise self.mistake(
                choice, f"{quoted(choice.text)} is a choice, not a number. Use one of its properties, as in {example}."
            )
        if (key := name_key((name := self.take()).text)) not in properties:
            known = ", ".join(properties)
            raise self.mistake(
                name, f"{quoted(choice.text)} has no property {quoted(name.text)}. Its properties are {known}."
            )
        return properties[key]

    def call(self, token: Token) -> Program:
        key = name_key(token.text)
        name = key.lower()
        if name not in FUNCTIONS:
            raise self.not_a_function(token)
        function, arguments = FUNCTIONS[name], self.arguments()
        if name in ANY_NUMBER_OF_ARGUMENTS and len(arguments) > 1:
            program = arguments[0]
            for argument in arguments[1:]:
                program = self.apply(token, function, program, argument)
            return program
        if len(arguments) != function.nin:
            wanted = "1 argument" if function.nin == 1 else "2 arguments"
            more = " or more" if name in ANY_NUMBER_OF_ARGUMENTS else ""
            hint = hints.ARGUMENTS.get(name, "")
            raise self.mistake(token, f"{name} takes {wanted}{more}, not {len(arguments)}. {hint}".strip())
        return self.apply(token, function, *arguments)

    def not_a_function(self, token: Token) -> InputError:
        key, bracket = name_key(token.text), self.take()
        is_index = self.next.text.isdigit() or self.next.text in (":", "i", "end")
        index = hints.index_hint(key, self.scope.known)
        if key.lower() == "pi" and self.next.kind == ")":
            return self.mistake(token, "Write pi in small letters and without brackets.")
        if key in self.scope.known or key in CONSTANTS:
            hint = f"{index} " if is_index and key in self.scope.known else ""
            return self.mistake(bracket, f"{quoted(token.text)} is not a function. {hint}To multiply, put * here.")
        if key.lower() in hints.FUNCTION_HINTS:
            hint = f" {hints.FUNCTION_HINTS[key.lower()]}"
        elif is_index and (len(key) == 1 or any(name.rstrip("_0123456789") == key for name in self.scope.known)):
            hint = f" {index}"
        else:
            hint = suggestion(key, FUNCTIONS) or f" The functions are {', '.join(FUNCTIONS)}."
        return self.mistake(token, f"Unknown function {quoted(token.text)}.{hint}")

    def arguments(self) -> list[Program]:
        bracket, arguments, doubtful = self.take(), [], None
        while True:
            first = self.next
            arguments.append(self.expression())
            if self.next.kind != ",":
                break
            comma = self.take()
            if self.text[first.place : comma.place + 2].lstrip("-").replace(",", "", 1).isdigit():
                doubtful = comma
        self.close(bracket)
        if doubtful and len(arguments) > 2:  # max(x, 0,5)
            raise self.mistake(doubtful, "Write a decimal with a point, or put a space after this comma.")
        return arguments

    def apply(self, token: Token, function: np.ufunc, *arguments: Program) -> Program:
        """Parts without variables are worked out now, so that 1/0 or 9^9^9^9 is a mistake with a place."""
        numbers = [Rounded(*part[0]) for part in arguments if len(part) == 1 and isinstance(part[0], Number)]
        if len(numbers) == len(arguments) and not self.keeps_numbers:
            with np.errstate(all="ignore"):
                return [self.number(token, *map(float, applied(function, numbers)))]
        return [*sum(arguments[1:], arguments[0]), Operation(function, len(arguments))]

    def number(self, token: Token, value: float, error: float | None = None) -> Number:
        if not math.isfinite(value):
            raise self.mistake(
                token, f"The value here is {'undefined' if math.isnan(value) else 'infinite or too large'}."
            )
        return Number(value, float(typed_error(value)) if error is None else error)

    def close(self, bracket: Token) -> None:
        if self.next.kind == "end":
            raise self.mistake(bracket, "This bracket is never closed.")
        self.expect(")")

    def expect(self, kind: str) -> None:
        if self.next.kind != kind:
            raise self.unexpected(self.next)
        self.take()

    def unexpected(self, token: Token) -> InputError:
        word = name_key(token.text)
        if token.kind == "name" and word.lower() in hints.WORDS and word not in self.scope.known:
            return self.mistake(token, hints.WORDS[word.lower()])
        if token.kind in ("number", "name", "(", "√"):
            is_unknown = token.kind == "name" and word not in {*self.scope.known, *self.scope.choices, *CONSTANTS}
            unit = " If it is a unit, leave it out." * (is_unknown and word.lower() not in FUNCTIONS)
            return self.mistake(
                token, f"An operator is missing before {quoted(token.text)}. To multiply, write *.{unit}"
            )
        return self.mistake(token, hints.SYMBOLS.get(token.kind, f"{quoted(token.text)} is not allowed here."))

    def mistake(self, token: Token, message: str) -> InputError:
        return mistake_at(self.text, self.label, token.place, message + self.backticks())

    def backticks(self) -> str:
        """A hint, if the formula spells out a name that cannot stand as it is."""
        text = name_key(self.text)
        properties = [name for choice in self.scope.choices.values() for name in choice]
        for name in (*self.scope.known, *self.scope.choices, *properties):
            if name in text and f"`{name}`" not in text and not is_plain_name(name):
                return f" Put a name with spaces or symbols between backticks: `{name}`."
        return ""
