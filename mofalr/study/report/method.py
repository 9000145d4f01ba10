"""The method of a study, in LaTeX. It says what was run, and whose each change is."""

import platform
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from importlib.metadata import version

from mofalr.algorithms import ALGORITHMS, BUILT_IN, CAVEAT_MARK, get_algorithm
from mofalr.algorithms.base import Algorithm
from mofalr.algorithms.own_equations.formula import equation_of, typeset
from mofalr.algorithms.own_equations.symbols import CONSTANTS, EQUATIONS, SYMBOLS
from mofalr.algorithms.presets import Search
from mofalr.files.writers.latex import escaped, fitted, prose
from mofalr.scoring import problem_scorer
from mofalr.spec import Method, ProblemSpec, budget_of
from mofalr.study.analysis.benchmark_table import BenchmarkTable
from mofalr.study.analysis.indicators import INDICATORS, SCORED_SET
from mofalr.study.analysis.results import Column, StudyResults
from mofalr.study.analysis.statistics import LEVEL

_LONGEST_TYPESET = 200  # characters; a longer formula would be too small to read, and can be too deep for TeX
_LIBRARIES = {"mofalr": "mofalr", "NumPy": "numpy", "SciPy": "scipy", "moocore": "moocore"}
_OURS = re.compile(r"\b(?:[Tt]his project's|[Oo]ur)\b")  # in a user's paper, these words would mean its authors
_MEASURES = {
    "anytime": (
        "The anytime score is the mean of the scores that a run has after several numbers of evaluations. These "
        "numbers are evenly spaced on a logarithmic scale. For IGD, the geometric mean is used."
    ),
    "target": (
        "The number of evaluations to the target is counted to the end of the first generation that reaches the target."
    ),
}


def method_latex(results: StudyResults, tables: Mapping[str, BenchmarkTable], gaps: list[str], is_shipped: bool) -> str:
    """`tables` are by the name of their measure. `gaps` say which of the planned runs are missing."""
    told: set[str] = set()
    opening = f"We ran {_listed(column.label for column in results.columns)} on {_problems(results)}."
    seeds_and_budget, *settings = results.setup_notes()
    lines = "\n".join(escaped(note.removeprefix("Settings of ")) + r"\par" for note in settings)
    paragraphs = {
        "Experiment": prose(" ".join([opening, seeds_and_budget, *_small_problems(results), *gaps])),
        "Algorithms": "\n\n".join(_algorithm(results, column, told) for column in results.columns),
        "Settings": f"The settings are listed under their names in mofalr.\n\n{{\\footnotesize\\raggedright\n{lines}}}",
        "Indicators": prose(_indicators(results, tables)) if tables else "",
        "Statistics": prose(_tests(results, tables)),
        "Software": prose(_software(is_shipped)),
    }
    return "\n\n".join(rf"\paragraph{{{title}.}} {text}" for title, text in paragraphs.items() if text) + "\n"


def _problems(results: StudyResults) -> str:
    names: dict[str, list[str]] = defaultdict(list)
    for spec in results.problems:
        problem = spec.build()
        variables = f"{problem.n_variables} variable{'s' * (problem.n_variables > 1)}"
        names[f"{problem.n_objectives} objectives, {variables}" + ", constrained" * problem.constrained] += [spec.name]
    return _listed(f"{', '.join(alike)} ({sizes})" for sizes, alike in names.items())


def _small_problems(results: StudyResults) -> list[str]:
    firsts = (results.cells[problem.name, results.columns[0].name][0] for problem in results.problems)
    return [
        f"{spec.problem.name} has only {spent:,} designs, so a run on it ends after that many evaluations."
        for spec in firsts
        if (spent := budget_of(spec.problem.build(), spec.method)) < spec.method.evaluations
    ]


def _algorithm(results: StudyResults, column: Column, told: set[str]) -> str:
    """`told` has the built-in algorithms whose source was given before."""
    entry = get_algorithm(column.algorithm)
    specs = [results.cells[problem.name, column.name][0] for problem in results.problems]
    changed = {name for spec in specs for name in spec.changed()} - {"population", "archive"}
    changes = [name for name in entry.usable if name in changed]
    base = entry if entry.name in BUILT_IN else _built_in_behind(entry)
    if base is None:
        what, after = ["was added to mofalr as a plug-in", entry.idea], [entry.source and f"Source: {entry.source}"]
    else:
        what = [f"is our variant of {base.title if entry.idea == base.idea else entry.idea}"] * (base is not entry)
        what += (
            [f"{'It has' if what else f'is {base.title} with'} our own choice of {_listed(changes)}"] if changes else []
        )
        what += ["These changes are not part of the published algorithm"] * bool(what)
        after = [] if base.name in told else _source(base, is_changed=bool(what))
        what = what or ["is mofalr's implementation" + f" of {base.title}" * (base.title not in column.label)]
        what[-1] += ", whose source is given above" * (not after)
        told.add(base.name)
    after += [f"{CAVEAT_MARK} {entry.caveat}"] * bool(entry.caveat)
    opening = re.sub(r"\beq(\d+)\b", r"eq. \1", _sentences(what))
    parts = [rf"\textbf{{{escaped(column.label)}}}", prose(opening), _equations(entry, specs[0].method)]
    return " ".join(filter(None, [*parts, prose(_sentences(after))]))


def _source(base: Algorithm, is_changed: bool) -> list[str]:
    """The idea of a preset of MOFA-LR says how it differs from the paper."""
    sentences = [f"Source{f' of the unchanged {base.title}' * is_changed}: {base.source}"]
    sentences += [base.idea] * isinstance(base.search, Search)
    return [_OURS.sub("mofalr's", sentence) for sentence in sentences]


