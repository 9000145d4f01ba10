"""The player as a notebook's output: the HTML export, in a frame."""

import html
from collections import deque
from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from mofalr.algorithms import label_of
from mofalr.errors import InputError
from mofalr.optimize import prepared_run
from mofalr.pareto import Array
from mofalr.result import Result, with_warnings
from mofalr.run import Step, generations, origin_warning
from mofalr.scoring import box_scorer, problem_scorer
from mofalr.viz.playback.export_html import html_bytes
from mofalr.viz.playback.recording import LocalRun, Recording
from mofalr.viz.playback.scene import scene
from mofalr.viz.playback.streams import Pause


@dataclass(frozen=True, eq=False)
class NotebookPlayer:
    result: Result = field(repr=False)
    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        page = html.escape(self.html, quote=False).replace('"', "&quot;")
        return f'<iframe title="mofalr player" srcdoc="{page}" style="width: 100%; height: 600px; border: 0"></iframe>'


def notebook_player(problem: Any, algorithm: str | None, settings: Mapping[str, Any]) -> NotebookPlayer:
    """The function is called for one run. The frames come from repeating that run with the recorded answers."""
    if settings.get("seconds") is not None:
        raise InputError("play shows a whole run, so it takes no seconds. Set evaluations.")
    run = prepared_run(problem, algorithm, settings)
    problem, method = run.problem, run.method
    run.answers = answers = list[tuple[Array, Array]]()
    result = with_warnings(run.result(deque(run.steps(), maxlen=1)[0]), origin_warning(problem, method))
    problem = copy(problem)  # only the run may have told how many objectives there are
    problem.n_objectives, problem.objective_names = result.F.shape[1], result._objective_names

    def replay(pause: Pause) -> Iterator[Step]:
        recorded = iter(answers)
        return generations(problem, method, pause, lambda X: next(recorded))

    scorer = box_scorer(problem, result) if problem.front is None else problem_scorer(problem)
    recording = Recording(problem, method, scorer, LocalRun(replay), token="notebook")
    title = f"{label_of(method.algorithm)} on {problem.name}"
    box = "Hypervolume is measured in the box of this run's own result." * (problem.front is None)
    note = " ".join(filter(None, [*result.warnings, box, scorer.caveat]))
    page = html_bytes(recording, scene({title: recording}) | {"title": title, "note": note})
    return NotebookPlayer(result, page.decode())
