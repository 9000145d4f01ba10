"""The lowest IGD that a given number of points can reach on a front."""

import numpy as np

from mofalr.pareto import Array
from mofalr.pareto.indicators import nearest

_ROUNDS = 60


def best_spread(front: Array, size: int) -> Array:
    """`size` points whose IGD against `front` is as low as k-medians can find: an estimate, not a proven bound."""
    if size >= len(front):
        return front
    chain = as_chain(front)
    points = _along(chain, size) if chain is not None else front[farthest_points(front, size)]
    for _ in range(_ROUNDS):
        points = towards_medians(front, points)
    return points


def towards_medians(targets: Array, points: Array, weights: Array | float = 1.0) -> Array:
    """A step of Weiszfeld's method: each point moves towards the median of the targets that it serves."""
    distance, owner = nearest(targets, points)
    weight = weights / (distance + 0.05 * distance.mean() + 1e-300)
    total = np.bincount(owner, weight, len(points))[:, None]
    pull = np.column_stack([np.bincount(owner, weight * f, len(points)) for f in (targets - points[owner]).T])
    return points + 1.8 * pull / np.where(total > 0, total, 1)  # overshooting converges sooner


def farthest_points(F: Array, size: int, first: Array | None = None) -> Array:
    """Indices of `size` rows: those in `first`, then each as far as possible from all before it."""
    columns = np.ascontiguousarray(F.T)
    chosen = [int(F[:, 0].argmin())] if first is None else first.tolist()
    gap = np.full(len(F), np.inf)
    measured = 0
    while len(chosen) < min(size, len(F)):
        for row in chosen[measured:]:
            gap = np.minimum(gap, ((columns - F[row, :, None]) ** 2).sum(axis=0))
            gap[row] = -1
        measured = len(chosen)
        chosen.append(int(gap.argmax()))
    return np.array(chosen)


def as_chain(front: Array) -> Array | None:
    """The front in order from one end to the other if it is a curve, or None if it is a surface."""
    chain = front[front[:, 0].argsort()]
    steps = np.diff(chain, axis=0)
    return chain if ((steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)).all() else None


def _along(chain: Array, size: int) -> Array:
    """On a curve, the best density of points is the square root of the density of the targets."""
    gaps = np.linalg.norm(np.diff(chain, axis=0), axis=1)
    share = np.cumsum(np.sqrt(np.minimum(gaps, gaps.sum() / size)))
    return chain[np.searchsorted(share, (np.arange(size) + 0.5) / size * share[-1])]
