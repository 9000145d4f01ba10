"""MOFA-LR's parameters. A preset is only a set of their values."""

from dataclasses import dataclass, replace

from mofalr.parameters import Sizes, declare


@dataclass(frozen=True)
class Params(Sizes):
    # The paper's constants. It gives no values for γ, β₀ and α; these are the same group's for CFMOFA.
    gamma: float = declare(
        1.0, "Light absorption", "How fast attraction fades with distance (eq. 1).", symbol="γ", high=100, log=True
    )
    beta0: float = declare(
        1.0, "Attractiveness", "The pull between fireflies at distance 0 (eq. 1).", symbol="β₀", high=3
    )
    alpha: float = declare(0.2, "Step size", "The size of the random step (eqs. 9, 11).", symbol="α", high=2, log=True)
    phi: float = declare(
        1.5, "Lévy index", "The smaller, the more often a flight is long (eqs. 5–7).", symbol="φ", low=0.5, high=1.95
    )

    # Ablations
    mode: str = declare(
        "both",
        "Search mode",
        "Both: dominated fireflies use eq. 9 and the others eq. 11. Otherwise everyone uses the one mode.",
        choices=("both", "opposition", "levy"),
    )
    opposition: bool = declare(True, "Opposite point", "Off: eq. 9 loses its pull to the opposite point (ω₂ = 0).")
    levy: bool = declare(True, "Lévy flight", "Off: eq. 11 takes a uniform step ε in place of the Lévy step L.")
    mutation: bool = declare(True, "Mutation", "Off: no mutants are tried (eqs. 12, 13).")
    archive_rule: str = declare(
        "spea2",
        "Archive rule",
        "How a full archive is cut: by SPEA2's nearest neighbours, by crowding distance, or by shifted distance, "
        "which also drops points that lag behind. Auto is SPEA2 up to three objectives, and shifted above.",
        choices=("spea2", "crowding", "shifted", "auto"),
    )

    # What the paper leaves open
    leader: str = declare(
        "archive",
        "Leader x_best",
        "Archive: for each firefly, the less crowded of two archive members. "
        "Population: for all, the least crowded of the first front.",
        choices=("archive", "population"),
    )
    relative_step: bool = declare(
        True, "Step relative to the leader", "Multiply the random step by |x_best − x|, as in cuckoo search."
    )
    all_pairs: bool = declare(
        False, "All pairs", "Move each firefly once for every other firefly between two mutations."
    )

    # This project's changes
    scaled_distance: bool = declare(False, "Scaled distance", "Measure r with each variable divided by its range.")
    centred_opposite: bool = declare(
        False, "Centred opposite point", "Use x + k(x_best + x_worst − 2x), which ignores where the origin lies."
    )
    move_share: float = declare(1.0, "Share of variables moved", "The chance that a variable moves. One always does.")
    undo_worse: bool = declare(False, "Undo worse moves", "Go back if the old position dominates the new one.")
    always_mutate: bool = declare(False, "Always mutate", "Mutate every firefly, whatever eq. 12 says.")
    reach_decades: float = declare(
        0.0, "Finer mutations", "Shrink each mutation's reach at random, by up to this many powers of ten.", high=8
    )
    restart: float = declare(0.0, "Restart chance", "The chance that a firefly starts from an archive member.")
    champion: float = declare(
        0.0,
        "Restarts at a champion",
        "The share of restarts from the member that is best on a random weighting of the objectives. "
        "The others are from the less crowded of two members.",
    )
    differential: float = declare(
        0.0,
        "Differential mutations",
        "The share of mutations that step along differences between known points, in place of eq. 13.",
    )
    final_selection: bool = declare(
        False,
        "Final selection",
        "Keep a reserve of non-dominated points, and end with the ones that represent it best.",
    )
    lanterns: bool = declare(
        False,
        "Lanterns",
        "Four clouds of sparks that learn the shape of the valley. They share the budget with the swarm by success. "
        "They need at least 2,500 evaluations, and 300 for each variable.",
        is_late=True,
    )
    sparse_moves: bool = declare(
        False, "Sparse moves", "Most moves change fewer variables than their share says, often one.", is_late=True
    )
    no_repeats: bool = declare(
        False, "No repeats", "A point that has been evaluated before gets one variable changed.", is_late=True
    )
    leniency: bool = declare(
        False,
        "Leniency",
        "With constraints, every other generation forgives a violation up to an allowance, which shrinks to 0.",
        is_late=True,
    )
    repair: bool = declare(
        False, "Repair", "With equalities, promising points take Newton steps towards satisfying them.", is_late=True
    )


DEFAULT = Params()
LITERAL = Params(leader="population", relative_step=False)
PLUS = Params(
    archive_rule="auto",
    scaled_distance=True,
    centred_opposite=True,
    move_share=0.3,
    undo_worse=True,
    always_mutate=True,
    reach_decades=1.0,
    restart=0.5,
    champion=0.6,
    differential=0.6,
    final_selection=True,
    lanterns=True,
    sparse_moves=True,
    no_repeats=True,
    leniency=True,
    repair=True,
)


def usual_archive_rule(objectives: int) -> str:
    return "spea2" if objectives <= 3 else "shifted"


def settled(p: Params, objectives: int) -> Params:
    """With what depends on the number of objectives, which only the first evaluation may tell."""
    rule = usual_archive_rule(objectives) if p.archive_rule == "auto" else p.archive_rule
    return replace(p, archive_rule=rule, final_selection=p.final_selection and rule != "shifted")


def inactive(p: Params) -> dict[str, str]:
    """The parameters that have no effect under the other settings, each with the reason."""
    rules = [
        (p.beta0 == 0, "gamma scaled_distance", "β₀ is 0, so there is no attraction."),
        (p.gamma == 0, "scaled_distance", "γ is 0, so distance plays no part."),
        (p.alpha == 0, "levy phi relative_step", "α is 0, so there is no random step."),
        (not p.opposition, "centred_opposite", "The opposite point is off."),
        (not p.levy, "phi", "Lévy flight is off."),
        (not p.mutation, "always_mutate reach_decades differential", "Mutation is off."),
        (p.archive_rule == "shifted", "final_selection", "It would bring back points that lag behind."),
        (p.move_share == 0, "sparse_moves", "One variable moves anyway."),
        (p.restart == 0, "champion", "No firefly restarts."),
        (p.mode == "levy", "gamma beta0 opposition centred_opposite scaled_distance", "Only eq. 9 uses it."),
        (p.mode == "opposition", "levy phi", "Only eq. 11 uses it."),
    ]
    return {name: reason for applies, names, reason in rules if applies for name in names.split()}
