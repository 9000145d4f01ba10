"""An algorithm of your own: mofalr --plugin examples/differential.py

Differential evolution: each member tries a step along the difference between two others, and the best survive.
"""

from dataclasses import dataclass

import numpy as np

from mofalr import Algorithm, Generation, Sizes, declare, joined, register


@dataclass(frozen=True)
class Params(Sizes):
    weight: float = declare(0.5, "Weight", "The length of a step, as a multiple of the difference.", high=2)
    crossover: float = declare(0.3, "Crossover", "The chance that a variable takes part in a step.")


def search(task, p, rng):
    members = task.sample(p.population, rng)
    yield Generation(members, members)
    while task.left:
        a, b, c = members.X[rng.integers(len(members), size=(3, len(members)))]
        takes_part = rng.random(members.X.shape) < p.crossover
        trials = task.evaluate(np.where(takes_part, a + p.weight * (b - c), members.X))
        members = joined(members, trials).ranked()[: p.population]
        yield Generation(members, members)


register(Algorithm("de", "Differential evolution", search, Params(), has_archive=False))
