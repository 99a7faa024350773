import csv
import re

import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import emcore
from dashboard.models import Scenario
from support import edi, sounding, workbook
from visitor import OPENING


def test_it_opens_inverted_and_follows_the_sliders(visitor):
    visitor.finds(OPENING)
    assert len(visitor.column("occam-mu-lines", "xs")) == 6
    assert visitor.page.locator(".table").bounding_box()["y"] < 600

    box = visitor.page.locator(".control-target .noUi-handle").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    visitor.drag((x, y), (x + 400, y), release=False)
    visitor.finds("rms 3.00")  # while the button is still down
    visitor.page.mouse.up()
    expect(visitor.entry("target")).to_have_value("3")

    visitor.type("resistivity", 100)
    visitor.sees("20.607")  # the start's rms, in the table
    visitor.type("target", 0.5)
    visitor.finds("Target rms 0.5 not reached")


def test_the_player_steps_through_the_iterations(visitor):
    visitor.page.locator("button.first").click()
    visitor.waits_for("occam-earth-layers", "data.resistivity.every(r => Math.round(r) == 1e5)")
    visitor.page.locator("button.next").click()
    expect(visitor.page.locator("tr.current")).to_contain_text("6.138")
    visitor.page.locator("button.play").click()
    expect(visitor.page.locator("tr.current")).to_contain_text("1.318")
    visitor.type("target", 3)
    expect(visitor.page.get_by_label("Iteration")).to_have_attribute("max", "4")


def test_clicking_a_datum_masks_it_and_a_pin_keeps_the_result_before(visitor):
    visitor.click("Pin this result")
    visitor.sees("Pinned: rms 1.00, roughness 1.318")
    for outcome in "1 masked", "28 data points":
        visitor.page.mouse.click(*visitor.pixel("occam-dc-amplitude", 5, 10**2.923))
        visitor.sees(outcome)
        pinned, present = visitor.column("occam-earth-lines", "xs")
        assert (pinned == present) == (outcome != "1 masked")
        visitor.page.wait_for_timeout(500)  # or the next click would make a double click
    visitor.choose("source", "COPROD, MT")
    visitor.sees("Pin this result")


def test_a_click_takes_the_nearest_datum_and_masking_everything_can_be_undone(visitor):
    visitor.upload("dense.csv", "AB/2,rho\n1,99\n10,99\n10.5,99\n11,99\n1000,99")
    visitor.sees("5 data")
    visitor.page.mouse.click(*visitor.pixel("occam-dc-amplitude", 11.1, 99))
    visitor.waits_for("occam-dc-amplitude-points", "data.marker.indexOf('x') == 3")
    visitor.upload("one.csv", "AB/2,rho\n10,100")
    visitor.sees("1 data")
    visitor.page.mouse.click(*visitor.pixel("occam-dc-amplitude", 10, 100))
    visitor.finds("every datum is masked")
    visitor.click("Unmask all")
    visitor.finds("Converged")


def test_three_forms_and_culling(visitor):
    visitor.choose("source", "South Australia, MT alone")
    visitor.click("Run three data forms side by side")
    visitor.finds(re.compile(r"Log: \d+ iterations. ρa: \d+ iterations.*Re & Im: \d+"))
    assert len(set(visitor.column("occam-earth-lines", "colour"))) == 3
    visitor.unfold("Errors, outliers and shifts")
    visitor.click("Cull noisy data")
    visitor.sees("22 culled")


def test_an_edi_file_is_inverted_and_downloaded(visitor):
    visitor.upload("site.edi", edi())
    visitor.sees("Error floor: 5 %")
    visitor.choose("component", "yx")
    visitor.sees("Using Zyx")
    expected = emcore.occam(sounding(edi(), component="yx"), start=1e5)
    model = csv.DictReader(visitor.download("↓ Model CSV").splitlines())
    assert_allclose([float(row["resistivity_ohm_m"]) for row in model], expected.earth.resistivity)
    assert len(visitor.download("↓ Response CSV").splitlines()) == 17


