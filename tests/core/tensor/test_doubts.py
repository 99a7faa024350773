from dataclasses import replace

import numpy as np
import pytest

from emcore import MT2DSurvey, MTSite, datasets
from emcore.tensor import appraise, distort
from emcore.tensor.decomposition import wrap
from emcore.tensor.distortion import PERIODS
from emcore.tensor.doubts import departure_from_1d, doubts_about
from emcore.tensor.preparation import full_tensors
from emcore.tensor.sampling import Estimate

PERIOD = np.geomspace(1e-3, 100, 16)


@pytest.fixture(scope="module")
def beside_the_block():
    survey = MT2DSurvey(PERIOD, [550, 200, 900, 1500, 2500], ["TE", "TM"], workers=1)
    te, tm = survey.predict(datasets.commemi_2d1())
    return [MTSite.from_modes("c", PERIOD, xy, -yx) for xy, yx in zip(te.T, tm.T, strict=True)]


def seen(site, strike, first):
    turned = replace(site.turned_to(-strike), rotation=site.rotation)
    return turned.select(np.arange(PERIOD.size) >= first)


def error_of(appraisal, true):
    found = np.array([angle.median for angle in appraisal.distortion.values()])
    return np.abs(wrap(found - true, PERIODS)).max()


def with_phases(xy, yx):
    one = np.ones(PERIOD.size)
    return MTSite.from_modes(
        "s", PERIOD, one * np.exp(1j * np.radians(xy)), -one * np.exp(1j * np.radians(yx))
    )


def test_the_departure_is_the_split_of_the_phases_whatever_the_distortion():
    site = full_tensors(distort(seen(with_phases(50, 42), 25, 0), (30, -20, 10), 1e-5))
    assert departure_from_1d(site) == pytest.approx((8, 8), rel=0.01)


def test_noise_is_taken_out_of_the_decades_departure():
    sites = [full_tensors(distort(with_phases(45, 45), (0, 0, 0), 0.05, i)) for i in range(40)]
    at_shortest, in_decade = np.mean([departure_from_1d(site) for site in sites], axis=0)
    assert in_decade < at_shortest / 3


@pytest.mark.slow
@pytest.mark.parametrize("strike", [30, 45, 60])
def test_a_large_error_with_a_small_spread_is_doubted(beside_the_block, strike):
    true = (-38.5, 14.9, -20.7)
    appraisal = appraise(distort(seen(beside_the_block[0], strike, 10), true, 0.01, 102), 12)
    assert error_of(appraisal, true) > 15
    assert "shortest decade" in " ".join(appraisal.doubts)


@pytest.mark.slow
def test_few_errors_are_missed_and_sites_with_short_periods_pass(beside_the_block):
    random, rows = np.random.default_rng(7), []
    for seed, site in enumerate(10 * beside_the_block):
        true = random.uniform(-1, 1, 3) * [60, 30, 25]
        site = seen(site, random.uniform(0, 180), random.integers(12))
        appraisal = appraise(distort(site, true, 0.02, seed), 8)
        rows.append((error_of(appraisal, true), bool(appraisal.doubts), site.period[0] < 3e-3))
    errors, doubted, sees_host_alone = map(np.array, zip(*rows, strict=True))
    assert min(np.sum(errors > 10), sees_host_alone.sum()) >= 5
    assert doubted[errors > 10].mean() >= 0.9
    assert doubted[sees_host_alone].mean() <= 0.25


def test_a_negative_determinant_is_doubted():
    angles = dict.fromkeys(["twist", "shear", "anisotropy"], Estimate(0, 0))
    site = full_tensors(with_phases(45, 45), 0.01)
    assert not list(doubts_about(site, angles))
    mirrored = replace(site, impedance=site.impedance * [[1], [-1]])
    assert "determinant is negative" in " ".join(doubts_about(mirrored, angles))


def test_spreads_that_only_echo_a_files_tiny_errors_are_doubted():
    site = replace(distort(with_phases(45, 45), (10, 5, 0), 1e-4), from_instrument=True)
    assert "how small the file's errors" in " ".join(appraise(site, samples=10).doubts)
    assert not appraise(site, samples=10, floor=0.02).doubts
