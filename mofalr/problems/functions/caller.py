"""Calling a problem's functions for one run. All that the calls teach is kept here, and none of it in the problem."""

import numpy as np

from mofalr.errors import InputError
from mofalr.pareto import Array
from mofalr.problems.details import Details
from mofalr.problems.functions.answers import AnswerReader
from mofalr.problems.functions.batches import BatchCaller, Tables
from mofalr.problems.functions.calls import UserFunction
from mofalr.problems.functions.observations import Observations
from mofalr.problems.functions.residues import is_residue


class Caller:
    def __init__(self, details: Details, objectives: int | None) -> None:
        self._details, self._observed = details, Observations(details)
        kind = (False, False) if details.vectorized is None else (not details.vectorized, details.vectorized)
        readers = [AnswerReader(name, len(details.domain.lower)) for name in details.functions]
        readers[0].width, readers[0].labels = objectives, details.labels
        functions = [UserFunction(details.functions[reader.name], reader, *kind) for reader in readers]
        self.batches = BatchCaller(functions, details.vectorized, details.is_trusted)
        self.gives_inequalities = False  # C then ends with the value of each inequality, and with their number

    @property
    def reader(self) -> AnswerReader:
        """Of the answers of f."""
        return self.batches.functions[0].reader

    @property
    def is_pointwise(self) -> bool:
        """Whether a batch takes a call for each of its rows."""
        return self.batches.at_once is False or self._details.is_elementwise

    def assess(self, X: Array) -> tuple[Array, Array]:
        """The objectives F, and a table C of the total violation and then each equality's value."""
        self._details.check_computed()
        return self.assessed(self.batches(X))

    def assess_measured(self, X: Array, measured: Array) -> tuple[Array, Array]:
        """As `assess`, for a problem whose values are measured. They are in the order of `Details.measured`."""
        assert self._details.from_measured is not None
        return self.assessed(self._details.from_measured(X, measured))

    def assessed(self, tables: Tables) -> tuple[Array, Array]:
        """As `assess`, from what each function has given, here or in a worker."""
        F, C = tables[0], np.zeros((len(tables[0]), 1))
        inequalities = F[:, :0]
        self._observed.see_objectives(F)
        for k in range(1, len(tables)):
            reader, G = self.batches.functions[k].reader, tables[k]
            if not self._details.is_trusted and len(self._details.domain.discrete):
                G = np.where(is_residue(G, self._details.domain), 0.0, G)
            if reader.name == "constraints":
                self._observed.see_constraints(G)
                C, inequalities = _total(G), G
            elif any(map(reader.is_truth, range(G.shape[1]))):
                raise InputError("equalities must return numbers that should be 0: write a - b in place of a == b.")
            else:
                self._observed.see_equalities(G)
                C = np.hstack([C + _total(np.abs(G) - self._details.tolerance), G])
        if self.gives_inequalities:
            C = np.hstack([C, inequalities, np.full((len(C), 1), inequalities.shape[1])])
        return F, C

    def notes(self) -> list[str]:
        """What the calls so far have shown that the user should know."""
        notes = list(self._details.definition_notes)
        for function in self.batches.functions:
            notes += function.reader.notes
            if function.changes_argument:
                notes.append(
                    f"Your {function.reader.title} changes its argument in place. The result's X holds the points as "
                    "they were before that change, not the values that the function worked with. Apply the same "
                    "change to X. Also make sure that the objective function and the constraints both apply it."
                )
        return notes + self._observed.notes(self.batches.functions)


def itemised(C: Array) -> tuple[Array, Array]:
    """The inequalities and the equalities in a table C from a caller that `gives_inequalities`."""
    is_defined = np.isfinite(C).all(axis=1)
    if not is_defined.any():
        return C[:, :0], C[:, :0]
    first = C.shape[1] - 1 - int(C[is_defined][0, -1])
    return C[:, first:-1], C[:, 1:first]


@np.errstate(all="ignore")
def _total(G: Array) -> Array:
    return np.where(np.isfinite(G).all(axis=1), np.maximum(G, 0).sum(axis=1), np.inf)[:, None]
