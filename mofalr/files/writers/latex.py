"""A table as a LaTeX document that compiles with pdflatex and a basic installation. A user's text stays text."""

import unicodedata
from collections.abc import Sequence

_COLUMNS = 6  # beside the first; a wider table goes on in another block
_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau "
_GREEK += "upsilon varphi chi psi omega"
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_SYMBOLS = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{chr(ord("α") + i): f"$\\{name}$" for i, name in enumerate(_GREEK.split()) if name != "-"},
    **{chr(ord("₀") + i): f"$_{i}$" for i in range(10)},
    "ο": "o",
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "`": r"\`{}",
    '"': r'\texttt{"}',
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "[": "{[}",  # after a line break, these two would be read as its options
    "*": "{*}",
    "²": "$^2$",
    "−": "$-$",
    "×": r"$\times$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "†": r"$^\dagger$",
    "‡": r"$^\ddagger$",
    "–": "--",
    "—": "---",
    "“": "``",
    "”": "''",
    "‘": "`",
    "’": "'",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
}


class Bold(str):
    """Text to be set in bold."""


def latex_bytes(header: Sequence[str], rows: Sequence[Sequence[str]], notes: Sequence[str], totals: int = 0) -> bytes:
    """`totals` is the row at which they begin, under a rule. Blocks and pages repeat the header and first column."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage[a4paper,landscape,margin=12mm]{geometry}",
        r"\usepackage{longtable}",
        r"\pagestyle{empty}",
        r"\begin{document}",
        r"\footnotesize",
        r"\setlength{\tabcolsep}{4pt}",
    ]
    for start in range(1, len(header), _COLUMNS):
        columns = [0, *range(start, min(start + _COLUMNS, len(header)))]
        head, *body = (" & ".join(_cell(row[i]) for i in columns) + r" \\" for row in (header, *rows))
        if totals:
            body.insert(totals, r"\hline")
        lines += [rf"\begin{{longtable}}{{{'l' * len(columns)}}}", r"\hline", head, r"\hline", r"\endhead"]
        lines += [*body, r"\hline", r"\end{longtable}"]
    lines += [rf"\noindent {escaped(note)}\par" for note in notes]
    return "\n".join([*lines, r"\end{document}", ""]).encode("ascii")


def escaped(text: str) -> str:
    """ASCII that prints as `text`. A character that the basic fonts lack is shown by its code, as [U+4E2D]."""
    parts = unicodedata.normalize("NFC", text).split("--")  # two hyphens would become a dash
    return "{-}{-}".join("".join(map(_character, part)) for part in parts)


def _character(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}]"


def _cell(text: str) -> str:
    return rf"\textbf{{{escaped(text)}}}" if isinstance(text, Bold) else escaped(text)
