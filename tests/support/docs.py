"""The pages of the docs, and the code in them."""

import re
import shlex

from tests.support.harness import ROOT

PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
TUTORIAL, OWN_PROBLEM = ROOT / "docs" / "tutorial.md", ROOT / "docs" / "own-problem.md"


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def commands(text):
    """The arguments of each call of mofalr."""
    lines = [line for block in blocks(text, "sh") for line in block.replace("\\\n", " ").splitlines()]
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("mofalr ")]
