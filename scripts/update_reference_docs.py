"""Rewrite the tables of settings in docs/settings.md from the parameters' declarations.

python -m scripts.update_reference_docs
"""

from pathlib import Path

from mofalr.algorithms import ALGORITHMS
from mofalr.files.writers.whole_file import write_file
from mofalr.parameters import EVALUATIONS, SEED, Parameter, Sizes, declared
from mofalr.ui.state.links import as_text

PAGE = Path(__file__).parents[1] / "docs" / "settings.md"
MARK = "<!-- Written by scripts/update_reference_docs.py from here on. -->"
_PRESETS = ("mofa-lr", "mofa-lr-literal", "mofa-lr-plus")


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def _row(parameter: Parameter, *defaults: object) -> list[str]:
    return [f"`{parameter.name}`", *map(as_text, defaults), parameter.allowed, f"{parameter.title}. {parameter.help}"]


def tables() -> str:
    common = {"evaluations": EVALUATIONS, "seed": SEED, **declared(Sizes)}
    own = {name: [p for p in entry.parameters.values() if p.name not in common] for name, entry in ALGORITHMS.items()}
    presets = [_row(p, *(getattr(ALGORITHMS[name].defaults, p.name) for name in _PRESETS)) for p in own["mofa-lr"]]
    rivals = [
        [f"`{name}`", *_row(p, getattr(ALGORITHMS[name].defaults, p.name))]
        for name, parameters in own.items()
        for p in parameters
        if name not in _PRESETS
    ]
    sections = {
        "Every algorithm": _table(
            ["name", "default", "allowed", "meaning"], [_row(p, p.default) for p in common.values()]
        ),
        "MOFA-LR": _table(["name", *(f"`{name}`" for name in _PRESETS), "allowed", "meaning"], presets),
        "The other algorithms": _table(["algorithm", "name", "default", "allowed", "meaning"], rivals),
    }
    return "".join(f"\n\n## {title}\n\n{table}" for title, table in sections.items()) + "\n"


if __name__ == "__main__":
    write_file(PAGE, (PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + tables()).encode())
