import re

import pytest

from mofalr.spec import problem_spec
from mofalr.study.analysis.verdicts import Verdict
from mofalr.study.designs.comparison import ComparisonRow, Variant
from mofalr.study.designs.shift_check import partner_of, shift_verdicts


def verdicts(**findings):
    table = []
    for name, finding in findings.items():
        problem = problem_spec(name.replace("_", "-"))
        table.append(ComparisonRow(problem, Variant("Old"), None, None))
        table.append(ComparisonRow(problem, Variant("New"), None, Verdict(finding, 0.5, 0.5)))
    return [f"{each.conclusion} {each.evidence}" for each in shift_verdicts(table)]


@pytest.mark.parametrize(
    ("at_zero", "shifted", "words"),
    [
        (
            "better",
            "better",
            "helps, whether.*On ZDT1, New is better than Old. On ZDT1-shifted, New is better than Old",
        ),
        ("better", "worse", "only when the optimum is at 0.*On ZDT1-shifted, New is worse than Old"),
        ("better", "unclear", "only when the optimum is at 0.*not clearly different"),
        ("unclear", "unclear", "due to chance"),
        ("worse", "better", "but it helps when the optimum is shifted"),
    ],
)
def test_the_sentence_follows_from_both_tests_in_either_order(at_zero, shifted, words):
    [sentence] = verdicts(ZDT1=at_zero, ZDT1_shifted=shifted)
    assert re.search(words, sentence) and verdicts(ZDT1_shifted=shifted, ZDT1=at_zero) == [sentence]


def test_nothing_is_said_before_both_tests_have_ended_or_without_a_shifted_problem():
    assert verdicts(ZDT1="better", ZDT1_shifted="incomplete") == verdicts(ZDT1="better", ZDT2="worse") == []
    assert verdicts(ZDT1="too few", ZDT1_shifted="too few") == verdicts(ZDT1="better", ZDT2_shifted="worse") == []


def test_a_problem_without_a_twin_meets_another_and_the_origin_is_not_blamed():
    partners = [partner_of(problem_spec(name)) for name in ("ZDT4", "ZDT4-shifted", "welded-beam", "DTLZ2", "RE61")]
    assert partners == ["ZDT4-shifted", "ZDT4", "ZDT1-shifted", "DTLZ7-shifted", "DTLZ7-shifted"]
    [sentence] = verdicts(DTLZ2="better", DTLZ7_shifted="worse")
    assert "may depend" in sentence and "at 0" not in sentence
