"""What to write in place of a habit from another language."""

from collections.abc import Iterable

from mofalr.formulas.tokens import name_key

CHOICE = (
    "Formulas have no conditions. Use min(a, b), max(a, b) or abs(a) instead. You can also multiply a term by "
    "max(sign(b - a), 0), which is 1 if a < b and 0 otherwise."
)
_ONE_EACH = "Write one constraint for each condition, or a chain such as 1 <= x <= 2."

WORDS = {
    **dict.fromkeys(("if", "then", "else"), CHOICE),
    "and": f"Formulas have no 'and'. {_ONE_EACH}",
    "or": "Formulas have no 'or'. For a <= 0 or b <= 0, write the constraint min(a, b) <= 0.",
    "for": "Formulas have no loops. Write out each term.",
    "mod": "Write a remainder as mod(a, b).",
}
FUNCTION_HINTS = {
    **dict.fromkeys(("if", "iif", "ifelse", "where", "piecewise", "heaviside"), CHOICE),
    **dict.fromkeys(("round", "rint"), "For the nearest whole number, with halves rounded up, write floor(x + 0.5)."),
    **dict.fromkeys(("int", "trunc", "fix"), "To drop the decimals, write sign(x) * floor(abs(x))."),
    **dict.fromkeys(("sum", "sumsq", "dot", "sumproduct"), "Write out the terms, as in x1 + x2 + x3."),
    **dict.fromkeys(("prod", "product"), "Write out the factors, as in x1 * x2 * x3."),
    **dict.fromkeys(("mean", "average", "avg"), "Write out the mean, as in (x1 + x2 + x3) / 3."),
    **dict.fromkeys(("clip", "clamp"), "Write min(max(x, low), high)."),
    **dict.fromkeys(("sqr", "square"), "Write x^2 for a square. Did you mean 'sqrt', the square root?"),
    **dict.fromkeys(("sind", "cosd", "tand", "radians", "deg2rad"), "Angles are in radians: write x * pi / 180."),
    **dict.fromkeys(("degrees", "rad2deg"), "Write x * 180 / pi."),
    **dict.fromkeys(("asinh", "arcsinh"), "Write log(x + sqrt(x^2 + 1))."),
    **dict.fromkeys(("acosh", "arccosh"), "Write log(x + sqrt(x^2 - 1))."),
    **dict.fromkeys(("atanh", "arctanh"), "Write log((1 + x) / (1 - x)) / 2."),
    **dict.fromkeys(("cot", "ctg"), "Write 1 / tan(x)."),
    "power": "Write a^b.",
    "ceiling": "Write ceil(x), or ceil(x / step) * step for a multiple of a step.",
    "sec": "Write 1 / cos(x).",
    "csc": "Write 1 / sin(x).",
    "lg": "Write log10(x) for base 10, or log2(x) for base 2.",
    "log1p": "Write log(1 + x).",
    "expm1": "Write exp(x) - 1.",
    "exp2": "Write 2^x.",
    "norm": "For a length, write hypot(x1, x2, x3).",
    "rem": "Write sign(a) * mod(abs(a), abs(b)).",
}
SYMBOLS = {
    ")": "This bracket was never opened.",
    ",": (
        "A comma only separates a function's arguments. Write decimals with a point, as in 1.5, and thousands without "
        "a comma, as in 1000. Put each formula or constraint on its own line."
    ),
    ";": "Formulas have no semicolon. Put each formula on its own line, and use commas between a function's arguments.",
    ":": "Write = after a name, and / to divide.",
    "//": "A comment begins with #. To divide and round down, write floor(a / b).",
    "!=": "A constraint cannot say 'not equal'. To keep two values apart, write abs(a - b) >= 1.",
    "°": "Angles are in radians: write x * pi / 180.",
    "\\": "Formulas are not LaTeX. Write a / b and sqrt(x).",
    ".": (
        "A point can only be part of a number, or join a choice to its property, as in material.density. Write "
        "functions by their plain names, as in sqrt(x)."
    ),
    "`": "This backtick is never closed.",
    "%": "Write a percentage as a fraction, and a remainder as mod(a, b).",
    "?": CHOICE,
    "&": f"Formulas have no '&'. {_ONE_EACH}",
    "|": "For an absolute value, write abs(x). For a <= 0 or b <= 0, write the constraint min(a, b) <= 0.",
    **dict.fromkeys("[]{}", "Only round brackets are allowed."),
    **dict.fromkeys(
        ("<=", ">=", "==", "<", ">"), f"A comparison belongs in a constraint, outside any brackets. {CHOICE}"
    ),
    "=": "A formula has no equals sign. In a constraint, write an equality with two equals signs: a == b.",
}
ARGUMENTS = {
    "log": "For another base, write log(x) / log(base), or log10(x).",
    "floor": "For a multiple of a step, write floor(x / step) * step.",
    "ceil": "For a multiple of a step, write ceil(x / step) * step.",
}
STRICT = (
    "A constraint uses <= or >=, not < or >. If the limit itself is not allowed, add a margin, as in a <= b - 0.001."
)


def index_hint(name: str, known: Iterable[str]) -> str:
    """For x[0] or x(1). Languages count from 0 or from 1, so it never says which variable was meant."""
    names, stem = list(known), name_key(name)
    numbered = [other for other in names if other.startswith(stem) and other[len(stem) :].lstrip("_").isdigit()]
    examples = ", ".join((numbered or names)[:3])
    return f"Variables have no index. Write each variable by its own name{f', as in {examples}' if examples else ''}."