def _sentences(texts: Iterable[str]) -> str:
    return " ".join(text.rstrip(". ") + "." for text in texts if text)


def _built_in_behind(entry: Algorithm) -> Algorithm | None:
    """A variant keeps the source of what it was made from, and its idea begins with that one's title."""
    alike = [each for name, each in ALGORITHMS.items() if name in BUILT_IN and each.source == entry.source]
    named = [each for each in alike if entry.idea.startswith(f"{each.title},")]
    # Only "MOFA-LR" and "MOFA-LR literal" share a source. A variant of a variant names neither.
    by_settings = [
        each for each in alike if getattr(entry.defaults, "leader", 0) == getattr(each.defaults, "leader", 0)
    ]
    return next(iter(named or by_settings or alike), None)


def _equations(entry: Algorithm, method: Method) -> str:
    """The parts of MOFA-LR that are the user's, as typed or as functions."""
    if not isinstance(entry.search, Search):
        return ""
    settings, inactive, parts = method.settings(), entry.inactive(method.params), []
    for name in dict.fromkeys([*EQUATIONS, *entry.search.functions]):
        equation = EQUATIONS.get(name)
        what = f"eq. {equation.number} ({equation.meaning})" if equation else f"the {name.replace('_', ' ')}"
        if equation and settings[name]:
            parts.append(prose(f"In place of {what}, it uses") + _formula(name, str(settings[name]), settings))
        elif function := entry.search.functions.get(name):
            called = getattr(function, "__name__", "<")
            named = "a Python function" if called.startswith("<") else f"the Python function {called}"
            parts.append(prose(f"In place of {what}, it uses {named}."))
        if equation and name in inactive:
            parts.append(escaped(inactive[name]))
    return " ".join(parts)


def _formula(name: str, text: str, settings: Mapping[str, object]) -> str:
    if len(text) > _LONGEST_TYPESET:
        return f" {escaped(text)}."
    meanings = [
        f"${symbol.latex}$ is {settings[key]:g}" if key in CONSTANTS else f"${symbol.latex}$ is {_meaning(key)}"
        for key, symbol in SYMBOLS.items()
        if key in equation_of(name, text).uses
    ]
    formula = fitted(rf"$\displaystyle {typeset(name, text)}$")
    return f"\n\\[ {formula} \\]\n" + f"where {'; '.join(meanings)}." * bool(meanings)


def _meaning(symbol: str) -> str:
    text = escaped(SYMBOLS[symbol].meaning.replace("½", "0.5"))
    text = text.replace("a second random number", "a random number").replace("a third firefly", "a further firefly")
    return re.sub(r"x\\_(j|best)", lambda found: f"${SYMBOLS['x_' + found[1]].latex}$", text)


def _indicators(results: StudyResults, tables: Mapping[str, BenchmarkTable]) -> str:
    sentences = [SCORED_SET, *(each.definition for name, each in INDICATORS.items() if name in tables)]
    sentences += [text for kind, text in _MEASURES.items() if kind in tables]
    names = defaultdict(list)
    for problem in results.problems:
        if not results.why_no(None, problem):
            for fact in _facts_of_scoring(problem):
                names[fact].append(problem.name)
    for fact, alike in sorted(names.items()):
        sentences.append(
            f"On {'every problem' if len(alike) == len(results.problems) > 1 else _listed(alike)}, {fact}."
        )
    return " ".join(sentences)


def _facts_of_scoring(spec: ProblemSpec) -> list[str]:
    scorer = problem_scorer(problem := spec.build())
    if scorer.front is None:
        return [
            "there is no reference front, so a short pilot run sets the box for hypervolume and the scale of the "
            "objectives"
        ]
    label = problem.details.front_label.lower()
    points = f"{len(scorer.front):,} points" + f" of the {label}" * (label != "reference front")
    scale = "scaled to the range of the reference front" if scorer.scaled else "not scaled"
    return [f"the reference front has {points}", f"distances are {scale}"]


def _tests(results: StudyResults, tables: Mapping[str, BenchmarkTable]) -> str:
    sentences = []
    if any(cell.mark for table in tables.values() for cell in table.cells.values()):
        sentences.append(
            f"On each problem, each algorithm is compared with {results.columns[-1].label} by a two-sided Wilcoxon "
            f"rank-sum test at p < {LEVEL}, with Holm's correction over all tests of one table. Runs without a value "
            "rank last."
        )
    if ranked := [table for table in tables.values() if table.friedman]:
        test = "Friedman's test" if len(ranked[0].tested) > 2 else "the sign test"
        sentences.append(f"Across problems, the algorithms are ranked by their means and compared by {test}.")
    if any(table.diagram for table in ranked):
        sentences.append(
            "Holm's test compares the mean rank of each algorithm with that of the algorithm in the last column."
            * bool(ranked[0].post_hoc)
        )
        sentences.append("The critical difference comes from Nemenyi's test.")
    if any(column.caveat for column in results.columns):
        sentences.append(
            f"An algorithm marked with {CAVEAT_MARK} may differ greatly from its authors' program, so it is left out "
            "of the statistical tests."
        )
    return " ".join(filter(None, sentences)) or "No statistical test was made."


def _software(is_shipped: bool) -> str:
    versions = [f"{title} {version(name)}" for title, name in _LIBRARIES.items()]
    runs = "The runs are the precomputed runs that come with mofalr. " * is_shipped
    return (
        f"{runs}The results were prepared with {_listed([*versions, f'Python {platform.python_version()}'])}, on "
        f"{platform.system()} ({platform.machine()}). On another processor, the same seed can give another run."
    )


def _listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
