import os
import re
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from support import ROOT

_TOP_LAYER = """() => {
    const source = window.Bokeh?.documents.at(-1)?.get_model_by_name("occam-earth-lines")
    return source && Math.max(...source.data.xs.at(-1))
}"""


@pytest.fixture
def lab(tmp_path):
    shutil.copy(ROOT / "notebooks" / "05-occam.ipynb", tmp_path)
    own = {
        f"JUPYTER{kind}_DIR": str(tmp_path / kind)
        for kind in ("_CONFIG", "_RUNTIME", "LAB_WORKSPACES")
    }
    options = [
        "--no-browser",
        "--allow-root",
        "--expose-app-in-browser",
        "--ip=127.0.0.1",
        "--port=0",
    ]
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    log = tmp_path / "lab.log"
    with log.open("w") as output:
        command = [sys.executable, "-m", "jupyterlab", *options]
        process = subprocess.Popen(command, cwd=tmp_path, env=os.environ | own, stderr=output)
    deadline = time.monotonic() + 120
    while not (found := re.search(r"(http://127\S+)/lab\?(token=\w+)", log.read_text())):
        assert process.poll() is None and time.monotonic() < deadline, log.read_text()
        time.sleep(0.2)
    yield f"{found[1]}/lab/tree/05-occam.ipynb?{found[2]}"
    process.terminate()
    process.wait()


def test_an_ipywidgets_slider_moves_the_bokeh_plot(browser, lab):
    page = browser.new_page(viewport={"width": 1366, "height": 2600})
    page.set_default_timeout(90_000)
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    finding = page.locator(".finding > div > div")
    expect(finding).to_contain_text("rms 1.00", timeout=90_000)
    before = page.wait_for_function(_TOP_LAYER).json_value()

    row = page.locator(".widget-hbox", has_text="Target misfit").last
    box = row.locator(".noUi-base").bounding_box()
    page.mouse.click(box["x"] + 0.8 * box["width"], box["y"] + box["height"] / 2)
    expect(finding).to_contain_text(re.compile(r"rms 2\.\d\d"))
    page.wait_for_function(f"({_TOP_LAYER})() < 0.8 * {before}")
    expect(row.locator("input")).to_have_value(re.compile(r"2\.\d"))
    page.context.close()
