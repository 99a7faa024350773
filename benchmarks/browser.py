"""Slider to repaint in Chromium, beside a bare Panel app served alike. Arguments pick pages."""

import math
import random
import shutil
import sys
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright

from dashboard.models import Scenario
from servers import BARE_APP, EMSCOPE, serving

ROUNDS = 3
MOVES_A_ROUND = 4
REST_MS = 500, 517  # a frame's length apart, so that moves fall anywhere between two frames
_GOLDEN = (5**0.5 - 1) / 2


class Move(NamedTuple):
    page: str
    setting: str
    span: tuple[float, float]
    source: str  # one that the move changes
    is_log: bool = False
    view: str = ""  # of the Data page

    def scenario(self) -> Scenario:
        scenario = Scenario()
        if self.view:
            scenario.overview.change(view=self.view)
        return scenario

    def values(self, count: int) -> Iterator[float]:
        """Each is new, so that no page can answer from a cache, and far from the one before."""
        places = np.arange(1, count + 1) * _GOLDEN % 1
        low, high = self.span
        values = low * (high / low) ** places if self.is_log else low + (high - low) * places
        return iter(values.tolist())


BARE = Move("", "bare", (1, 2), "bare")
MOVES = [
    Move("occam", "inversion.target", (1.1, 1.44), "occam-earth-lines"),
    Move("occam", "start.resistivity", (150, 1000), "occam-mu-lines", is_log=True),
    Move("model", "noise.percent", (3.1, 6.5), "model-mt-amplitude-points"),
    Move("compare", "inversion.target", (1.1, 1.44), "compare-earth-lines"),
    Move("misfit", "noise.percent", (3.1, 6.5), "misfit-curve-lines"),
    Move("errors", "noise.percent", (3.1, 6.5), "errors-histogram-lines"),
    Move("coast", "coast.seafloor", (30, 98), "coast-mt-amplitude-lines", is_log=True),
    Move("distortion", "distortion.twist", (1.5, 35.5), "distortion-tensors-rho-lines"),
    Move("posterior", "posterior.bottom", (45, 200), "posterior-conductance-bars", is_log=True),
    Move("data", "overview.period", (0.1, 100), "data-tensor-map-ellipses", True, view="tensors"),
    Move("section", "line_section.lateral", (0.5, 10), "section-misfit-sites", is_log=True),
]

_TIME_MOVE = """async ([control, value, name]) => {
    const doc = Bokeh.documents[0], frame = () => new Promise(requestAnimationFrame)
    const box = [...doc.all_models].find(m => m.css_classes?.includes?.(`control-${control}`))
    const slider = [...box.references()].find(m => m.type.endsWith("Slider"))
    const source = doc.get_model_by_name(name)
    const arrived = new Promise(resolve => source.properties.data.change.connect(resolve))
    const began = performance.now()
    slider.value = value
    await arrived
    while (![...Bokeh.index].every(view => view.has_finished())) await frame()
    await frame()
    await frame()
    return performance.now() - began
}"""


def opened(browser: Browser, url: str, move: Move) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(120_000)
    page.goto(f"{url}?page={move.page}&s={move.scenario().to_link()}")
    source = f"Bokeh.documents[0].get_model_by_name('{move.source}')"
    page.wait_for_function(f"window.Bokeh?.documents[0]?.is_idle && {source}?.get_length()")
    page.get_by_role("button", name="Stop").wait_for(state="hidden")
    return page


def repaints(page: Page, move: Move, values: Iterator[float]) -> list[float]:
    """The milliseconds from each move until its result is painted."""
    page.bring_to_front()
    control = move.setting.rpartition(".")[2]
    times = []
    for _ in range(MOVES_A_ROUND):
        value = next(values)
        page.wait_for_timeout(random.uniform(*REST_MS))
        place = math.log10(value) if move.is_log else value
        times.append(page.evaluate(_TIME_MOVE, [control, place, move.source]))
    return times


def main() -> None:
    print("| page | slider | first move (ms) | later (ms) | bare (ms) | ratio |")
    print("|---|---|--:|--:|--:|--:|")
    with serving(*EMSCOPE) as ours, serving(*BARE_APP) as theirs, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        ours.finish_starting()
        theirs.finish_starting()
        bare = opened(browser, theirs.url, BARE)
        count = ROUNDS * MOVES_A_ROUND
        bare_values = BARE.values(count * len(MOVES))
        for move in MOVES:
            if sys.argv[1:] and move.page not in sys.argv[1:]:
                continue
            page = opened(browser, ours.url, move)
            values = move.values(count)
            mine, peer = [], []
            for _ in range(ROUNDS):
                mine += repaints(page, move, values)
                peer += repaints(bare, BARE, bare_values)
            page.close()
            later = median(mine[1:])
            usual = median(peer[1:])
            times = " | ".join(f"{time:.0f}" for time in (mine[0], later, usual))
            print(f"| {move.page} | {move.setting} | {times} | {later / usual:.2f} |", flush=True)


if __name__ == "__main__":
    main()
