import json

import formats
from support import sites


def test_unclear_columns_are_asked_for_and_cells_can_be_pasted(visitor):
    visitor.upload("bare.txt", "1 10\n3 12\n10 20\n30 28\n")
    visitor.sees("bare.txt: what does each column hold?")
    menus = visitor.page.locator(".column-chooser select")
    menus.nth(0).select_option(label="AB/2 (m)")
    menus.nth(1).select_option(label="ρa (Ω·m)")
    visitor.click("Read it so")
    visitor.sees("The columns are taken as: AB/2, rho.")
    assert json.loads(visitor.download("Save scenario"))["project"]["options"] == {
        "bare.txt": {"columns": "AB/2,rho"}
    }

    visitor.unfold("Paste a table")
    visitor.page.locator("textarea").fill("a\tV (mV)\tI (mA)\n1\t90\t10\n3\t40\t10\n9\t15\t10")
    visitor.click("Read these cells")
    visitor.sees("Pasted table: Apparent resistivity is worked out")


def test_assumptions_change_and_results_download(visitor):
    visitor.upload("<img src=x>.dat", formats.SITE["xml"])
    visitor.sees("variances as those of the complex number")
    visitor.unfold("Import settings")
    visitor.choose("variance", "Each part")
    visitor.sees("variances as those of each part")
    visitor.unfold("More downloads")
    assert "&lt;img src=x&gt;" in visitor.download("↓ Report HTML")
    assert "<svg" in visitor.download("↓ Plot SVG")
    assert sites(visitor.download("↓ Data for ModEM"))[0].station == "S1"
