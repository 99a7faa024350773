import json

import pytest

import emcore
import real_lines
from dashboard.cli import main
from dashboard.models import Scenario

LINE = emcore.datasets.buried_valley(sites=4)


def run(capsys, *arguments, status=0):
    with pytest.raises(SystemExit, match=str(status)):
        main(["section", *map(str, arguments)])
    return capsys.readouterr()


@pytest.fixture
def folder(tmp_path):
    for name, content in real_lines.files_of(LINE).items():
        (tmp_path / name).write_bytes(content)
    return tmp_path


def test_a_folder_gives_the_section_that_emcore_does(folder, capsys):
    (folder / "logs.csv").write_text("name,distance,top,bottom,lithology\nBH,200,0,9,<i>clay\n")
    extras = "--boreholes", folder / "logs.csv", "--out", folder / "out"
    found = json.loads(run(capsys, folder, "--json", *extras).out)
    expected = emcore.invert_line(*LINE[:3])
    assert found["converged"]
    assert found["lateral"] == expected.settings.lateral
    for site, own in zip(found["sites"], expected.sites, strict=True):
        assert (site["station"], site["elevation_m"]) == (own.station, own.elevation)
        assert (site["distance_m"], site["rms"]) == pytest.approx((own.distance, own.rms), 1e-3)
        assert site["resistivity_ohm_m"] == pytest.approx(own.earth.resistivity, rel=1e-3)
        assert site["thickness_m"] == pytest.approx(own.earth.thickness)
    assert (folder / "out" / "section.nc").exists()


def test_a_scenario_gives_its_settings_and_tables_and_flags_outrank_them(folder, capsys):
    scenario = Scenario()
    scenario.project.add(real_lines.files_of(LINE))
    scenario.line_section.keep_table("known", "lake.csv", b"name,depth\ns2,3.5\n")
    scenario.line_section.change(tied=False, own_known_resistivity=True, known_resistivity=190)
    (folder / "saved.json").write_text(scenario.to_json())
    saved = json.loads(run(capsys, folder / "saved.json", "--json").out)
    second = saved["sites"][1]
    assert (saved["lateral"], second["resistivity_ohm_m"][0], second["thickness_m"][0]) == (
        0,
        190,
        3.5,
    )
    assert "4 tied sites" in run(capsys, folder / "saved.json", "--lateral", 2).out


def test_a_file_that_is_refused_does_not_stop_the_others(folder, capsys):
    (folder / "S9.csv").write_text("nothing of use")
    out, err = run(capsys, folder, "--lateral", 0, status=2)
    assert "4 sites, inverted separately" in out
    assert "S9.csv" in err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--lateral", "nan"], "lateral weight"),
        (["--model", "layers", "--layers", 30], "from 2 to 8"),
        (["--known-resistivity", 25], "needs a table"),
    ],
)
def test_bad_flags_are_refused(folder, capsys, flags, words):
    assert words in run(capsys, folder, *flags, status=2).err
