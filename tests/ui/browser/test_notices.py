import pytest
from playwright.sync_api import expect

from tests.support.acts import nudge

# Seeds and sizes that no other test uses, so that the work is still to do when the page first shows.
PAGES = {
    "run": ("?problem=ZDT2&seed=811&evaluations=10000", "button:enabled:has-text('Archive CSV')", "Population"),
    "choose": ("solve?problem=welded-beam&view=choose&seed=811&evaluations=10000", "text=Weights", "Budget"),
    "study": (
        "tune?problem=ZDT2&archive=17&evaluations=1000&steps=3&runs=3",
        "button:disabled:has-text('Stop')",
        "Seeds",
    ),
}


@pytest.mark.parametrize(("link", "finished", "slider"), PAGES.values(), ids=PAGES)
def test_a_notice_outlasts_the_work_and_goes_with_the_next_change(visit, link, finished, slider):
    page = visit(f"{link}&gama=3")
    notice = page.get_by_role("alert").filter(has_text="no setting 'gama'")
    page.wait_for_selector(finished)
    page.wait_for_timeout(1_000)  # the end of the work reruns the page
    expect(notice).to_have_count(1)
    nudge(page, slider)
    expect(notice).to_have_count(0)
