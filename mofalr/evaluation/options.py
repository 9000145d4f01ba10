"""The options of a long run, and the wrappers that they stand for."""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mofalr.algorithms import get_algorithm
from mofalr.errors import InputError, quoted
from mofalr.evaluation.evaluator import Evaluator
from mofalr.evaluation.history import History
from mofalr.evaluation.journal import is_journal, read_journal
from mofalr.evaluation.known import Known
from mofalr.evaluation.pace import OneByOne, Progress, TimeLimit
from mofalr.evaluation.replay import Replay
from mofalr.parameters import Parameter
from mofalr.pareto import Array
from mofalr.problems import Problem
from mofalr.spec import Method, budget_of

SECONDS = Parameter(
    "seconds",
    1.0,
    "Time limit",
    "Stop the run after this many seconds, and return the best solutions so far.",
    high=math.inf,
)
TIMEOUT = Parameter(
    "timeout",
    1.0,
    "Timeout",
    "The most seconds that one evaluation may take. If it takes longer, the design counts as failed.",
    low=0.001,
    high=math.inf,
)
WORKERS = Parameter("workers", 1, "Workers", "How many processes evaluate designs at the same time.", low=1, high=256)


@dataclass(frozen=True)
class Options:
    checkpoint: Path | None = None
    seconds: float = math.inf
    timeout: float | None = None
    workers: Any = 1  # a number, an executor or a Dask client
    progress: bool = False
    history: bool = False
    known: Known | None = None

    @classmethod
    def checked(
        cls, checkpoint: Any, seconds: Any, workers: Any, progress: Any, history: Any, timeout: Any = None
    ) -> "Options":
        """None stands for the default."""
        if not isinstance(checkpoint, str | os.PathLike | None) or checkpoint == "":
            raise InputError(f'checkpoint must be the name of a file, such as "run.ckpt", not {quoted(checkpoint)}.')
        if (is_executor := hasattr(workers, "submit")) and timeout is not None:
            raise InputError(
                "timeout cannot stop a call that runs in an executor or on a Dask cluster. Give a number of workers "
                "instead, such as workers=4."
            )
        return cls(
            None if checkpoint is None else Path(checkpoint).expanduser(),
            math.inf if seconds is None else SECONDS.parse(seconds),
            None if timeout is None else TIMEOUT.parse(timeout),
            workers if is_executor else WORKERS.parse(1 if workers is None else workers),
            Parameter("progress", False, "", "").parse(progress or False),
            Parameter("history", False, "", "").parse(history or False),
        )

    @property
    def at_once(self) -> int:
        """How many designs can be evaluated at once. An executor does not tell, and counts as one."""
        return self.workers if isinstance(self.workers, int) else 1

    def with_batch(self, algorithm: str, settings: dict[str, Any]) -> dict[str, Any]:
        """A search with models proposes a design for each worker. A resumed run keeps its number, to stay on course."""
        if not get_algorithm(algorithm).uses_models or settings.get("batch") is not None:
            return settings
        run = (
            read_journal(self.checkpoint).facts.get("run", {})
            if self.checkpoint and is_journal(self.checkpoint)
            else {}
        )
        return {**settings, "batch": run.get("batch", self.at_once if self.at_once > 1 else None)}

    def calls(self, problem: Problem) -> Evaluator:
        """The inner part of `evaluator`, which decides where and how the functions are called."""
        if problem.details.command:
            from mofalr.evaluation.command import Command  # slow to import

            return Command(Evaluator(problem), self.workers, self.timeout)
        problem.details.check_computed()
        if self.workers != 1 or self.timeout:
            from mofalr.evaluation.workers import with_workers  # slow to import

            return with_workers(Evaluator(problem), self.workers, self.timeout)
        is_followed = self.checkpoint or self.progress or self.seconds < math.inf
        return OneByOne(Evaluator(problem)) if is_followed else Evaluator(problem)

    def evaluator(self, problem: Problem, method: Method, history: list[Array]) -> Evaluator:
        """From the inside out. What lies inside `Replay` sees only the designs that are new."""
        evaluator, checkpoint = self.calls(self.known.described(problem) if self.known else problem), None
        if self.checkpoint:
            from mofalr.evaluation.checkpoint import Checkpoint  # slow to import

            evaluator = checkpoint = Checkpoint(evaluator, self.checkpoint, method, self.known)
        if self.seconds < math.inf:
            evaluator = TimeLimit(evaluator, self.seconds)
        if self.progress:
            done = len(checkpoint.recorded) if checkpoint else 0
            evaluator = Progress(evaluator, budget_of(problem, method), done, self.seconds)
        if checkpoint:
            evaluator = Replay(evaluator, checkpoint.recorded)
        return History(evaluator, history) if self.history else evaluator
