"""Crowding distance (Deb et al., 2002) and scaling to the unit box."""

import numpy as np

from mofalr.pareto import Array


def crowding_distance(F: Array) -> Array:
    """Summed over the objectives, the gap between each solution's two neighbours, as a share of the range.

    The ends of each objective get infinity. An objective with no range adds nothing to the others.
    """
    distance = np.zeros(len(F))
    if len(F) == 0:
        return distance
    for f in F.T:
        order = f.argsort(kind="stable")
        ordered = f[order]
        span = ordered[-1] - ordered[0]
        if span > 0:
            distance[order[1:-1]] += (ordered[2:] - ordered[:-2]) / span
        distance[order[0]] = distance[order[-1]] = np.inf
    return distance


def crowding_by_front(F: Array, fronts: Array) -> Array:
    """Each solution's crowding distance within its own front, for all fronts at once."""
    sizes = np.bincount(fronts)
    sizes = sizes[sizes > 0]
    last = sizes.cumsum() - 1
    first = last - sizes + 1
    room, gap = np.zeros((2, len(F)))
    for f in F.T:
        order = np.lexsort((f, fronts))
        ordered = f[order]
        span = ordered[last] - ordered[first]
        gap[1:-1] = ordered[2:] - ordered[:-2]
        gap[first] = gap[last] = np.inf
        room[order] += gap / np.where(span > 0, span, 1.0).repeat(sizes)
    return room


def to_unit_range(F: Array, by: Array | None = None) -> Array:
    """F with each objective scaled so that the set `by` (F itself by default) spans 0 to 1."""
    by = F if by is None else by
    low = by.min(axis=0)
    span = by.max(axis=0) - low
    return (F - low) / np.where(span > 0, span, 1.0)
