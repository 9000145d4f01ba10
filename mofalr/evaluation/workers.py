"""Sharing a batch among workers, and ending a call that takes too long."""

from collections.abc import Iterator
from typing import Any

from mofalr.errors import InputError
from mofalr.evaluation.evaluator import Answers, Batch, Evaluator, Wrapper
from mofalr.evaluation.pace import OneByOne
from mofalr.evaluation.pools import OwnProcesses, Pool, UsersExecutor


def with_workers(evaluator: Evaluator, workers: Any, timeout: float | None) -> Evaluator:
    pool = OwnProcesses(evaluator, workers, timeout) if isinstance(workers, int) else UsersExecutor(evaluator, workers)
    alone = OneByOne(Timeout(pool) if timeout else pool)
    return alone if workers == 1 else Workers(alone, pool)


class Workers(Wrapper):
    """The first designs go to `inner`, one at a time. Their answers fix the number and the order of the values."""

    def __init__(self, inner: Evaluator, pool: Pool) -> None:
        super().__init__(inner)
        self._pool = pool

    def evaluate(self, batch: Batch) -> Iterator[Answers]:
        if not self._pool.is_ready:
            for answers in self.inner.evaluate(batch):
                yield answers
                batch = batch[len(answers) :]
                if self.caller.is_pointwise and answers.is_defined.any():
                    self._pool.see_answer()
                if self._pool.is_ready:
                    break
                if self.caller.batches.at_once and not self.caller.is_pointwise:
                    self.own_notes["workers"] = (
                        "workers had no effect, because your function evaluates a whole matrix of designs in one call."
                    )
        if self._pool.is_ready:
            yield from self._pool.answers(batch, 1)


class Timeout(Wrapper):
    """Every call is made in another process, since only a process can be ended in the middle of a call."""

    inner: Pool

    def __init__(self, inner: Pool) -> None:
        if inner.problem.details.has_runner:
            raise InputError(
                "timeout cannot stop a call that runs in pymoo's elementwise_runner. Remove the runner, and use "
                "workers=4 instead."
            )
        super().__init__(inner)

    def evaluate(self, batch: Batch) -> Iterator[Answers]:
        for answers in self.inner.answers(batch, len(batch)):
            # A matrix that fails does not tell which of its rows are at fault, so each is tried alone.
            yield from self.inner.answers(batch, 1) if len(answers.failures) > 1 else [answers]
