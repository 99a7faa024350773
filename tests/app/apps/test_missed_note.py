"""What the Occam page offers when a field sheet misses its target."""

import numpy as np

import emcore
from dashboard.apps.occam.page import OccamPage
from dashboard.models import Scenario


def offered(page):
    """The buttons on show, by their labels."""
    box = page._missed.__panel__()
    return {each.label: each for each in box.objects[1:] if box.visible and each.visible}


def test_a_sheet_whose_segments_do_not_join_is_mended_by_the_button_on_offer():
    ab2 = np.r_[np.geomspace(2, 20, 6), np.geomspace(20, 200, 6)]
    mn2 = np.repeat([0.5, 2], 6)
    rho = emcore.DCSurvey(ab2, mn2).predict(emcore.LayeredEarth([100, 20], [10]))
    rho[mn2 == 2] *= 2
    rows = "".join(f"{a},{m},{r}\n" for a, m, r in zip(ab2, mn2, rho, strict=True))
    scenario = Scenario()
    scenario.data.add_files({"sheet.csv": f"AB/2,MN/2,rho\n{rows}".encode()})
    page = OccamPage(scenario)
    page.__panel__()
    assert list(offered(page)) == ["Solve for shifts", "Weigh outliers down"]
    offered(page)["Solve for shifts"].clicks += 1
    assert "Converged" in page.messages.finding.object
    assert not offered(page)
