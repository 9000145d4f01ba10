"""Fitting our larger additions around the paper's generation. With their switches off, this does nothing."""

from collections.abc import Callable
from typing import NamedTuple

from numpy.random import Generator

from mofalr.algorithms.base import Solutions, Task, joined
from mofalr.algorithms.mofa_lr.lanterns import Lanterns, can_learn
from mofalr.algorithms.mofa_lr.leniency import Leniency
from mofalr.algorithms.mofa_lr.no_repeats import forbid_repeats
from mofalr.algorithms.mofa_lr.params import Params
from mofalr.algorithms.mofa_lr.repair import Repair
from mofalr.pareto import Array


class Help(NamedTuple):
    """What was evaluated after the fireflies had had their turn."""

    sparks: Solutions
    repaired: Solutions


class Helpers:
    def __init__(
        self, first: Solutions, task: Task, p: Params, rng: Generator, archive_rows: Callable[[Solutions], Array]
    ) -> None:
        self._task, self._nothing = task, first[:0]
        self._lanterns = Lanterns(task, first.F.shape[1], rng) if p.lanterns and can_learn(task) else None
        self._leniency = Leniency(first, archive_rows) if p.leniency and task.constrained else None
        self._repair = Repair(task) if p.repair and task._has_equalities else None
        if p.no_repeats:
            forbid_repeats(task, first.X, rng)

    def guides(self, archive: Solutions, is_strict_turn: bool = False) -> tuple[Solutions, float]:
        """The archive to follow, and the violation to forgive. Until something is feasible, no turn is strict."""
        lenient = self._leniency
        if lenient is None or not lenient.allowance or (is_strict_turn and not archive.violation.any()):
            return archive, 0.0
        return lenient.archive, lenient.allowance

    def help(self, archive: Solutions, landed: Solutions, mutants: Solutions) -> Help:
        sparks = repaired = self._nothing
        if self._lanterns:
            guides, allowance = self.guides(archive)
            sparks = self._lanterns.shine(guides, joined(landed, mutants), allowance)
        if self._repair:
            repaired = self._repair.repaired(archive, joined(landed, mutants, sparks))
        if self._leniency:
            self._leniency.update(self._task.progress, landed, mutants, sparks, repaired)
        return Help(sparks, repaired)
