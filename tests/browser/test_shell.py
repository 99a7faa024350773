"""The header: the menu and the browser's history, undoing, and dropped folders."""

import pytest
from playwright.sync_api import expect

from wire import Wire

pytestmark = pytest.mark.slow
TABLE = "AB/2,rho\n1,10\n3,12\n10,20\n30,28\n"


def test_the_last_choice_of_page_wins_and_each_page_has_its_history(visit):
    wire = Wire()
    visitor = visit("?page=model", prepare=wire.attach)
    page = visitor.page
    wire.hold()
    visitor.click("Invert these data")
    wire.wait_until_it_holds(page, "occam-earth")  # the server has turned to Occam, unseen
    visitor.press("Errors")
    wire.release()
    visitor.is_on("Errors")
    assert "page=errors" in page.url

    page.go_back()
    visitor.is_on("Model")
    visitor.click("Invert these data")
    visitor.is_on("Occam")
    visitor.type("target", 2)
    visitor.finds("rms 2.00")
    page.go_back()
    visitor.is_on("Model")
    page.go_forward()
    visitor.is_on("Occam")
    visitor.finds("rms 2.00")

    wire.hold()
    visitor.press("Reset")
    wire.wait_until_it_holds(page, "roughness 1.318")  # a target of 1 is on its way
    visitor.type("target", 3)
    wire.wait_until_it_holds(page, "rms 3.00")
    wire.release()
    expect(visitor.entry("target")).to_have_value("3")

    player = page.get_by_role("slider", name="Iteration")
    wire.hold()
    visitor.type("target", 1)
    wire.wait_until_it_holds(page, "roughness 1.318")  # with the player at its new end
    page.get_by_title("The start", exact=True).click()
    wire.wait_until_it_holds(page, "Starting model")
    wire.release()
    expect(player).to_have_attribute("max", "6")
    expect(player).to_have_value("0")
    start = page.locator(".control-resistivity .noUi-handle:visible")
    expect(start).to_have_attribute("aria-valuetext", "100000")

    page.get_by_role("button", name="Occam", exact=True).focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    visitor.is_on("Model")

    assert page.locator(".header").bounding_box()["height"] == 46
    page.set_viewport_size({"width": 360, "height": 640})
    for button in page.locator(".header button").all():
        expect(button).to_be_in_viewport(ratio=1)


def test_undo_takes_back_a_drag_a_mask_a_file_and_a_reset(visit):
    visitor = visit()
    page, target = visitor.page, visitor.entry("target")
    undo = page.get_by_role("button", name="Undo")
    expect(undo).to_be_disabled()
    visitor.upload("mine.csv", TABLE)
    visitor.sees("4 data points")
    for count, (spacing, resistivity) in enumerate([(3, 12), (10, 20)], 1):
        page.mouse.click(*visitor.pixel("occam-dc-amplitude", spacing, resistivity))
        visitor.sees(f"{count} masked")
        page.wait_for_timeout(500)  # or the next click would make a double click

    slider = page.locator(".control-target .noUi-target")
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    left, right, y = box["x"] - 9, box["x"] + box["width"] + 9, box["y"] + box["height"] / 2
    slider.locator(".noUi-handle").hover()
    page.mouse.down()
    page.mouse.move(left, y, steps=3)
    expect(target).not_to_have_value("1")
    page.mouse.move(right, y, steps=3)
    page.mouse.up()
    expect(target).to_have_value("3")
    visitor.type("target", 2)
    visitor.press("Reset")
    expect(target).to_have_value("1")
    visitor.sees("28 data points")
    assert "mine.csv" in visitor.download("Save scenario")

    target.focus()
    for value in "2", "3", "1":
        page.keyboard.press("Control+z")
        expect(target).to_have_value(value)
    for outcome in "1 masked", "4 data points", "28 data points":
        undo.click()
        visitor.sees(outcome)
    expect(undo).to_be_disabled()
    assert "mine.csv" not in visitor.download("Save scenario")
    page.keyboard.press("Control+Shift+z")
    visitor.sees("4 data points")
    visitor.press("Redo")
    visitor.sees("1 masked")


@pytest.mark.parametrize("way", ["dropped", "chosen", "dropped on a page with no place for it"])
def test_a_folder_gives_every_file_in_it_but_the_hidden(visitor, tmp_path, way):
    names = ["top.csv", "east/s1.csv", "west/deep/s1.csv", ".hidden.csv", ".git/old.csv"]
    for name in names:
        path = tmp_path / "line" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(TABLE)
    page = visitor.page
    if way.endswith("no place for it"):
        visitor.open("Lessons")
    if way == "chosen":
        with page.expect_file_chooser() as chooser:
            visitor.press("Choose a folder")
        chooser.value.set_files(tmp_path / "line")
    else:
        data = {"items": [], "files": [str(tmp_path / "line")], "dragOperationsMask": 1}
        browser = page.context.new_cdp_session(page)
        for kind in "dragEnter", "dragOver", "drop":
            browser.send("Input.dispatchDragEvent", {"type": kind, "x": 700, "y": 60, "data": data})
    visitor.sees("top.csv")
    visitor.is_on("Occam")
    visitor.press("Kept work")
    visitor.sees("(on this page): line/east/s1.csv, top.csv, line/west/deep/s1.csv")
    expect(page.get_by_role("dialog")).not_to_contain_text("more")
    page.keyboard.press("Escape")
