"""The adaptive-grid archive of MOFA and CFMOFA."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Solutions
from mofalr.algorithms.firefly.moves import FireflyParams
from mofalr.parameters import declare
from mofalr.pareto.crowding import to_unit_range


@dataclass(frozen=True)
class GridParams(FireflyParams):
    divisions: int = declare(
        10,
        "Grid divisions",
        "A grid divides each objective into this many parts. When the archive is too full, it deletes a solution from "
        "the fullest cell of the grid. If you raise this number, the cells become smaller.",
        low=1,
        high=100,
    )


def grid_archive(offered: Solutions, p: GridParams, rng: Generator) -> Solutions:
    """The non-dominated. While they are too many, a random member of a fullest cell goes."""
    rows = offered.best()
    if len(rows) <= p.archive:
        return offered[rows]
    # Number the members of each cell at random. Deleting from the fullest cell is then deleting the highest number.
    rows = rng.permutation(rows)
    cells = np.minimum((to_unit_range(offered.F[rows]) * p.divisions).astype(int), p.divisions - 1)
    order = np.lexsort(cells.T)
    place, opens_cell = np.arange(len(rows)), np.diff(cells[order], axis=0, prepend=-1).any(axis=1)
    number = place - np.maximum.accumulate(place * opens_cell)
    kept = np.argsort(number + rng.random(len(rows)))[: p.archive]
    return offered[np.sort(rows[order[kept]])]
