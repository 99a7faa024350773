import numpy as np
from playwright.sync_api import expect

import emcore

AB2 = np.geomspace(1, 200, 12)


def sheet(depth):
    rho = emcore.DCSurvey(AB2).predict(emcore.LayeredEarth([200, 20], [depth]))
    return "AB/2,rho\n" + "".join(f"{a},{r}\n" for a, r in zip(AB2, rho, strict=True))


def test_layers_are_labelled_and_the_report_prints_a_page_a_sounding(visit):
    visitor = visit("?page=report")
    page = visitor.page
    visitor.upload_all({"V1.csv": sheet(5), "V2.csv": sheet(12)})
    visitor.finds("V1: 2 layers fit")
    visitor.choose("sounding", "V2")
    visitor.type(page.get_by_label("Layer 2: below 12 m, 20 Ω·m"), "<b>Wet sand")
    visitor.type("title", "Well field")
    expect(page.get_by_role("button", name="↓ Report HTML")).to_be_disabled()
    visitor.press("Make the report")
    visitor.finds("The report is ready to download, with 2 soundings")
    assert "V2,2,<b>Wet sand," in visitor.download("↓ Layers CSV")
    report = page.context.new_page()
    report.set_content(visitor.download("↓ Report HTML"))
    expect(report.locator("h1")).to_have_text("Well field")
    expect(report.locator("#sounding-2 td.words")).to_have_text(["", "<b>Wet sand"])
    assert report.evaluate("[...document.images].map(i => i.naturalWidth > 0)") == [True, True]
    assert b"/Count 3" in report.pdf(format="A4")  # the overview shares the first
