"""Loop TEM against reference values, closed forms and sums done the long way."""

import pickle

import numpy as np
import pytest
from scipy import signal
from scipy.special import gammainc

import emcore
from emcore import InputError, LayeredEarth, TEMSurvey
from emcore.forward.survey import MU0
from support import finite_differences, reference_cases

TIMES = np.geomspace(1e-5, 1e-2, 13)
EARTH = LayeredEarth([100, 10, 300], [30, 20])
RAMP = ([-5.5e-6, 0], [1, 0])


def central(time, radius, rho):
    """Ward and Hohmann's 4.98, written with the incomplete gamma function."""
    return 3 * rho / radius**3 * gammainc(2.5, MU0 * radius**2 / (4 * rho * time))


def central_field(time, radius, rho):
    """Their 4.97: Bz after a step-off, whose slope is `central`."""
    x = MU0 * radius**2 / (4 * rho * time)
    return MU0 / (2 * radius) * (gammainc(1.5, x) - 1.5 * gammainc(2.5, x) / x)


@pytest.mark.parametrize("case", reference_cases("tem1d"))
def test_matches_the_reference(case):
    wave = case["waveform"]
    survey = TEMSurvey(
        case["time_s"],
        loop=case["loop"].get("radius_m") or case["loop"]["sides_m"],
        receiver=case["receiver"],
        waveform=None if wave == "step-off" else (wave["time_s"], wave["current"]),
    )
    earth = LayeredEarth(case["resistivity_ohm_m"], case["thickness_m"])
    np.testing.assert_allclose(survey.predict(earth), -np.array(case["dbz_dt"]), rtol=1e-4)
    assert survey.trusted(earth).all()


def test_half_spaces_are_right_wherever_they_are_trusted():
    random = np.random.default_rng(0)
    times = np.geomspace(1e-6, 1e-1, 16)
    trusted = []
    for radius in 10 ** random.uniform(0, 3, 8):
        survey = TEMSurvey(times, radius)
        for rho in 10 ** random.uniform(-1, 5, 6):
            earth = LayeredEarth([rho])
            good = survey.trusted(earth)
            exact = central(times, radius, rho)
            np.testing.assert_allclose(survey.predict(earth)[good], exact[good], rtol=1e-3)
            trusted.append(good)
    assert np.mean(trusted) > 0.99


def test_a_thin_sheet_is_maxwells_receding_image():
    conductance, radius = 5.0, 20.0
    earth = LayeredEarth([1e-3 / conductance, 1e8], [1e-3])
    speed = 2 / (MU0 * conductance)
    depth = speed * TIMES
    exact = 1.5 * MU0 * radius**2 * depth * speed / (radius**2 + depth**2) ** 2.5
    np.testing.assert_allclose(TEMSurvey(TIMES, radius).predict(earth), exact, rtol=1e-3)


def test_values_lost_in_numerical_noise_are_flagged():
    survey = TEMSurvey(np.geomspace(1e-6, 10, 15), loop=1)
    trusted = survey.trusted(LayeredEarth([100, 1e8], [0.1]))
    assert trusted[0] and not trusted[-1]


@pytest.mark.parametrize("receiver", [(0, 0), (25, -3), (50, 30), (30, 0), (80, 10)])
def test_a_rectangle_is_the_sum_of_its_halves(receiver):
    x, y = receiver
    halves = [TEMSurvey(TIMES, (30, 20), (x + shift, y)).predict(EARTH) for shift in (-15, 15)]
    whole = TEMSurvey(TIMES, (60, 20), receiver).predict(EARTH)
    np.testing.assert_allclose(whole, sum(halves), rtol=1e-4)


def test_a_coincident_loop_is_the_mean_over_its_area():
    nodes, weights = np.polynomial.legendre.leggauss(5)
    nodes, weights = (nodes + 1) / 2, weights / 2
    mean = sum(
        wx * wy * TEMSurvey(TIMES, (60, 20), (30 * x, 10 * y)).predict(EARTH)
        for x, wx in zip(nodes, weights, strict=True)
        for y, wy in zip(nodes, weights, strict=True)
    )
    np.testing.assert_allclose(TEMSurvey(TIMES, (60, 20), "coincident").predict(EARTH), mean, 1e-4)
    rings = [TEMSurvey(TIMES, 30, (0, 30 * r)).predict(EARTH) for r in nodes]
    mean = 2 * (nodes * weights) @ rings
    np.testing.assert_allclose(TEMSurvey(TIMES, 30, "coincident").predict(EARTH), mean, 1e-4)


