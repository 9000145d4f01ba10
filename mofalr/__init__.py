"""MOFA-LR, a multi-objective firefly algorithm. The names below are the whole public interface."""

from mofalr.errors import InputError
from mofalr.files.problem_file import parse_problem
from mofalr.problems import Problem, get_problem
from mofalr.run import Result, minimize, steps
from mofalr.scoring import Score, score

__all__ = ["InputError", "Problem", "Result", "Score", "get_problem", "minimize", "parse_problem", "score", "steps"]
