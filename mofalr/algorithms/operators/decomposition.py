"""Turning several objectives into one value per weight vector. y is f − z, the objectives above the ideal point."""

import numpy as np

from mofalr.algorithms.base import Solutions
from mofalr.pareto import Array

PENALTY = 5.0  # of PBI, for straying from the direction


def ideal_point(solutions: Solutions, z: Array | None = None) -> Array:
    """The least value of each objective among the defined solutions and the earlier ideal point z."""
    F = solutions.F[solutions.violation < np.inf]
    if not len(F):
        return np.zeros(F.shape[1]) if z is None else z
    return F.min(axis=0) if z is None else np.minimum(z, F.min(axis=0))


def unit(vectors: Array) -> Array:
    """Each row at length 1. A row of zeros stays as it is."""
    length = np.sqrt(dot(vectors, vectors))[..., None]
    return vectors / np.where(length > 0, length, 1.0)


def dot(a: Array, b: Array) -> Array:
    """Over the last axis. Rows pair up, or broadcast: a[:, None] and b give every pair."""
    if a.ndim == 3 and b.ndim == 2:
        return a[:, 0] @ b.T
    return np.einsum("...m,...m->...", a, b)


def angle(y: Array, direction: Array) -> Array:
    """The angle to a direction of length 1. It is 0 where y is 0."""
    cosine = dot(unit(y), direction) + ~y.any(axis=-1)
    return np.arccos(np.minimum(np.maximum(cosine, -1), 1))


def pbi(y: Array, direction: Array) -> Array:
    """Penalty-based boundary intersection: the way along a direction of length 1, plus a penalty for the way off it."""
    along = dot(y, direction)
    return along + PENALTY * np.sqrt(np.maximum(dot(y, y) - along * along, 0))


def tchebycheff(y: Array, weights: Array) -> Array:
    """The greatest |y|/w over the objectives: the form whose optimum lies along the weight vector."""
    value = np.abs(y[..., 0]) / weights[..., 0]
    for m in range(1, y.shape[-1]):
        np.maximum(value, np.abs(y[..., m]) / weights[..., m], out=value)
    return value
