"""Takes an installed Firefox through every page, since the browser tests use only Chromium.

    python benchmarks/firefox.py FOLDER

It leaves a picture of each page in FOLDER, and fails on any error in a page's scripts.
Firefox ESR 153 needs Playwright 1.58: version 1.66 sends it a command that it does not have.
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
sys.path += [str(ROOT / "tests"), str(ROOT / "tests" / "browser")]

from serving import served  # noqa: E402
from visitor import OPENING, Visitor  # noqa: E402

PATIENCE = 300  # seconds
OFFLINE = {
    "network.dns.disabled": True,  # the server is reached by its number
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "toolkit.telemetry.enabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "browser.region.network.url": "",
    "dom.push.connection.enabled": False,
}
FINDINGS = {
    "Occam": "Converged",
    "Model": "sees layer",
    "Compare": "models fit",
    "Posterior": "Converged",
    "Misfit": "the truth",
    "Errors": "Gaussian",
    "Data": "sites",
    "Section": "Converged",
    "Report": "layers fit",
    "Coast": "At site",
    "Profile": "press Invert",
    "Distortion": "phase tensor",
    "Sweep": "press Run",
}
_DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer()
    dataTransfer.items.add(new File([text], name))
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}))
}"""


def open_every_page(visitor: Visitor, folder: Path) -> None:
    for name, words in FINDINGS.items():
        visitor.page.locator("nav").get_by_role("button", name=name, exact=True).click()
        expect(visitor.page.locator("h1:visible")).to_contain_text([name])
        visitor.finds(words, PATIENCE)
        visitor.settle()
        visitor.page.screenshot(path=folder / f"{name}.png")
        print(name, flush=True)


def work_and_reload(visitor: Visitor, downloads: Path) -> None:
    visitor.finds(OPENING, PATIENCE)
    handle = visitor.page.locator(".control-target:visible .noUi-handle").bounding_box()
    assert handle
    x, y = handle["x"] + 8, handle["y"] + 8
    visitor.drag((x, y), (x + 300, y))
    visitor.finds("rms 3.00", PATIENCE)
    visitor.type("target", 4)
    visitor.page.evaluate(_DROP, ["sheet.csv", (ROOT / "docs" / "tutorial.csv").read_text()])
    visitor.sees("17 data points")
    visitor.page.mouse.click(*visitor.pixel("occam-dc-amplitude", 200, 206.4))
    visitor.sees("1 masked")
    visitor.click("↓ Model CSV")  # Playwright does not hear of Firefox's downloads
    model, deadline = downloads / "model.csv", time.monotonic() + PATIENCE
    while not (model.exists() and model.read_text().startswith("top_m")):
        assert time.monotonic() < deadline, "nothing was downloaded"
        visitor.page.wait_for_timeout(200)
    visitor.reload()
    visitor.sees("1 masked")
    visitor.finds("rms 4.00", PATIENCE)
    visitor.start_afresh()
    print("A slider, a dropped file, a mask, a download and a reload", flush=True)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    expect.set_options(timeout=1000 * PATIENCE)
    firefox = shutil.which("firefox-esr") or shutil.which("firefox")
    with (
        tempfile.TemporaryDirectory() as scratch,
        served([sys.executable, "-m", "dashboard"], Path(scratch)) as (url, _),
        sync_playwright() as playwright,
    ):
        preferences = OFFLINE | {"browser.download.folderList": 2, "browser.download.dir": scratch}
        browser = playwright.firefox.launch(
            channel="moz-firefox", executable_path=firefox, firefox_user_prefs=preferences
        )
        visitor = Visitor(
            browser, url, "", prepare=lambda page: page.set_default_timeout(1000 * PATIENCE)
        )
        work_and_reload(visitor, Path(scratch))
        open_every_page(visitor, folder)
        assert not visitor.faults, visitor.faults
        print(f"Firefox {browser.version}: no faults")
        browser.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
