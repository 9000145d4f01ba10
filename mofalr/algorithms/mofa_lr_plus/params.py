"""The paper's parameters with ours added. Every preset takes them all, and is only a set of their values."""

from dataclasses import dataclass, replace
from functools import partial

from mofalr.algorithms.mofa_lr.params import PaperParams
from mofalr.algorithms.own_equations.formula import read_formula
from mofalr.algorithms.own_equations.symbols import EQUATIONS
from mofalr.parameters import declare, declared


def _equation(name: str) -> str:
    equation = EQUATIONS[name]
    help = (
        f"You can give your own formula for {equation.meaning}. If you leave it empty, the built-in equation is used."
    )
    return declare("", f"Eq. {equation.number}", help, read_formula=partial(read_formula, name))


def _constant(symbol: str) -> float:
    return declare(
        1.0,
        "Constant",
        "You can use this number in your own equations. It has no effect until one of your formulas contains it.",
        symbol=symbol,
        high=100,
        log=True,
    )


@dataclass(frozen=True)
class Params(PaperParams):
    archive_rule: str = declare(
        "spea2",
        "Archive rule",
        "This rule chooses which solutions are deleted when the archive is too full. “SPEA2” repeatedly deletes one "
        "of the two closest solutions. “Crowding” deletes the most crowded solutions all together. “Shifted” is like "
        "SPEA2, but it also deletes solutions that are almost dominated. “Auto” uses SPEA2 for up to three "
        "objectives, and Shifted for more.",
        choices=("spea2", "crowding", "shifted", "auto"),
    )
    scaled_distance: bool = declare(
        False,
        "Scaled distance",
        "If you switch this on, each variable is divided by its range before the distance r between two fireflies is "
        "measured. The attraction then does not depend on the units of the variables.",
    )
    centred_opposite: bool = declare(
        False,
        "Centred opposite point",
        "The paper's opposite point (eq. 10) pulls fireflies towards 0. If you switch this on, the opposite point is "
        "x + k(x_best + x_worst − 2x), which does not depend on where 0 is.",
    )
    move_share: float = declare(
        1.0,
        "Share of variables moved",
        "This is the probability that each variable takes part in a move. At 1 all variables move, as in the paper. "
        "If you lower it, fewer variables move, but at least one always does.",
    )
    undo_worse: bool = declare(
        False,
        "Undo worse moves",
        "If you switch this on, a firefly goes back to its old position when that position dominates the new one. If "
        "it is off, every move is kept.",
    )
    always_mutate: bool = declare(
        False,
        "Always mutate",
        "If you switch this on, every firefly tries a mutation in every generation. If it is off, mutations are rare "
        "at first and become more frequent during the run (eq. 12).",
    )
    reach_decades: float = declare(
        0.0,
        "Finer mutations",
        "This makes each mutation smaller by a random factor. At 2, for example, a mutation is up to 10² = 100 times "
        "smaller. At 0, mutations have the size that eq. 13 gives them.",
        high=8,
    )
    restart: float = declare(
        0.0,
        "Restart chance",
        "This is the probability that a firefly jumps to the position of an archive member before it moves. If you "
        "raise it, the search stays closer to the best solutions found. At 0 there are no restarts.",
    )
    champion: float = declare(
        0.0,
        "Restarts at a champion",
        "A champion is the archive member with the best weighted sum of the objectives, for random weights. This is "
        "the share of restarts that go to a champion. The other restarts go to the less crowded of two random archive "
        "members.",
    )
    differential: float = declare(
        0.0,
        "Differential mutations",
        "This is the share of mutations that step along the difference between known solutions, as in differential "
        "evolution. The other mutations use eq. 13. If you raise it, more mutations can change several variables "
        "together.",
    )
    final_selection: bool = declare(
        False,
        "Final selection",
        "If you switch this on, the run also keeps a large reserve of non-dominated solutions. At the end, it returns "
        "the solutions that cover this reserve best. If it is off, the run returns its last archive.",
    )
    lanterns: bool = declare(
        False,
        "CMA-ES searches",
        "This runs four small CMA-ES searches beside the swarm. They help when variables depend on each other. They "
        "run only if the budget is at least 2,500 evaluations, and at least 300 evaluations for each variable.",
    )
    sparse_moves: bool = declare(
        False,
        "Sparse moves",
        "If you switch this on, a move changes fewer variables as the run goes on, and often only one. Near the "
        "front, such a move can improve one variable without spoiling the others.",
    )
    no_repeats: bool = declare(
        False,
        "No repeats",
        "If you switch this on, a position that was evaluated before gets a random change in one variable. This "
        "avoids spending the budget on the same position twice.",
    )
    leniency: bool = declare(
        False,
        "Leniency",
        "If you switch this on, every second generation treats solutions that violate the constraints only a little "
        "as feasible. This helps the swarm to cross infeasible regions. The allowed violation shrinks to 0 during the "
        "run.",
    )
    repair: bool = declare(
        False,
        "Repair",
        "If you switch this on, Newton's method moves promising solutions towards positions that meet the equality "
        "constraints. It has no effect on a problem without equality constraints.",
    )

    eq1: str = _equation("eq1")
    eq9: str = _equation("eq9")
    eq10: str = _equation("eq10")
    eq11: str = _equation("eq11")
    eq13: str = _equation("eq13")
    c1: float = _constant("c₁")
    c2: float = _constant("c₂")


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


def has_our_changes(p: Params) -> bool:
    paper = declared(PaperParams)
    is_changed = any(getattr(p, name) != getattr(DEFAULT, name) for name in declared(Params) if name not in paper)
    return is_changed or p.archive_rule not in paper["archive_rule"].choices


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
        (p.gamma == 0, "scaled_distance", "γ is 0, so the distance does not matter."),
        (p.alpha == 0, "levy phi relative_step", "α is 0, so there is no random step."),
        (not p.opposition, "centred_opposite", "The opposite point is off."),
        (not p.levy, "phi", "Lévy flight is off."),
        (not p.mutation, "always_mutate reach_decades differential", "Mutation is off."),
        (p.archive_rule == "shifted", "final_selection", "It would undo the work of the Shifted archive rule."),
        (p.move_share == 0, "sparse_moves", "Each move already changes only one variable."),
        (p.restart == 0, "champion", "The restart chance is 0."),
        (p.mode == "levy", "gamma beta0 opposition centred_opposite scaled_distance", "Only eq. 9 uses it."),
        (p.mode == "opposition", "levy phi", "Only eq. 11 uses it."),
    ]
    return {name: reason for applies, names, reason in rules if applies for name in names.split()}
