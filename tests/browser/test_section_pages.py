import re

from support import edi, profile_files

BAR = "Bokeh.documents[0].get_model_by_name('profile-section').right[0]"
BAR_VIEW = f"Bokeh.index.find_one({BAR})"


def test_the_coast_is_live_and_a_new_one_can_be_stopped(visit):
    visitor = visit("?page=coast")
    visitor.finds("At site 12, 115 km", seconds=120)
    visitor.page.mouse.click(*visitor.pixel("coast-section", 45, 2))
    visitor.finds("At site 5, 45 km")
    visitor.click("Misfit space")
    visitor.finds(re.compile(r"Log has 1 minimum, ρa has \d\d"))
    visitor.type("seafloor", 3)
    visitor.waits_for("coast-curve-labels", "data.x.includes(3)")
    visitor.choose("data", "All three: ensembles A, B and C")
    visitor.finds(re.compile(r"Log \(C\).*ρa \(B\).*Re & Im \(A\)"))
    visitor.unfold("Mesh and seed")
    visitor.choose("refinement", "Fine and slow")  # long enough not to end before the click
    visitor.finds("solving this coast")
    visitor.click("Stop")
    visitor.finds("Stopped. The plots show the last result")


def test_figure_8_streams_and_stops(visit):
    visitor = visit("?page=profile")
    visitor.finds("20 sites and 680 data are ready")
    visitor.settle()
    width = visitor.page.evaluate(f"{BAR_VIEW}.layout.bbox.width")
    visitor.page.evaluate(f"void ({BAR}.color_mapper.high = 6)")  # its labels must not be cut
    visitor.page.wait_for_function(f"{BAR_VIEW}.layout.bbox.width > {width} + 10")
    visitor.click("Invert")
    visitor.finds("iteration 0", seconds=60)
    visitor.click("Stop")
    visitor.finds("not a converged model", seconds=120)
    assert len(visitor.download("↓ Model CSV").splitlines()) == 801


def test_edi_files_become_a_section(visit):
    visitor = visit("?page=profile")
    visitor.upload("lost.edi", edi())
    visitor.finds("has no position")
    visitor.unfold("Strike, errors and periods")
    visitor.click("Forget my files")
    visitor.finds("20 sites")
    visitor.upload_all(profile_files(strike=20))
    visitor.sees("Strike is 20°")
    visitor.type("periods_a_decade", 0.6)
    visitor.type("floor_percent", 20)
    visitor.sees("Error floor: 20 %")
    visitor.click("Invert")
    visitor.finds("Converged", seconds=120)
    assert min(visitor.column("profile-section-cells", "image")[0]) < 1
    visitor.type("start", 101)
    visitor.finds("settings have changed")
    visitor.type("start", 100)
    visitor.finds("Converged")
    assert max(visitor.column("profile-rms-sites", "rms")) > 1
    visitor.click("TM phase")
    visitor.waits_for(
        "profile-predicted-cells", "data.shade.length == 20 && data.shade.every(p => p > 0)"
    )
    visitor.waits_for("profile-residual-cells", "data.shade.some(r => r < 0)")
    visitor.unfold("Ground and sea")
    visitor.upload("pit.csv", "distance,elevation\n0,-30\n4000,90", ".control-topography")
    visitor.sees("30 m below sea level, and is taken as dry land")
