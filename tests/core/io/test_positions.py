import contextlib
import io
import os
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import emcore
from emcore import InputError, Location
from emcore.field.placing import PositionTable
from emcore.io.csv_writer import csv_table
from emcore.io.positions.reader import is_position_table, parse_positions
from emcore.io.positions.topography import parse_topography

LINES = Path(os.environ.get("EMSCOPE_FIELD_FILES", "absent")).parent / "lines"
LOCAL = Location(x=1200.5, y=-30, elevation=410)


def parsed(text, name="p.csv"):
    return parse_positions(text.encode(), name)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name,X,Y,Z\nA,1200.5,-30,410", LOCAL),
        ("Line 4\n\nStation;Northing;Easting;Elev (m)\nA;-30;1200,5;410", LOCAL),
        ("# site x (km) y (km) elevation\nA 1.2005 -0.03 410", LOCAL),
        ("site,x,y,z\n,km,km,m\nA,1.2005,-0.03,410", LOCAL),
        ('"Station" "GridE" "GridN" "Elev"\nA\t1200.5 -30 410 ', LOCAL),
        ("Name\tx\ty\tz\nA\t1200.5\t\t-30\t410", LOCAL),
        ("Estación,Este,Norte,Cota\nA,1200.5,-30,410", LOCAL),
        ("N,name,Easting,Northing,H\n1,A,1200.5,-30,410", LOCAL),
        ("id,lat,lon\nA,7°15'S,250.5", Location(-7.25, -109.5)),
        ("id,Latitude (°S),Longitude (°W)\nA,7.25,109.5", Location(-7.25, -109.5)),
        ("VES,Distance (km),Height (ft)\nA,0.25,100", Location(elevation=30.48, distance=250)),
        (
            "id,lat,lon,z (m)\n,deg,deg,m\nA,-7.25E+00,1.095E+02,4",
            Location(-7.25, 109.5, elevation=4),
        ),
        ("id;lat;lon\nA;-7,250;109,500", Location(-7.25, 109.5)),
        ("VES,x\nA,250", Location(distance=250)),
        # The equator on a zone's central meridian is 500 km east, and 10 000 km north in the south.
        ("name,zone,easting,northing\nA,33N,500000,0", Location(0, 15, 5e5, 0)),
        ("name,zone,easting,northing\nA,33 S,500000,10000000", Location(0, 15, 5e5, 1e7)),
        ("name,zone,easting,northing\nA,33,500000,7", Location(x=5e5, y=7)),
    ],
)
def test_tables_as_people_write_them(text, expected):
    (row,) = parsed(text).rows
    assert row.names == ("A",)
    assert row.location.known() == pytest.approx(expected.known(), abs=1e-9)
    assert is_position_table(text.encode(), "p.csv")


def test_a_workbook_and_a_stn_without_headings():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in ["Positions"], ["Station", "x", "y", "z", "Depth"], [7, 1200.5, -30, 410, 14.5]:
        book.active.append(row)
    book.save(content)
    table = parse_positions(content.getvalue(), "p.xlsx")
    assert table.rows == [(("7",), LOCAL, {"Depth": 14.5})]
    assert parsed("\\ line 1\n7, 1200.5, -30, 410", "a.stn").rows[0].location == LOCAL
    (point,) = parse_positions(b"distance,elevation\n5,7", "hill.csv", named=False).rows
    assert point.location == Location(elevation=7, distance=5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A,1,2\nB,3,4", "no heading row"),
        ("x,y\n1,2", "no column of names"),
        ("name,lat,lon\nA,117,17", "line 2: the latitude must be"),
        ("name,lat,z\nA,17,17", "none of longitude"),
        ("name,x,y\nA,1,", "line 2: a position needs both"),
        ("name,x,y\nA,1,2o", "'2o' under 'y' is not a length"),
        ("name,x,y\nA,1,5,2,5", "5 cells, under 3 headings"),
        ("name x y z\nA 1 2 3\nB 1 3", "line 3: it has 3 cells"),
        ("name,x (miles),y (miles)\nA,1,2", "the unit of"),
        ("name,x,y\nA,-91.6341,17.1303\nB,-91.6344,17.1306", "look like degrees"),
        ("name,zone,x,y\nA,33S,500000,4000000", "may be the band"),
    ],
)
def test_what_is_unclear_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parsed(text)


def test_soundings_with_positions_are_not_a_table_of_positions():
    beside = "station,x,y,AB/2,Res\nA,1,2,1,10\nA,1,2,2,12\nA,1,2,3,14"
    under = "station,x,y\nA,1,2\n\nAB/2,rho\n1,10\n2,12\n3,14"
    assert not is_position_table(beside.encode(), "p.csv")
    assert not is_position_table(under.encode(), "p.csv")


