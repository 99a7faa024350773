import json

import pytest
from numpy.testing import assert_allclose

import emcore
from dashboard.cli import main
from programs import as_mare2dem_reads, as_modem_reads
from support import HERE


@pytest.fixture
def convert(tmp_path, capsys):
    """Gives the status, and what was said."""

    def run(names, to, *options):
        files = [str(HERE / "format_files" / name) for name in names.split()]
        with pytest.raises(SystemExit) as ended:
            main(["convert", *files, "--to", to, "--out", str(tmp_path / "out"), *options])
        return ended.value.code, capsys.readouterr().err

    return run


def test_sites_without_a_position_stay_in_geojson(convert, tmp_path):
    status, said = convert("site_a.edi site_d_nopos.edi", "geojson")
    placed, unplaced = json.loads((tmp_path / "out").read_text())["features"]
    (site,) = emcore.read_sites(HERE / "format_files" / "site_a.edi")
    assert_allclose(placed["geometry"]["coordinates"], [site.longitude, site.latitude])
    assert status == 0 and unplaced["geometry"] is None and "no point on the map" in said


def test_the_strike_reaches_mare2dem_and_edi(convert, tmp_path):
    status, said = convert("site_a.edi site_b.edi", "edi", "--strike", "20")
    assert status == 0
    assert_allclose(emcore.read_sites(tmp_path / "out" / "B.edi")[0].rotation, 20)
    (tmp_path / "out").rename(tmp_path / "edi")
    status, said = convert("site_a.edi site_b.edi", "mare2dem", "--strike", "20")
    assert status == 0
    assert "20° east of north, as given" in said
    assert as_mare2dem_reads((tmp_path / "out").read_text()).origin[-1] == "20"


def test_a_strike_that_does_not_apply_or_cannot_be(convert):
    assert "Not for ModEM files: --strike" in convert("site_a.edi", "modem", "--strike", "20")[1]
    status, said = convert("site_a.edi", "mare2dem", "--strike", "nan")
    assert (status, "from -360 to 360" in said) == (2, True)


def test_a_site_that_cannot_be_written_is_named_and_the_rest_are(convert, tmp_path):
    names = "site_a.edi site_d_nopos.edi mare_phase_key.emdata absent.edi site_b.edi"
    status, said = convert(names, "modem")
    assert status == 2
    for cause in "D has no position", "R1 Ey is not one", "absent.edi: no such file":
        assert cause in said
    assert list(as_modem_reads((tmp_path / "out").read_text()).places) == ["A", "B"]


def test_a_gather_among_the_sites_for_edi(convert, tmp_path):
    status, said = convert("mare_phase_key.emdata site_a.edi", "edi")
    assert (status, "R1 Ey is not one" in said) == (2, True)
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["A.edi"]
