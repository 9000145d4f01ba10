"""Which equations a run has: the built-in ones as its settings make them, and the user's in their place."""

from mofalr.algorithms.mofa_lr_plus.params import Params, inactive
from mofalr.algorithms.own_equations.formula import Equation, equation_of
from mofalr.algorithms.own_equations.functions import Functions, equation_from
from mofalr.algorithms.own_equations.symbols import CONSTANTS, EQUATIONS, FROM_EQUATION, SPARE

_ALTERED_BY = {"opposition": "eq9", "centred_opposite": "eq10", "levy": "eq11", "reach_decades": "eq13"}
_NEEDS = {**{name: name for name in CONSTANTS}, "phi": "L", "scaled_distance": "r", "centred_opposite": "x_star"}


def built_in(name: str, p: Params) -> str:
    """As a formula. Typing it in gives the same run."""
    relative = "*abs(x_best - x)" * p.relative_step
    opposite = " + w*(x_star - x)" * p.opposition
    finer = f"*10^(-{p.reach_decades!r}*k)".replace(".0*", "*").replace("-1*", "-") * bool(p.reach_decades)
    return {
        "eq1": "beta0*exp(-gamma*r)",
        "eq9": f"x + beta_j*(x_j - x) + beta_best*(x_best - x){opposite} + alpha*eps{relative}",
        "eq10": "x + k*(x_best + x_worst - 2*x)" if p.centred_opposite else "k*(x_best + x_worst) - x",
        "eq11": f"x + w*(x_best - x) + alpha*{'L' if p.levy else 'eps'}{relative}",
        "eq13": f"x + (1 - t)*(upper - lower){finer}*(2*u - 1)",
    }[name]


def own_equations(p: Params, functions: Functions) -> dict[str, Equation]:
    """By name. A formula among the settings comes before a variant's function."""
    from_functions = {name: equation_from(name, functions[name]) for name in EQUATIONS if name in functions}
    return from_functions | {name: equation_of(name, text) for name in EQUATIONS if (text := getattr(p, name))}


def all_equations(p: Params, own: dict[str, Equation]) -> dict[str, Equation]:
    return {name: own.get(name) or equation_of(name, built_in(name, p)) for name in EQUATIONS}


def reached(names: list[str], equations: dict[str, Equation]) -> list[str]:
    """These equations, and those that they call."""
    found = list(names)
    for name in found:
        found += {FROM_EQUATION[symbol] for symbol in equations[name].uses if symbol in FROM_EQUATION} - {*found}
    return found


def replaced_moves(p: Params, functions: Functions) -> list[str]:
    """Those of eqs. 9 and 11 that are the user's, or that call an equation of the user's."""
    if not (own := own_equations(p, functions)):
        return []
    equations = all_equations(p, own)
    return [name for name in ("eq9", "eq11") if own.keys() & reached([name], equations)]


def inactive_beside(functions: Functions, p: Params) -> dict[str, str]:
    """The parameters that have no effect, each with the reason, also where some equations are the user's."""
    reasons = inactive(p) | dict.fromkeys(
        {"leader", "archive_rule"} & {*functions}, "The variant uses its own function instead."
    )
    if not (own := own_equations(p, functions)):
        return reasons | dict.fromkeys(SPARE, "No equation uses it.")
    reasons = {name: reason for name, reason in reasons.items() if name not in _NEEDS}
    equations, steps = all_equations(p, own), {"eq9": p.mode != "levy", "eq11": p.mode != "opposition"}
    in_use = reached([name for name, is_on in (steps | {"eq13": p.mutation}).items() if is_on], equations)
    symbols = {symbol for name in in_use for symbol in equations[name].uses}
    reasons |= {name: "No equation uses it." for name, symbol in _NEEDS.items() if symbol not in symbols}
    reasons |= {name: "With the current settings, this equation is not used." for name in own if name not in in_use}
    if all(name in own for name in steps if name in in_use):
        reasons["relative_step"] = "It changes only the built-in moves."
    for switch, name in _ALTERED_BY.items():
        if name in own:
            reasons[switch] = f"It changes only the built-in eq. {EQUATIONS[name].number}."
    return reasons
