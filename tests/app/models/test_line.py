import json

import pytest

from dashboard.cli import main
from dashboard.models import Scenario
from emcore import InputError

VES = b"AB/2,rho\n1,10\n2,12\n5,20\n10,30\n"
MT = b"period,rho,phase\n1,100,45\n10,100,45\n100,100,45\n"
FILES = {"v1.csv": VES, "v2.csv": VES, "m1.csv": MT, "m2.csv": MT, "m3.csv": MT}
POSITIONS = b"name,x,y,z\nV1,0,0,5\nV2,30,0,6\nM1,10,0,7\nM2,20,0,8\nlost,1,1,1\n"


def test_a_dropped_table_places_the_sites_and_is_saved():
    scenario = Scenario()
    arrival = scenario.project.add(FILES | {"where.csv": POSITIONS})
    placing = arrival.placings["where.csv"]
    assert (placing.unplaced, placing.unused, arrival.refusals) == (["m3"], ["lost"], {})
    assert scenario.profile.source == "files"
    copy = Scenario()
    copy.load_json(scenario.to_json())
    assert copy.line.names() == ["v1.csv", "v2.csv", "m1.csv", "m2.csv"]
    assert copy.line.line().distance == pytest.approx([0, 30, 10, 20])
    assert copy.line.line().elevation.tolist() == [5, 6, 7, 8]
    with pytest.raises(InputError, match="the latitude must be"):
        copy.project.change(edits={"v1.csv": {"position": {"latitude": 91, "longitude": 0}}})


def test_one_choice_of_line_serves_every_method():
    scenario = Scenario()
    scenario.project.add(FILES | {"where.csv": POSITIONS})
    scenario.profile.choose(["m2.csv"])
    assert scenario.line.names() == ["m2.csv", "v1.csv", "v2.csv"]
    scenario.line.choose(["v1.csv", "m1.csv"])
    assert scenario.profile.line() == ["m1.csv"]
    scenario.project.add({"more.csv": b"name,x,y\nm3,40,0"})
    scenario.project.remove(["m1.csv"])
    assert scenario.line.names() == ["v1.csv", "m3.csv"]


@pytest.mark.parametrize("is_named", [True, False])
def test_commands_take_positions(tmp_path, capsys, is_named):
    for name, content in (FILES | {"where.csv": POSITIONS}).items():
        (tmp_path / name).write_bytes(content)
    option = ["--positions", str(tmp_path / "where.csv")] if is_named else []
    with pytest.raises(SystemExit, match="0"):
        main(["info", str(tmp_path), "--json", *option])
    out, err = capsys.readouterr()
    assert [site.get("x_m") for site in json.loads(out)["sites"]] == [10, 20, None, 0, 30]
    assert "No row matches m3. No site matches the row lost." in err
