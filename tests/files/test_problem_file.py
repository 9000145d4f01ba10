"""A problem file reads the same however it was typed and saved."""

import pytest

from mofalr import InputError, parse_problem
from mofalr.cli.inputs import problem_from
from mofalr.files.problem_file import read_problem

CLEAN = """name = "Beam"

[variables]  # name = [lower, upper]
width = [-1.5, 50]
height = [20, 250]

[define]
load = 1000

[minimize]
mass = "width * (height - 1)"

[maximize]
stiffness = "height^2"

[constraints]
stress = "load / height <= 30"
"""


def meaning(text, encoding="utf-8"):
    definition = read_problem(text.encode(encoding), "beam.toml")
    problem, X = definition.problem(), [[3, 25]]
    variables = tuple((each.name, each.lower, each.upper) for each in definition.variables)
    return definition.name, variables, problem.evaluate(X).tolist(), problem.violation(X), *problem.signs


@pytest.mark.parametrize(
    "changes",
    [
        {"[variables]": "[ Variables ]", "[minimize]": "[MINIMISE]", "[maximize]": "[Maximise]", "name =": "Name ="},
        {"*": "×", "-": "−", "<=": "≤", "^2": "²", "(": "（", ")": "）"},
        {"[": "［", "]": "］", ", ": "，", " = ": " ＝ "},
        {"[": "【", "]": "】"},
        {'= "': "= “", '"\n': "”\n"},
        {'"': ""},
        {"-1.5, 50": "-1,5; 50"},
        {"[20, 250]": "(20, 250)", "[-1.5, 50]": "[\n−1.5,\n50,\n]"},
        {'name = "': 'My beam: a first try\n\n; note\n// note\nname = "', '"height^2"': '"""\nheight\n^2"""'},
        {"\n": "\r"},
        {"\n": "\xa0\r\n\u3000"},
        {'name = "Beam"': '```toml\nname: "Beam"', '30"': '30"\n```'},
    ],
    ids=range(12),
)
def test_typed_forms(changes):
    text = CLEAN
    for old, new in changes.items():
        text = text.replace(old, new)
    assert meaning(text) == meaning(CLEAN)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("宽度", name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "gbk")]
    + [("Größe", "cp1252"), ("épaisseur", "cp1252"), ("σ", "gbk"), ("宽", "gbk")]
    + [("단면높이", "cp949"), ("高さ", "cp932"), ("幅", "cp932"), ("寬度", "big5")],
)
def test_names_in_any_script_need_no_quotes(name, encoding):
    text = CLEAN.replace("width", name).replace("*", "×")
    assert meaning(text, encoding)[1:] == (((name, -1.5, 50), ("height", 20, 250)), *meaning(CLEAN)[2:])


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("보 폭 높이 질량", "cp949"),
        ("はり 幅 高さ 質量", "cp932"),
        ("Балка ширина высота масса", "cp1251"),
        ("梁 宽度 高度 质量", "gbk"),
        ("樑 寬度 高度 質量", "big5"),
        ("Young’s largeur hauteur m²", "cp1252"),
    ],
)
def test_code_pages_are_told_apart_and_named(words, encoding, tmp_path, capsys):
    name, width, height, mass = words.split()
    text = CLEAN.replace("Beam", name).replace("width", width).replace("height", height).replace("mass", f'"{mass}"')
    assert meaning(text, encoding) == meaning(text)
    (tmp_path / "beam.toml").write_bytes(text.encode(encoding))
    problem_from(str(tmp_path / "beam.toml"))
    assert f"read as {encoding.upper().replace('BIG5', 'CP950')}" in capsys.readouterr().err
    with pytest.warns(UserWarning, match="not UTF-8"):
        parse_problem(text.encode(encoding))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("-1.5, 50", "1,5, 50").encode(), "'width' needs two bounds"),
        (CLEAN.replace("-1.5, 50", "1,500; 2,500").encode(), "lower bound of width"),
        (CLEAN.replace("-1.5, 50", "-1,000").encode(), "line 4"),
        (CLEAN.replace("1000", "1,000").encode(), "'load'.*decimals with a point"),
        (CLEAN.replace('^2"', "^2").encode(), "line 14"),
        (CLEAN.replace("stress = ", "").encode(), "line 17"),
        (CLEAN.replace("[define]", "[define").encode(), "line 7"),
        (CLEAN.replace("Beam", "폭").encode("cp949"), "Line 1 .* UTF-8"),
        (CLEAN.replace("Beam", "Größe à côté").encode() + b"# \xff", "Line 18 .* UTF-8"),
    ],
    ids=range(9),
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=f"^beam.toml: .*{message}"):
        read_problem(content, "beam.toml")
