"""The DTLZ problems in three objectives (Deb, Thiele, Laumanns and Zitzler, 2005), with fronts as in PlatEMO.

The first two variables place a point on the front. The others set g, its distance from the front.
"""

from functools import cache

import numpy as np

from mofalr.pareto import Array
from mofalr.pareto.lattice import simplex_lattice
from mofalr.problems.benchmark import FRONT_POINTS, Benchmark


def _g_sphere(X: Array) -> Array:
    return ((X[:, 2:] - 0.5) ** 2).sum(axis=1)


def _g_rastrigin(X: Array) -> Array:
    z = X[:, 2:] - 0.5
    return 100 * (z.shape[1] + (z**2 - np.cos(20 * np.pi * z)).sum(axis=1))


def _on_sphere(t1: Array, t2: Array, g: Array) -> Array:
    a, b = np.pi / 2 * t1, np.pi / 2 * t2
    base = (1 + g) * np.cos(a)
    return np.column_stack([base * np.cos(b), base * np.sin(b), (1 + g) * np.sin(a)])


def _on_arc(X: Array, g: Array) -> Array:
    return _on_sphere(X[:, 0], (1 + 2 * g * X[:, 1]) / (2 * (1 + g)), g)


def _on_patches(position: Array, g: Array | float) -> Array:
    return np.column_stack([position, 3 * (1 + g) - (position * (1 + np.sin(3 * np.pi * position))).sum(axis=1)])


def dtlz1(X: Array) -> Array:
    x1, x2 = X[:, 0], X[:, 1]
    return 0.5 * (1 + _g_rastrigin(X))[:, None] * np.column_stack([x1 * x2, x1 * (1 - x2), 1 - x1])


def dtlz2(X: Array) -> Array:
    return _on_sphere(X[:, 0], X[:, 1], _g_sphere(X))


def dtlz3(X: Array) -> Array:
    return _on_sphere(X[:, 0], X[:, 1], _g_rastrigin(X))


def dtlz4(X: Array) -> Array:
    return _on_sphere(X[:, 0] ** 100, X[:, 1] ** 100, _g_sphere(X))


def dtlz5(X: Array) -> Array:
    return _on_arc(X, _g_sphere(X))


def dtlz6(X: Array) -> Array:
    return _on_arc(X, (X[:, 2:] ** 0.1).sum(axis=1))


def dtlz7(X: Array) -> Array:
    return _on_patches(X[:, :2], 1 + 9 * X[:, 2:].mean(axis=1))


@cache
def _plane() -> Array:
    return simplex_lattice(FRONT_POINTS, 3) / 2


@cache
def _sphere() -> Array:
    return _plane() / np.linalg.norm(_plane(), axis=1, keepdims=True)


@cache
def _arc() -> Array:
    s = np.linspace(0, 1, FRONT_POINTS)
    return np.column_stack([s / np.sqrt(2), s / np.sqrt(2), 1 - s]) / np.hypot(s, 1 - s)[:, None]


@cache
def _patches() -> Array:
    p, q, r = 0.251412, 0.631627, 0.859401  # f₁ and f₂ are optimal in [0, p] and [q, r]
    v = np.linspace(0, p + r - q, round(FRONT_POINTS**0.5))
    axis = np.where(v <= p, v, v + q - p)
    return _on_patches(np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2), 1.0)


DTLZ = (
    Benchmark("DTLZ1", dtlz1, _plane, 3, 7),
    Benchmark("DTLZ2", dtlz2, _sphere, 3, 12),
    Benchmark("DTLZ3", dtlz3, _sphere, 3, 12),
    Benchmark("DTLZ4", dtlz4, _sphere, 3, 12),
    Benchmark("DTLZ5", dtlz5, _arc, 3, 12),
    Benchmark("DTLZ6", dtlz6, _arc, 3, 12),
    Benchmark("DTLZ7", dtlz7, _patches, 3, 22),
)