def matched(rows, sites):
    table = parsed("name,distance\n" + "\n".join(f"{row},{i}" for i, row in enumerate(rows)))
    placing = table.match({site: [site] for site in sites})
    return {site: row.names[0] for site, row in placing.rows.items()}, placing


def test_letters_match_whatever_stands_between_them_but_numbers_do_not():
    found, _ = matched(["V.E.S. 5", "Well field 2", "L1-2"], ["VES-05", "wellfield2", "L12"])
    assert found == {"VES-05": "V.E.S. 5", "wellfield2": "Well field 2"}


def test_a_table_with_no_rows_places_nothing():
    placing = PositionTable("", []).match({"a": ["a"]})
    assert (placing.rows, placing.unplaced) == ({}, ["a"])


def test_names_match_however_they_are_spelt_and_the_rest_are_named():
    rows = ["VES-01", "a7.edi", "1000", "12", "L1-2", "S100", "-50", "twice", "twice", "spare"]
    sites = ["ves1", "A7", "1000.0", "MT12", "L12x3", "S100", "S-100", "50", "twice"]
    found, placing = matched(rows, sites)
    assert found == {
        "ves1": "VES-01",
        "A7": "a7.edi",
        "1000.0": "1000",
        "MT12": "12",
        "S100": "S100",
    }
    assert placing.unplaced == ["L12x3", "S-100", "50"]
    assert placing.ambiguous == ["twice"]
    assert placing.unused == ["L1-2", "-50", "spare"]
    assert "by number alone: 12 as MT12" in " ".join(placing.sentences())
    assert matched(["3"], ["A3", "B3"])[0] == matched(["A3"], ["B3"])[0] == {}


def test_a_spreadsheets_error_is_no_comment_and_a_code_page_is_noted():
    table = parsed("name,x,y\n#N/A,1,2\n# A,3,4\n### B,5,6\n")
    assert [row.names for row in table.rows] == [("#N/A",)] and not table.notes
    with pytest.raises(InputError, match="line 2 has an elevation, but no position"):
        parse_topography(b"distance,elevation\n#REF!,1\n5,2\n9,3\n", "t.csv")
    assert "UTF-8" in parse_positions("name,x,y\nГора,1,2\n".encode("cp1251"), "p").notes[0]


def test_there_are_limits_to_the_rows_and_the_bytes():
    with pytest.raises(InputError, match="more than 50000 lines"):
        parsed("name,x,y\n" + "A,1,2\n" * 50_000)
    with pytest.raises(InputError, match="limit of 20 MB"):
        parse_topography(bytes(21 * 2**20), "t.csv")


def test_damaged_tables_are_read_or_refused():
    rng = np.random.default_rng(0)
    whole = b"name,lat,lon,zone,x,y,z\nA1,7.5,-3,30N,500000,829000,12\nA2,,,30N,500100,829000,9\n"
    for _ in range(200):
        content = bytearray(whole[: rng.integers(20, len(whole) + 1)])
        for index in rng.integers(len(content), size=2):
            content[index] = rng.choice(list(b',\t\n"e9.-S \0\xff'))
        is_position_table(bytes(content), "p.csv")
        with contextlib.suppress(InputError):
            for row in parse_positions(bytes(content), "p.csv").rows:
                assert np.isfinite(list(row.location.known().values())).all()


@pytest.mark.skipif(not LINES.is_dir(), reason="needs EMSCOPE_FIELD_FILES")
def test_real_tables():
    lake = emcore.read_positions(LINES / "tem_metzabok/positions.txt").rows
    assert lake[17][:2] == (("MET18",), Location(17.1337, -91.641227, elevation=0, distance=387))
    assert lake[17].others == {"Depth (m)": 16.2}
    assert len(emcore.read_positions(LINES / "tem_hengstberg/positions.csv").rows) == 16
    for data, table, place in [
        ("csamt_L14/L14.avg", "csamt_L14/L14.stn", (497563, 3180702, 439)),
        ("amt_k2/Z2HX005.edi", "amt_k2/k2-gps-aligned.csv", (362664.8294, 2850808.341, 253.4761)),
    ]:
        project = emcore.Project({data: emcore.read_sites(LINES / data)})
        sites = project.with_positions(emcore.read_positions(LINES / table)).sites()
        assert sites[0].location[2:5] == place
        assert all(site.location.has_metres for site in sites)


def test_our_own_table_places_stations_with_negative_numbers():
    table = parsed(csv_table(["name", "distance"], [["-100", 0.0], ["100", 200.0]]))
    rows = table.match({name: [name] for name in ("-100", "100")}).rows
    assert {name: row.location.distance for name, row in rows.items()} == {"-100": 0, "100": 200}
