"""How time and memory grow with the budget and the population: python -m benchmarks.scaling

The aims: ten times the evaluations take at most 11 times as long, and at most a quarter more memory; with ten times
the population and archive, an evaluation takes at most three times as long. Ends with status 1 if one is missed.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # NumPy reads this when it is imported

import sys
import time
import tracemalloc
from functools import partial

from benchmarks.paper import show
from mofalr import minimize
from mofalr.spec import run_spec

TRACED = 50_000  # evaluations; tracing is slow, so memory is compared between this budget and ten times it


def seconds(work, repeats=1):
    start = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - start) / repeats


def peak(work):
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def growth(name, algorithm):
    run, method = partial(minimize, name, algorithm), run_spec(name).method
    budget, size = 10 * method.evaluations, 10 * method.params.population
    run(evaluations=20_000)  # so that no import is timed
    before, longer, after = seconds(run, 2), seconds(partial(run, evaluations=budget)), seconds(run, 2)
    # The larger population gets the larger budget too: with as many generations, its archive fills as early.
    wider = seconds(partial(run, evaluations=budget, population=size, archive=size))
    usual = (before + after) / 2
    return longer / usual, wider / 10 / usual


def main():
    times, memory, met = [], [], True
    for algorithm in ("mofa-lr", "mofa-lr-plus"):
        for name in ("ZDT1", "DTLZ2"):
            longer, wider = growth(name, algorithm)
            met &= longer <= 11 and wider <= 3
            times.append([name, algorithm, f"{longer:.1f}", f"{wider:.2f}"])
        short, long = (peak(partial(minimize, "ZDT1", algorithm, evaluations=n)) for n in (TRACED, 10 * TRACED))
        met &= long <= 1.25 * short
        memory.append([algorithm, f"{short / 1e6:.2f}", f"{long / 1e6:.2f}"])
    header = ["problem", "algorithm", "10 × the evaluations: time", "10 × the sizes: time per evaluation"]
    show("As a multiple of a run under the paper's protocol", header, times)
    show("Peak MB on ZDT1", ["algorithm", f"{TRACED:,} evaluations", f"{10 * TRACED:,}"], memory)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
