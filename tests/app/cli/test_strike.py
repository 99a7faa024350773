import json

import pytest

import emcore
from dashboard.cli import main


def test_strike_gives_the_direction_and_each_sites_dimensions(tmp_path, capsys):
    for site in emcore.datasets.mt_line(-55, distortion=20)[2:6]:
        (tmp_path / f"{site.station}.edi").write_text(emcore.edi_text(site))
    (tmp_path / "ves.csv").write_text("AB/2,rho\n1,10\n2,12\n5,20\n10,30\n")
    with pytest.raises(SystemExit, match="0"):
        main(["strike", str(tmp_path), "--json"])
    out, err = capsys.readouterr()
    found = json.loads(out)
    assert found["strike_deg"] == pytest.approx(-55, abs=2)
    assert 0 < found["strike_spread_deg"] < 10
    assert found["settled_by"] == "tipper"
    assert [site["dimensionality"] for site in found["sites"]] == ["2-D"] * 4
    assert "no full MT tensor that is not masked: ves" in err
    with pytest.raises(SystemExit, match="0"):
        main(["strike", str(tmp_path), "--longest", "0.005"])
    assert "they need no more than 1-D" in capsys.readouterr().out
