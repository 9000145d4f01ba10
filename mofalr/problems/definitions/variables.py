"""A variable of a problem file: a range, steps along one, a list of numbers, or a choice among named options."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from mofalr.errors import InputError, quoted, suggestion
from mofalr.formulas.program import CONSTANTS
from mofalr.formulas.tokens import is_plain_name, name_key
from mofalr.problems.definitions.cells import LONGEST_NAME, as_number, as_text, check_distinct

MOST_NUMBERS = 5_000  # in one list or choice
_KEYS = ("range", "step", "values", "log")
_FORMS = "[10, 50], { range = [12, 60], step = 1 }, { values = [1, 2.5] } or { steel = { density = 7.85 }, … }"


@dataclass(frozen=True)
class Variable:
    name: str
    lower: float
    upper: float
    step: float = 0
    options: tuple[float, ...] | tuple[str, ...] = ()  # ascending numbers, or names
    properties: tuple[tuple[str, tuple[float, ...]], ...] = ()  # of a choice: each has a value for each option
    log: bool = False

    @property
    def is_continuous(self) -> bool:
        return not (self.step or self.options)

    @property
    def entries(self) -> list[tuple[tuple[str, ...], Any]]:
        """Its lines in a problem file: the parts of a dotted key, and a value."""
        if self.properties:
            return [
                ((self.name, str(option)), {name: values[k] for name, values in self.properties})
                for k, option in enumerate(self.options)
            ]
        bounds = [self.lower, self.upper]
        if self.log:
            return [((self.name,), {"range": bounds, "log": True})]
        stepped = {"range": bounds, "step": self.step} if self.step else bounds
        return [((self.name,), {"values": list(self.options)} if self.options else stepped)]


def variable_from(name: str, given: Any) -> Variable:
    """`given` is what follows the = in a problem file. Its numbers may be formulas."""
    if not isinstance(given, Mapping):
        return Variable(name, *_bounds(name, given))
    if not given:
        raise InputError(f"Variable {quoted(name)} is empty. Write it as {_FORMS}.")
    logs = [key for key, part in given.items() if key.strip().lower() == "log" and not isinstance(part, Mapping)]
    if len(logs) == 1:
        return _with_log(name, {key: part for key, part in given.items() if key not in logs}, given[logs[0]])
    if any(isinstance(part, Mapping) for part in given.values()):
        return _choice(name, given)
    parts = {key.strip().lower(): value for key, value in given.items()}
    if len(parts) == len(given) and set(parts) == {"values"}:
        return _listed(name, parts["values"])
    if len(parts) == len(given) and set(parts) in ({"range"}, {"range", "step"}):
        step = as_number(parts["step"], f"The step of {name}") if "step" in parts else 0
        if "step" in parts and step <= 0:
            raise InputError(
                f"The step of {name} must be above 0, not {step:g}. To allow any value in the range, leave the step "
                "out."
            )
        return Variable(name, *_bounds(name, parts["range"]), step)
    hint = "".join(suggestion(key, _KEYS) for key in parts if key not in _KEYS)
    raise InputError(
        f"Variable {quoted(name)} cannot be read from {quoted(', '.join(given))}.{hint} Write it as {_FORMS}."
    )


def _with_log(name: str, rest: Mapping[str, Any], log: Any) -> Variable:
    if (word := str(log).strip().lower()) not in ("true", "false"):
        raise InputError(f"For {name}, log must be true or false, not {quoted(log)}.")
    variable = variable_from(name, rest) if rest else None
    if variable is None or (word == "true" and variable.options):
        raise InputError(
            f"A log scale is for a range, as in {name} = {{ range = [1e-6, 1], log = true }}. A list or a choice does "
            "not need a log scale, because all its entries are searched equally."
        )
    return replace(variable, log=word == "true")


def _bounds(name: str, pair: Any) -> tuple[float, float]:
    entries = list(pair) if isinstance(pair, list | tuple) else [pair]
    words = [word for entry in entries if isinstance(entry, str) and (word := entry.strip("\"'“”‘’ "))]
    if any(word.lower().lstrip("+-") in ("inf", "infinity", "∞") for word in words):
        raise InputError(f"The bounds of {name} must be finite. Write the widest range that makes sense.")
    names = [word for word in words if all(map(is_plain_name, word.split())) and word not in CONSTANTS]
    if names and len(names) == len(entries):
        raise InputError(
            f"Variable {quoted(name)} has names where its bounds should be numbers. For a choice among names, write "
            f"one line for each option. Give each option the numbers that your formulas need, as in {name}.{names[0]} "
            "= { density = 7.85 }."
        )
    if names:
        raise InputError(
            f"A bound of {name} must be a number, not the name {quoted(names[0])}. "
            "To limit one variable by another, write a constraint."
        )
    if len(entries) != 2:
        hint = (
            "For a list of allowed numbers, write { values = [1, 2, 5] }. For steps, write { range = [0, 5], step = 1 "
            "}."
            if len(entries) > 2
            else "Put a comma between them, as in [0, 2.5]. To fix a variable, give it equal bounds."
        )
        typed = quoted(", ".join(map(str, entries)))
        raise InputError(f"Variable {quoted(name)} needs two bounds, [lower, upper], not {typed}. {hint}")
    return as_number(pair[0], f"The lower bound of {name}"), as_number(pair[1], f"The upper bound of {name}")


def _listed(name: str, given: Any) -> Variable:
    if not isinstance(given, list) or not given:
        raise InputError(f"The values of {name} must be a list of one number or more, not {quoted(given)}.")
    _check_count(name, len(given))
    try:
        values = sorted({as_number(value, f"Value {k} of {name}") for k, value in enumerate(given, 1)})
    except InputError as error:
        raise InputError(
            f"{error} For a choice among names, write one line for each option, as in {name}.steel = {{ density = "
            "7.85 }."
        ) from None
    return Variable(name, values[0], values[-1], options=tuple(values))


def _choice(name: str, given: Mapping[str, Any]) -> Variable:
    options = tuple(as_text(option, f"The name of an option of {name}", LONGEST_NAME) for option in given)
    check_distinct(options, f"options of {name}")
    spelt: dict[str, str] = {}  # each property, as it was first written
    tables = []
    for option, table in zip(options, given.values(), strict=True):
        if not isinstance(table, Mapping) or not table:
            raise InputError(f"Option {quoted(option)} of {name} needs its properties, as in {{ density = 7.85 }}.")
        keys = [as_text(key, f"The name of a property of {name}", LONGEST_NAME) for key in table]
        check_distinct(keys, f"properties of {name}")
        spelt = {name_key(key): key for key in keys} | spelt
        tables.append(dict(zip(map(name_key, keys), table.values(), strict=True)))
    _check_count(name, len(options) * len(spelt))

    def value(option: str, table: Mapping[str, Any], key: str) -> float:
        if key not in table:
            raise InputError(
                f"Option {quoted(option)} of {name} lacks {quoted(spelt[key])}, which another option has. Give all "
                "options the same properties."
            )
        return as_number(table[key], f"The {spelt[key]} of {option} in {name}")

    columns = [(spelt[key], tuple(value(*each, key) for each in zip(options, tables, strict=True))) for key in spelt]
    return Variable(name, 0, len(options) - 1, options=options, properties=tuple(columns))


def _check_count(name: str, numbers: int) -> None:
    if numbers > MOST_NUMBERS:
        raise InputError(f"Variable {quoted(name)} holds {numbers:,} numbers; the limit is {MOST_NUMBERS:,}.")
