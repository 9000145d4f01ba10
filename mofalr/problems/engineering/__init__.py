"""Three design problems. Each is a problem file in this folder, beside its best known front."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.problems.definition import Definition
from mofalr.problems.problem import Problem

_FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Engineering:
    name: str
    title: str
    about: str
    revision: int = 1  # raise it when the file or the front changes, so that stored results are not reused
    least_variables: None = None

    @property
    def definition(self) -> Definition:
        return _definition(self.name)

    @property
    def front_file(self) -> Path:
        """Written by scripts/update_best_known_fronts.py."""
        return _FOLDER / f"{self.name}.csv"

    def build(self, variables: int | None = None) -> Problem:
        size = len(self.definition.variables)
        if variables not in (None, size, str(size)):
            raise InputError(f"{self.name} always has {size} variables, not {quoted(variables)}.")
        problem = self.definition.problem(np.loadtxt(self.front_file, delimiter=",", skiprows=1))
        problem.built_in = True
        return problem


@cache
def _definition(name: str) -> Definition:
    return Definition.from_toml((_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


ENGINEERING = (
    Engineering("RE21", "Four-bar truss", "A four-bar truss: its volume against the displacement of its joint."),
    Engineering("RE34", "Vehicle crashworthiness", "A car's front frame: mass, acceleration and intrusion in a crash."),
    Engineering("welded-beam", "Welded beam", "A welded beam: cost against deflection, under four constraints."),
)