def test_names_from_files_are_text(visitor):
    name = "<img src=x onerror=throw(1)>"
    visitor.upload(f"{name}.xlsx", workbook(VES=[["AB/2", "rho", name], [1, 10], [3, 20], [9, 25]]))
    visitor.sees(f"Columns not used: '{name}'")
    visitor.page.mouse.move(*visitor.pixel("occam-dc-amplitude", 3, 20))
    expect(visitor.page.locator(".bk-tooltip-row-value").first).to_have_text(f"{name}.xlsx")
    visitor.upload(f"{name}.edi", "")
    visitor.sees(f"{name}.edi: the file is empty")
    assert visitor.page.locator("img[src=x]").count() == 0


def test_bad_input_is_explained_and_costs_nothing(visitor, tmp_path):
    visitor.type("target", 1.5)
    visitor.finds("rms 1.50")
    for content, cause in [
        (edi().encode()[:900], "cut off"),
        (b"0" * 21 * 2**20, "larger than the limit"),
    ]:
        (tmp_path / "bad.edi").write_bytes(content)  # Playwright is slow to pass on so many bytes
        visitor.page.locator(".data-drop:visible input").set_input_files(tmp_path / "bad.edi")
        visitor.sees(cause)
    for value, cause in [(-5, "not -5"), ("nan", "not nan"), ("1,5", "not '1,5'")]:
        visitor.type("resistivity", value)
        visitor.sees(cause)
        expect(visitor.entry("resistivity")).to_have_value("100000")
    visitor.finds("rms 1.50")
    visitor.choose("kind", "Phase alone")
    visitor.finds("do not have")
    visitor.choose("kind", "Log amplitude and phase")
    visitor.finds("rms 1.50")


def test_slow_work_shows_progress_and_stops(visit):
    """The work is long, in many short steps, so that it cannot end before the click."""
    scenario = Scenario()
    scenario.inversion.change(compare_forms=True, own_layers=True, layers=200, target=0.01)
    visitor = visit(f"?s={scenario.to_link()}")
    visitor.finds("Log:")
    rows = "".join(f"{1.002**i},{100 + i % 7 * 30},45\n" for i in range(5000))
    visitor.upload("long.csv", "period,rho,phase\n" + rows)
    visitor.sees("long.csv")
    visitor.finds("Working")
    visitor.click("Stop")
    visitor.finds("Stopped")
    expect(visitor.page.get_by_role("button", name="Stop")).to_be_hidden()
    visitor.choose("source", "Central Australia, Schlumberger")
    visitor.click("Run three data forms side by side")
    visitor.type("target", 1)
    visitor.finds("Converged")


def test_links_and_files_carry_the_scenario_and_visitors_share_nothing(visit):
    first = visit()
    first.type("target", 1.5)
    first.page.wait_for_url(re.compile("s="))
    first.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    first.click("Copy link")
    first.sees("Copied")
    assert first.page.evaluate("navigator.clipboard.readText()") == first.page.url
    saved = first.download("Save scenario")
    visit("?" + first.page.url.partition("?")[2]).finds("rms 1.50")
    other = visit("?s=damaged")
    other.sees("The link is damaged")
    other.finds(OPENING)
    other.upload("scenario.json", saved, where=".compact")
    other.finds("rms 1.50")
    expect(other.entry("target")).to_have_value("1.5")


@pytest.mark.parametrize("page", ["occam", "model"])
def test_a_link_to_extreme_settings_still_draws(visit, page):
    scenario = Scenario()
    scenario.stack.change(resistivity=[1e8], thickness=[])
    scenario.survey.change(periods=1, spacings=1)
    scenario.noise.percent = 0
    scenario.data.source = "synthetic"
    visitor = visit(f"?page={page}&s={scenario.to_link()}")
    expect(visitor.page.locator(".finding .good")).to_be_visible()
    assert visitor.column(f"{page}-dc-amplitude-points", "y") == pytest.approx([1e8])
