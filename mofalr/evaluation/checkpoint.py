"""Recording a run in a file, so that it can go on after an interruption, and checking that a file is of this run."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mofalr.algorithms import get_algorithm
from mofalr.evaluation.evaluator import Answers, Batch, Evaluator, Wrapper, merged
from mofalr.evaluation.fingerprint import Fingerprint, files_in, fingerprint
from mofalr.evaluation.journal import CheckpointError, Journal, refusal
from mofalr.evaluation.known import Known
from mofalr.problems import Problem
from mofalr.problems.functions.residues import is_residue
from mofalr.spec import Method

_LONG = ("start", "options", "known")  # facts whose values would tell a user nothing


class Checkpoint(Wrapper):
    """It writes each new answer to the file. `recorded` has those that were there before, for a `Replay`."""

    def __init__(self, inner: Evaluator, path: Path, method: Method, known: Known | None = None) -> None:
        super().__init__(inner)
        self._journal = Journal(path)
        self._description, self._before = _description(self.problem, method), problem_fingerprint(self.problem)
        self._known = {} if known is None else {"known": known.as_fact()}
        if known is not None:
            self._description["known"] = known.digest()
        self._has_written, self._waiting = False, list[Answers]()
        self.caller.gives_inequalities = get_algorithm(method.algorithm).uses_models
        try:
            self.recorded = self._loaded()
        except BaseException:
            self.close()
            raise

    def evaluate(self, batch: Batch) -> Iterator[Answers]:
        for answers in self.inner.evaluate(batch):
            self._waiting.append(answers)
            # Until a program has worked once, a failure may be its own fault, and must not hold for good.
            if self._has_written or not (self.problem.details.command and answers.failures):
                while self._waiting:
                    self._record(self._waiting.pop(0))
            yield answers

    def notes(self) -> list[str]:
        """Until this run has made a call, they include what the recorded calls showed."""
        earlier = [] if self._has_written else self._journal.contents.facts.get("notes", [])
        return list(dict.fromkeys([*earlier, *super().notes()]))

    def close(self) -> None:
        self._journal.close()
        super().close()

    def _record(self, answers: Answers) -> None:
        if "unwritten" in self.own_notes:
            return
        facts: dict[str, Any] = {"notes": self.caller.notes()}
        if labels := self.caller.reader.names:
            facts["labels"] = list(labels)
        if not self._has_written:
            # What a call changes, such as a count of calls or a cache, is no part of the problem.
            after = problem_fingerprint(self.problem)
            changed = tuple(f"{path}." for path, part in self._before.items() if after.get(path) != part)
            lasting = {path: part for path, part in self._before.items() if not f"{path}.".startswith(changed)}
            facts |= {"run": self._description, "fingerprint": lasting, **self._known}
            facts |= {} if len(self.recorded) else {"nan_has_width": True}
        try:
            self._journal.add_facts(facts)
            self._journal.add_rows(answers)
        except OSError as error:
            self.own_notes["unwritten"] = (
                f"The checkpoint {self._journal.path} could not be written at evaluation {answers.numbers[0] + 1:,}: "
                f"{error.strerror}. The run continued, but recorded nothing more."
            )
        self._has_written = True

    def _loaded(self) -> Answers:
        contents, reader, path = self._journal.contents, self.caller.reader, self._journal.path
        if contents.is_damaged:
            raise refusal(path, "is damaged before its end")
        then = contents.facts.get("run", self._description)
        if differing := [name for name in self._description | then if then.get(name) != self._description.get(name)]:
            name = differing[0]
            values = (then.get(name), self._description.get(name))
            is_plain = not any(isinstance(value, list) for value in values) and name not in _LONG
            difference = f"{name} was {values[0]}, and is now {values[1]}" if is_plain else f"it differs in {name}"
            raise refusal(path, f"belongs to another run: {difference}")
        recorded = contents.evaluations()
        contents.blocks.clear()
        if reader.labels is None and "labels" in contents.facts:  # or named values could change places
            reader.labels = tuple(contents.facts["labels"])
        parts = contents.facts.get("fingerprint", {})
        if len(recorded) and (changed := [name for name, part in parts.items() if self._before.get(name) != part]):
            self._try_again(recorded[recorded.is_defined], changed[0].partition(".(")[0])
        if len(recorded) and was_misjudged(self.problem, recorded):
            self.own_notes["rounding"] = (
                f"The checkpoint {path} holds some values that mofalr would compute differently. For example, a "
                "rounding error may have made a design on a limit infeasible. The run kept the recorded values. To "
                "correct them, name a new checkpoint."
            )
        return recorded

    def _try_again(self, defined: Answers, changed: str) -> None:
        """A mended crash is a change too. So a changed function may go on if it still gives what was recorded."""
        rows, path = np.arange(len(defined)), self._journal.path
        for row in np.union1d(rows[-1:], rows[defined.C[:, 0] > 0][-1:]):
            then = defined[row : row + 1]
            now = merged(list(self.inner.evaluate(Batch(then.numbers, then.X))))
            if self.problem.details.command and now.failures:
                [what] = now.failures.values()
                raise CheckpointError(
                    f"Since {path} was written, {changed} has changed, and the program now fails: {what}."
                )
            new, old = np.c_[now.F, now.C], np.c_[then.F, then.C]
            if new.shape != old.shape or not np.allclose(new, old, rtol=1e-9, atol=0):
                raise refusal(
                    path,
                    f"belongs to another problem: {changed} has changed, and a recorded design now gives different "
                    "values",
                )
        self.own_notes["changed"] = (
            f"{changed} has changed since the checkpoint {path} was written. A recorded design was evaluated again "
            "and gave the same values, so the run continued. If the change affects other designs, start again with a "
            "new checkpoint."
        )


def was_misjudged(problem: Problem, recorded: Answers) -> bool:
    """Whether recorded answers hold rounding that is corrected today. A user's function is not called."""
    if problem.built_in or not problem.details.rounding_matters:
        return False
    if not problem.details.definition:
        return bool(is_residue(recorded.C[:, 0], problem.details.domain).any())
    F, C = Evaluator(problem).caller.assess(recorded.X)
    return not np.allclose(np.c_[F, C[:, 0]], np.c_[recorded.F, recorded.C[:, 0]], rtol=1e-9, atol=0, equal_nan=True)


