"""Takes the pictures of docs/report.md. Its argument is a folder written by `railcast demo`."""

import shutil
import sys
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

DOCS = Path(__file__).parents[1]
WIDTH, HEIGHT = 1200, 940
IS_DRAWN = """() => document.querySelector("main").dataset.address === location.hash
    && !document.querySelector(".chart:not(.js-plotly-plot), .diagram:empty")"""


def show(page: Page, report: Path, view: str) -> Page:
    page.goto(f"{report.as_uri()}#/{view}")
    page.wait_for_function(IS_DRAWN)
    return page


def save(name: str, *screenshots: bytes) -> None:
    """Side by side, in few colours to keep the file small."""
    pictures = [Image.open(BytesIO(screenshot)) for screenshot in screenshots]
    step = pictures[0].width + 16
    joined = Image.new("RGB", (step * len(pictures) - 16, pictures[0].height), "white")
    for place, picture in enumerate(pictures):
        joined.paste(picture, (place * step, 0))
    joined.quantize(256, Image.Quantize.MAXCOVERAGE).save(DOCS / name, optimize=True)


def main(demo: Path) -> None:
    report = demo.resolve() / "published" / "report.html"
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT})
        views = ("todo", "track/L04-T1")
        save("report.png", *(show(page, report, view).screenshot() for view in views))
        save("report-asset.png", show(page, report, "asset/S003-T2-R4").screenshot())
        save("report-backtest.png", show(page, report, "backtest").locator(".panel").screenshot())
        show(page, report, "track/L01-T2?km=50,100").emulate_media(media="print")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        save("report-diagram.png", page.locator(".sheets section").screenshot())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
