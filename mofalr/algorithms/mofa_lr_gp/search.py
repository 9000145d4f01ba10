"""The loop: propose a few designs, evaluate them, and repeat."""

from collections.abc import Iterator
from dataclasses import dataclass

from numpy.random import Generator

from mofalr import limits
from mofalr.algorithms.base import Algorithm, Generation, Task, thinned_to
from mofalr.algorithms.mofa_lr_gp import FIRST_DESIGNS
from mofalr.algorithms.results import combined, no_results
from mofalr.parameters import Sizes, declare


@dataclass(frozen=True)
class Params(Sizes):
    population: int = declare(
        FIRST_DESIGNS,
        "First designs",
        "This many designs are spread evenly between the bounds before the models start to choose designs. If you "
        "raise it, the first models are better, but less of the budget is left for them. The run always uses more "
        "first designs than there are variables.",
        symbol="N",
        low=2,
        high=limits.MODEL_EVALUATIONS,
        log=True,
    )
    batch: int = declare(
        2,
        "Designs per round",
        "This is the number of designs that the models propose at once. If you raise it, more designs can be "
        "evaluated in parallel, but the models are updated less often. With several workers, the default is the "
        "number of workers.",
        low=1,
        high=256,
        log=True,
    )


def search(task: Task, p: Params, rng: Generator) -> Iterator[Generation]:
    """A generation's population is all that the run has evaluated, and its trace is the round's `Predictions`."""
    from mofalr.algorithms.mofa_lr_gp.proposal import Proposal, missing_from_start, propose  # slow to import

    details, proposal = task.details, None
    assert details.domain is not None
    results = combined([details.known or no_results(len(task.lower)), *details.evaluated])
    while task.left:
        count = min(max(missing_from_start(details.domain, len(results), p.population), p.batch), task.left)
        if details.start is not None:
            proposal, details.start = Proposal(details.start), None
        else:
            proposal = propose(
                details.domain,
                results,
                count,
                rng,
                pending=details.pending,
                tolerance=details.tolerance,
                first_designs=p.population,
                before=proposal,
                pause=details.pause,
            )
        if len(proposal.X):
            task.evaluate(proposal.X)
        elif len(details.stepped):
            return  # every allowed design is known
        else:
            task.sample(count, rng)  # the box is a point, or nearly so
        results = combined([results, details.evaluated[-1]])
        so_far = results.solutions()
        yield Generation(so_far[-task.spent :], thinned_to(p.archive, so_far), proposal.predictions)


ALGORITHM = Algorithm(
    "mofa-lr-gp",
    "MOFA-LR GP",
    search,
    Params(),
    "This is mofalr's own algorithm for costly problems, where you can afford only about a hundred evaluations. The "
    "fireflies search Gaussian-process models of the problem, and only the most promising designs are evaluated.",
    "This algorithm is mofalr's own addition. It is not in the paper.",
    uses_models=True,
)
