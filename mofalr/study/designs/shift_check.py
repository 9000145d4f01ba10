"""Whether a variant's gain is real, or comes from a pull towards 0, where many test problems have their optimum."""

from collections.abc import Sequence
from dataclasses import dataclass

from mofalr.problems import PROBLEMS
from mofalr.spec import ProblemSpec
from mofalr.study.designs.comparison import ComparisonRow

_SUFFIX = "-shifted"
_RELATIONS = {"better": "better than", "worse": "worse than", "unclear": "not clearly different from"}
# By the finding where the optimum lies at 0, and the finding where it has been shifted.
_ON_TWINS = {
    ("better", "better"): "The change helps, whether the optimum is at 0 or shifted away from 0",
    ("better", "unclear"): "The change clearly helps only when the optimum is at 0",
    ("better", "worse"): (
        "The change helps only when the optimum is at 0. When the optimum is shifted, the results get worse"
    ),
    ("unclear", "better"): "The change clearly helps only when the optimum is shifted away from 0",
    ("unclear", "unclear"): "The change has no clear effect. Any difference may be due to chance",
    ("unclear", "worse"): (
        "The change has no clear effect when the optimum is at 0. When the optimum is shifted, the results get worse"
    ),
    ("worse", "better"): (
        "The change makes the results worse when the optimum is at 0, but it helps when the optimum is shifted"
    ),
    ("worse", "unclear"): (
        "The change makes the results worse when the optimum is at 0. It has no clear effect when the optimum is "
        "shifted"
    ),
    ("worse", "worse"): "The change makes the results worse, whether the optimum is at 0 or shifted away from 0",
}


@dataclass(frozen=True)
class ShiftVerdict:
    conclusion: str
    evidence: str
    findings: tuple[str, str]  # on the problem, and on the shifted one


def twin_of(problem: ProblemSpec) -> str | None:
    """The same problem with its optimum moved away from 0, or back to 0."""
    name = problem.name.removesuffix(_SUFFIX) if problem.name.endswith(_SUFFIX) else problem.name + _SUFFIX
    are_shifted_twins = name in PROBLEMS and PROBLEMS[max(name, problem.name)].family == "Shifted"
    return name if not problem.definition and are_shifted_twins else None


def partner_of(problem: ProblemSpec) -> str:
    """Its twin, or else a shifted problem that can have as many objectives."""
    return twin_of(problem) or ("ZDT1" if problem.build().n_objectives == 2 else "DTLZ7") + _SUFFIX


def shift_verdicts(table: Sequence[ComparisonRow]) -> list[ShiftVerdict]:
    """For each variant but the baseline, on each pair of problems in the table whose tests have ended."""
    problems, rows = [*dict.fromkeys(row.problem for row in table)], {(r.problem, r.variant.name): r for r in table}
    baseline = next(row.variant for row in table if row.verdict is None)
    found = []
    for plain, shifted in _pairs(problems):
        for row in (row for row in table if row.problem == plain):
            verdicts = row.verdict, rows[shifted, row.variant.name].verdict
            here, there = (verdict.finding if verdict else "" for verdict in verdicts)
            if (here, there) in _ON_TWINS:
                evidence = " ".join(
                    f"On {problem.name}, {row.variant.label} is {_RELATIONS[finding]} {baseline.label}."
                    for problem, finding in ((plain, here), (shifted, there))
                )
                conclusion = _ON_TWINS[here, there] if twin_of(plain) else _on_others(here, there)
                found.append(ShiftVerdict(f"{conclusion}.", evidence, (here, there)))
    return found


def _pairs(problems: Sequence[ProblemSpec]) -> list[tuple[ProblemSpec, ProblemSpec]]:
    """Twins, and the first problem with its partner. The shifted one comes second."""
    shifted = {each.name: each for each in problems if each.name.endswith(_SUFFIX) and twin_of(each)}
    plain = [each for each in problems if each not in shifted.values() and (twin_of(each) or each == problems[0])]
    return [(each, shifted[partner_of(each)]) for each in plain if partner_of(each) in shifted]


def _on_others(here: str, there: str) -> str:
    """Two problems that are no twins differ in more than the place of the optimum, so no cause can be named."""
    if here == there:
        both = {
            "better": "The change helps on the first problem, and also on a problem whose optimum is shifted",
            "worse": "The change makes the results worse on both problems",
        }
        return both.get(here, _ON_TWINS["unclear", "unclear"])
    if here == "better":
        return (
            "The change helps on the first problem, but it does not clearly help on the shifted problem. "
            "Its effect may depend on where the optimum is"
        )
    if there == "better":
        return "The change clearly helps only on the shifted problem"
    return "The change does not clearly help on either problem"
