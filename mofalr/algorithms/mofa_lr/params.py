"""The input of the paper's algorithm, and switches that take its parts out."""

from dataclasses import dataclass

from mofalr.parameters import Sizes, declare


@dataclass(frozen=True)
class PaperParams(Sizes):
    # The paper's constants. It gives no values for γ, β₀ and α; these are the same group's for CFMOFA.
    gamma: float = declare(
        1.0,
        "Light absorption",
        "This sets how fast the attraction between two fireflies fades with distance (eq. 1). If you raise it, only "
        "nearby fireflies attract each other.",
        symbol="γ",
        high=100,
        log=True,
    )
    beta0: float = declare(
        1.0,
        "Attractiveness",
        "This is the attraction between two fireflies at distance 0 (eq. 1). If you raise it, a dominated firefly "
        "takes a longer step towards better fireflies. At 0 there is no attraction.",
        symbol="β₀",
        high=3,
    )
    alpha: float = declare(
        0.2,
        "Step size",
        "This sets the size of the random step in each move (eqs. 9 and 11). If you raise it, the fireflies explore "
        "more widely, but less precisely. At 0 there is no random step.",
        symbol="α",
        high=2,
        log=True,
    )
    phi: float = declare(
        1.5,
        "Lévy index",
        "Most Lévy steps are small, but now and then one is very long (eqs. 5–7). If you raise this index, the long "
        "steps become rarer.",
        symbol="φ",
        low=0.5,
        high=1.95,
    )

    # Ablations
    mode: str = declare(
        "both",
        "Search mode",
        "This chooses the equation that moves each firefly. With “Both”, dominated fireflies use eq. 9 and "
        "non-dominated fireflies use eq. 11. With “Opposition”, all fireflies use eq. 9. With “Lévy”, all fireflies "
        "use eq. 11.",
        choices=("both", "opposition", "levy"),
    )
    opposition: bool = declare(
        True,
        "Opposite point",
        "Eq. 9 pulls a dominated firefly towards its opposite point, which is a kind of mirror image of its position "
        "(eq. 10). If you switch this off, that pull is left out (ω₂ = 0).",
    )
    levy: bool = declare(
        True,
        "Lévy flight",
        "Eq. 11 gives a non-dominated firefly a Lévy step L, which is usually small but sometimes very long. If you "
        "switch this off, the firefly takes a uniform random step ε, which makes no long jumps.",
    )
    mutation: bool = declare(
        True,
        "Mutation",
        "A mutation changes one variable of a firefly at random (eqs. 12 and 13). The firefly keeps the change only "
        "if the new position dominates the old one. If you switch this off, there are no mutations.",
    )
    archive_rule: str = declare(
        "spea2",
        "Archive rule",
        "This rule chooses which solutions are deleted when the archive is too full. “SPEA2” repeatedly deletes one "
        "of the two closest solutions. “Crowding” deletes the most crowded solutions all together.",
        choices=("spea2", "crowding"),
    )

    # What the paper leaves open
    leader: str = declare(
        "archive",
        "Leader x_best",
        "The leader is the good solution that a firefly moves towards. With “Archive”, each firefly picks two archive "
        "members at random, and follows the less crowded one. With “Population”, all fireflies follow the least "
        "crowded non-dominated firefly.",
        choices=("archive", "population"),
    )
    relative_step: bool = declare(
        True,
        "Step relative to the leader",
        "This multiplies the random step by |x_best − x|, as in cuckoo search. The steps then become smaller as a "
        "firefly comes near its leader. If you switch this off, the size of the step does not depend on the leader.",
    )
    all_pairs: bool = declare(
        False,
        "All pairs",
        "If you switch this on, each firefly moves once for every other firefly before it can mutate, so mutations "
        "are much rarer. If it is off, a firefly can mutate after every move.",
    )
