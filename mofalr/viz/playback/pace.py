"""How long a run plays. Its clock is logarithmic, since a search does most of its work at the start."""

import math

import numpy as np

from mofalr.pareto import Array

_SECONDS_PER_TENFOLD = 9
_LONGEST, _LONGEST_GENERATION = 26, 3  # seconds


def playing_seconds(start: int, budget: int) -> float:
    """For a run whose first frame comes after `start` evaluations."""
    return min(_LONGEST, max(1, _SECONDS_PER_TENFOLD * math.log10(budget / start)))


def frame_times(evaluations: Array) -> Array:
    """The second at which each frame of a whole run is shown. `web/pace.js` has the same clock."""
    elapsed = np.log(evaluations / evaluations[0])
    times = playing_seconds(evaluations[0], evaluations[-1]) * elapsed / (elapsed[-1] or 1)
    return np.minimum(np.diff(times, prepend=0), _LONGEST_GENERATION).cumsum()
