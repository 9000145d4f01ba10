"""MOFA-LR's three presets. Each takes every setting, and the settings decide which loop runs."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from numpy.random import Generator

from mofalr.algorithms.base import Algorithm, Generation, Task
from mofalr.algorithms.mofa_lr.search import search as paper_search
from mofalr.algorithms.mofa_lr_plus.operators import operators_for
from mofalr.algorithms.mofa_lr_plus.params import DEFAULT, LITERAL, PLUS, Params, has_our_changes
from mofalr.algorithms.mofa_lr_plus.search import search as plus_search
from mofalr.algorithms.own_equations.functions import Functions, with_rules
from mofalr.algorithms.own_equations.in_use import inactive_beside

_PAPER = (
    "Chen, Zhao, Xiao, Wang and Kang, “Double Search Mode Firefly Algorithm Based on Dynamic Reverse Learning and "
    "Levy Flight” (in Chinese, revised 2023)"
)


@dataclass(frozen=True, eq=False)
class Search:
    """MOFA-LR, with a variant's functions in place of some of its parts."""

    functions: Functions = field(default_factory=dict)

    def __call__(self, task: Task, p: Params, rng: Generator) -> Iterator[Generation]:
        ops = operators_for(task.upper - task.lower, p)
        if self.functions:
            return plus_search(task, p, rng, with_rules(ops, self.functions, task, rng), self.functions)
        return plus_search(task, p, rng, ops, {}) if has_our_changes(p) else paper_search(task, p, rng, ops)

    def inactive(self, p: Params) -> dict[str, str]:
        return inactive_beside(self.functions, p)


def _preset(name: str, title: str, params: Params, idea: str, source: str = _PAPER, revision: int = 1) -> Algorithm:
    search = Search()
    return Algorithm(
        name, title, search, params, idea, source, keeps_order=True, inactive=search.inactive, revision=revision
    )


PRESETS = (
    _preset(
        "mofa-lr",
        "MOFA-LR",
        DEFAULT,
        "Dominated fireflies move towards the front with the help of their opposite points. Non-dominated fireflies "
        "spread out by Lévy flights. The paper leaves two details open, and our interpretation of them reproduces "
        "some of its scores.",
    ),
    _preset(
        "mofa-lr-literal",
        "MOFA-LR literal",
        LITERAL,
        "MOFA-LR literal uses every equation exactly as the paper prints it.",
    ),
    _preset(
        "mofa-lr-plus",
        "MOFA-LR plus",
        PLUS,
        "MOFA-LR plus adds this project's own changes to MOFA-LR. They help with variables in different units, with "
        "variables that depend on each other, and with constraints.",
        f"This project's changes to {_PAPER}",
        revision=4,
    ),
)
