"""Keeping every evaluation of a run, for `Result.history`."""

from collections.abc import Iterator

import numpy as np

from mofalr import limits
from mofalr.evaluation.evaluator import Answers, Batch, Evaluator, Wrapper, merged
from mofalr.pareto import Array


class History(Wrapper):
    def __init__(self, inner: Evaluator, blocks: list[Array]) -> None:
        """It adds to `blocks` rows of evaluation, generation, violation, variables and objectives."""
        super().__init__(inner)
        self._blocks, self._free_bytes = blocks, limits.KEPT_EVALUATION_BYTES

    def evaluate(self, batch: Batch) -> Iterator[Answers]:
        parts = list(self.inner.evaluate(batch))
        answers = parts[0] if len(parts) == 1 else merged(parts)
        if len(answers) and not self.own_notes:
            generation = np.full(len(answers), batch.generation)
            self._keep(np.column_stack([answers.numbers + 1, generation, answers.C[:, 0], answers.X, answers.F]))
        yield answers

    def _keep(self, block: Array) -> None:
        room = self._free_bytes // block[0].nbytes
        self._blocks.append(block[:room])
        self._free_bytes -= block.nbytes
        if room < len(block):
            self.own_notes["history"] = (
                f"The history holds only the first {block[room, 0] - 1:,.0f} evaluations, because it is limited to "
                f"{limits.KEPT_EVALUATION_BYTES // 10**6} MB. To record every evaluation, use a checkpoint."
            )
