"""What a profile takes from the strike of its data, and what it says of masks on one mode."""

from dataclasses import replace

import numpy as np
import pytest

import emcore
from emcore import Location, MTSite
from emcore.field.rotation import rotate
from emcore.tensor.profile import profile_on_strike

PERIOD = np.geomspace(0.0102, 980, 40)
SHORT, LONG = (0.01, 3), (4, 1000)


def line(short=0.0, long=0.0, skew=0.0):
    """From west to east, with one strike at the short periods and another at the long."""
    te, tm = np.exp(1j * np.radians([60, 35]))
    on_strike = np.array([[skew * 1j, te], [-tm, skew * 1j]]) / np.sqrt(PERIOD)[:, None, None]
    z = 0.01 * rotate(on_strike, -np.where(PERIOD < 3.5, short, long))
    error = np.full(z.shape, 0.01) * np.abs(z).max(axis=(1, 2), keepdims=True)
    sites = [
        MTSite(station=f"S{i}", period=PERIOD, impedance=z, error=error, rotation=0 * PERIOD)
        for i in range(4)
    ]
    return [site.placed(Location(x=1000.0 * i, y=0.0)) for i, site in enumerate(sites)]


@pytest.mark.parametrize(("band", "strike"), [(SHORT, -20), (LONG, 25)])
def test_the_strike_is_found_and_checked_at_the_periods_in_use(band, strike):
    sites = line(short=-20, long=25)
    assert profile_on_strike(sites, strike="auto", periods=band).strike == pytest.approx(strike)
    assert not profile_on_strike(sites, strike=strike, periods=band).warnings
    (warning,) = profile_on_strike(sites, periods=band).warnings
    assert f"the data give {strike}°" in warning


def test_a_strike_that_turns_with_period_draws_a_warning():
    (warning,) = profile_on_strike(line(short=-20, long=25)).warnings
    assert "The strike in use is 0°. No one strike suits all these periods" in warning
    assert not profile_on_strike(line()).warnings


@pytest.mark.parametrize("strike", [None, 0, "auto"])
def test_three_dimensions_draw_a_warning_however_the_strike_is_chosen(strike):
    warnings = profile_on_strike(line(skew=0.4), strike=strike).warnings
    assert sum("are 3-D" in warning for warning in warnings) == 1


def test_a_mask_on_one_mode_says_when_it_takes_both():
    sites = line()
    masked = tuple(sites[1].datum(i)._replace(component="xy") for i in range(PERIOD.size))
    sites[1] = replace(sites[1], masked=masked)
    aligned = emcore.profile_data(sites)
    assert aligned.used[:, :, 1].any(axis=1).tolist() == [False, True]
    assert "S1: 40 periods masked, of TE alone." in aligned.notes
    assert not aligned.warnings
    turned = emcore.profile_data(sites, strike=20)
    assert not turned.used[:, :, 1].any()
    (warning,) = turned.warnings
    assert warning.startswith("S1: a mask on one mode leaves out both TE and TM")
    assert "--strike 20" in warning