def test_a_gate_is_the_mean_over_its_width():
    width = 0.6 * TIMES
    opens, closes = (central_field(TIMES + side * width / 2, 30, 20) for side in (-1, 1))
    survey = TEMSurvey(TIMES, 30, gate_width=width)
    np.testing.assert_allclose(survey.predict(LayeredEarth([20])), (opens - closes) / width, 1e-4)


def test_earlier_pulses_alternate_in_sign():
    times, half_period = np.geomspace(1e-5, 9e-4, 9), 2e-3
    knots, currents = np.array([-1e-3, -8e-4, -2e-5, 0]), np.array([0, 1, 1, 0])
    waits = times[:, None, None] + half_period * np.arange(400)[:, None] - knots
    pulses = np.diff(central_field(waits, 50, 1)) @ (-np.diff(currents) / np.diff(knots))
    survey = TEMSurvey(times, 50, waveform=(knots, currents), repetition=0.5 / half_period)
    predicted = survey.predict(LayeredEarth([1]))
    np.testing.assert_allclose(predicted, pulses @ (-1.0) ** np.arange(400), rtol=1e-4)
    assert abs(predicted[-1] / pulses[-1, 0] - 1) > 0.02


@pytest.mark.parametrize("filters", [[(1e5, 1)], [(3e5, 1), (3e5, 1)], [(2e5, 2), (4.5e5, 1)]])
def test_filters_act_on_the_whole_field_from_the_start_of_the_ramp(filters):
    radius, rho, ramp = 20, 50, 4.0  # times are in µs here, to keep the simulation well scaled
    clock = np.linspace(0, 64, 32001)
    after = [
        np.where(wait > 0, central_field(1e-6 * np.maximum(wait, 1e-12), radius, rho), 0)
        + (wait <= 0) * MU0 / (2 * radius)
        for wait in (clock - ramp, clock)
    ]
    voltage = (after[0] - after[1]) / (1e-6 * ramp)
    for cut_off, order in filters:
        voltage = signal.sosfilt(signal.butter(order, cut_off, fs=5e8, output="sos"), voltage)
    times = np.geomspace(1, 60, 12)
    survey = TEMSurvey(1e-6 * times, radius, waveform=([-1e-6 * ramp, 0], [1, 0]), low_pass=filters)
    expected = np.interp(times + ramp, clock, voltage)
    np.testing.assert_allclose(survey.predict(LayeredEarth([rho])), expected, rtol=1e-3)


@pytest.mark.parametrize("receiver", [(0, 0), (70, 10), "coincident"])
def test_the_jacobian_is_that_of_finite_differences(receiver):
    survey = TEMSurvey(TIMES, (40, 30), receiver, RAMP, gate_width=TIMES / 5, low_pass=[(3e5, 1)])
    earth = LayeredEarth([30, 300, 3, 100, 20], [2, 20, 15, 100])
    scale = np.abs(survey.predict(earth))[:, None]
    expected = finite_differences(survey.predict, earth, step=1e-4)
    np.testing.assert_allclose(survey.jacobian(earth) / scale, expected / scale, atol=1e-5)


def test_late_time_resistivity_tends_to_the_half_spaces():
    for receiver in (0, 0), (60, 0), "coincident":
        survey = TEMSurvey(TIMES, (40, 40), receiver)
        rho_a = survey.apparent_resistivity(survey.predict(LayeredEarth([70])))
        assert rho_a[-1] == pytest.approx(70, rel=3e-3)
    assert np.isnan(survey.apparent_resistivity(-np.ones(TIMES.size))).all()


