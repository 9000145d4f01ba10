"""A slip in Solve's boxes or in a problem file either works, or gets a message that names it."""

import pytest

from mofalr import InputError
from mofalr.files.problem_file import read_problem
from mofalr.ui.pages.solve.draft import Draft


def on_solve(variable="x = [0, 5]", objective="f = x", constraint=""):
    return Draft("p", f"{variable}\ny = [0, 5]", "", f"{objective}\ng = y", "", constraint).definition()


def in_a_file(variable="x = [0, 5]", objective="f = x", constraint=""):
    text = f"[variables]\n{variable}\ny = [0, 5]\n[minimize]\n{objective}\ng = y\n[constraints]\n{constraint}\n"
    return read_problem(text.encode(), "p.toml")


everywhere = pytest.mark.parametrize("read", [on_solve, in_a_file])


@everywhere
@pytest.mark.parametrize(
    "bounds", ["[0, 5] # mm", "[0, 5];", "[0; 5]", "[0,0; 5,0]", "0, 5", "(0, 5)", "[0,5]", "[0, max(1, 5)]", "[0, 5,]"]
)
def test_bounds_that_work(read, bounds):
    assert read(f"x = {bounds}") == read()


@everywhere
@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("[0, 5", "never closed"),
        ("0, 5]", "never opened"),
        ("[0, 5)", "do not match"),
        ("[0, 5] mm", "'mm' follows the closing bracket"),
        ("[0, 5mm]", "unit"),
        ("[1,000]", "thousands"),
        ("[0, 1,000]", "thousands"),
        ("[0,5, 1,5]", "decimals with a point"),
        ("{ values = [1,000, 2,000] }", "thousands"),
        ("{ values = [0,5, 1, 1,5] }", "decimals with a point"),
        ("[steel, oak]", r"choice.*x\.steel = "),
        ('["steel", "oak", "pine"]', r"choice.*x\.steel = "),
        ("{steel, oak}", "choice"),
        ("{1, 2, 5}", "values = "),
        ("[0 5]", "comma between"),
        ("0 to 5", "comma between"),
        ("5", "equal bounds"),
        ("[0, infinity]", "finite"),
        ("[0, y]", "write a constraint"),
    ],
)
def test_a_slip_in_a_variable_is_named(read, typed, message):
    with pytest.raises(InputError, match=message):
        read(f"x = {typed}")


@pytest.mark.parametrize("line", ["x => 3", "3 =< x", "x > = 3", "x >= 3 # a = b", "low = x => 3", "x ≥ 3"])
def test_constraints_that_work(line):
    assert on_solve(constraint=line).problem().violation([[1, 0], [4, 0]]).tolist() == [2, 0]


@pytest.mark.parametrize("line", ["x => 3", "x == 3", "x <= 3"])
def test_a_constraint_in_a_file_needs_a_name(line):
    with pytest.raises(InputError, match=r"line 8.*needs a name"):
        in_a_file(constraint=line)


@everywhere
@pytest.mark.parametrize(
    ("box", "line", "message"),
    [
        ("constraint", "x + y = 4", r"write two equals signs: 'x \+ y == 4'"),
        ("constraint", "c = x != 4", "not equal"),
        ("constraint", "c = x <= 1,000", "thousands"),
        ("constraint", "c = x <= 3 mm", "unit"),
        ("objective", "f = xy", r"x \* y"),
        ("objective", "f = PI() * x", "without brackets"),
        ("objective", "f = LOG(x, 2)", "another base"),
        ("objective", "f = MAX(x; y)", "semicolon"),
        ("objective", "f = f + x", "'f' uses 'f'"),
        ("objective", "f = h\nh = k\nk = f", "'f' uses 'h', which uses 'k', which uses 'f'"),
        ("variable", "x (mm) = [0, 5]", "without a unit"),
        ("variable", "x, z = [0, 5]", "one name"),
    ],
)
def test_a_slip_in_a_formula_is_named(read, box, line, message):
    with pytest.raises(InputError, match=message):
        read(**{box: line})


def test_a_colon_after_a_name_is_named_on_solve():
    with pytest.raises(InputError, match="Write = after a name"):
        on_solve(constraint="limit: x <= 3")


def test_a_file_that_maximises_first_is_the_same_problem_on_solve():
    text = b'[variables]\nx = [1, 5]\n[maximize]\narea = "x^2"\n[minimize]\ncost = "3 * area"'
    definition = read_problem(text, "p.toml")
    assert Draft.of(definition).definition() == definition


def test_formulas_use_each_other_in_any_order():
    draft = Draft("p", "x = [1, 5]\nm.oak = { k = 3 }", "a = k * area\nk = m.k", "cost = a + 1", "area = x^2")
    assert draft.definition().problem().evaluate([[2, 0]]).tolist() == [[13, 4]]
