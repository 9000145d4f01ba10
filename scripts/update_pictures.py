"""Make the docs' pictures from the real dashboard.

python -m scripts.update_pictures
"""

import io
from collections.abc import Iterator

from PIL import Image
from playwright.sync_api import BrowserContext, Page, expect

from mofalr.files.writers.whole_file import write_file
from tests.support.acts import button, scrub, upload, view
from tests.support.docs import OWN_PROBLEM, PAGES, TUTORIAL, blocks
from tests.support.harness import NO_FADING, ROOT, chromium, dashboard

PICTURES = ROOT / "docs" / "pictures"
_PROBLEMS = ("ZDT1", "ZDT3", "DTLZ2")
_SECONDS = 10
_MILLISECONDS = 100  # for each picture
_SIZE = (1024, 576)
_COMPUTED = ".player[data-complete=true]"


def _screenshot(page: Page) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def opening(browser: BrowserContext, url: str) -> list[Image.Image]:
    """The first seconds of play. The page's clock stands still during a screenshot, so the pace is the real one."""
    page = browser.browser.new_page(viewport=browser.pages[0].viewport_size)
    page.clock.install()
    page.goto(url)
    page.wait_for_selector(_COMPUTED, timeout=300_000)
    page.get_by_label("Frame").fill("0")
    page.wait_for_selector(".player[data-moment='0'][data-settled=true]")
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 5"))
    page.evaluate("document.activeElement.blur(), document.querySelector('.transport .play').click()")
    pictures = []
    for _ in range(1_000 * _SECONDS // _MILLISECONDS):
        page.clock.run_for(_MILLISECONDS)
        pictures.append(_screenshot(page).resize(_SIZE, Image.Resampling.LANCZOS))
    page.close()
    return pictures


def explained_firefly(browser: BrowserContext, url: str) -> Image.Image:
    page = browser.new_page()
    page.emulate_media(color_scheme="dark")
    page.goto(url)
    page.wait_for_selector(_COMPUTED, timeout=300_000)
    page.get_by_label("Frame").fill("120")
    page.get_by_role("button", name="One firefly").click()
    page.get_by_label("Firefly no.").fill("1")
    page.keyboard.press("Enter")
    page.wait_for_selector(".story table")
    page.wait_for_timeout(1_000)
    return _screenshot(page)


def _at_rest(page: Page) -> Image.Image:
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur()")
    page.wait_for_timeout(3_000)
    return _screenshot(page)


def _paused(page: Page, title: str, frame: int | None = None) -> Image.Image:
    """The run whose player shows this text, at the given frame or else at its last."""
    page.locator(_COMPUTED, has_text=title).wait_for()
    scrub(page, frame or int(page.get_by_label("Frame").get_attribute("max")))
    return _at_rest(page)


def _opened(browser: BrowserContext, url: str) -> Page:
    page = browser.new_page()
    page.set_default_timeout(300_000)
    page.add_init_script(NO_FADING)
    page.goto(url)
    return page


def tutorial(browser: BrowserContext, url: str) -> Iterator[tuple[str, Image.Image]]:
    page = _opened(browser, f"{url}?evaluations=10000")
    yield "watch", _paused(page, "MOFA-LR on ZDT1", 12)
    page.get_by_text("Opposite point", exact=True).click()
    yield "switch-off", _paused(page, "Attraction move")
    page.get_by_text("Opposite point", exact=True).first.click()
    _paused(page, "Opposition move")
    view(page, "Equations")
    page.locator(".st-key-heading-eq10").get_by_role("button").click()
    page.get_by_label("Formula for eq. 10").fill(blocks(PAGES[TUTORIAL], "text")[0].strip())
    page.keyboard.press("Enter")
    yield "equation", _paused(page, "eq. 10 changed")
    page.get_by_role("link", name="Is my change real?").click()
    page.get_by_text("only when the optimum is at 0").wait_for()
    page.set_viewport_size({"width": 1366, "height": 1110})  # down to the button Report
    yield "test", _at_rest(page)
    page.close()


def chosen_beam(browser: BrowserContext, url: str) -> Image.Image:
    page = _opened(browser, f"{url}solve?view=define")
    upload(page, "problem-file", "uniform.toml", blocks(PAGES[OWN_PROBLEM], "toml")[0])
    expect(page.get_by_label("Name", exact=True)).to_have_value("Uniform beam", timeout=300_000)
    button(page, "Solve").click()
    page.locator(_COMPUTED, has_text="Uniform").wait_for()
    view(page, "Choose")
    page.get_by_text("How much mass matters").wait_for()
    return _at_rest(page)


def save(picture: Image.Image, name: str, kind: str, **options: object) -> None:
    content = io.BytesIO()
    picture.save(content, kind, **options)
    write_file(PICTURES / f"{name}.{kind}", content.getvalue())


def main() -> None:
    with dashboard() as server, chromium() as browser:
        pictures = [picture for name in _PROBLEMS for picture in opening(browser, f"{server.url}?problem={name}")]
        save(explained_firefly(browser, f"{server.url}?problem=DTLZ2"), "firefly", "png", optimize=True)
        for name, picture in (*tutorial(browser, server.url), ("choose", chosen_beam(browser, server.url))):
            save(picture, name, "png", optimize=True)
    palette = pictures[len(pictures) // 10].quantize(96, Image.Quantize.FASTOCTREE)  # one, so still parts cost nothing
    first, *others = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    save(first, "run", "gif", save_all=True, append_images=others, duration=_MILLISECONDS, loop=0)


if __name__ == "__main__":
    main()
