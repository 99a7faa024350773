import json

from tem_files import RAMP, TIME, decay, temfast


def test_a_gate_is_taken_back_and_the_ramp_is_changed(visit):
    dbdt = decay("coincident")
    dbdt[[0, 20]] *= -1
    visitor = visit("")
    visitor.upload("a.tem", temfast(dbdt))
    visitor.sees("3 masked")
    visitor.page.mouse.click(*visitor.pixel("occam-tem-amplitude", TIME[1] - RAMP, dbdt[1]))
    visitor.sees("2 masked")
    visitor.unfold("Import settings")
    visitor.type("ramp_us", "4")
    visitor.sees("ramp of 4 µs")
    assert not visitor.page.get_by_text("Units of impedance").count()
    edits = json.loads(visitor.download("Save scenario"))["project"]["edits"]["a.tem"]
    assert (edits["import_settings"], len(edits["kept"])) == ({"ramp_us": "4"}, 1)
