"""Every page on a phone's screen and to a screen reader, and the plots from the keyboard."""

import json

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from dashboard.models import Scenario
from support import ROOT, profile_files

PHONE = {"width": 390, "height": 844}
SHEET = ROOT / "docs" / "tutorial.csv"
# The rule left out is slow, and never serious.
_AXE_OPTIONS = {"resultTypes": ["violations"], "rules": {"region": {"enabled": False}}}

# Whatever sticks out of the screen, unless it is in something that scrolls sideways for it.
_OVERFLOWING = """() => {
    const found = document.documentElement.scrollWidth > innerWidth ? ["the page"] : []
    function walk(element) {
        const style = getComputedStyle(element), box = element.getBoundingClientRect()
        const isUnseen = element.matches(".noUi-origin, .bk-GlyphRenderer, .bk-BoxAnnotation")
        if (style.display == "none" || isUnseen) return
        if (box.width && element.checkVisibility() && (box.right > innerWidth + 1 || box.left < -1))
            found.push(element.cloneNode().outerHTML.slice(0, 150))
        else if (!element.matches(".scroller, .table"))
            [...element.children, ...(element.shadowRoot?.children ?? [])].forEach(walk)
    }
    walk(document.body)
    return found
}"""


def faults(visitor, where):
    visitor.settle()
    found = [f"{where}: overflow of {each}" for each in visitor.page.evaluate(_OVERFLOWING)]
    for rule in Axe().run(visitor.page, options=_AXE_OPTIONS).response["violations"]:
        if rule["impact"] in ("serious", "critical"):
            found += [f"{where}: {rule['id']} in {node['html'][:150]}" for node in rule["nodes"]]
    return found


def unfold_all(visitor):
    closed = visitor.page.locator(".fold button:visible", has_text="▸")
    while titles := closed.all_inner_texts():  # a fold may hold another
        closed.evaluate_all("buttons => buttons.forEach(button => button.click())")
        for title in titles:
            expect(closed.filter(has_text=title)).to_have_count(0)


def test_every_page_fits_a_phone_and_passes_axe(visit):
    visitor = visit("?page=lessons", prepare=lambda page: page.set_viewport_size(PHONE))
    page = visitor.page
    found = faults(visitor, "Lessons")
    visitor.click("What a sounding sees")
    visitor.click("It falls.")
    found += faults(visitor, "a lesson")
    visitor.click("Leave the lesson")

    scenario = Scenario()
    scenario.posterior.change(own_limit=True, max_steps=1000)  # more would only slow the test
    for title in page.locator("nav button").all_inner_texts():
        if title == "Lessons":
            continue
        # Each by itself, since axe would walk the hidden pages too.
        page.goto(f"{visitor.url}?page={title.lower()}&s={scenario.to_link()}")
        visitor.arrive()
        plot = page.locator(".bk-Figure:visible").first
        expect(plot).to_be_visible(timeout=120_000)
        if title == "Posterior":  # until it ends, plots are added and the words above them change
            visitor.finds("Not converged", seconds=120)
        visitor.settle()
        plot.evaluate("plot => plot.scrollIntoView()")
        sliders = page.locator(".noUi-handle:visible")
        control = sliders.last if sliders.count() else page.locator(".sidebar select:visible").last
        control.focus()
        expect(control).to_be_in_viewport()
        box, controls = plot.bounding_box(), page.locator(".sidebar:visible").bounding_box()
        assert -1 <= box["y"] < box["y"] + box["height"] <= controls["y"], title
        visitor.click("What am I looking at?")
        unfold_all(visitor)
        found += faults(visitor, title)

    visitor.open("Occam")
    visitor.upload(SHEET.name, SHEET.read_bytes())
    visitor.press(f"Check the table {SHEET.name}…")
    visitor.sees("with 1 row in doubt")
    found += faults(visitor, "a table")
    visitor.press("Cancel")
    visitor.press("Kept work")
    expect(page.locator("#kept-work")).to_be_visible()
    found += faults(visitor, "Kept work")
    assert not found, "\n".join(found)


def test_data_are_masked_and_a_sweeps_cell_is_opened_from_the_keyboard(visit):
    visitor = visit()
    page, keys = visitor.page, visitor.page.keyboard
    visitor.finds("Converged")
    page.get_by_role("button", name="More downloads").focus()
    for key in "Tab", "Tab", "ArrowRight", "ArrowRight":  # past the help
        keys.press(key)
    visitor.sees("Central Australia, 10 m: ")
    visitor.waits_for("occam-dc-amplitude-cursor", "data.x[0] == 10")
    keys.press("Enter")
    visitor.sees("(masked)")
    visitor.waits_for("occam-dc-amplitude-points", "data.marker.indexOf('x') == 2")

    visitor.open("Sweep")
    visitor.type("third_values", "3, 7")
    visitor.type("repeats", 1)
    visitor.finds("24 runs are ready")
    page.get_by_role("button", name="choose a cell").focus()
    for key in "ArrowDown", "ArrowDown", "ArrowDown", "ArrowRight":
        keys.press(key)
    visitor.sees("ρa · 7 % · 10: not run yet")
    keys.press("Enter")
    visitor.is_on("Occam")
    saved = json.loads(visitor.download("Save scenario"))
    assert saved["sweep"]["third_values"] == "0.03, 0.07"
    assert (saved["form"]["kind"], saved["noise"]["percent"]) == ("rho", 7)

    visitor.open("Sweep")
    visitor.choose("first", "Inversion: Kind of model")
    visitor.finds("12 runs are ready")
    visitor.click("Blocky (least total variation)")
    visitor.finds("6 runs are ready")

    visitor.open("Profile")
    visitor.upload_all(profile_files())
    visitor.sees("Strike is")
    page.get_by_role("button", name="choose a datum").first.focus()
    keys.press("Enter")
    visitor.waits_for("profile-mt-amplitude-points", "data.marker.includes('x')")


def test_a_plot_pans_and_the_header_has_room(visit):
    visitor = visit()
    page = visitor.page
    visitor.finds("Converged")
    menu, undo = page.locator("nav").bounding_box(), page.get_by_text("Undo").first.bounding_box()
    assert undo["x"] - menu["x"] - menu["width"] > 25  # on one line, even beside a scroll bar

    start = visitor.pixel("occam-earth", 100, 100)
    page.mouse.move(*start)
    page.locator('.bk-Figure:hover [title^="Pan"]').click()
    visitor.drag(start, (start[0] + 40, start[1] + 40))
    moved = visitor.pixel("occam-earth", 100, 100)
    assert abs(moved[0] - start[0] - 40) < 8 and abs(moved[1] - start[1] - 40) < 8
