"""Which roles a run's picture can have. `theme.ROLES` gives each its label and its marker."""

from collections.abc import Collection, Mapping

from mofalr.algorithms import BUILT_IN, get_algorithm
from mofalr.algorithms.mofa_lr.equations import kind_of_eq9, kind_of_eq11
from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.algorithms.own_equations.functions import Functions
from mofalr.algorithms.own_equations.in_use import replaced_moves
from mofalr.algorithms.own_equations.moves import KINDS as OWN_KINDS
from mofalr.algorithms.own_equations.symbols import EQUATIONS, SPARE
from mofalr.algorithms.presets import Search
from mofalr.problems import Problem
from mofalr.spec import Method, parameters_of
from mofalr.viz import theme

# Every `Move.kind`. To show a new kind, add it here and to `theme.ROLES`.
KINDS = ("opposition", "attraction", "drift", OWN_KINDS["eq9"], "levy", "uniform", "following", OWN_KINDS["eq11"])
MOVES = ("population", "infeasible", "unmoved", "partner", *KINDS)  # a frame gives each firefly an index into these
OPERATORS = (*KINDS, "mutation", "spark", "repaired")  # what can supply the archive
RARE = ("repaired", "sparse", "redrawn", "forgiven")  # the legend folds these away
# From the bottom up. The archive is a pale layer under the fireflies, so that neither hides the other.
LAYERS: tuple[str, ...] = (
    "predicted",
    "archive",
    "spark",
    "repaired",
    *MOVES,
    "sparse",
    "redrawn",
    "forgiven",
    "mutation",
)
LAYERS += ("expected", "newest", "leader", "dominator", "chosen")

# The legend's tooltips.
_TIPS = {
    "front": "The best trade-offs that are possible on this problem. A run tries to reach and cover this front.",
    "archive": "The non-dominated solutions that the run keeps. At the end, they are its result.",
    "infeasible": "This design breaks a constraint.",
    "unmoved": "The budget ran out before this firefly could move.",
    "partner": "With the setting All pairs, the other fireflies are compared with this firefly, and it stays still.",
    "opposition": "This firefly moved by eq. 9, the move for dominated fireflies, which uses an opposite point.",
    "attraction": "This firefly moved by eq. 9, but without the opposite point.",
    "drift": "This firefly moved by eq. 9, but the attraction and the opposite point are both off.",
    "levy": "This firefly moved by eq. 11: towards its leader, plus a random step that is sometimes very long.",
    "uniform": "This firefly moved by eq. 11, with a uniform random step instead of the Lévy step.",
    "following": "This firefly moved by eq. 11, without a random step.",
    "mutation": "A mutant is a changed copy of a firefly. It replaces the firefly only if it dominates it.",
    "spark": "A point that was tried by one of the small CMA-ES searches that run beside the swarm.",
    "repaired": "A step that tries to make a design meet its equality constraints.",
    "sparse": "This firefly moved in only one variable, and its new position entered the archive.",
    "redrawn": "This move led to a design that had been evaluated before, so the firefly took another design.",
    "forgiven": "This design breaks a constraint, but this generation treats it as feasible.",
    "predicted": "The front that the model expects. These points have not been evaluated.",
    "leader": "A leader is a good solution that fireflies move towards.",
    "dominator": "This firefly dominates the chosen firefly: it is worse in no objective, and better in at least one.",
}
_SWITCHES = ("opposition", "levy", "mutation")


def mofa_lr_params(method: Method) -> Params | None:
    """The settings of a run of MOFA-LR's own search, or None for any other algorithm."""
    is_ours = isinstance(get_algorithm(method.algorithm).search, Search)
    return method.params if is_ours and isinstance(method.params, Params) else None


def possible_roles(problem: Problem, method: Method) -> set[str]:
    """Those of `LAYERS` that can have a point in this run."""
    if get_algorithm(method.algorithm).uses_models:
        return {"archive", "population", "infeasible", "predicted", "expected", "newest"}
    if (p := mofa_lr_params(method)) is None:
        # A plug-in may pass on the generations of MOFA-LR, with any settings.
        return {"archive", "population", "infeasible"} if method.algorithm in BUILT_IN else set(LAYERS)
    kinds = {"eq9": kind_of_eq9(p), "eq11": kind_of_eq11(p)}
    kinds |= {name: OWN_KINDS[name] for name in replaced_moves(p, _functions(method))}
    depending = {
        kinds["eq9"]: p.mode != "levy",
        kinds["eq11"]: p.mode != "opposition",
        "dominator": p.mode != "levy",
        "partner": p.all_pairs,
        "mutation": p.mutation,
        "spark": p.lanterns,
        "repaired": p.repair and problem.details.has_equalities,
        "sparse": p.sparse_moves,
        "redrawn": p.no_repeats,
        "forgiven": p.leniency and problem.constrained,
    }
    always = {"archive", "population", "infeasible", "unmoved", "leader", "chosen"}
    return always | {role for role, is_possible in depending.items() if is_possible}


def switched_off(method: Method) -> str:
    """Such as "Mutation off". What a run lacks is hard to see, so the picture says it."""
    if (p := mofa_lr_params(method)) is None:
        return ""
    names = [
        name for name in _SWITCHES if not getattr(p, name) and name not in get_algorithm(method.algorithm).inactive(p)
    ]
    return ", ".join(f"{parameters_of(method.algorithm)[name].label} off" for name in names)


def own_formulas(method: Method) -> list[str]:
    """A sentence for each equation that is not the built-in one, so that a picture carries the change."""
    if (p := mofa_lr_params(method)) is None:
        return []
    texts = {name: getattr(p, name) or "a Python function" * (name in _functions(method)) for name in EQUATIONS}
    inactive = get_algorithm(method.algorithm).inactive(p)
    constants = [f"{name} is {getattr(p, name):g}." for name in SPARE if name not in inactive]
    return [f"Eq. {EQUATIONS[name].number} is {text}." for name, text in texts.items() if text] + constants


def labels_of(roles: Collection[str], *methods: Method) -> dict[str, str]:
    """Of these roles, from the bottom up."""
    labels = {role: theme.ROLES[role].label for role in LAYERS if role in roles}
    if "mutation" in roles and all(getattr(each.params, "eq13", "") or "eq13" in _functions(each) for each in methods):
        labels["mutation"] = "Your mutation (eq. 13)"
    if all(get_algorithm(method.algorithm).uses_models for method in methods):
        labels["population"] = "Evaluated"
    # An algorithm may have no archive, and return the best of its population.
    has_archive = [get_algorithm(method.algorithm).has_archive for method in methods]
    result = "Archive" if all(has_archive) else "Archive or non-dominated" if any(has_archive) else "Non-dominated"
    return labels | {"archive": result}


def tips_of(labels: Mapping[str, str]) -> dict[str, str]:
    """By label, for the true front and for these roles."""
    named = {"front": theme.ROLES["front"].label, **labels}
    return {label: _TIPS[role] for role, label in named.items() if role in _TIPS}


def _functions(method: Method) -> Functions:
    search = get_algorithm(method.algorithm).search
    return search.functions if isinstance(search, Search) else {}
