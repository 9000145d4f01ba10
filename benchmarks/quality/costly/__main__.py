"""What 100 evaluations are worth: python -m benchmarks.quality.costly [field | further | budgets | peers]

field     mofa-lr-gp beside Optuna's samplers, on 12 problems. It needs coco-experiment.
further   mofa-lr-gp beside mofa-lr-plus, on 10 other problems, with one seed.
budgets   mofa-lr-plus on the same 12 problems, to see at which budget it catches up.
peers     Runs Optuna's samplers again, and rewrites peers.json. It needs torch, and takes about half an hour.

A run's score is the hypervolume of its feasible result, as a share of that of a run of mofa-lr-plus with 30,000
evaluations. Both are scaled by the long run's box, with the reference point at 1.1. A problem's is the median of seeds.
"""

import json
import sys
import time
from dataclasses import asdict
from pathlib import Path

import numpy as np

from benchmarks.quality.costly.peers import PEERS, front_by_peer
from benchmarks.quality.costly.problems import FIELD, FURTHER, Yardstick, front_by, yardstick_for

BUDGET, SEEDS = 100, (1, 2, 3)
PLUS_BUDGETS = (100, 500, 1_000, 2_000)
LEAD, WORST_LAG = 0.04, 0.05  # the aims: over the GP sampler's mean, and behind the best peer on any problem
RECORD = Path(__file__).with_name("peers.json")
TINY = {"FIELD": ["pymoo/tnk"], "BUDGET": 12, "SEEDS": (1,)}


def median_score(yardstick, front, solver, name, budget, seeds=None, **settings):
    return float(np.median([yardstick.score(front(solver, name, s, budget, **settings)) for s in seeds or SEEDS]))


def plus_score(yardstick, name, budget, seeds=None):
    """With a population that leaves it some generations."""
    population = int(np.clip(budget // 50, 10, 100))
    return median_score(yardstick, front_by, "mofa-lr-plus", name, budget, seeds, population=population)


def recorded():
    """By problem: its yardstick, and the peers' scores."""
    rows = json.loads(RECORD.read_text(encoding="utf-8"))
    return {
        name: (Yardstick(*(rows[name][k] for k in ("low", "high", "volume"))), rows[name]["peers"]) for name in FIELD
    }


def printed(header, rows):
    """`rows` yields a name and its figures, which are printed as they come. Returns the figures."""
    print(f"| problem | {' | '.join(header)} |\n|{'---|' * (len(header) + 1)}")
    table = []
    for name, figures in rows:
        table.append(figures)
        print(f"| {name} | {' | '.join(f'{figure:.2f}' for figure in figures)} |", flush=True)
    print(f"| mean | {' | '.join(f'{figure:.3f}' for figure in np.mean(table, axis=0))} |")
    return np.array(table)


def field():
    rows = (
        (name, [*(peers[peer] for peer in PEERS), median_score(yardstick, front_by, "mofa-lr-gp", name, BUDGET)])
        for name, (yardstick, peers) in recorded().items()
    )
    table = printed([*PEERS, "mofa-lr-gp"], rows)
    lead, lag = (table[:, -1] - table[:, -2]).mean(), (table[:, :-1].max(axis=1) - table[:, -1]).max()
    print(f"The lead over the GP sampler is {lead:.3f}. The aim is at least {LEAD}.")
    print(f"The largest lag behind another optimizer is {lag:.3f}. The aim is at most {WORST_LAG}.")
    return int(lead < LEAD or lag > WORST_LAG)


def further():
    def row(name):
        yardstick = yardstick_for(name)
        plus = [plus_score(yardstick, name, budget, SEEDS[:1]) for budget in (BUDGET, 10 * BUDGET)]
        return [median_score(yardstick, front_by, "mofa-lr-gp", name, BUDGET, SEEDS[:1]), *plus]

    header = [f"mofa-lr-gp, {BUDGET}", f"mofa-lr-plus, {BUDGET}", f"mofa-lr-plus, {10 * BUDGET:,}"]
    printed(header, ((name, row(name)) for name in FURTHER))


def budgets():
    rows = ((name, [plus_score(stick, name, n) for n in PLUS_BUDGETS]) for name, (stick, _) in recorded().items())
    printed([f"mofa-lr-plus, {n:,}" for n in PLUS_BUDGETS], rows)


def peers():
    lines = []
    for name in FIELD:
        yardstick = yardstick_for(name)
        scores = {peer: round(median_score(yardstick, front_by_peer, peer, name, BUDGET), 4) for peer in PEERS}
        lines.append(f"{json.dumps(name)}: {json.dumps(asdict(yardstick) | {'peers': scores})}")
        print(lines[-1], flush=True)
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def main():
    parts = {part.__name__: part for part in (field, further, budgets, peers)}
    [word] = sys.argv[1:2] or ["field"]
    if word not in parts:
        sys.exit(__doc__)
    began, status = time.process_time(), parts[word]()
    print(f"{time.process_time() - began:.0f} seconds of processor time")
    return status


if __name__ == "__main__":
    sys.exit(main())