def test_two_moments_make_one_sounding():
    low, high = TEMSurvey(TIMES[:8], waveform=RAMP), TEMSurvey(TIMES[5:], 30, (50, 0))
    both = pickle.loads(pickle.dumps(TEMSurvey.joined({"Low": low, "High": high})))
    np.testing.assert_array_equal(
        both.predict(EARTH), np.r_[low.predict(EARTH), high.predict(EARTH)]
    )
    assert both.jacobian(EARTH).shape == (16, 3)
    assert both.changes_sign and not low.changes_sign


def test_a_gate_in_the_turn_off_is_refused_until_it_is_masked():
    survey = TEMSurvey(np.r_[-1e-6, TIMES], waveform=RAMP)
    assert survey.trusted(EARTH).tolist() == [False] + [True] * TIMES.size
    assert np.isnan(survey.predict(EARTH)).tolist() == [True] + [False] * TIMES.size
    data = emcore.Data(survey, np.nan_to_num(survey.predict(EARTH), nan=1e-3))
    with pytest.raises(InputError, match="gate 1 opens before the current is off"):
        emcore.occam(data)
    assert emcore.occam(data.with_mask(survey.in_turn_off)).converged


def test_a_waveform_is_for_one_ampere_and_may_run_on_at_zero():
    given = TEMSurvey(TIMES, waveform=([-5.5e-6, 0, 1e-2], [8, 0, 0]))
    np.testing.assert_array_equal(
        given.predict(EARTH), TEMSurvey(TIMES, waveform=RAMP).predict(EARTH)
    )


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"time": []}, "1 to 2000 gates"),
        ({"time": [1e-4, np.nan]}, "latest time"),
        ({"time": [-1e-4]}, "every gate opens before time 0"),
        ({"loop": (1, 2, 3)}, "a radius or two sides"),
        ({"loop": -4}, "loop's size must be positive"),
        ({"receiver": "central"}, 'or "coincident"'),
        ({"receiver": (np.nan, 0)}, "receiver's position"),
        ({"waveform": ([0, 5e-6], [1, 0])}, "at time 0"),
        ({"waveform": ([-5e-6, 0], [1, 1])}, "current of 0"),
        ({"waveform": ([0, -5e-6], [0, 1])}, "in order"),
        ({"waveform": ([-5e-6, 0], [1])}, "two lists of one length"),
        ({"gate_width": [1e-6, 1e-6]}, "one width or as many"),
        ({"gate_width": -1}, "gate's width"),
        ({"low_pass": [(3e5, 1.5)]}, "filter's order"),
        ({"repetition": 25}, "one whole pulse"),
        ({"repetition": 250, "waveform": ([-1e-3, -1e-5, 0], [0, 1, 0])}, "next pulse starts"),
    ],
)
def test_bad_input_names_its_cause(given, cause):
    with pytest.raises(InputError, match=cause):
        TEMSurvey(**{"time": TIMES, **given})


def field_at_the_centre(currents):
    """Biot and Savart's law, ring by ring."""
    _, *edges, current, _ = currents
    r, z = (np.sqrt(each[:-1] * each[1:]) for each in edges)
    return np.sum(current * MU0 * r**2 / (2 * np.hypot(r, z[:, None]) ** 3))


@pytest.mark.parametrize("time", [1e-5, 1e-3])
def test_the_currents_in_the_ground_make_the_field_that_is_measured(time):
    currents = TEMSurvey(TIMES, 30).currents(LayeredEarth([20]), time)
    assert field_at_the_centre(currents) == pytest.approx(central_field(time, 30, 20), rel=0.02)

    survey = TEMSurvey(time, 30, waveform=RAMP)
    before, after = (field_at_the_centre(survey.currents(EARTH, time * f)) for f in (0.99, 1.01))
    assert (before - after) / (0.02 * time) == pytest.approx(survey.predict(EARTH)[0], rel=0.02)


def test_the_current_spreads_as_the_square_root_of_time():
    survey = TEMSurvey(TIMES)
    early, late = (survey.currents(LayeredEarth([100]), time).middle() for time in (1e-4, 1e-2))
    np.testing.assert_allclose(np.divide(late, early), 10, rtol=0.02)
