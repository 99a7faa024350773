"""Hurried hands: fast drags, the keyboard, and pages switched in the middle of their work."""

from playwright.sync_api import expect

from dashboard.apps.shell.shell import PAGES
from dashboard.models import Scenario

_BLANK_PLOTS = """[...Bokeh.index.all_views()]
    .filter(view => view.model.type == "Figure" && view.el.checkVisibility())
    .filter(view => view.frame.bbox.width < 50 || view.frame.bbox.height < 30
        || !view.model.renderers.some(renderer => renderer.data_source.get_length()))
    .map(view => view.model.name)"""


def test_a_fast_drag_ends_on_its_last_value(visitor):
    box = visitor.page.locator(".control-target .noUi-target").bounding_box()
    mouse, y = visitor.page.mouse, box["y"] + box["height"] / 2
    mouse.move(box["x"] + 0.2 * box["width"], y)
    mouse.down()
    for share in 0.9, 0.1, 0.8, 0.3, 1.1:
        mouse.move(box["x"] + share * box["width"], y, steps=15)
    mouse.up()
    expect(visitor.entry("target")).to_have_value("3")
    visitor.finds("rms 3.00")
    visitor.page.wait_for_timeout(1000)
    visitor.finds("rms 3.00")


def test_the_keyboard_reaches_and_works_the_controls(visitor):
    keys = visitor.page.keyboard
    visitor.entry("target").focus()
    keys.press("Tab")
    keys.press("End")
    visitor.finds("rms 3.00")
    keys.press("ArrowLeft")
    visitor.finds("rms 2.99")
    for key in "Tab", "Tab", "Tab", "Space":  # past the automatic target and the data form
        keys.press(key)
    visitor.finds("Re & Im")
    for key in "Tab", "Enter":
        keys.press(key)
    visitor.sees("Pinned")
    with visitor.page.expect_download() as download:
        for key in "Tab", "Enter":
            keys.press(key)
    assert download.value.suggested_filename == "model.csv"


def test_a_hidden_page_waits_and_catches_up(visit):
    visitor = visit()
    assert visitor.page.evaluate("Bokeh.documents[0].get_model_by_name('compare-earth')") is None
    before = visitor.column("occam-earth-lines", "xs")
    visitor.open("Compare")
    visitor.type("target", 2)
    visitor.finds("rms 2.00")
    assert visitor.column("occam-earth-lines", "xs") == before
    visitor.open("Occam")
    visitor.finds("rms 2.00")


def test_pages_switched_in_the_middle_of_jobs_all_come_up(visit):
    scenario = Scenario()
    scenario.change(profile={"components": ["TM"]}, inversion={"target": 1.2})
    scenario.posterior.change(own_limit=True, max_steps=2000)
    visitor = visit(f"?page=sweep&s={scenario.to_link()}")
    for title, job in ("Sweep", "Run"), ("Profile", "Invert"), ("Distortion", "Appraise"):
        visitor.open(title)
        visitor.click(job)
    for name in PAGES:
        visitor.page.get_by_role("button", name=name.capitalize(), exact=True).click()
    expect(visitor.page.locator("h1:visible")).to_contain_text([name.capitalize()], timeout=120_000)
    for name in PAGES:
        visitor.page.get_by_role("button", name=name.capitalize(), exact=True).click()
        # The server builds a page that the burst passed over, beside the three jobs.
        heading = visitor.page.locator("h1:visible")
        expect(heading).to_contain_text([name.capitalize()], timeout=120_000)
        visitor.is_on(name.capitalize())
        visitor.settle()
        expect(visitor.page.get_by_role("button", name="Stop")).to_be_hidden(timeout=120_000)
        expect(visitor.page.locator(".finding:visible [role=status]")).to_be_visible()
        visitor.page.wait_for_function(f"!{_BLANK_PLOTS}.some(name => !name.endsWith('history'))")