def problem_fingerprint(problem: Problem) -> Fingerprint:
    details = problem.details
    parts: dict[str, Any] = {"file": details.definition} if details.definition else dict(details.functions)
    if details.command:
        parts |= {"the command": details.command, **files_in(details.command)}
    return {path: part for name, each in parts.items() for path, part in fingerprint(each, name).items()}


def problem_facts(problem: Problem) -> dict[str, Any]:
    domain = problem.details.domain
    facts = {
        "problem": problem.name,
        "variables": problem.variable_names,
        "bounds": [problem.lower.tolist(), problem.upper.tolist()],
        "steps": domain.step.tolist(),
        "options": {**domain.lists, **domain.choices},
        "objectives": problem.objective_names or [],
        "senses": problem.signs.tolist(),
        "functions": list(problem.details.functions),
        "tolerance": problem.details.tolerance,
        "scale_objectives": bool(problem.scale_objectives),
    }
    return json.loads(json.dumps(facts, default=str))


def _description(problem: Problem, method: Method) -> dict[str, Any]:
    facts = {
        **problem_facts(problem),
        "algorithm": method.algorithm,
        "revision": get_algorithm(method.algorithm).revision,
        **method.settings_in_use(),
        "start": hashlib.sha256(np.array(method.start).tobytes()).hexdigest(),
    }
    if (domain := problem.details.domain).logs:  # only then, so that earlier checkpoints still match
        facts["log scales"] = [problem.variable_names[d] for d in domain.logs]
    return json.loads(json.dumps(facts, default=str))
