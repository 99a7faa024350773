import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import emcore
from emcore import InputError, MTSite
from emcore.datasets import mt_line
from emcore.field.projection import line_of
from emcore.tensor import estimate_strike
from emcore.tensor.arrows import arrows_of
from emcore.tensor.decomposition import wrap
from emcore.tensor.ellipses import ellipses_of

LINES = Path(os.environ.get("EMSCOPE_FIELD_FILES", "absent")).parent / "lines"
PERIOD = np.geomspace(0.01, 90, 20)


def turn(degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, sin], [-sin, cos]])


def site_with(major, minor, azimuth, skew, error=0.01):
    """From Caldwell et al.'s Φ = Rᵀ(α − β) diag(Φmax, Φmin) R(α + β), and Z = X (1 + iΦ)."""
    phi = turn(azimuth).T @ np.diag(np.tan(np.radians([major, minor]))) @ turn(azimuth + 2 * skew)
    z = np.array([[0.2, 1.1], [-0.8, 0.1]]) @ (np.eye(2) + 1j * phi)
    z = np.repeat(z[None], PERIOD.size, axis=0)
    blank = MTSite.from_modes("A", PERIOD, 1, 1)
    return replace(blank, impedance=z, error=np.full(z.shape, error))


def without_tipper(sites):
    return [replace(site, tipper=None, tipper_error=None) for site in sites]


def test_an_ellipse_is_the_same_on_any_axes():
    site = site_with(60, 35, 25, 4)
    for each in site, site.turned_to(70):
        found = ellipses_of(each)
        angles = found.phase_max, found.phase_min, found.azimuth, found.skew
        assert np.array(angles)[:, 0] == pytest.approx([60, 35, 25, 4])


def test_the_errors_are_the_scatter_of_noisy_copies():
    site = site_with(60, 35, 25, 4, error=0.03).select(np.zeros(2000, int))
    noise = np.random.default_rng(0).standard_normal((2000, 2, 2, 2)) @ [1, 1j]
    exact, noisy = (
        ellipses_of(site),
        ellipses_of(replace(site, impedance=site.impedance + 0.03 * noise)),
    )
    widest = np.linalg.eigvalsh(np.cov(noisy.split.real, noisy.split.imag)).max() ** 0.5
    assert exact.skew_error[0] == pytest.approx(noisy.skew.std(), rel=0.05)
    assert exact.split_error[0] == pytest.approx(widest, rel=0.05)


@pytest.mark.parametrize(
    ("site", "verdict"),
    [
        (site_with(46, 45, 0, 0), "1-D"),
        (site_with(60, 35, 25, 1), "2-D"),
        (site_with(60, 35, 25, 6), "3-D"),
        (site_with(60, 35, 25, 3), "2-D or 3-D"),
        (site_with(45, 45, 0, 0, error=0.3), "1-D to 3-D"),
    ],
)
def test_dimensionality_says_what_the_errors_leave_open(site, verdict):
    assert str(estimate_strike([site]).dimensionality[0]) == verdict


def test_phases_that_cross_within_a_decade_are_not_taken_for_layers():
    crossing = [site_with(45 + half, 45 - half, 25, 0) for half in (9, 5, 0, -5, -9)]
    impedance = np.array([site.impedance[0] for site in crossing])
    site = replace(crossing[0].select(np.arange(5)), impedance=impedance)
    assert str(estimate_strike([site]).dimensionality[0]) == "2-D"


@pytest.mark.parametrize("strike", [-80, -45, 0, 30, 65])
def test_the_strike_of_a_turned_and_distorted_section(strike):
    exact = estimate_strike(mt_line(strike, noise=1e-6, distortion=35))
    assert exact.degrees == pytest.approx(strike, abs=0.05)
    assert exact.spread < 0.1
    assert max(each.most for each in exact.dimensionality) == 2
    noisy = estimate_strike(mt_line(strike, noise=0.03, distortion=25, seed=strike + 90))
    assert noisy.degrees == pytest.approx(strike, abs=2)
    assert noisy.settled_by == "tipper"


def test_without_a_tipper_the_choice_is_an_assumption_and_says_so():
    sites = mt_line(65)
    on_line, alone = (
        estimate_strike(without_tipper(sites)),
        estimate_strike(without_tipper(sites[4:5])),
    )
    assert (on_line.settled_by, alone.settled_by) == ("line", "north")
    assert abs(wrap(on_line.degrees - line_of(sites).azimuth + 90, 180)) < 45
    assert alone.degrees == pytest.approx(-25, abs=3)
    assert "is assumed" in alone.sentences()[1]


def test_parkinson_arrows_point_at_the_conductor():
    sites = mt_line(30, noise=1e-6)
    for site, towards in (sites[3], 120), (sites[8], -60):
        arrows = arrows_of(site)
        nearest = np.abs(np.log(arrows.period / 0.3)).argmin()
        assert np.angle(arrows.drawn()[0][nearest], deg=True) == pytest.approx(towards, abs=0.1)
        assert arrows.drawn("wiese")[0] == pytest.approx(-arrows.drawn()[0])


def test_a_profile_is_warned_of_a_strike_that_the_data_lack():
    sites = mt_line(30, noise=0.002)
    found = estimate_strike(sites)
    assert found.disagreement(34) == found.disagreement(-150) == ""
    assert "but the data give 30°" in found.disagreement(0)
    assert "TE and TM would be swapped" in found.disagreement(120)
    assert estimate_strike(without_tipper(sites)).disagreement(120) == ""


def test_layered_ground_has_no_strike():
    found = estimate_strike([site_with(45, 45, 0, 0)])
    assert found.summary()["strike_deg"] is None
    assert found.disagreement(20) == ""
    assert "no more than 1-D" in found.sentences()[0]


def test_masks_and_the_band_leave_periods_out():
    first, second = site_with(60, 35, 10, 0), site_with(60, 35, 40, 0)
    is_short = PERIOD < 1
    site = replace(
        first, impedance=np.where(is_short[:, None, None], first.impedance, second.impedance)
    )
    masked = replace(
        site, masked=tuple(emcore.Datum((p,), component="xy") for p in PERIOD[is_short])
    )
    assert estimate_strike([site], periods=(0, 1)).degrees == pytest.approx(10, abs=0.05)
    assert estimate_strike([masked]).degrees == pytest.approx(40, abs=0.05)
    bands = estimate_strike([site]).bands()
    assert [round(axes.degrees) for axes in bands.values()] == [10, 10, 40, 40]
    with pytest.raises(InputError, match="from 100 to 200 s"):
        estimate_strike([site], periods=(100, 200))


@pytest.mark.skipif(not LINES.is_dir(), reason="needs EMSCOPE_FIELD_FILES")
def test_scalar_data_have_no_strike():
    with pytest.raises(InputError, match="all four elements"):
        estimate_strike(emcore.read_sites(LINES / "csamt_L14/L14.avg"))


def test_many_noisy_sites_find_what_one_cannot():
    """As the dashboard's lesson says."""
    found = estimate_strike(mt_line(30, noise=0.1, distortion=30))
    marks = [each.mark for site in found.decades for each in site.values()]
    assert marks.count("1+") > len(marks) / 2
    assert found.is_preferred
    assert found.degrees == pytest.approx(30, abs=5)
