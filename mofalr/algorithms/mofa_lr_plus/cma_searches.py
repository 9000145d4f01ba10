"""The setting `lanterns`: four small CMA-ES searches beside the swarm.

A firefly's steps know nothing of the valley that it is in. CMA-ES learns its shape. Each search aims at one place on
the front. Its samples are offered to the archive, where fireflies find them as leaders and as places to restart.

The searches are slow to start and useless on some problems. So after a trial they get a share of the budget that
follows how much they have lately improved the archive, compared with the swarm.
"""

import math

import numpy as np
from numpy.random import Generator

from mofalr.algorithms.base import Solutions, Task, joined
from mofalr.algorithms.mofa_lr_plus.cma_es import CmaEs
from mofalr.algorithms.mofa_lr_plus.leniency import forgiven
from mofalr.algorithms.operators.selection import scaled
from mofalr.pareto import Array

SEARCHES, SAMPLES = 4, 20  # in a round, each search draws so many samples
TRIAL_ROUNDS, TRIAL_UNTIL = 40, 0.25  # the trial ends at so many rounds, or this share of the budget
TRIAL_SHARE, LEAST_SHARE, MOST_SHARE = 0.7, 0.05, 0.85
LAST = 0.8  # the rest of the budget is the swarm's, to fill in the front
FAVOUR = 2  # a sample's gain counts so many times, since part of its worth is what the search learns
MEMORY = 1_000  # evaluations, over which a gain fades by e
DIRECTIONS = 32  # along which gains are measured
SETTLED = 1e-3  # of the archive's range: when its samples differ by less, a search starts again


def can_learn(task: Task) -> bool:
    """With a smaller budget, their trial would end before they had learnt anything."""
    return task.budget >= max(2_500, 300 * len(task.lower))


class CmaSearches:
    def __init__(self, task: Task, objectives: int, rng: Generator) -> None:
        self._task, self._rng = task, rng
        self._cma = CmaEs(SEARCHES, SAMPLES, len(task.lower))
        self._aims, self._has_ended = _weights(SEARCHES, objectives, rng), np.ones(SEARCHES, dtype=bool)
        self._directions = _weights(DIRECTIONS, objectives, rng)
        self._rounds, self._owed = 0, 0.0  # in evaluations
        self._gains, self._costs = np.zeros(2), np.zeros(2)  # lately, of the swarm and of the searches

    def run(self, new: Solutions, archive: Solutions, allowance: float) -> Solutions:
        """The samples of one generation, in which the swarm has evaluated `new`."""
        samples = new[:0]
        if self._task.progress >= LAST or not len(archive):
            return samples
        self._set_scale(archive, new)
        standard = forgiven(archive, allowance).violation.min()
        before = self._reach(archive.F)
        after = self._credit(0, before, forgiven(new, allowance), standard)
        share = self.share
        self._owed += len(new) * share / (1 - share)
        while self._owed >= SEARCHES * SAMPLES and self._task.left >= SEARCHES * SAMPLES:
            self._owed -= SEARCHES * SAMPLES
            samples = joined(samples, self._round(archive, allowance))
        if len(samples):
            self._credit(1, after, forgiven(samples, allowance), standard)
        return samples

    @property
    def share(self) -> float:
        swarm, searches = self._gains / np.maximum(self._costs, 1) * [1, FAVOUR]
        is_on_trial = self._rounds < TRIAL_ROUNDS and self._task.progress < TRIAL_UNTIL
        earned = searches / (swarm + searches) if swarm + searches else LEAST_SHARE
        return min(max(earned, TRIAL_SHARE if is_on_trial else LEAST_SHARE), MOST_SHARE)

    def _round(self, archive: Solutions, allowance: float) -> Solutions:
        task, cma, span = self._task, self._cma, self._task.upper - self._task.lower
        for k in np.flatnonzero(self._has_ended).tolist():
            if self._rounds:
                self._aims[k] = self._rng.dirichlet(np.ones(self._aims.shape[1]))
            best = archive.X[self._shortfall(archive.F, self._aims[k]).argmin()]
            cma.reset(k, (best - task.lower) / np.where(span > 0, span, 1))
        U = cma.draw(self._rng)
        samples = task.evaluate(task.lower + U.reshape(-1, len(span)) * span)
        values = self._shortfall(samples.F.reshape(SEARCHES, SAMPLES, -1), self._aims[:, None])
        lower, upper = np.sort(values, axis=1)[:, [SAMPLES // 4, 3 * SAMPLES // 4]].T
        # Outside the box, all samples are clipped to the same values. This leads a search back.
        outside = ((U - U.clip(0, 1)) ** 2).sum(axis=2) / (cma.widths**2 * math.sqrt(len(span)))[:, None]
        violation = forgiven(samples, allowance).violation.reshape(SEARCHES, SAMPLES)
        cma.learn(np.lexsort((values + (upper - lower)[:, None] * outside, violation), axis=1))
        self._has_ended = (upper - lower < SETTLED) | (cma.widths > 1) | (cma.widths < 1e-12)
        self._rounds += 1
        return samples

    def _set_scale(self, archive: Solutions, new: Solutions) -> None:
        self._ideal, self._range = archive.F.min(axis=0), np.ptp(archive.F, axis=0)
        if not self._range.all():
            self._range = np.where(self._range > 0, self._range, np.ptp(new.F, axis=0))

    def _shortfall(self, F: Array, aim: Array) -> Array:
        """Tchebycheff's distance from a point just beyond the ideal one. The sum breaks its ties."""
        weighted = (scaled(F, self._ideal, self._range) + 0.05) * aim
        return weighted.max(axis=-1) + 0.05 * weighted.sum(axis=-1)

    def _reach(self, F: Array) -> Array:
        """Along each direction, how near the nearest row comes to the ideal point."""
        (first, weight), *others = zip(scaled(F, self._ideal, self._range).T, self._directions.T, strict=True)
        distances = weight[:, None] * first
        for f, weight in others:
            np.maximum(distances, weight[:, None] * f, out=distances)
        return distances.min(axis=1, initial=np.inf)

    def _credit(self, who: int, before: Array, evaluated: Solutions, standard: float) -> Array:
        """Returns the reach with these points. The root keeps one lucky leap from outweighing steady gains."""
        after = np.minimum(before, self._reach(evaluated.F[evaluated.violation <= standard]))
        fading = math.exp(-len(evaluated) / MEMORY)
        self._gains[who] = fading * self._gains[who] + np.sqrt(np.minimum(before - after, 1)).sum()
        self._costs[who] = fading * self._costs[who] + len(evaluated)
        return after


def _weights(count: int, objectives: int, rng: Generator) -> Array:
    """Of the objectives: evenly spread for two, and random for more."""
    if objectives == 2:
        return np.linspace([0.05, 0.95], [0.95, 0.05], count)
    return rng.dirichlet(np.ones(objectives), count)
