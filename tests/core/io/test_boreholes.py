import io
import random

import openpyxl
import pytest

import emcore
from emcore import InputError, KnownLayer
from emcore.field.borehole_places import boreholes_along, known_at_sites
from emcore.field.projection import line_of
from emcore.io.boreholes.reader import parse_boreholes
from emcore.io.positions.reader import is_position_table

LOGS = """Borehole,Distance (m),Elevation,From (m),To (m),Lithology,Resistivity (Ω·m)
BH1,125,122.4,0,4.5,"sand, dry",200
BH1,125,122.4,4.5,14.2,=<b>clay</b>,
BH2,375,114,0,3,sand,
"""
FIRST = (KnownLayer(0, 4.5, 200, "sand, dry"), KnownLayer(4.5, 14.2, None, "=<b>clay</b>"))


def read(text):
    return parse_boreholes(text.encode(), "logs.csv").boreholes


def test_a_log_keeps_its_depths_place_and_words():
    first, second = read(LOGS)
    assert (first.name, first.distance, first.elevation, first.layers) == ("BH1", 125, 122.4, FIRST)
    assert second.layers == (KnownLayer(0, 3, None, "sand"),)
    assert not is_position_table(LOGS.encode(), "logs.csv")


@pytest.mark.parametrize(
    "text",
    [
        "well;depth;geology\nA;3,048;a\n;9,144;b",
        "name\tthickness (ft)\tlabel\nA\t10\ta\nA\t20\tb",
        "Logs of 2019\n\nhole top base unit\n- ft ft -\nA 10 30 b\nA 0 10 a",
        'name,depth (ft),label\n,ft,\nA,10,"a\n"\nA,30,b\nTotal,40,',
        "name,depth [ft],label\n,ft,\nA,10,a\nA,30,b",
        'name,depth (ft),label\nA,10,a\n",30,b',
        "BH ID,Depth from (mbgl),Depth to (mbgl),Description\nA,0,10 ft,a\nA,10 ft,30 ft,b",
    ],
)
def test_the_ways_to_write_one_log(text):
    (hole,) = read(text)
    assert [(layer.top, layer.bottom) for layer in hole.layers] == [
        pytest.approx((0, 3.048)),
        pytest.approx((3.048, 9.144)),
    ]
    assert [layer.label for layer in hole.layers] == ["a", "b"]


@pytest.mark.parametrize("rows", ['A,9,"\nA,12,"', '",9,clay\n",12,clay'])
def test_two_ditto_marks_are_not_taken_for_the_quotes_of_one_cell(rows):
    (hole,) = read(f"name,depth,rock\nA,4,clay\n{rows}")
    assert [(layer.bottom, layer.label) for layer in hole.layers] == [
        (4, "clay"),
        (9, "clay"),
        (12, "clay"),
    ]


def test_a_log_is_placed_as_a_site_is():
    (hole,) = read("name,lat,lon,depth\nA,-7.25E+00,250.5,4")
    assert hole.location == emcore.Location(-7.25, -109.5)


def test_a_workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in ["well", "top", "bottom", "lithology"], [7, 0, 2.5, "peat"]:
        book.active.append(row)
    book.save(content)
    (hole,) = parse_boreholes(content.getvalue(), "logs.xlsx").boreholes
    assert (hole.name, hole.layers) == ("7", (KnownLayer(0, 2.5, None, "peat"),))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,x,y\nA,1,2", "no heading row"),
        ("name,top,bottom\nA,5,2", "line 2: a layer's bottom"),
        ("name,top,bottom\nA,0,-2", "line 2: the depth"),
        ("name,top,bottom\nA,0,5\nA,4,9", "overlaps"),
        ("name,top (masl),bottom (masl)\nA,100,95", "below the surface"),
        ("name,depth,bottom\nA,30,5", "keep one"),
        ("name,depth\nA,deep", "'deep' under 'depth'"),
        ("name,depth,rock\nA,4,5,clay", "4 cells"),
        ("name,depth,distance\nA,4,10\nA,6,20", "distance differs"),
        ("name,depth\n" + "A,1\n" * 10_001, "more than 10000 rows"),
        ("name,depth\n" + " " * 2**20, "1 MB"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals_name_their_cause(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_damaged_file_is_read_or_refused():
    chance, refused = random.Random(0), 0
    for _ in range(300):
        content = bytearray(LOGS.encode())
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(content))
            content[at : at + chance.randint(0, 6)] = chance.choices(b'\0\n,;"-.e9 \xff', k=2)
        try:
            holes = parse_boreholes(bytes(content), "logs.csv").boreholes
        except InputError:
            refused += 1
        else:
            assert all(0 <= layer.top < layer.bottom for hole in holes for layer in hole.layers)
    assert 0 < refused < 300


def sites():
    rows = "".join(f"VES-0{i},{100 * i},500,{a},50\n" for i in (1, 2, 3) for a in (1, 3, 9))
    found = emcore.parse_sites(f"station,easting,northing,AB/2,rho\n{rows}".encode(), "line.csv")
    return line_of(found), [site.station for site in found]


def test_logs_are_placed_by_coordinates_or_by_name():
    holes = read("name,x,y,depth\nA,150,510,5\nves3,,,5\nB,,,5\nC,900,500,5\nD,200,800,5")
    placed, notes = boreholes_along(holes, *sites())
    assert {hole.name: hole.distance for hole in placed} == pytest.approx(
        {"A": 50, "ves3": 200, "D": 100}
    )
    assert [note[:14] for note in notes] == ["D lies 300 m o", "Not drawn: B. ", "Not drawn, as "]


def test_known_layers_go_to_the_site_of_their_name_or_to_a_near_one():
    holes = read("name,x,y,depth\nves1,,,5\nA,290,500,7\nB,200,800,9")
    known, notes = known_at_sites(holes, *sites(), resistivity=25)
    assert known == {"VES-01": (KnownLayer(0, 5, 25),), "VES-03": (KnownLayer(0, 7, 25),)}
    assert notes[1:] == ["A is held at VES-03, 10 m away.", "No site takes the known layers of B."]


def test_the_end_of_a_hole_is_no_interface():
    known, _ = known_at_sites(read("name,depth\nves1,5\nves1,30"), *sites())
    assert known == {"VES-01": (KnownLayer(0, 5),)}
