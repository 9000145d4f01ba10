"""A problem as the editor holds it: a few boxes of text, with one `name = …` on each line."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from mofalr.errors import InputError, quoted
from mofalr.problems.definition import Definition

# A name in double quotes may hold anything. The = after it is not part of <=, >= or ==.
_LINE = re.compile(r'("(?:[^"\\]|\\.)*"|[^=＝]*[^=＝\s])\s*(?<![<>])[=＝](?!=)(.*)')


@dataclass(frozen=True)
class Draft:
    name: str = ""
    variables: str = ""
    define: str = ""
    minimize: str = ""
    maximize: str = ""
    constraints: str = ""

    @classmethod
    def of(cls, definition: Definition) -> "Draft":
        def box(rows: Iterable[tuple[str, str]]) -> str:
            return "\n".join(f"{_written(name)} = {value}" for name, value in rows)

        def plain(value: float) -> str:
            return repr(value).removesuffix(".0")

        return cls(
            definition.name,
            box((name, f"[{plain(lower)}, {plain(upper)}]") for name, lower, upper in definition.variables),
            box(definition.defines),
            box((o.name, o.formula) for o in definition.objectives if o.sense == "minimize"),
            box((o.name, o.formula) for o in definition.objectives if o.sense == "maximize"),
            box(definition.constraints),
        )

    def definition(self) -> Definition:
        objectives = [(name, "minimize", formula) for name, formula in _rows(self.minimize, "Minimise")]
        objectives += [(name, "maximize", formula) for name, formula in _rows(self.maximize, "Maximise")]
        return Definition.from_rows(
            self.name,
            variables=[(name, *_bounds(name, value)) for name, value in _rows(self.variables, "Variables")],
            objectives=objectives,
            defines=list(_rows(self.define, "Helper values")),
            constraints=list(_rows(self.constraints, "Constraints", needs_name=False)),
        )


def _written(name: str) -> str:
    return json.dumps(name, ensure_ascii=False) if re.search(r'[=＝"]|^#', name) else name


def _rows(box: str, label: str, needs_name: bool = True) -> Iterator[tuple[str, str]]:
    for number, line in enumerate(map(str.strip, box.splitlines()), 1):
        if not line or line.startswith("#"):
            continue
        if match := _LINE.fullmatch(line):
            yield _unquoted(match[1]), _unquoted(match[2].strip())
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
        raise InputError(f"Variable {quoted(name)} needs two bounds, as in [0, 2.5], not {quoted(text)}.")
    return ends
