"""A problem as the editor holds it: a few boxes of text, with one `name = …` on each line."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from mofalr.errors import InputError, quoted
from mofalr.files.typed_table import key_parts, typed_table
from mofalr.problems.definitions.definition import Definition
from mofalr.problems.definitions.definition_toml import toml_value
from mofalr.problems.definitions.typed_lines import name_and_value, typed_list, typed_names, without_comment


@dataclass(frozen=True)
class Draft:
    name: str = ""
    variables: str = ""
    define: str = ""
    minimize: str = ""
    maximize: str = ""
    constraints: str = ""
    tolerance: str = ""
    first_sense: str = "minimize"  # as in the file that it came from, so that the objectives keep their order
    measured: str = ""

    @classmethod
    def of(cls, definition: Definition) -> "Draft":
        def box(rows: Iterable[tuple[str, str]]) -> str:
            return "\n".join(f"{_written(name)} = {value}" for name, value in rows)

        def variable(key: tuple[str, ...], value: Any) -> str:
            name = ".".join(map(_written_part, key)) if isinstance(value, dict) else _written(key[0])
            return f"{name} = {toml_value(value, _written_part)}"

        return cls(
            definition.name,
            "\n".join(variable(*entry) for each in definition.variables for entry in each.entries),
            box(definition.defines),
            box((o.name, o.formula) for o in definition.objectives if o.sense == "minimize"),
            box((o.name, o.formula) for o in definition.objectives if o.sense == "maximize"),
            box(definition.constraints),
            "" if definition.tolerance is None else toml_value(definition.tolerance),
            definition.objectives[0].sense if definition.objectives[-1].sense == "minimize" else "minimize",
            ", ".join(map(_written_part, definition.measured)),
        )

    def definition(self) -> Definition:
        minimized = [(name, "minimize", formula) for name, formula in _rows(self.minimize, "Minimise")]
        maximized = [(name, "maximize", formula) for name, formula in _rows(self.maximize, "Maximise")]
        return Definition.from_rows(
            self.name,
            variables=_variables(self.variables),
            objectives=maximized + minimized if self.first_sense == "maximize" else minimized + maximized,
            defines=_rows(self.define, "Helper values"),
            constraints=_rows(self.constraints, "Constraints", needs_name=False),
            tolerance=self.tolerance,
            measured=[name for line in self.measured.splitlines() for name in typed_names(without_comment(line))],
        )


def _written(name: str) -> str:
    return json.dumps(name, ensure_ascii=False) if re.search(r'[=＝"#＃]|[<>!:]$', name) else name


def _written_part(name: str) -> str:
    return name if re.fullmatch(r"\w[\w -]*", name) else json.dumps(name, ensure_ascii=False)


def _variables(box: str) -> list[tuple[str, Any]]:
    """A choice may have a line for each option, as in material.steel = { density = 7.85 }."""
    variables: list[tuple[str, Any]] = []
    choices: dict[str, dict[str, Any]] = {}
    for key, text in _lines(box, "Variables"):
        if not text.startswith(("{", "｛")):
            variables.append((_unquoted(key), typed_list(_unquoted(text), _unquoted(key))))
            continue
        name, *option = key_parts(key)
        if not option:
            variables.append((name, typed_table(text, name)))
            continue
        if name not in choices:
            variables.append((name, choices.setdefault(name, {})))
        if ".".join(option) in choices[name]:
            raise InputError(f"Two options of {name} are named {quoted('.'.join(option))}.")
        choices[name][".".join(option)] = typed_table(text, name)
    return variables


def _rows(box: str, label: str, needs_name: bool = True) -> list[tuple[str, str]]:
    return [(_unquoted(name), _unquoted(value)) for name, value in _lines(box, label, needs_name)]


def _lines(box: str, label: str, needs_name: bool = True) -> Iterator[tuple[str, str]]:
    for number, line in enumerate(map(without_comment, box.splitlines()), 1):
        if not line:
            continue
        if entry := name_and_value(line, is_constraint=not needs_name):
            yield entry
        elif needs_name:
            example = "x = [0, 5]" if label == "Variables" else "area = x * y"
            raise InputError(
                f"{label}, line {number}: {quoted(line)} cannot be read. Write a name, then =, then its value, as in "
                f"{example}."
            )
        else:
            yield "", line


def _unquoted(text: str) -> str:
    try:
        return json.loads(text) if text.startswith('"') else text
    except ValueError:
        return text
