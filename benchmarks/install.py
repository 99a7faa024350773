"""From a fresh clone to the first plot by `make run`: the first release, and the last commit.

Neither installer has a cache, so both download everything.
"""

import os
import shutil
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from release import RELEASE, check_out
from servers import serving
from startup import first_plot

_OF_THIS_RUN = ("PYTHON", "NUMBA", "VIRTUAL_ENV", "OMP_", "OPENBLAS_")


def seconds_to_first_plot(browser: Browser, commit: str, *options: str) -> float:
    env = {name: value for name, value in os.environ.items() if not name.startswith(_OF_THIS_RUN)}
    with tempfile.TemporaryDirectory() as folder, browser.new_page() as page:
        tree = check_out(commit, Path(folder, "emscope"))
        for cache in "PIP_CACHE_DIR", "UV_CACHE_DIR", "EMSCOPE_CACHE":
            env[cache] = str(Path(folder, cache))
        run = ["-C", str(tree), "run", "ARGS=--port 0 --no-browser", *options]
        began = time.perf_counter()
        with serving(*run, env=env, program="make") as server:
            first_plot(page, server.url)
            return time.perf_counter() - began


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        release = seconds_to_first_plot(chromium, RELEASE)
        print(f"{RELEASE}: {release:.0f} s", flush=True)
        for options in [], ["INSTALLER=pip"]:
            today = seconds_to_first_plot(chromium, "HEAD", *options)
            print(f"today {' '.join(options)}: {today:.0f} s, {release / today:.1f}×", flush=True)
