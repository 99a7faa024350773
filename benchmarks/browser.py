"""Slider to repaint in Chromium, beside a bare Panel app. Arguments pick rows by their first words."""

import shutil
import sys
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

from dashboard.models import Scenario
from servers import EMSCOPE, serving

ROUNDS, MOVES = 1, 6


class Move(NamedTuple):
    page: str
    control: str
    values: tuple[float, float]  # on the slider's own scale
    source: str  # which the move changes
    settings: dict[str, Any] = {}  # noqa: RUF012


BARE = Move("", "bare", (1, 2), "bare")
MOVES_BY_NAME = {
    "Occam: target": Move("occam", "target", (1.1, 1.3), "occam-earth-lines"),
    "Occam: start": Move("occam", "resistivity", (2, 3), "occam-mu-lines"),
    "Model: noise": Move("model", "percent", (4, 6), "model-mt-amplitude-points"),
    "Compare: target": Move("compare", "target", (1.1, 1.3), "compare-earth-lines"),
    "Misfit: noise": Move("misfit", "percent", (4, 6), "misfit-curve-lines"),
    "Errors: noise": Move("errors", "percent", (4, 6), "errors-histogram-lines"),
    "Coast: seafloor": Move("coast", "seafloor", (1.8, 2), "coast-mt-amplitude-lines"),
    "Distortion: twist": Move("distortion", "twist", (10, 20), "distortion-tensors-rho-lines"),
}

_TIME_MOVE = """async ([control, value, name]) => {
    const doc = Bokeh.documents[0], frame = () => new Promise(requestAnimationFrame)
    const box = [...doc.all_models].find(m => m.css_classes?.includes?.(`control-${control}`))
    const slider = box[box.elements ? "elements" : "children"].find(m => m.type.endsWith("Slider"))
    const source = doc.get_model_by_name(name)
    const arrived = new Promise(resolve => source.properties.data.change.connect(resolve))
    const began = performance.now()
    slider.value = value
    await arrived
    const heard = performance.now()
    while (![...Bokeh.index].every(view => view.has_finished())) await frame()
    await frame()
    await frame()
    return [heard - began, performance.now() - began]
}"""


def opened(browser: Browser, url: str, move: Move) -> Page:
    scenario = Scenario()
    scenario.change(**move.settings)
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(120_000)
    page.goto(f"{url}?page={move.page}&s={scenario.to_link()}")
    source = f"Bokeh.documents[0].get_model_by_name('{move.source}')"
    page.wait_for_function(f"window.Bokeh?.documents[0]?.is_idle && {source}?.get_length()")
    timed(page, move, 2)
    return page


def timed(page: Page, move: Move, count: int) -> list[tuple[float, float]]:
    """For each move, the milliseconds until its data arrive and until they are painted."""
    page.bring_to_front()
    times = []
    for i in range(count):
        page.wait_for_timeout(500)
        times.append(page.evaluate(_TIME_MOVE, [move.control, move.values[i % 2], move.source]))
    return times


def main() -> None:
    print("| move | data arrive (ms) | painted (ms) | bare app (ms) | ratio |\n|---|--:|--:|--:|--:|")
    with (
        serving(*EMSCOPE) as ours,
        serving(str(Path(__file__).with_name("bare_app.py"))) as theirs,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        bare = opened(browser, theirs.url, BARE)
        for name, move in MOVES_BY_NAME.items():
            if name.startswith(tuple(sys.argv[1:]) or ""):
                page, mine, peer = opened(browser, ours.url, move), [], []
                for _ in range(ROUNDS):
                    mine += timed(page, move, MOVES)
                    peer += timed(bare, BARE, MOVES)
                page.close()
                (heard, painted), (_, least) = (map(median, zip(*t)) for t in (mine, peer))
                ratio = painted / least
                print(f"| {name} | {heard:.0f} | {painted:.0f} | {least:.0f} | {ratio:.2f} |", flush=True)


if __name__ == "__main__":
    main()
