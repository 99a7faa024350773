"""How long things take to open: the package, the command, the first plot, and each page."""

import os
import shutil
import subprocess
import sys
import tempfile
import time

from playwright.sync_api import Browser, Page, sync_playwright

from servers import EMSCOPE, serving

PAGES = ["Model", "Compare", "Misfit", "Errors", "Coast", "Profile", "Distortion", "Sweep"]
_INVERSION = "import emcore; emcore.occam(emcore.datasets.load('schlumberger'))"
_PAINTED = """async title => {
    const frame = () => new Promise(requestAnimationFrame)
    const isShown = view => view.model.type == "Figure" && view.el.checkVisibility()
        && view.model.name.startsWith(title.toLowerCase())
    while (![...Bokeh.index.all_views()].some(isShown)) await new Promise(r => setTimeout(r, 30))
    while (![...Bokeh.index].every(view => view.has_finished())) await frame()
    await frame()
}"""


def python(*arguments: str) -> float:
    """The least of five runs."""
    times = []
    for _ in range(5):
        began = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - began)
    return min(times)


def switch(page: Page, title: str) -> float:
    button = page.get_by_role("button", name=title, exact=True).element_handle()
    began = time.perf_counter()
    button.evaluate("button => button.click()")
    page.evaluate(_PAINTED, title)
    return time.perf_counter() - began


def first_plot(page: Page, url: str) -> None:
    page.goto(url, timeout=120_000)
    page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
    page.evaluate(_PAINTED, "Occam")


def visit(browser: Browser, cache: str, state: str) -> None:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    env = os.environ | {"NUMBA_CACHE_DIR": cache, "EMSCOPE_CACHE": cache}
    began = time.perf_counter()
    with serving(*EMSCOPE, env=env) as server:
        first_plot(page, server.url)
        print(f"From emscope to the first plot, {state}: {time.perf_counter() - began:.1f} s")
        for when in "first", "again":
            times = (f"{title} {switch(page, title):.1f}" for title in PAGES)
            print(f"  Opening each page, {when} (s): {', '.join(times)}", flush=True)
    page.close()


if __name__ == "__main__":
    print(f"import emcore: {python('-c', 'import emcore'):.2f} s")
    print(f"A new process to its first inversion: {python('-c', _INVERSION):.2f} s")
    print(f"emscope --help: {python('-m', 'dashboard', '--help'):.2f} s")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for state in "cold", "warm":
            visit(chromium, folder, state)
