"""The player as a notebook's output: the HTML export, in a frame."""

import html
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from mofalr.algorithms.base import Algorithm
from mofalr.errors import InputError
from mofalr.evaluation.evaluator import Evaluator
from mofalr.evaluation.replay import Recorder, Replay
from mofalr.optimize import prepared_run
from mofalr.problems.problem import changed
from mofalr.result import Result, objective_names
from mofalr.run import Step, generations
from mofalr.scoring import box_scorer, problem_scorer
from mofalr.viz.playback.export_html import html_bytes
from mofalr.viz.playback.recording import LocalRun, Recording
from mofalr.viz.playback.roles import own_formulas
from mofalr.viz.playback.scene import scene
from mofalr.viz.playback.streams import Pause


@dataclass(frozen=True, eq=False)
class NotebookPlayer:
    result: Result = field(repr=False)
    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        page = html.escape(self.html, quote=False).replace('"', "&quot;")
        return f'<iframe title="mofalr player" srcdoc="{page}" style="width: 100%; height: 600px; border: 0"></iframe>'


def notebook_player(problem: Any, algorithm: str | Algorithm | None, settings: Mapping[str, Any]) -> NotebookPlayer:
    """The function is called for one run. The frames come from repeating that run with the recorded answers."""
    if settings.get("seconds") is not None:
        raise InputError("play shows a whole run, so it does not accept seconds. Set evaluations instead.")
    run = prepared_run(problem, algorithm, settings)
    method, recorder = run.method, Recorder(run.evaluator())
    result = run.result(deque(run.steps(recorder), maxlen=1)[0])
    # Only the run may have told how many objectives there are.
    problem = changed(run.problem, n_objectives=result.F.shape[1], objective_names=objective_names(result))
    recorded = recorder.take()

    def replay(pause: Pause) -> Iterator[Step]:
        return generations(problem, method, pause, Replay(Evaluator(run.problem), recorded), run.options.known)

    scorer = box_scorer(problem, result) if problem.front is None else problem_scorer(problem)
    recording = Recording(problem, method, scorer, LocalRun(replay), token="notebook")
    title = f"{method.label} on {problem.name}"
    box = "Hypervolume is measured in a box around this run's own result." * (problem.front is None)
    note = " ".join(filter(None, [*own_formulas(method), *result.warnings, box, scorer.caveat]))
    page = html_bytes([recording], scene({title: recording}) | {"title": title, "note": note})
    return NotebookPlayer(result, page.decode())
