"""SPEA2's archive truncation (Zitzler, Laumanns and Thiele, 2001).

The rule: give each point the ascending list of its distances to the others, and delete the point whose list comes
first in dictionary order; repeat. If two lists are equal throughout, the earlier point goes.

The point to delete is always one end of a closest pair, and the second-nearest neighbour almost always says which.
So the code follows closest pairs in a heap, and compares whole lists only on a tie.
"""

from heapq import heapify, heappop, heappush
from math import inf

import numpy as np

from mofalr.pareto import Array

NEIGHBOURS = 6  # listed per point at the start; a list that runs out is made anew


def spea2_deletions(F: Array, size: int) -> list[int]:
    """The indices that the rule deletes to leave `size` points, in the order of their deletion."""
    if len(F) <= size:
        return []
    if F.shape[1] == 2:
        order = F[:, 0].argsort()
        f2 = F[order, 1]
        if (f2[1:] < f2[:-1]).all():
            return _along_chain(F, order, size)
    return _by_neighbour_lists(F, size)


def spea2_truncate(F: Array, size: int) -> Array:
    """Indices, in order, of the `size` points that the rule keeps."""
    keep = np.ones(len(F), dtype=bool)
    keep[spea2_deletions(F, size)] = False
    return np.flatnonzero(keep)


def _squared_distances(F: Array, point: Array) -> Array:
    return ((F - point) ** 2).sum(axis=-1)


def _first_in_dictionary_order(F: Array, alive: list[bool], tied: list[int]) -> int:
    tied = sorted(tied)
    lists = np.sort(_squared_distances(F[alive], F[tied][:, None]), axis=1).tolist()
    return tied[lists.index(min(lists))]


def _along_chain(F: Array, order: Array, size: int) -> list[int]:
    """A front in two objectives is a chain, along which distances only grow: neighbours in it are the nearest."""
    n = len(F)
    # Two far-away points at each end save all tests for the ends.
    x = [-inf, -inf, *F[order, 0].tolist(), inf, inf]
    y = [0.0, 0.0, *F[order, 1].tolist(), 0.0, 0.0]
    index = [-1, -1, *order.tolist()]
    before, after = list(range(-1, n + 3)), list(range(1, n + 5))
    gaps = _squared_distances(F[order[1:]], F[order[:-1]]).tolist()
    heap = list(zip(gaps, range(2, n + 1), range(3, n + 2), strict=True))
    heapify(heap)
    alive = [True] * n
    deleted: list[int] = []

    def gap(a: int, b: int) -> float:
        dx, dy = x[a] - x[b], y[a] - y[b]
        return dx * dx + dy * dy

    while len(deleted) < n - size:
        closest, a, b = heappop(heap)
        if after[a] != b:
            continue
        second_a = min(gap(before[a], a), gap(a, after[b]))
        second_b = min(gap(b, after[b]), gap(before[a], b))
        if second_a == second_b or (heap and heap[0][0] == closest):
            heappush(heap, (closest, a, b))
            tied = {index[end]: end for d, i, j in heap if d == closest and after[i] == j for end in (i, j)}
            victim = tied[_first_in_dictionary_order(F, alive, list(tied))]
        else:
            victim = a if second_a < second_b else b
        left, right = before[victim], after[victim]
        after[left], before[right], after[victim] = right, left, -1
        heappush(heap, (gap(left, right), left, right))
        alive[index[victim]] = False
        deleted.append(index[victim])
    return deleted


def _by_neighbour_lists(F: Array, size: int) -> list[int]:
    from scipy.spatial import KDTree  # slow to import, and two objectives never need it

    n = len(F)
    near = KDTree(F).query(F, k=min(NEIGHBOURS + 1, n))[1]
    distances = _squared_distances(F[near], F[:, None])
    order = distances.argsort(axis=1)  # the tree rounds differently
    neighbours = np.take_along_axis(near, order, axis=1).tolist()
    gaps = np.take_along_axis(distances, order, axis=1).tolist()
    alive = [True] * n
    deleted: list[int] = []

    def two_nearest(i: int) -> tuple[float, float]:
        found = [d for j, d in zip(neighbours[i], gaps[i], strict=True) if alive[j] and j != i]
        if len(found) < 2:
            others = np.flatnonzero(alive)
            d = _squared_distances(F[others], F[i])
            nearest = d.argsort()[: NEIGHBOURS + 1]
            neighbours[i], gaps[i] = others[nearest].tolist(), d[nearest].tolist()
            found = [*gaps[i][1:], inf]
        return found[0], found[1]

    # A deletion only lengthens distances, so a stale entry is a lower bound and can be mended when it surfaces.
    heap = [((row[1], row[2] if n > 2 else inf), i) for i, row in enumerate(gaps)]
    heapify(heap)
    while len(deleted) < n - size:
        key, victim = heappop(heap)
        if not alive[victim]:
            continue
        current = two_nearest(victim)
        if current != key:
            heappush(heap, (current, victim))
            continue
        if heap and heap[0][0] == key:
            heappush(heap, (key, victim))
            tied = [i for stale, i in heap if stale == key and alive[i] and two_nearest(i) == key]
            victim = _first_in_dictionary_order(F, alive, tied)
        alive[victim] = False
        deleted.append(victim)
    return deleted
