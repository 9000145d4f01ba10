"""A problem as the editor holds it: a few boxes of text, with one `name = …` on each line."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from mofalr.errors import InputError, quoted
from mofalr.files.typed_table import key_parts, typed_table
from mofalr.problems.definition import Definition
from mofalr.problems.definition_toml import toml_value

# A name in double quotes may hold anything. The = after it is not part of <=, >= or ==.
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_LINE = re.compile(
    rf"((?:{_QUOTED}|[\w -]+)(?:\.{_QUOTED})|{_QUOTED}(?:\.[\w -]*\w)?|[^=＝]*[^=＝\s])\s*(?<![<>])[=＝](?![=＝])(.*)"
)


@dataclass(frozen=True)
class Draft:
    name: str = ""
    variables: str = ""
    define: str = ""
    minimize: str = ""
    maximize: str = ""
    constraints: str = ""
    tolerance: str = ""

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
        )

    def definition(self) -> Definition:
        objectives = [(name, "minimize", formula) for name, formula in _rows(self.minimize, "Minimise")]
        objectives += [(name, "maximize", formula) for name, formula in _rows(self.maximize, "Maximise")]
        return Definition.from_rows(
            self.name,
            variables=_variables(self.variables),
            objectives=objectives,
            defines=_rows(self.define, "Helper values"),
            constraints=_rows(self.constraints, "Constraints", needs_name=False),
            tolerance=self.tolerance,
        )


def _written(name: str) -> str:
    return json.dumps(name, ensure_ascii=False) if re.search(r'[=＝"]|^#', name) else name


def _written_part(name: str) -> str:
    return name if re.fullmatch(r"\w[\w -]*", name) else json.dumps(name, ensure_ascii=False)


def _variables(box: str) -> list[tuple[str, Any]]:
    """A choice may have a line for each option, as in material.steel = { density = 7.85 }."""
    variables: list[tuple[str, Any]] = []
    choices: dict[str, dict[str, Any]] = {}
    for key, text in _lines(box, "Variables"):
        if not text.startswith(("{", "｛")):
            variables.append((_unquoted(key), _bounds(_unquoted(key), _unquoted(text))))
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
    for number, line in enumerate(map(str.strip, box.splitlines()), 1):
        if not line or line.startswith("#"):
            continue
        if match := _LINE.fullmatch(line):
            yield match[1], match[2].strip()
        elif needs_name:
            raise InputError(f"{label}, line {number}: write a name, then =, then its value, not {quoted(line)}.")
        else:
            yield "", line


def _unquoted(text: str) -> str:
    try:
        return json.loads(text) if text.startswith('"') else text
    except ValueError:
        return text


def _bounds(name: str, text: str) -> list[str]:
    plain = text.translate(str.maketrans("，［］（）", ",[]()"))
    inner = plain[1:-1] if plain[:1] + plain[-1:] in ("[]", "()") else plain
    if len(ends := inner.split(",")) != 2:
        hint = " For a list of allowed numbers, write { values = [1, 2, 5] }." * (len(ends) > 2)
        raise InputError(f"Variable {quoted(name)} needs two bounds, as in [0, 2.5], not {quoted(text)}.{hint}")
    return ends
