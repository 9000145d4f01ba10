"""MOFA-LR and its three presets. Read `equations.py` beside the paper, then `search.py`."""

from mofalr.algorithms.base import Algorithm
from mofalr.algorithms.mofa_lr.params import DEFAULT, LITERAL, PLUS, Params, inactive
from mofalr.algorithms.mofa_lr.search import search

_PAPER = (
    "Chen, Zhao, Xiao, Wang and Kang, “Double Search Mode Firefly Algorithm Based on Dynamic Reverse Learning and "
    "Levy Flight” (in Chinese, revised 2023)"
)


def _preset(name: str, title: str, params: Params, idea: str, source: str = _PAPER, revision: int = 1) -> Algorithm:
    return Algorithm(name, title, search, params, idea, source, keeps_order=True, inactive=inactive, revision=revision)


PRESETS = (
    _preset(
        "mofa-lr",
        "MOFA-LR",
        DEFAULT,
        "A dominated firefly converges with the help of its opposite point; the others spread by Lévy flights. "
        "Two points that the paper leaves open are read in our way, which reproduces its scores in part.",
    ),
    _preset("mofa-lr-literal", "MOFA-LR literal", LITERAL, "MOFA-LR with every equation taken exactly as printed."),
    _preset(
        "mofa-lr-plus",
        "MOFA-LR plus",
        PLUS,
        "MOFA-LR with this project's own changes, for any units, for narrow valleys and for constraints.",
        f"This project's changes to {_PAPER}",
        revision=4,
    ),
)
