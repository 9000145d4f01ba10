import re

from playwright.sync_api import expect

from mofalr.ui.lessons import LESSONS
from tests.support.acts import button, click_on, fits, nudge, view

FIGURES = "JSON.stringify([...document.querySelectorAll('.figure .js-plotly-plot')].map(plot => plot.data))"


def test_every_lesson_fits_and_answers_to_its_controls(visit):
    page = visit("learn")
    for lesson in LESSONS.values():
        expect(page).to_have_url(re.compile(f"lesson={lesson.slug}"))
        page.wait_for_selector(f"[data-key={lesson.slug}-figure-0] .main-svg")
        for control in reversed(lesson.controls):
            before = page.evaluate(FIGURES)
            if control.choices:
                view(page, control.choices[1].capitalize())
            else:
                nudge(page, control.label, "ArrowLeft" if control.default == control.high else "ArrowRight")
            page.wait_for_function(f"before => {FIGURES} != before", arg=before)
        assert all(map(fits, page.locator(".mofalr.figure, [data-testid=stSlider]").all()))
        assert page.locator(".katex-error").count() == 0
        assert page.evaluate(
            "[...document.querySelectorAll('.katex-display')].every(e => e.scrollWidth <= e.clientWidth + 2)"
        )
        page.get_by_text(lesson.question).click()
        expect(page.get_by_text(lesson.answer[:40])).to_be_visible()
        if lesson.slug != "failures":
            button(page, "Next lesson").click()


def test_a_click_picks_a_firefly(visit):
    page = visit("learn?lesson=DOMINANCE")
    fireflies = page.locator("[data-key=dominance-figure-0] .trace").nth(1).locator(".point")
    expect(fireflies).to_have_count(12)
    click_on(page, fireflies.nth(8))
    expect(page.get_by_text("Firefly 9 dominates")).to_be_visible()
