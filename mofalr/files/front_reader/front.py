"""What the reader gives, and what it may know beforehand."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mofalr.pareto import Array
from mofalr.problems import Problem


@dataclass(frozen=True, eq=False)
class Front:
    points: Array  # of all runs together: one row each, every objective with its own sign
    names: tuple[str, ...] | None  # if the file has a header
    maximize: tuple[bool, ...] | None  # if the header says
    notes: tuple[str, ...]  # how the file was read; show them to the user
    runs: Mapping[str, Array]  # the points of each run, by its name; empty unless there are several
    infeasible: int  # rows that were left out for violating a constraint


@dataclass(frozen=True)
class ExpectedColumns:
    """What is known of the objectives and variables from outside the file."""

    source: str = ""
    count: int | None = None  # of the objectives
    names: tuple[str, ...] | None = None
    maximize: tuple[bool, ...] | None = None
    variables: tuple[str, ...] = ()


def expected_columns(like: Problem | Front | None) -> ExpectedColumns:
    if isinstance(like, Front):
        return ExpectedColumns("the reference front", like.points.shape[1], like.names, like.maximize)
    if like is None or like.n_objectives is None:
        return ExpectedColumns()
    maximize = tuple(np.broadcast_to(like.signs < 0, like.n_objectives).tolist())
    return ExpectedColumns(like.name, like.n_objectives, like.objective_names, maximize, tuple(like.variable_names))
