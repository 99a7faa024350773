"""The ground and the sea of a profile."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import emcore
from emcore import InputError, Location, Surface, profile_data
from emcore.io.positions.topography import MAX_POINTS, parse_topography
from relief import HILL, line_at, line_on


def ground(data):
    return -data.survey.surface.depth_at(data.survey.y)


@pytest.mark.slow
def test_a_uniform_hill_comes_back_uniform():
    line = line_on(HILL, np.linspace(-4000, 4000, 9), [0.01, 1], refinement=1.5)
    result = emcore.occam(profile_data(line, floor=0.02), start=30, layers=8)
    assert result.converged
    assert result.rms < 0.3
    assert_allclose(result.earth.resistivity, 100, rtol=0.02)
    summary = emcore.result_summary(result)
    assert summary["sites"][4]["elevation_m"] == pytest.approx(900)
    assert min(summary["surface"]["depth_m"]) == pytest.approx(-900)
    assert emcore.model_csv(result.earth).split("\n")[0].endswith("ground_elevation_m")

    flat = profile_data(line, floor=0.02, flat=True)
    assert not ground(flat).any()
    assert emcore.Misfit(flat).rms(flat.survey.predict(emcore.PolygonSection(100))) > 3


def test_seafloor_sites_get_their_sea():
    floor = Surface([0, 2e4], [1000, 1400], sea_resistivity=0.3)
    data = profile_data(line_on(floor, [6e3, 1e4, 1.4e4], [100], refinement=0.7))
    assert "lower than any land" in data.warnings[0]
    assert data.survey.surface.sea_depth_at(4000) == pytest.approx(1200)


@pytest.mark.parametrize(
    ("heights", "sea", "is_wet", "warning"),
    [
        ([-80, -60, 30], None, False, "80 m below sea level, and is taken as dry land"),
        ([-410, -400, -390], None, False, "dry land"),
        ([-80, -60, 30], True, True, ""),
        ([-900, -950, -900], False, False, ""),
        ([-900, -950, -900], None, True, "under a sea"),
        ([1, 1, 200, 400], None, False, ""),
    ],
)
def test_a_sea_is_never_guessed_in_silence(heights, sea, is_wet, warning):
    data = profile_data(line_at(heights), sea=sea, sea_resistivity=0.25)
    assert data.survey.surface.sea_resistivity == (0.25 if is_wet else None)
    assert len(data.warnings) == bool(warning)
    assert warning in " ".join(data.warnings)
    assert set(data.warnings) <= set(data.notes)


def test_a_sea_needs_ground_below_sea_level():
    with pytest.raises(InputError, match="elevations are negative"):
        profile_data(line_at([900, 950]), sea=True)


@pytest.mark.parametrize(
    ("given", "used", "warning"),
    [
        ([None, None, None], [0, 0, 0], ""),
        ([0, 0, 0], [0, 0, 0], ""),
        ([0, 60, 300], [0, 60, 300], ""),
        ([500, None, 700], [500, 600, 700], "S1: no elevation is given"),
        ([500, 0, 700], [500, 600, 700], "S1: an elevation of exactly 0"),
        ([500, 99999, 700], [500, 600, 700], "S1: no place has"),
        ([500, -9999, 700], [500, 600, 700], "S1: the elevation makes a spike"),
        ([6000, 500, 500, 500], [500] * 4, "S0: the elevation makes a spike"),
        ([500, 510, 520, 1700, 520, 510, 500, 500], None, "S3: its elevation of 1700 m"),
    ],
)
def test_missing_and_wild_elevations_are_named(given, used, warning):
    data = profile_data(line_at(given))
    assert_allclose(ground(data), used or given, atol=1)
    assert len(data.warnings) == bool(warning)
    assert warning in " ".join(data.warnings)


def test_any_elevations_give_ground_without_corners_or_wild_swings():
    random = np.random.default_rng(0)
    for _ in range(40):
        heights = 1000 + np.cumsum(random.normal(0, 150, 8))
        line = line_at(heights)
        y = np.cumsum(random.choice([0, 3, 200, 1000, 5000], 8)) + np.r_[0, np.full(7, 500)]
        line = [site.placed(Location(x=at, y=0)) for site, at in zip(line, y, strict=True)]
        data = profile_data(line)
        surface = data.survey.surface
        slopes = np.r_[0, np.diff(surface.depth) / np.diff(surface.y), 0]
        assert np.abs(np.diff(slopes)).max() < 0.05
        assert np.ptp(surface.depth) < 2 * np.ptp(heights)
        assert data.warnings or np.abs(ground(data) - heights).max() < 0.01 * np.ptp(y)


RAMP = [(-1000, 50), (0, 100), (4000, 300), (5000, 350)]


@pytest.mark.parametrize(
    "text",
    [
        "distance,elevation\n" + "\n".join(f"{y},{z}" for y, z in RAMP),
        "x z\n" + "\n".join(f"{y} {z}" for y, z in RAMP[::-1]),
        "Distance (km);Elevation (ft)\n" + "\n".join(f"{y // 1000};{z / 0.3048}" for y, z in RAMP),
        "easting,northing,elev\n" + "\n".join(f"{5e5 + y},4000090,{z}" for y, z in RAMP),
        "distance,elevation,name\n" + "\n".join(f"{y},{z},{'' if y else 'road'}" for y, z in RAMP),
    ],
    ids=range(5),
)
def test_a_table_gives_the_ground(text):
    data = profile_data(line_at([None] * 5), topography=parse_topography(text.encode(), "t.csv"))
    assert_allclose(ground(data), [100, 150, 200, 250, 300], atol=0.1)
    assert not data.warnings


def test_a_table_is_checked_against_the_sites():
    points = [Location(distance=y, elevation=z) for y, z in RAMP]
    reverse = profile_data(line_at([300, 250, 200, 150, 100]), topography=points)
    assert "ran the other way" in reverse.warnings[0]
    assert "level at S6" in profile_data(line_at([None] * 7), topography=points).warnings[0]
    for wrong, cause in [
        ([Location(distance=y / 1000, elevation=z) for y, z in RAMP], "check its units"),
        ([Location(50, 8 + y / 1e5, elevation=z) for y, z in RAMP], "placed by x and y"),
        ([Location(distance=y, elevation=y % 2 * 90) for y in range(4000)], "not of a map"),
    ]:
        with pytest.raises(InputError, match=cause):
            profile_data(line_at([None] * 5), topography=wrong)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,100\n10,120", "no heading"),
        ("distance,elevation\n0,100", "from 2 to"),
        ("distance,elevation\n0,100\n5,-9999\n9,100", "line 3 has an elevation of -9999"),
        ("distance,elevation\n0,100\n,110\n9,100", "line 3 has an elevation, but no position"),
        ("distance,elevation\n" + "1,2\n" * (MAX_POINTS + 1), "from 2 to 20000"),
    ],
    ids=range(5),
)
def test_a_bad_table_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_topography(text.encode(), "t.csv")


def test_a_damaged_table_is_read_or_refused():
    random, line = np.random.default_rng(1), line_at([None] * 5)
    whole = ("distance,elevation\n" + "\n".join(f"{y},{z}" for y, z in RAMP)).encode()
    outcomes = set()
    for _ in range(150):
        content = bytearray(whole[: random.integers(20, 2 * len(whole))])
        content[random.integers(len(content))] = random.choice(list(b"09e-.,;\n\0 x"))
        try:
            data = profile_data(line, topography=parse_topography(bytes(content), "t.csv"))
            outcomes.add(bool(np.isfinite(ground(data)).all()))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
