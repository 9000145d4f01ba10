"""A checkpoint beside the store for each watched run of a plug-in, so that no evaluation is paid for twice."""

import hashlib
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from mofalr.evaluation.evaluator import Answers, Batch, Evaluator, Wrapper
from mofalr.evaluation.journal import CheckpointError, CheckpointInUse
from mofalr.evaluation.options import Options
from mofalr.evaluation.replay import AnotherCourse
from mofalr.plugins.loading import registrations
from mofalr.spec import RunSpec
from mofalr.study.storage.store import default_path

MOST_BYTES = 200 * 10**6


def folder_of(store: Path) -> Path:
    return store.with_name(f"{store.name}-watched")


def checkpoint_of(spec: RunSpec) -> Path:
    """As in the store, the plug-in's text is part of the key."""
    method, digests = spec.method, [place.digest for place in registrations(spec)]
    facts = spec.problem.name, method.algorithm, method.settings_in_use(), method.start, digests
    return folder_of(default_path()) / f"{hashlib.sha256(repr(facts).encode()).hexdigest()[:24]}.ckpt"


def forget(store: Path, leaving: int = 0) -> None:
    """Delete the checkpoints that were used longest ago, until no more than so many bytes are left."""
    with suppress(OSError):
        files = sorted((each.stat().st_mtime, each.stat().st_size, each) for each in folder_of(store).glob("*.ckpt"))
        for _, size, file in reversed(files):
            if (leaving := leaving - max(size, 1)) < 0:
                file.unlink()


class KeptEvaluations(Wrapper):
    """A checkpoint that nobody asked for, so that it must never be what stops the run."""

    def __init__(self, spec: RunSpec) -> None:
        self._spec, self._path = spec, checkpoint_of(spec)
        forget(default_path(), MOST_BYTES)
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            super().__init__(self._opened())
        except (OSError, CheckpointError):
            super().__init__(Evaluator(spec.problem.build()))
            self.own_notes["unkept"] = (
                "The server cannot write to the folder of its store, so the evaluations of this run are not saved."
            )

    def _opened(self) -> Evaluator:
        may_start_afresh = True
        while True:
            try:
                evaluator = Options(checkpoint=self._path).evaluator(self._spec.problem.build(), self._spec.method, [])
                self._path.touch()
                return evaluator
            except CheckpointInUse:  # another server is making these very evaluations
                time.sleep(0.2)
            except CheckpointError:  # it is damaged, or the function now gives other values
                if not may_start_afresh:
                    raise
                self._path.unlink()
                may_start_afresh = False

    def evaluate(self, batch: Batch) -> Iterator[Answers]:
        try:
            yield from self.inner.evaluate(batch)
        except AnotherCourse:  # a seed does not repeat this algorithm
            self.inner.close()
            self._path.unlink(missing_ok=True)
            self.inner = Evaluator(self.problem)
            self.inner.caller = self.caller
            yield from self.inner.evaluate(batch)
