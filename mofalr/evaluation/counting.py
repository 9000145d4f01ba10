"""The outermost wrapper of every run: it numbers the designs, and counts those that have been answered or failed."""

import numpy as np

from mofalr.evaluation.evaluator import Answers, Batch, Evaluator, Wrapper, merged, stacked
from mofalr.pareto import Array

FAILURES_NAMED = 3


class Counting(Wrapper):
    def __init__(self, inner: Evaluator) -> None:
        super().__init__(inner)
        self.spent = self.failed = self._generation = 0
        self.is_cut_short = False  # time ran out before a batch was done
        self.recent: list[Answers] = []  # of this generation
        self._objectives, self._failures = self.problem.n_objectives or 1, list[str]()

    def next_generation(self) -> None:
        self._generation, self.recent = self._generation + 1, []

    def assess(self, X: Array) -> tuple[Array, Array]:
        """F and C for each row of X. A design for which no time was left is undefined, and is not counted."""
        batch = Batch(np.arange(self.spent, self.spent + len(X)), X, self._generation)
        parts = [] if self.is_cut_short else list(self.inner.evaluate(batch))
        answers = parts[0] if len(parts) == 1 else merged(parts)
        self._count(answers)
        if answers.F.shape == (len(X), self._objectives):
            return answers.F, answers.C
        self.is_cut_short |= len(answers) < len(X)
        F, C = np.full((len(X), self._objectives), np.nan), np.full((len(X), answers.C.shape[1]), np.inf)
        rows = batch.numbers.searchsorted(answers.numbers)
        F[rows], C[rows] = answers.F, answers.C
        return F, C

    def _count(self, answers: Answers) -> None:
        rows, width = answers.F.shape
        if width != self._objectives:
            self._objectives = max(self._objectives, width)
            answers.F = stacked([answers.F], self._objectives)
        if rows:
            self.spent += rows
            self.recent.append(answers)
        for number, what in answers.failures.items():
            self.failed += 1
            if self.failed <= FAILURES_NAMED:
                [x] = self.problem.details.domain.shown(answers.X[answers.numbers == number])
                self._failures.append(f"At x = {x}, {what}.")
            count = "1 design failed and was" if self.failed == 1 else f"{self.failed:,} designs failed and were"
            more = " To find the other failed designs, keep the run's history, and look for its rows with NaN." * (
                self.failed > FAILURES_NAMED
            )
            self.own_notes["failures"] = f"{count} left out. {' '.join(self._failures)}{more}"
