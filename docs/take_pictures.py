"""Takes the pictures in docs/pictures, from the pages as they now are.

    python docs/take_pictures.py [NAME...]

It needs the dev extra and a Chromium, as the browser tests do, and shares their helpers.
"""

import io
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, expect, sync_playwright

DOCS = Path(__file__).resolve().parent
sys.path += [str(DOCS.parent / "tests"), str(DOCS.parent / "tests" / "browser")]

from chromium import launch  # noqa: E402
from serving import served  # noqa: E402
from visitor import Visitor  # noqa: E402

SHEET = DOCS / "tutorial.csv"
COLOURS = 256  # a palette makes each file several times smaller
PATIENCE = 900  # seconds


def save(visitor: Visitor, name: str) -> None:
    visitor.page.mouse.move(0, 0)  # or a plot would show its toolbar
    visitor.page.evaluate("document.activeElement.blur()")
    visitor.page.wait_for_timeout(1000)
    visitor.settle()
    picture = Image.open(io.BytesIO(visitor.page.screenshot())).convert("RGB")
    picture = picture.quantize(
        COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=20, dither=Image.Dither.NONE
    )
    picture.save(DOCS / "pictures" / f"{name}.png", optimize=True)


def occam(visitor: Visitor) -> None:
    visitor.finds("Converged")
    save(visitor, "occam")


def model(visitor: Visitor) -> None:
    visitor.finds("sees layer")
    save(visitor, "model")


def compare(visitor: Visitor) -> None:
    visitor.finds("5 models fit", PATIENCE)
    save(visitor, "compare")


def posterior(visitor: Visitor) -> None:
    visitor.preset("COPROD: a conductor in the lower crust")
    visitor.sees("between 20\u202f000 and 50\u202f000 m")
    visitor.finds("Converged", PATIENCE)
    save(visitor, "posterior")


def misfit(visitor: Visitor) -> None:
    visitor.finds("the truth")
    save(visitor, "misfit")
    visitor.preset("Equivalence: a thin conductor, MT")
    visitor.finds("conductance")
    save(visitor, "misfit-map")


def errors(visitor: Visitor) -> None:
    visitor.finds("Gaussian")
    save(visitor, "errors")


def coast(visitor: Visitor) -> None:
    visitor.finds("At site", PATIENCE)
    save(visitor, "coast")


def section(visitor: Visitor) -> None:
    visitor.finds("Converged", PATIENCE)
    save(visitor, "section")


def profile(visitor: Visitor) -> None:
    visitor.finds("press Invert", PATIENCE)
    visitor.press("Invert")
    visitor.finds("Converged", PATIENCE)
    visitor.page.locator(".control-site:visible select").select_option(index=10)
    visitor.sees("▼ Site 11")
    save(visitor, "profile")


def data(visitor: Visitor) -> None:
    visitor.finds("on a line")
    save(visitor, "data")
    visitor.click("Strike")
    visitor.finds("the tipper settles it")
    save(visitor, "data-strike")


def distortion(visitor: Visitor) -> None:
    visitor.finds("phase tensor")
    save(visitor, "distortion")


def sweep(visitor: Visitor) -> None:
    visitor.press("Run")
    visitor.finds("runs converged", PATIENCE)
    save(visitor, "sweep")


def lessons(visitor: Visitor) -> None:
    visitor.click("What a sounding sees")
    visitor.finds("half-space")
    visitor.press("Next")
    visitor.finds("sees layer")
    save(visitor, "lessons")


def tutorial(visitor: Visitor) -> None:
    """The steps of tutorial.md."""
    visitor.upload(SHEET.name, SHEET.read_bytes())
    visitor.press(f"Check the table {SHEET.name}…")
    visitor.sees("with 1 row in doubt")
    save(visitor, "tutorial-table")
    visitor.type(visitor.page.get_by_label("Cell E9"), 42.9)
    visitor.waits_for("table-points", "data.y[6] == 42.9")
    visitor.press("Read it so")
    visitor.sees("cell E9 is '42.9'")
    expect(visitor.page.get_by_role("dialog")).to_have_count(0)
    visitor.page.wait_for_timeout(2000)  # for the plots to come to rest under the new finding
    visitor.page.mouse.click(*visitor.pixel("occam-dc-amplitude", 200, 206.4))
    visitor.sees("1 masked")
    visitor.finds("Converged")
    save(visitor, "tutorial-result")
    visitor.open("Report")
    visitor.finds("3 layers fit")
    visitor.type("title", "A site for a well")
    for layer, label in enumerate(["Dry sand", "Wet clay", "Bedrock"], 1):
        visitor.type(visitor.page.get_by_label(f"Layer {layer}:"), label)
    visitor.press("Make the report")
    visitor.finds("ready to download")
    assert "Wet clay" in visitor.download("↓ Report HTML")
    save(visitor, "report")


SCENES = [
    occam,
    model,
    compare,
    posterior,
    misfit,
    errors,
    data,
    section,
    coast,
    profile,
    distortion,
    sweep,
    lessons,
    tutorial,
]


def take(browser: Browser, url: str, scene: Callable[[Visitor], None]) -> None:
    """Each scene has a new visitor, who starts on the page of its name if there is one."""
    visitor = Visitor(browser, url, f"?page={scene.__name__}")
    offer = visitor.page.get_by_role("button", name="No thanks")
    if offer.is_visible():
        offer.click()
    scene(visitor)
    visitor.page.context.close()


def main(names: list[str]) -> None:
    expect.set_options(timeout=60_000)
    (DOCS / "pictures").mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        served([sys.executable, "-m", "dashboard"], Path(folder)) as (url, _),
        sync_playwright() as playwright,
    ):
        browser = launch(playwright.chromium)
        for scene in SCENES:
            if not names or scene.__name__ in names:
                take(browser, url, scene)


if __name__ == "__main__":
    main(sys.argv[1:])
