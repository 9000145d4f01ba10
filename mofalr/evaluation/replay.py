"""Repeating a run without calling its functions. A run is seeded, so it asks for the same designs again."""

from collections.abc import Iterator

import numpy as np

from mofalr.errors import InputError
from mofalr.evaluation.evaluator import Answers, Batch, Evaluator, Wrapper, merged
from mofalr.pareto import Array


class AnotherCourse(InputError):
    """The run asked for other designs than those that were recorded."""

    def __init__(self, number: int, asked: Array, recorded: Answers) -> None:
        self.place, self.asked, self.recorded = f"evaluation {number + 1:,}", asked, recorded
        super().__init__(
            f"A seed does not repeat the runs of this algorithm: a second run chose a different design at {self.place}."
        )


class Unanswered(Wrapper):
    """For a replay that must end where its record does."""

    def evaluate(self, batch: Batch) -> Iterator[Answers]:
        return iter(())


class Recorder(Wrapper):
    def __init__(self, inner: Evaluator) -> None:
        super().__init__(inner)
        self._parts: list[Answers] = []

    def evaluate(self, batch: Batch) -> Iterator[Answers]:
        for answers in self.inner.evaluate(batch):
            self._parts.append(answers)
            yield answers

    def take(self) -> Answers:
        """All since the last time."""
        parts, self._parts = self._parts, []
        return merged(parts)


class Replay(Wrapper):
    """Answers from `recorded` where it can, and leaves the other designs to `inner`."""

    def __init__(self, inner: Evaluator, recorded: Answers) -> None:
        super().__init__(inner)
        self.recorded = recorded

    def evaluate(self, batch: Batch) -> Iterator[Answers]:
        first, end = self.recorded.numbers.searchsorted([batch.numbers[0], batch.numbers[-1] + 1])
        if first < end:
            known = self.recorded[first:end]
            rows = batch.numbers.searchsorted(known.numbers)
            if (differs := (batch.X[rows] != known.X).any(axis=1)).any():
                raise AnotherCourse(known.numbers[differs.argmax()], batch.X, self.recorded)
            yield known
            batch = batch[np.delete(np.arange(len(batch)), rows)]
        if len(batch):
            yield from self.inner.evaluate(batch)
