"""Make the README's pictures from the real dashboard.

python -m scripts.update_pictures
"""

import io

from PIL import Image
from playwright.sync_api import Page

from tests.support.harness import ROOT, chromium, dashboard

PICTURES = ROOT / "docs" / "pictures"
_MOMENTS = (*range(24), *range(24, 60, 4), *range(60, 300, 30))


def _at(page: Page, moment: int) -> Image.Image:
    page.get_by_label("Frame").fill(str(moment))
    page.wait_for_selector(f".player[data-moment='{moment}']")
    page.evaluate("document.activeElement.blur()")
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with dashboard() as server, chromium() as browser:
        page = browser.new_page()
        page.goto(server.url)
        page.wait_for_selector("button:enabled:has-text('Archive CSV')")
        frames = [_at(page, moment) for moment in _MOMENTS]
        palette = frames[len(frames) // 2].quantize(
            128, Image.Quantize.FASTOCTREE
        )  # one for all, so that still parts cost nothing
        frames = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
        durations = [900, *[220] * (len(frames) - 2), 2_000]
        frames[0].save(PICTURES / "run.gif", save_all=True, append_images=frames[1:], duration=durations, loop=0)

        page.emulate_media(color_scheme="dark")
        page.goto(f"{server.url}?problem=DTLZ2")
        page.wait_for_selector("button:enabled:has-text('Archive CSV')", timeout=120_000)
        _at(page, 120)
        page.get_by_role("button", name="One firefly").click()
        page.get_by_label("Firefly no.").fill("1")
        page.keyboard.press("Enter")
        page.wait_for_selector(".story table")
        _at(page, 121).save(PICTURES / "firefly.png", optimize=True)


if __name__ == "__main__":
    main()
