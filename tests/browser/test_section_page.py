from playwright.sync_api import expect

import emcore
import real_lines

LOGS = "name,distance,top,bottom,lithology\nBH,230,0,9,<b>clay</b>\n"


def test_from_the_example_to_a_line_of_ones_own(visit):
    visitor = visit("?page=section")
    visitor.finds("Converged: 15 tied sites")
    visitor.page.mouse.click(*visitor.pixel("section-linear", 200, 100))
    visitor.sees("▼ S5: rms")
    visitor.page.get_by_role("button", name="choose a site").focus()
    visitor.page.keyboard.press("ArrowRight")
    visitor.page.keyboard.press("Enter")
    visitor.sees("▼ S2: rms")

    visitor.upload_all(real_lines.files_of(emcore.datasets.buried_valley(sites=4)))
    visitor.finds("4 tied sites")
    visitor.unfold("Boreholes and known layers")
    visitor.upload("logs.csv", LOGS, ".control-logs .table-drop")
    expect(visitor.page.locator(".key:visible").get_by_text("<b>clay</b>")).to_be_visible()
    assert visitor.column("section-linear-logs", "name") == ["BH"]
    assert "S4," in visitor.download("↓ Model CSV")
