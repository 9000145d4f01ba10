"""SPEA2's archive truncation (Zitzler, Laumanns and Thiele, 2001).

The rule: give each point the ascending list of its distances to the others, and delete the point whose list comes
first in dictionary order; repeat. If two lists are equal throughout, the earlier point goes.

The point to delete is always one end of a closest pair, and the second-nearest neighbour almost always says which.
So the code goes through the pairs from the closest up, and compares whole lists only on a tie. All distances here are
squared, which keeps their order.
"""

from math import inf
from typing import Any

import numpy as np

from mofalr.pareto import Array

NEIGHBOURS = 8  # listed for a point in a crowded part of the set; any number gives the same result
_PROBES = 12  # points at which that crowding is measured


def spea2_deletions(F: Array, size: int) -> list[int]:
    """The indices that the rule deletes to leave `size` points, in the order of their deletion."""
    if len(F) <= size:
        return []
    deleted: list[int] = []
    if F.shape[1] == 2:
        order = F[:, 0].argsort()
        chain = F.take(order, axis=0)
        if not np.count_nonzero(chain[1:, 1] >= chain[:-1, 1]):
            deleted = order.take(_along_chain(chain, size)).tolist()
    while len(F) - len(deleted) > size:
        rows = np.delete(np.arange(len(F)), deleted) if deleted else np.arange(len(F))
        deleted += rows[_among_close_pairs(F.take(rows, axis=0), size)].tolist()
    return deleted


def spea2_truncate(F: Array, size: int) -> Array:
    """Indices, in order, of the `size` points that the rule keeps."""
    keep = np.ones(len(F), dtype=bool)
    keep[spea2_deletions(F, size)] = False
    return keep.nonzero()[0]


def _squared_distances(A: Array, B: Array) -> Array:
    total = (A[..., 0] - B[..., 0]) ** 2
    for m in range(1, A.shape[-1]):
        total += (A[..., m] - B[..., m]) ** 2
    return total


def _first_in_dictionary_order(F: Array, deleted: list[int], tied: list[int]) -> int:
    tied = sorted(tied)
    lists = np.sort(_squared_distances(np.delete(F, deleted, axis=0), F[tied][:, None]), axis=1)
    first = 0
    for other in range(1, len(tied)):
        differs = (lists[other] != lists[first]).argmax()
        if lists[other, differs] < lists[first, differs]:
            first = other
    return tied[first]


def _along_chain(chain: Array, size: int) -> list[int]:
    """The deletions up to the first tie, on a front in two objectives, where neighbours in order are the nearest."""
    n = len(chain)
    # A far-away point at each end, n and −1, saves all tests for the ends.
    x, y = [*chain[:, 0].tolist(), inf], [*chain[:, 1].tolist(), inf]
    before, after = list(range(-1, n)), list(range(1, n + 2))
    gaps = np.full(n + 1, inf)  # from each point to the next
    gaps[: n - 1] = _squared_distances(chain[1:], chain[:-1])
    gap: Any = gaps.data  # the same numbers, but quicker to reach one at a time
    narrowest = gaps.argmin
    deleted = []
    a = int(narrowest())
    for _ in range(n - size):
        b = after[a]
        closest, second, other = gap[a], gap[before[a]], gap[b]
        victim = a
        if other < second:
            victim, second, other = b, other, second
        left, right = before[victim], after[victim]
        after[left], before[right] = right, left
        dx, dy = x[left] - x[right], y[left] - y[right]
        gap[left] = bridge = dx * dx + dy * dy
        gap[victim] = inf
        a = int(narrowest())
        if not closest < second < other or second == bridge or gap[a] == closest:
            break
        deleted.append(victim)
    return deleted


def _close_pairs(F: Array) -> tuple[Array, Array]:
    """All pairs up to some distance, the closest first, and their distances. There is at least one."""
    from scipy.spatial import KDTree  # slow to import, and two objectives seldom need it

    probes = np.sort(_squared_distances(F, F[:: max(1, len(F) // _PROBES), None]), axis=1)
    reach = np.sort(probes[:, min(NEIGHBOURS, len(F) - 1)])[len(probes) // 3]
    tree = KDTree(F, balanced_tree=False, compact_nodes=False)
    pairs = tree.query_pairs(reach**0.5 * (1 + 1e-9) + 1e-150, output_type="ndarray")  # the tree rounds differently
    ends = F.take(pairs, axis=0)
    gaps = _squared_distances(ends[:, 0], ends[:, 1])
    order = gaps.argsort()[: np.count_nonzero(gaps <= reach)]
    return pairs.take(order, axis=0), gaps[order]


def _among_close_pairs(F: Array, size: int) -> list[int]:
    """The first deletions: as many as a list of the close pairs can settle."""
    pairs, distances = _close_pairs(F)
    n, count = len(F), len(pairs)
    # Pair k has the ends 2k and 2k + 1. `onward` leads from an end to the same point's end of its next closest pair,
    # or else to a last pair of two extra points, infinitely far apart.
    ends = pairs.ravel()
    by_point = ends.astype(np.min_scalar_type(n)).argsort(kind="stable")
    links = np.full(2 * count, 2 * count)
    links[by_point[:-1]] = np.where(ends[by_point[:-1]] == ends[by_point[1:]], by_point[1:], 2 * count)
    onward, point, gap = links.tolist(), [*ends.tolist(), n, n], [*distances.tolist(), inf]
    alive = [True] * (n + 1)
    deleted: list[int] = []

    for k, a, b in zip(range(count), point[::2], point[1::2], strict=False):
        while alive[a] and alive[b]:
            i, j = onward[2 * k], onward[2 * k + 1]
            while not alive[point[i ^ 1]]:  # i ^ 1 is the pair's other end
                i = onward[i]
            while not alive[point[j ^ 1]]:
                j = onward[j]
            second_a, second_b = gap[i // 2], gap[j // 2]
            if second_a == second_b or gap[k + 1] == gap[k]:
                tied = pairs[distances == gap[k]]
                tied = np.unique(tied[np.array(alive)[tied].all(axis=1)])
                victim = _first_in_dictionary_order(F, deleted, tied.tolist())
            else:
                victim = a if second_a < second_b else b
            alive[victim] = False
            deleted.append(victim)
            if len(deleted) == n - size:
                return deleted
    return deleted
