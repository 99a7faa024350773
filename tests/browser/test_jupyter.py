import os
import re
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect

from dashboard.course.folder import write_course
from dashboard.course.running import run
from dashboard.course.source import sources
from dashboard.course.web import page_text

_LAPTOP = {"width": 1366, "height": 768}
_SCROLL_TO_EXPERIMENT = """() => {
    const notebook = jupyterapp.shell.currentWidget.content
    return notebook.scrollToItem(notebook.widgets.findIndex(cell => cell.inputHidden))
}"""
_OWN_CELLS = [
    "from dashboard.notebook import Scenario, controls, show\nscenario = Scenario()",
    'controls(scenario.inversion, "target")',
    'show("occam", scenario, sidebar=False)',
]
_TOP_LAYER = """() => {
    const source = window.Bokeh?.documents.at(-1)?.get_model_by_name("occam-earth-lines")
    return source && Math.max(...source.data.xs.at(-1))
}"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """Started as `make lab` starts it. It has a notebook in the released style too."""
    tmp_path = tmp_path_factory.mktemp("lab")
    list(write_course(tmp_path, answers=False, html=False))
    cells = map(nbformat.v4.new_code_cell, _OWN_CELLS)
    own_notebook = nbformat.read(tmp_path / "00-contents.ipynb", 4)
    own_notebook.cells = list(cells)
    nbformat.write(own_notebook, tmp_path / "own.ipynb")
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
        command = [sys.executable, "-m", "jupyterlab", "00-contents.ipynb", *options]
        process = subprocess.Popen(command, cwd=tmp_path, env=os.environ | own, stderr=output)
    deadline = time.monotonic() + 120
    while not (found := re.search(r"(http://127\S+)/lab\S*\?(token=\w+)", log.read_text())):
        assert process.poll() is None and time.monotonic() < deadline, log.read_text()
        time.sleep(0.2)
    # A workspace for each, or the second would open beside the first.
    yield lambda name: f"{found[1]}/lab/workspaces/{name[:2]}/tree/{name}?{found[2]}"
    process.terminate()
    process.wait()


def run_all(page, name):
    page.wait_for_function(
        """name => {
            const session = window.jupyterapp?.shell.currentWidget?.sessionContext?.session
            return session?.name == name && session.kernel?.status == "idle"
        }""",
        arg=name,
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")


def test_the_contents_lead_to_a_lesson_whose_experiment_fits_a_laptop(browser, lab):
    page = browser.new_page(viewport=_LAPTOP)
    page.set_default_timeout(90_000)
    page.goto(lab("00-contents.ipynb"))
    page.get_by_role("link", name="Layered earths").click()
    run_all(page, "01-layered-earths.ipynb")
    page.evaluate(_SCROLL_TO_EXPERIMENT)
    experiment = page.locator(".experiment")
    expect(experiment).to_contain_text("between 10.")
    page.wait_for_function("document.querySelector('.experiment img').naturalWidth")
    experiment.evaluate("element => element.scrollIntoView({block: 'center'})")
    expect(experiment).to_be_in_viewport(ratio=1)
    slider = experiment.locator(".noUi-base").last.bounding_box()
    assert slider["x"] + slider["width"] < experiment.locator("img").bounding_box()["x"]
    page.mouse.click(slider["x"] + 0.75 * slider["width"], slider["y"] + slider["height"] / 2)
    expect(experiment).to_contain_text("between 8")
    page.context.close()


def test_a_web_page_has_its_figures_and_equations_with_no_script(browser):
    source = sources()["layered-earths"]
    page = browser.new_page(viewport=_LAPTOP, java_script_enabled=False)
    page.set_content(page_text(source, run(source, {}), answers=False, home="00-contents.html"))
    widths = page.locator("img").evaluate_all("images => images.map(each => each.naturalWidth)")
    assert len(widths) >= 4 and all(widths)
    fraction = page.locator(".math.block mfrac").first
    above, below = (part.bounding_box() for part in fraction.locator("> *").all())
    assert above["y"] + above["height"] <= below["y"]
    page.context.close()


def test_an_ipywidgets_slider_moves_the_bokeh_plot(browser, lab):
    page = browser.new_page(viewport={"width": 1366, "height": 2600})
    page.set_default_timeout(90_000)
    page.goto(lab("own.ipynb"))
    run_all(page, "own.ipynb")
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
