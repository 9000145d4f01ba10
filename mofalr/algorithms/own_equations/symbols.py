"""The equations that can be changed, and the symbols that each may use."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Changeable:
    number: int
    meaning: str
    result: str  # in LaTeX


@dataclass(frozen=True)
class Symbol:
    latex: str
    meaning: str
    is_vector: bool = False  # it has a value for each variable
    also: tuple[str, ...] = ()  # other ways to type it


EQUATIONS = {
    "eq1": Changeable(1, "the attraction at distance r", r"\beta"),
    "eq9": Changeable(9, "a dominated firefly's new position", "x'"),
    "eq10": Changeable(10, "the opposite point", "x^*"),
    "eq11": Changeable(11, "a non-dominated firefly's new position", "x'"),
    "eq13": Changeable(13, "a mutant's new value in one variable", "x'"),
}
SYMBOLS = {
    "x": Symbol("x", "the firefly", True),
    "x_j": Symbol("x_j", "a firefly that dominates it", True),
    "x_best": Symbol(r"x_\text{best}", "its leader", True),
    "x_worst": Symbol(r"x_\text{worst}", "the worst firefly", True),
    "x_star": Symbol("x^*", "its opposite point, from eq. 10", True),
    "x_a": Symbol("x_a", "another firefly, drawn at random", True),
    "x_b": Symbol("x_b", "a third firefly, drawn at random", True),
    "lower": Symbol(r"\text{lower}", "the lower bound", True),
    "upper": Symbol(r"\text{upper}", "the upper bound", True),
    "D": Symbol("D", "the number of variables"),
    "t": Symbol("t", "the share of the budget that is spent, from 0 to 1"),
    "r": Symbol("r", "the distance between two fireflies"),
    "beta_j": Symbol(r"\beta_j", "the attraction of x_j, from eq. 1", also=("β_j",)),
    "beta_best": Symbol(r"\beta_\text{best}", "the attraction of x_best, from eq. 1", also=("β_best",)),
    "alpha": Symbol(r"\alpha", "the step size", also=("α",)),
    "beta0": Symbol(r"\beta_0", "the attractiveness", also=("β0", "β_0")),
    "gamma": Symbol(r"\gamma", "the light absorption", also=("γ",)),
    "c1": Symbol("c_1", "a constant that you set with a slider"),
    "c2": Symbol("c_2", "a second constant that you set with a slider"),
    "w": Symbol(r"\omega", "a random number from 0 to 1, one for each firefly", also=("ω",)),
    "k": Symbol("k", "a second random number from 0 to 1, one for each firefly"),
    "u": Symbol("u", "a random number from 0 to 1, one for each variable", True),
    "eps": Symbol(r"\varepsilon", "a random step from −½ to ½, for each variable", True, also=("ε",)),
    "L": Symbol("L", "a Lévy step, for each variable", True),
    "normal": Symbol(r"\text{normal}", "a standard normal step, for each variable", True),
    "cauchy": Symbol(r"\text{cauchy}", "a standard Cauchy step, for each variable", True),
}
CONSTANTS = ("alpha", "beta0", "gamma", "c1", "c2")  # the symbols that are settings
SPARE = ("c1", "c2")
FROM_EQUATION = {"beta_j": "eq1", "beta_best": "eq1", "x_star": "eq10"}


def why_not(symbol: str, equation: str) -> str:
    """Empty if this equation may use this symbol."""
    if FROM_EQUATION.get(symbol) == equation:
        return f"{symbol} is what this equation computes, so the equation cannot use it."
    if equation == "eq1" and SYMBOLS[symbol].is_vector:
        return (
            f"Eq. 1 cannot use {symbol}. Its result β is one number for each firefly, but {symbol} has a value for "
            "each variable."
        )
    if symbol == "r" and equation != "eq1":
        return "Only eq. 1 can use the distance r. In eq. 9, its results are called beta_j and beta_best."
    if symbol in ("x_j", "beta_j") and equation not in ("eq1", "eq9"):
        return (
            f"Only eq. 9 can use {symbol}, because only a dominated firefly has a firefly that dominates it. For a "
            "random other firefly, write x_a."
        )
    if symbol in FROM_EQUATION and equation == "eq13":
        return f"Eq. 13 cannot use {symbol}. That value belongs to a move, and a mutation comes after the move."
    return ""


def symbols_of(equation: str) -> list[str]:
    return [symbol for symbol in SYMBOLS if not why_not(symbol, equation)]
