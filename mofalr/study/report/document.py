"""The LaTeX of a report: a file for each table, and the document that includes everything."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby, product

from mofalr.files.writers.latex import FOREIGN_NOTE, Bold, escaped, fitted, foreign_preamble, prose, table_row
from mofalr.study.analysis.benchmark_table import BenchmarkTable
from mofalr.study.analysis.results import Repeat
from mofalr.study.analysis.table_export import grid
from mofalr.study.report.figures import Figure, measure_name

_COLUMNS, _PROBLEMS = 6, 40  # in one piece of a table, which must fit on a page
_SHORT_NOTES = 2_000  # characters
_LONGEST_SCRIPT = 10_000  # characters; a longer one is not printed
_OPENING = r"""\documentclass[10pt]{article}
\usepackage[a4paper,hmargin=16mm,vmargin=20mm]{geometry}
\usepackage[T1]{fontenc}
\usepackage{mathptmx,courier}
\usepackage[font=small,labelfont=bf,skip=4pt]{caption}
\input{preamble.tex}
% Here a table stays where it is put. In a paper of your own, the same file floats.
\renewenvironment{table*}[1][]{\par\bigskip\captionsetup{type=table}}{\par\medskip}
\setlength{\parindent}{0pt}
\setlength{\parskip}{2pt}
\sloppy
\begin{document}"""


def preamble_latex(texts: Iterable[str]) -> str:
    """What a paper needs in order to include these pieces."""
    return "\\usepackage{amsmath,booktabs,graphicx}\n" + foreign_preamble(texts) + "\n"


def table_latex(name: str, table: BenchmarkTable) -> str:
    """A large table comes in pieces, and the last one has the notes."""
    header, rows = grid(table)
    rows = [[row[0], *map(_with_minus, row[1:])] for row in rows]
    body, totals = rows[: len(table.problems)], rows[len(table.problems) :]
    pieces: list[list[str]] = []
    for columns, places in product(_even_parts(len(header) - 1, _COLUMNS), _even_parts(len(body), _PROBLEMS)):
        head, *lines = (
            table_row([row[0], *(row[1 + c] for c in columns)], 1 if k else len(row))
            for k, row in enumerate([header, *(body[r] for r in places), *totals * (places[-1] == len(body) - 1)])
        )
        lines[len(places) : len(places)] = [r"\midrule"] * (len(lines) > len(places))
        tabular = [rf"\begin{{tabular}}{{{'l' * (len(columns) + 1)}}}", r"\toprule", head, r"\midrule", *lines]
        caption = escaped(f"Mean {measure_name(table)} (standard deviation){', continued' * bool(pieces)}.")
        pieces.append(
            [
                r"\begin{table*}",
                r"\begin{minipage}{\linewidth}",
                rf"\caption{{{caption}}}" + rf"\label{{tab:{name}}}" * (not pieces),
                r"\footnotesize\setlength{\tabcolsep}{4pt}",
                r"{\centering" + fitted("\n".join(["%", *tabular, r"\bottomrule", r"\end{tabular}"])) + r"\par}",
                r"\end{minipage}",
            ]
        )
    notes = [note.replace("worse than (-)", "worse than (−)") for note in table.notes]
    notes += ["The best mean is bold.", table.conclusion]
    legend = [r"\par\smallskip{\footnotesize\noindent", *map(prose, notes)]
    # Short notes stay on their table's page.
    place = len(pieces[-1]) - (sum(map(len, notes)) <= _SHORT_NOTES)
    pieces[-1][place:place] = [*legend, r"\par}"]
    return "".join("\n".join([*piece, r"\end{table*}", ""]) for piece in pieces)


def report_latex(tables: Iterable[str], figures: Sequence[Figure], repeat: Repeat, lacks: Sequence[str]) -> str:
    lines = [_OPENING]
    if lacks:
        lines += [r"\section*{What this report lacks}", *(escaped(note) + r"\par" for note in lacks)]
    lines += [r"\section*{Method}", r"\input{method.tex}"]
    if inputs := [rf"\input{{tables/{name}.tex}}" for name in tables]:
        lines += [r"\section*{Tables}", *inputs]
    for section, alike in groupby(figures, key=lambda figure: figure.section):
        lines.append(rf"\section*{{{section}}}")
        for k, figure in enumerate(alike):
            lines += [r"\par\bigskip"] * (k > 0 and k % 2 == 0) + [_figure(figure) + r"\hfill"]
    lines += [
        r"\section*{To repeat the study}",
        f"The file runs.csv lists every run, and {repeat.file_name} repeats the runs.",
    ]
    if len(repeat.text) <= _LONGEST_SCRIPT:
        code = (rf"\mbox{{}}{_code(line)}\par" for line in repeat.text.expandtabs(4).splitlines())
        lines += [r"\par\smallskip{\footnotesize\ttfamily\raggedright\setlength{\parskip}{0pt}", *code, "}"]
    return "\n".join([*lines, r"\par\medskip", FOREIGN_NOTE, r"\end{document}", ""])


def _figure(figure: Figure) -> str:
    return "\n".join(
        [
            r"\begin{minipage}[t]{84mm}\vspace{0pt}",
            rf"\includegraphics[width=\linewidth,height=0.82\textheight,keepaspectratio]{{figures/{figure.stem}.pdf}}",
            rf"\captionof{{figure}}[]{{{prose(figure.caption)}}}",
            r"\end{minipage}",
        ]
    )


def _code(line: str) -> str:
    """With its indent, and with straight quotes."""
    text = r"\textquotesingle{}".join(map(escaped, line.lstrip().split("'")))
    return "~" * (len(line) - len(line.lstrip())) + text


def _with_minus(cell: str) -> str:
    """A hyphen is too short to be seen as a mark."""
    text = re.sub(" -$", " −", cell)
    return Bold(text) if isinstance(cell, Bold) else text


def _even_parts(count: int, most: int) -> list[range]:
    parts = -(-count // most)
    return [range(k * count // parts, (k + 1) * count // parts) for k in range(parts)]
