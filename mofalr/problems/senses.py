"""Reading which objectives are maximised, however that was written."""

from collections.abc import Mapping, Sequence, Set
from enum import Enum
from numbers import Real
from typing import Any

import numpy as np

from mofalr.errors import InputError, quoted
from mofalr.pareto import Array

# Each word, and whether it maximises.
_WORDS = {stem + ending: stem == "max" for stem in ("min", "max") for ending in ("", "imize", "imise", "imum")}


def signs_of(maximize: Any, names: Sequence[str] | None = None) -> Array:
    """−1 for a maximised objective and 1 for a minimised one. A single sign stands for all objectives."""
    if maximize is None:
        return np.ones(1)
    is_single = isinstance(maximize, bool | np.bool_ | str | Enum)
    senses = [maximize] if is_single else _listed(maximize, names)
    flags = [_is_maximised(sense) for sense in senses]
    # Beside −1, a 0 could mean "minimise" or "ignore", and −1 could be the factor that maximises.
    numbers = {sense for sense in senses if isinstance(sense, Real | np.bool_)}
    if None in flags or {-1, 0} <= numbers:
        raise _unclear(maximize)
    return np.where(np.array(flags), -1.0, 1.0)


def _listed(maximize: Any, names: Sequence[str] | None) -> list[Any]:
    if hasattr(maximize, "keys") and names is not None and set(maximize.keys()) == set(names):
        return [maximize[name] for name in names]
    if isinstance(maximize, Mapping | Set) or not np.iterable(maximize):
        raise _unclear(maximize)
    if len(senses := list(maximize)) < 2:
        raise _unclear(maximize)
    return senses


def _is_maximised(sense: Any) -> bool | None:
    """None if it cannot be told."""
    if isinstance(sense, Enum):
        sense = sense.name  # its number says nothing: Optuna's MINIMIZE is 1
    if isinstance(sense, str):
        return _WORDS.get(sense.strip().lower())
    if isinstance(sense, Real | np.bool_) and sense in (-1, 0, 1):
        return bool(sense == 1)
    return None


def _unclear(maximize: Any) -> InputError:
    return InputError(
        f"maximize={quoted(maximize)} is unclear. Say for each objective whether it is maximised, as in "
        'maximize=[False, True] or maximize=["minimize", "maximize"]. To maximise all objectives, write maximize=True.'
    )
