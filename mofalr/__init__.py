"""MOFA-LR, a multi-objective firefly algorithm.

To begin, describe your problem with `Problem`, and solve it with `minimize`. Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mofalr.algorithms.base import Algorithm, Generation, Solutions, Task, joined
from mofalr.errors import InputError
from mofalr.optimize import minimize, steps
from mofalr.parameters import Sizes, declare
from mofalr.problems import Problem, get_problem
from mofalr.result import Result
from mofalr.viz.notebook import play, plot_front, plot_history

if TYPE_CHECKING:
    from mofalr.files.problem_file import parse_problem
    from mofalr.plugins.registry import register
    from mofalr.scoring import Score, score
    from mofalr.study.bench import bench
    from mofalr.suggestions import suggest
    from mofalr.variants import variant

__all__ = ["InputError", "Problem", "Result", "Score", "get_problem", "minimize", "parse_problem", "score", "steps"]
__all__ += ["bench", "play", "plot_front", "plot_history", "register", "suggest", "variant"]
__all__ += ["Algorithm", "Generation", "Sizes", "Solutions", "Task", "declare", "joined"]  # for writing an algorithm

_LATER = {
    "Score": "scoring",
    "bench": "study.bench",
    "parse_problem": "files.problem_file",
    "register": "plugins.registry",
    "score": "scoring",
    "suggest": "suggestions",
    "variant": "variants",
}


def __getattr__(name: str) -> Any:
    """What a plain run does not need is imported when it is first used, so that such a run starts quickly."""
    if name not in _LATER:
        raise AttributeError(f"module 'mofalr' has no attribute {name!r}")
    return getattr(import_module(f"mofalr.{_LATER[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
