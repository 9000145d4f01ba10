import re
from urllib.parse import parse_qsl, urlsplit

import pytest

from mofalr.cli import main, parser
from scripts import update_reference_docs
from tests.support.app_tab import tab  # noqa: F401
from tests.support.docs import OWN_PROBLEM, PAGES, TUTORIAL, blocks, commands
from tests.support.harness import ROOT
from tests.support.studies import made_up

LOOK_UP = {path: text for path, text in PAGES.items() if path not in (TUTORIAL, OWN_PROBLEM)}  # see test_guides.py
EXAMPLES = {f"{path.name}-{k}": code for path, text in LOOK_UP.items() for k, code in enumerate(blocks(text, "python"))}


@pytest.mark.parametrize("code", EXAMPLES.values(), ids=EXAMPLES)
def test_a_python_example_runs(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("mofalr.study.report.drawn", lambda figures: ({}, []))  # slow, and tested elsewhere
    code = code.replace('["ZDT", "UF"], runs=30, evaluations=10_000', '["UF1"], runs=1, evaluations=100, workers=1')
    exec(code, {"__name__": "example"})


def test_commands_are_valid_and_the_quick_ones_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "beam.toml").write_text(blocks(PAGES[ROOT / "docs" / "formats.md"], "toml")[0], encoding="utf-8")
    every = [words for text in LOOK_UP.values() for words in commands(text)]
    for words in every:
        parser().parse_args(words)
    quick = [words for words in every if words[:1] in (["run"], ["score"], ["store"])]
    assert len(quick) >= 3
    assert [main(words) for words in (*quick, ["run", "beam.toml", "--evaluations", "500"])] == [0] * (len(quick) + 1)


def test_the_settings_listed_are_the_declared_ones():
    assert (
        PAGES[update_reference_docs.PAGE].partition(update_reference_docs.MARK)[2] == update_reference_docs.tables()
    ), "run: python -m scripts.update_reference_docs"


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_between_pages_lead_somewhere(path):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[path]):
        target = (path.parent / file).resolve() if file else path
        assert target.exists(), file
        headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.M)
        assert anchor in ["", *(re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings)]


def test_links_into_the_dashboard_open_as_written(tab):  # noqa: F811
    links = set(re.findall(r"http://localhost:8501/(\w*\?[^)\s]+)", "".join(PAGES.values())))
    assert len(links) >= 15
    tab.pool.work = made_up
    for link in sorted(links):
        assert not tab.open(link).alerts, link
        assert dict(parse_qsl(urlsplit(link).query)).keys() <= {*tab.address, "problem"}, link
    assert tab.open("tune?steps=abc").alerts
