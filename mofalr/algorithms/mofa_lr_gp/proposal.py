"""One round: from the results so far to the designs that are most worth evaluating next."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mofalr import limits
from mofalr.algorithms.base import Solutions
from mofalr.algorithms.mofa_lr_gp import FIRST_DESIGNS
from mofalr.algorithms.mofa_lr_gp.candidates import FIREFLIES, candidates, disturbed, probes
from mofalr.algorithms.mofa_lr_gp.choice import Choice
from mofalr.algorithms.mofa_lr_gp.gain import Gains
from mofalr.algorithms.mofa_lr_gp.one_thread import one_thread
from mofalr.algorithms.mofa_lr_gp.space import space_filling
from mofalr.algorithms.mofa_lr_gp.surrogate import Surrogate, fitted
from mofalr.algorithms.results import Results
from mofalr.errors import InputError
from mofalr.pareto import Array
from mofalr.problems.details import TOLERANCE
from mofalr.problems.domain import Domain

_FEWEST_DEFINED = 3
_SAMPLES = 8  # from the models, to average a design's gain
# Each round draws one pair. Fireflies see an objective as its mean minus `optimism` standard deviations, and a design's
# gain is averaged over samples with `boldness` times the standard deviation. Low values refine, and high ones explore.
_OPTIMISM_AND_BOLDNESS = ((0.0, 0.3), (0.0, 0.3), (0.5, 1.0))
_DISTURBED = 30  # candidates near the best designs, besides those of the fireflies
_PROBES = 10


@dataclass(frozen=True)
class Predictions:
    """Designs that have not been evaluated, with the objectives that the models expect."""

    front: Solutions  # the best that the fireflies found
    chosen: Solutions  # those that are proposed


@dataclass(frozen=True)
class Proposal:
    X: Array  # the new designs, as positions
    predictions: Predictions | None = None  # None while there are too few results for models
    surrogate: Surrogate | None = None


def check_variables(domain: Domain) -> None:
    if len(domain.step) > limits.MODEL_VARIABLES:
        raise InputError(
            f"mofa-lr-gp takes at most {limits.MODEL_VARIABLES} variables, not {len(domain.step):,}. For more "
            "variables, use mofa-lr-plus."
        )


def missing_from_start(domain: Domain, results: int, first_designs: int) -> int:
    return max(first_designs, len(domain.step) + 1) - results


def propose(
    domain: Domain,
    results: Results,
    count: int,
    rng: Generator,
    *,
    pending: Array | None = None,
    tolerance: float = float(TOLERANCE.default),
    first_designs: int = FIRST_DESIGNS,
    before: Proposal | None = None,
    pause: Callable[[], None] = lambda: None,
) -> Proposal:
    """`count` different designs, none of which is among `results` or `pending`. There are fewer only if no more exist.

    `pending` has the positions of designs that are under way. The function keeps no state: `before`, the last round's
    proposal, only gives this round a head start. `pause` is called every few milliseconds.
    """
    check_variables(domain)
    pending = results.X[:0] if pending is None else pending
    taken = np.vstack([results.X, pending])
    if missing_from_start(domain, len(results), first_designs) > 0 or results.is_defined.sum() < _FEWEST_DEFINED:
        return Proposal(space_filling(domain, taken, count, rng))

    with one_thread():
        results = _most_telling(results, rng)
        surrogate = fitted(domain, results, tolerance, before.surrogate if before else None, pause)
        ranked, M = results.solutions().ranked(), results.F.shape[1]
        found_before = before.predictions.front.X if before and before.predictions else results.X[:0]
        start = np.vstack([ranked.X[: FIREFLIES.population], found_before])
        optimism, boldness = rng.choice(_OPTIMISM_AND_BOLDNESS)
        front, swarm = candidates(surrogate, start, np.full(M, -optimism), rng, pause)
        best = ranked[ranked.best()]

        X = np.vstack([front.X, swarm.X[:20], disturbed(domain, best.X, max(_DISTURBED, 2 * count), rng)])
        reached, promised = (surrogate.objectives(each.X, np.zeros((1, M)))[0] for each in (best, front))
        deviations = boldness * rng.standard_normal((_SAMPLES // 2, M))
        gains = Gains(reached[best.violation == 0], promised, rng)
        choice = Choice(surrogate, gains, np.vstack([deviations, -deviations]), pause)
        chosen = choice.among(X, probes(domain, best.X, max(_PROBES, count), rng), taken, pending, count, rng)
        if len(chosen) < count:
            chosen = np.vstack([chosen, space_filling(domain, np.vstack([taken, chosen]), count - len(chosen), rng)])
        F = surrogate.objectives(chosen, np.zeros((1, M)))[0]
    predictions = Predictions(Solutions(front.X, promised, front.violation), Solutions(chosen, F, np.zeros(len(F))))
    return Proposal(chosen, predictions, surrogate)


def _most_telling(results: Results, rng: Generator) -> Results:
    """A model's time grows with the cube of the results. Of too many it gets the best, and others at random."""
    most = limits.MODEL_EVALUATIONS
    if len(results) <= most:
        return results
    order = np.argsort(results.front_ranks() + rng.random(len(results)))
    return results[np.r_[order[: most // 2], rng.choice(order[most // 2 :], most // 2, replace=False)]]
