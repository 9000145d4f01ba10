"""The indicators of a result. This is the only place where a run meets the true front."""

from mofalr.scoring.given import score
from mofalr.scoring.pilot import PILOTS, box_scorer, pilot_method, pilot_notice
from mofalr.scoring.reference import (
    check_scorable,
    checked_front,
    front_warnings,
    problem_scorer,
    reference_point_warnings,
    scorer_for,
    with_reference_point,
)
from mofalr.scoring.scorer import APPROXIMATE, FURTHER, ApproximateScore, Score, Scorer, best_igd, front_scorer

__all__ = [
    "APPROXIMATE",
    "FURTHER",
    "PILOTS",
    "ApproximateScore",
    "Score",
    "Scorer",
    "best_igd",
    "box_scorer",
    "check_scorable",
    "checked_front",
    "front_scorer",
    "front_warnings",
    "pilot_method",
    "pilot_notice",
    "problem_scorer",
    "reference_point_warnings",
    "score",
    "scorer_for",
    "with_reference_point",
]
