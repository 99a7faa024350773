import numpy as np
import pytest
from pyproj import Geod

from emcore import DCSite, InputError, Location
from emcore.field.projection import line_of, site_map


def at(*locations, names="ABCDEFG"):
    one = np.ones(1)
    return [
        DCSite(station=name, ab2=one, mn2=one / 2, rho_a=one, error=one).placed(location)
        for name, location in zip(names, locations, strict=False)
    ]


def test_distance_offset_and_the_way_back_on_a_local_map():
    # Along (3, 4) / 5, at 0, 50, 50 and 100 m; the middle two lie 5 m to either side.
    points = [(160, 280, 30), (134, 237, None), (126, 243, None), (100, 200, 10)]
    line = line_of(at(*(Location(x=x, y=y, elevation=z) for x, y, z in points)))
    assert line.distance == pytest.approx([100, 50, 50, 0])
    assert line.offset == pytest.approx([0, 5, -5, 0], abs=1e-6)
    assert line.azimuth == pytest.approx(np.degrees(np.arctan2(3, 4)))
    assert line.distance_of(Location(x=70, y=160)) == pytest.approx(-50)
    assert line.location_at(25).known() == pytest.approx(
        {"x": 115, "y": 220, "elevation": 15, "distance": 25}
    )


@pytest.mark.parametrize("start", [(43.0, -114.0), (-17.0, 179.0), (70.0, 20.0)])
def test_sites_on_a_geodesic_have_its_distances(start):
    along = np.array([0, 50e3, 150e3, 300e3])
    ends = [Geod(ellps="WGS84").fwd(start[1], start[0], 70, metres) for metres in along]
    line = line_of(at(*(Location(latitude, longitude) for longitude, latitude, _ in ends)))
    assert line.distance == pytest.approx(along, abs=20)
    assert np.abs(line.offset).max() < 20
    assert line.location_at(150e3)[:2] == pytest.approx(ends[2][1::-1], abs=3e-4)


def test_given_distances_are_kept_and_the_line_follows_the_sites():
    points = [(0, 0, 90), (30, 40, 40), (70, 40, 0)]
    sites = at(*(Location(x=x, y=y, distance=d) for x, y, d in points))
    line = line_of(sites)
    assert line.distance.tolist() == [90, 40, 0]
    assert 180 < line.azimuth < 270
    assert line.location_at(20)[2:4] == pytest.approx((50, 40))
    assert line.distance_of(Location(x=30, y=40)) == pytest.approx(40)
    assert line_of(sites, azimuth=90).distance == pytest.approx([0, 30, 70])


def test_sites_without_positions_are_named_or_put_in_a_row():
    sites = at(Location(x=0, y=0), Location(), Location(x=5, y=0))
    assert np.isnan(site_map(sites).places).tolist() == [False, True, False]
    with pytest.raises(InputError, match="have x and y, but not B"):
        line_of(sites)
    line = line_of(at(Location(), Location()))
    assert line.distance.tolist() == [0, 100]
    assert "No site has a position" in line.notes[0]
    assert line.location_at(50) == Location(distance=50)
    assert line_of(at(Location(), Location(), names=["250", "175"])).distance.tolist() == [250, 175]
