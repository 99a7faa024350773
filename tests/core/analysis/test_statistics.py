import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import emcore
from emcore import InputError, analysis

PARTS = ["amplitude", "rho", "log", "phase"]
NOISE = np.arange(1, 41) / 100


@pytest.mark.parametrize(
    ("part", "bias", "variance", "mean_square"),
    [("rho", 1, 1, 2), ("amplitude", 0.5, -0.5, -0.25), ("log", 0, 1, 1), ("phase", 0, 1, 1)],
)
def test_second_order_is_equations_29_to_40(part, bias, variance, mean_square):
    expected = [bias * 0.1, np.sqrt(1 + variance * 0.01), 1 + mean_square * 0.01]
    assert_allclose(analysis.second_order_moments(part, 0.1), expected)


@pytest.mark.parametrize("errors_from", ["true", "observed", "floor"])
@pytest.mark.parametrize("part", PARTS)
def test_simulation_agrees_with_second_order_at_low_noise(part, errors_from):
    simulated = analysis.simulated_moments(part, 0.04, errors_from=errors_from)
    expanded = analysis.second_order_moments(part, 0.04, errors_from=errors_from)
    excess = np.subtract([simulated, expanded], [0, 1, 1])
    assert_allclose(*excess, rtol=0.05, atol=1e-4)


@pytest.mark.parametrize("errors_from", ["true", "observed", "floor"])
@pytest.mark.parametrize(("part", "power"), [("rho", -2 / 3), ("log", 1e-7), ("amplitude", 1)])
def test_a_real_datum_agrees_with_quadrature(part, power, errors_from):
    nodes, weights = np.polynomial.hermite_e.hermegauss(20)
    observed, weights = 1 + 0.02 * nodes, weights / weights.sum()
    error = 0.02 * observed ** {"true": 0, "observed": power - 1, "floor": power}[errors_from]
    residuals = (observed**power - 1) / power / error
    exact = [weights @ residuals, weights @ residuals**2 - 1]
    for moments in analysis.second_order_moments, analysis.simulated_moments:
        found = moments(part, 0.02, errors_from=errors_from, datum="real")
        assert_allclose(
            [found.bias, found.mean_square - 1],
            [exact[0] * np.sign(power), exact[1]],
            rtol=0.05,
            atol=2e-4,
        )


def test_simulation_agrees_with_exact_values():
    floor = analysis.simulated_moments("rho", 0.1, errors_from="floor")
    assert floor.mean_square == pytest.approx(1.159, abs=0.003)  # by quadrature
    rice = stats.rice(1 / 0.3, scale=0.3)
    exact = [(rice.mean() - 1) / 0.3, rice.std() / 0.3]
    assert_allclose(analysis.simulated_moments("amplitude", 0.3)[:2], exact, atol=0.002)


def test_expected_rms_is_the_mean_of_chi():
    exact = np.sqrt(2 / 30) * special.gamma(15.5) / special.gamma(15)
    assert analysis.expected_rms(30) == pytest.approx(exact, abs=2e-6)


def test_converter():
    errors = analysis.convert_error(2, "rho_percent")
    expected = {
        "amplitude_percent": 1,
        "log10_amplitude": 0.004343,
        "phase_deg": 0.573,
        "complex_percent": 1.4142,
    }
    assert {unit: errors[unit] for unit in expected} == pytest.approx(expected, rel=1e-4)
    for unit, error in errors.items():
        assert analysis.convert_error(error, unit) == pytest.approx(errors)


@pytest.mark.parametrize(("form", "mean_square"), [("rho", 1.015), ("log", 1.01), ("real-imag", 1)])
def test_the_corrected_target(form, mean_square):
    data = emcore.datasets.load("coprod")
    data = emcore.Data(data.survey, data.values).with_floor(0.1)
    result = emcore.occam(data, form=form, target=0.8, correct_target=True)
    assert result.target == pytest.approx(0.8 * mean_square**0.5)
    assert result.rms == pytest.approx(result.target, rel=1e-3)


def test_the_corrected_target_of_dc_data_matches_simulation():
    misfit = emcore.Misfit(emcore.Data(emcore.DCSurvey([1]), [100], 4), "log")
    draws = special.ndtri((np.arange(10**6) + 0.5) / 10**6)
    simulated = np.mean((np.log1p(0.04 * draws) / 0.04) ** 2)
    assert analysis.true_model_rms([misfit]) ** 2 == pytest.approx(simulated, abs=1e-4)


@pytest.mark.parametrize("count", [8, 100, 1700])
def test_raw_test_is_scipys(count):
    sample = np.random.default_rng(count).standard_normal(count) + 2 / np.sqrt(count)
    ours, theirs = analysis.ks_test(sample), stats.kstest(sample, "norm")
    assert ours.statistic == pytest.approx(theirs.statistic)
    assert ours.p_value == pytest.approx(theirs.pvalue, rel=0.05)
    assert ours.critical_value == pytest.approx(stats.kstwo.ppf(0.95, count), rel=1e-4)


@pytest.mark.parametrize("count", [10, 150, 1700])
@pytest.mark.parametrize("treatment", ["raw", "centred", "standardised"])
@pytest.mark.slow
def test_every_level_rejects_five_per_cent_of_gaussian_samples(treatment, count):
    samples = np.random.default_rng(12345).standard_normal((4000, count))
    rejected = analysis.ks_statistic(samples, treatment) > analysis.ks_critical_value(
        count, treatment
    )
    assert rejected.mean() == pytest.approx(0.05, abs=0.012)


@pytest.mark.parametrize(
    ("part", "treatment", "percent"),
    [
        ("rho", "centred", 12.5),
        ("log", "centred", 12.5),
        ("amplitude", "centred", np.nan),
        ("real", "raw", np.nan),
        ("rho", "raw", 9),
        ("amplitude", "raw", 11),
        ("log", "raw", 13),
        ("phase", "standardised", 39),
    ],
)
@pytest.mark.slow
def test_crossings_of_the_textbook_level_match_an_independent_study(part, treatment, percent):
    statistic = [
        analysis.mean_ks_statistic(part, x, 1700, treatment=treatment, repeats=30) for x in NOISE
    ]
    trend = analysis.ks_trend(NOISE, statistic, analysis.ks_critical_value(1700))
    assert_allclose(100 * trend.crossing, percent, atol=1.5)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: analysis.simulate_residuals("log", 0, 100), "no noise"),
        (lambda: analysis.ks_test([1, 2, 3]), "at least 5"),
        (lambda: analysis.ks_test([1.0] * 9, "standardised"), "all the same"),
        (lambda: analysis.ks_test([np.nan] * 9), "finite"),
        (lambda: analysis.convert_error(-1, "phase_deg"), "from 0"),
        (lambda: analysis.simulated_moments("cube", 0.1), "one of real"),
    ],
)
def test_bad_input_names_its_cause(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
