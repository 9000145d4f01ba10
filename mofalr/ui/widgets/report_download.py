"""The button that downloads a study's report."""

from collections.abc import Callable

from mofalr.study.analysis.results import StudyResults
from mofalr.study.report import report_zip
from mofalr.study.report.figures import NO_MATPLOTLIB, can_draw
from mofalr.study.report.shipped import SHIPPED_LACKS
from mofalr.ui.widgets.downloads import download

_TIP = (
    "Download what you need for a paper: tables in LaTeX and Excel, vector figures, a description of the method, and "
    "the scores of every run. This can take a minute."
)


def download_report(results: Callable[[], StudyResults], ready: bool, *, is_shipped: bool = False) -> None:
    """`results` is called after the click."""
    tip = " ".join([_TIP, *[SHIPPED_LACKS] * is_shipped, *[NO_MATPLOTLIB] * (not can_draw())])
    download("Report", lambda: report_zip(results()), "report.zip", ready=ready, help=tip)
