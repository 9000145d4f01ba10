"""mofa-lr-plus against the strongest peers that install: python -m benchmarks.quality.field [TABLE] [--peers]

It needs the extras dev and peers. The peers are slow, so their results are kept in peers.json. They are run on any
problem that it lacks, and with --peers on all.
"""

import argparse
import json
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import moocore
import numpy as np
from scipy.stats import wilcoxon

from benchmarks.quality.field.problems import SETS, field_problem, seeds_of
from benchmarks.quality.field.solvers import PEERS, ours, peers_for
from mofalr.algorithms.mofa_lr_plus.params import DEFAULT, PLUS
from mofalr.files.writers.whole_file import write_file
from mofalr.study.analysis.statistics import LEVEL, holm
from mofalr.study.storage.earlier_runs import LATER_SWITCHES

RECORD = Path(__file__).with_name("peers.json")
WITHOUT_ADDITIONS = dict.fromkeys(LATER_SWITCHES, False)
ABLATIONS = {
    f"`{name}`": {name: value}
    for name, value in vars(DEFAULT).items()
    if value != getattr(PLUS, name) and name not in ("archive_rule", "repair")  # these two need other problems
} | {
    "the paper's eq. 9": {"mode": "levy"},
    "the paper's eq. 11": {"mode": "opposition"},
    "the opposite point and the Lévy step": {"opposition": False, "levy": False},
}
TINY = {
    "SETS": {"development": ["wfg/4/2", "constrained/mw2"]},
    "ProcessPoolExecutor": ThreadPoolExecutor,
    "benchmarks.quality.field.solvers.BUDGET": 200,
}


def front(name, solver, seed):
    """The feasible objectives of one run, worked out again from its variables. Our solver is given as its settings."""
    warnings.simplefilter("ignore")
    problem = field_problem(name)
    X = ours(problem, seed, **solver) if isinstance(solver, dict) else PEERS[solver](problem, seed)
    if not len(X):
        return np.empty((0, problem.widths[0]))
    F, G = problem.evaluate(X)
    return F[(G <= 1e-9).all(axis=1)]


def volume(fronts, low, high):
    """The median hypervolume, in the box of the peers' pooled front."""
    scaled = [(F - low) / np.maximum(np.subtract(high, low), 1e-12) for F in fronts]
    return float(np.median([moocore.hypervolume(F, ref=[1.1] * len(low)) if len(F) else 0 for F in scaled]))


def started(pool, name, solver, seeds):
    return [pool.submit(front, name, solver, seed) for seed in seeds]


def peers_record(pool, names, anew):
    record = json.loads(RECORD.read_text())
    wanted = [name for name in names if anew or name not in record]
    jobs = {n: {peer: started(pool, n, peer, seeds_of(n)) for peer in peers_for(field_problem(n))} for n in wanted}
    for name, by_peer in jobs.items():
        fronts = {peer: [job.result() for job in each] for peer, each in by_peer.items()}
        pooled = moocore.filter_dominated(np.vstack([F for each in fronts.values() for F in each]))
        low, high = pooled.min(axis=0).tolist(), pooled.max(axis=0).tolist()
        volumes = {peer: round(volume(each, low, high), 5) for peer, each in fronts.items()}
        record[name] = {"low": low, "high": high, "peers": volumes}
        lines = ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in record.items())
        write_file(RECORD, f"{{\n{lines}\n}}\n".encode())
    return {name: record[name] for name in names}


def shares(pool, record, settings):
    """By problem, our hypervolume over the best peer's."""
    jobs = {name: started(pool, name, settings, seeds_of(name)) for name in record}
    return {
        name: volume([job.result() for job in jobs[name]], row["low"], row["high"]) / max(row["peers"].values())
        for name, row in record.items()
    }


def by_suite(found):
    suites = {}
    for name, share in found.items():
        suites.setdefault(name.partition("/")[0], []).append(share)
    return suites


def against_peers(pool, record):
    columns = {
        "mofa-lr-plus": shares(pool, record, {}),
        "without five additions": shares(pool, record, WITHOUT_ADDITIONS),
    }
    for peer in PEERS:
        had = {name: row["peers"] for name, row in record.items() if peer in row["peers"]}
        columns[peer] = {name: volumes[peer] / max(volumes.values()) for name, volumes in had.items()}
    print("| suite |", " | ".join(columns), "|\n|" + "---|" * (len(columns) + 1))
    for suite, own in by_suite(columns["mofa-lr-plus"]).items():
        found = [np.array(by_suite(column).get(suite, [])) for column in columns.values()]
        cells = [
            f"{np.minimum(each, 1).mean():.3f}, {(each >= 0.99).sum()}" * (len(each) == len(own)) if len(each) else ""
            for each in found
        ]
        print(f"| {suite}, {len(own)} |", " | ".join(cells), "|")
    print(
        "Below 0.97:",
        ", ".join(f"{name} {share:.2f}" for name, share in columns["mofa-lr-plus"].items() if share < 0.97),
    )


def ablation(pool, record):
    """A row is tested against the first over all problems, by Wilcoxon's signed ranks."""
    rows = {label: shares(pool, record, settings) for label, settings in ({"nothing": {}} | ABLATIONS).items()}
    full = np.array(list(rows["nothing"].values()))
    losses = [full - np.array(list(rows[label].values())) for label in ABLATIONS]
    corrected = holm([wilcoxon(loss).pvalue for loss in losses])
    signs = ["-" if wilcoxon(loss, alternative="greater").pvalue < 0.5 else "+" for loss in losses]
    marks = ["", *(sign if p < LEVEL else "=" for sign, p in zip(signs, corrected, strict=True))]
    print("| taken out |", " | ".join(by_suite(rows["nothing"])), "| all |\n|" + "---|" * 6)
    for (label, found), mark in zip(rows.items(), marks, strict=True):
        means = (f"{np.minimum(each, 1).mean():.3f}" for each in by_suite(found).values())
        print(f"| {label} |", " | ".join(means), f"| {mark} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", default="development", choices=[*SETS, "ablation"])
    parser.add_argument("--peers", action="store_true", help="run the peers again, which takes about ten minutes")
    args = parser.parse_args()
    with ProcessPoolExecutor() as workers:
        peers = peers_record(workers, SETS.get(args.table, SETS["development"]), args.peers)
        (ablation if args.table == "ablation" else against_peers)(workers, peers)


if __name__ == "__main__":
    main()
