"""The sampler draws from the right distribution: the prior, quadrature, a reference, and ranks."""

import json

import numpy as np
import pytest
from scipy import stats

import emcore
from emcore import Data, LayeredEarth, Misfit, MTSurvey
from emcore.inversion.sampling import chains, moves
from emcore.inversion.sampling.prior import Prior
from emcore.sweep.intervals import drawn_truth
from support import HERE

pytestmark = pytest.mark.slow

SURVEY = MTSurvey(np.geomspace(1e-2, 1e2, 8))
RANGES = {"depth": (100, 1e4), "resistivity": (3, 300)}


def assert_mean_is(posterior, values, expected, expected_error=0.0):
    """Within four standard errors, which the spread between the independent chains gives."""
    by_chain = np.reshape(values, (posterior.chains, -1, *np.shape(values)[1:])).mean(axis=1)
    spread = by_chain.std(axis=0, ddof=1) / np.sqrt(posterior.chains)
    error = np.hypot(
        np.maximum(spread, np.sqrt(np.var(values, axis=0) / len(values))), expected_error
    )
    assert (np.abs(by_chain.mean(axis=0) - expected) <= 4 * error + 1e-4).all()


def run_for(steps, data, monkeypatch, **settings):
    monkeypatch.setattr("emcore.inversion.sampling.run._FIRST_CHECK", steps)
    return emcore.sample(data, max_steps=steps, **settings)


@pytest.mark.parametrize(
    ("layers", "favoured"),
    [
        ((1, 8), None),
        (5, moves.SQUEEZE),
        (5, moves.RELOCATE),
        (5, moves.INTERFACE),
    ],
)
def test_with_the_data_off_it_returns_the_prior(layers, favoured, monkeypatch):
    """A move that is tried nearly always would show a wrong factor that the others might hide."""
    if favoured is not None:
        monkeypatch.setitem(chains.SHARES, favoured, 60)
    data = emcore.synthetic(
        emcore.DCSurvey([10]), LayeredEarth([30])
    )  # which keeps both hρ and h/ρ
    found = run_for(
        16_000, data, monkeypatch, layers=layers, use_data=False, error_scale=(0.5, 8), **RANGES
    )
    fewest, most = found.prior.layers
    assert_mean_is(
        found, found.layers[:, None] == np.arange(fewest, most + 1), 1 / (most - fewest + 1)
    )

    def assert_uniform(values, ends):
        place = np.log(values / ends[0]) / np.log(ends[1] / ends[0])
        assert_mean_is(found, place[..., None] < [0.1, 0.5, 0.9], [0.1, 0.5, 0.9])

    assert_uniform(found.resistivity_at([50, 1000, 2e4]), RANGES["resistivity"])
    assert_uniform(found.error_scale, (0.5, 8))
    # The chance that no interface falls in a stretch with this share of the range.
    for share in 0.1, 0.5:
        has_none = ~(found.interfaces < 100 * 100**share).any(axis=1)
        assert_mean_is(found, has_none, np.mean((1 - share) ** np.arange(fewest - 1, most)))
    if fewest == 5:
        gaps = np.diff(np.log10(found.interfaces), axis=1) / 2
        assert_mean_is(found, gaps < 0.05, 1 - 0.95**4)


@pytest.mark.parametrize(("form", "error_scale"), [("real-imag", False), ("rho", (0.5, 4))])
def test_one_or_two_layers_match_quadrature(form, error_scale, monkeypatch):
    data = emcore.synthetic(SURVEY, LayeredEarth([50, 25], [1000]), 0.15, seed=2)
    misfit = Misfit(data, form)

    def middles(ends, count):
        return np.geomspace(*ends, 2 * count + 1)[1::2]

    rho, depth = middles(RANGES["resistivity"], 80), middles(RANGES["depth"], 40)
    scale = middles(error_scale, 24) if error_scale else np.ones(1)

    def likelihood(earth, rows):
        chi2 = np.square(misfit.residuals(SURVEY.predict_many(earth, rows))).sum(axis=1)
        return (np.exp(-chi2[:, None] / (2 * scale**2)) / scale ** len(misfit)).mean(axis=1)

    pairs = np.stack(np.meshgrid(rho, rho, indexing="ij"), axis=-1).reshape(-1, 2)
    one = likelihood(LayeredEarth([1]), rho[:, None]) / rho.size
    two = np.array([likelihood(LayeredEarth([1, 1], [h]), pairs) for h in depth])
    two /= two.size
    evidence = one.sum() + two.sum()
    assert 0.15 < one.sum() / evidence < 0.85  # or the count would prove little

    found = run_for(
        8000, data, monkeypatch, layers=(1, 2), form=form, error_scale=error_scale, **RANGES
    )
    assert_mean_is(found, found.layers == 1, one.sum() / evidence)
    assert_mean_is(found, found.interfaces[:, 0] < 1000, two[:20].sum() / evidence)
    for power in 1, 2:
        expected = (
            one @ np.log(rho) ** power + two.sum(axis=0) @ np.log(pairs) ** power
        ) / evidence
        assert_mean_is(found, np.log(found.resistivity_at([0, 1e5])) ** power, expected)


def test_coprod_matches_an_independent_sampler():
    reference = json.loads((HERE / "reference" / "mcmc-coprod.json").read_text())
    theirs, depths = reference["runs"]["check_log_form"], reference["depth_m"]
    found = emcore.sample(
        emcore.datasets.load("coprod"),
        layers=(2, 20),
        depth=(1e3, 1e6),
        resistivity=(1, 1e4),
        max_steps=40_000,
    )
    by_chain = np.log10(found.resistivity_at(depths)).reshape(found.chains, -1, len(depths))
    for name, level in ("p05", 0.05), ("p50", 0.5), ("p95", 0.95):
        spreads = np.quantile(by_chain, level, axis=1).std(axis=0, ddof=1)
        error = np.hypot(spreads, theirs["log10_rho_between_chain_sd"][name]) / np.sqrt(8)
        apart = np.log10(found.quantiles(depths, [level])[0]) - theirs["log10_rho"][name]
        assert (np.abs(apart) < 4 * error).all()
    error = np.array(theirs["layers_probability_between_chain_sd"]) / np.sqrt(8)
    assert_mean_is(
        found, found.layers[:, None] == np.arange(2, 21), theirs["layers_probability"], error
    )


def test_truths_from_the_prior_have_uniform_ranks():
    prior, ranks = Prior((1, 4), **RANGES), []
    error = 0.1 * np.abs(SURVEY.predict(LayeredEarth([30])))  # the same whatever the truth
    for seed in range(40):
        truth = drawn_truth(prior, seed)
        noise = np.random.default_rng(seed).standard_normal((error.size, 2)) @ [1, 1j]
        data = Data(SURVEY, SURVEY.predict(truth) + error * noise, error)
        found = emcore.sample(data, form="real-imag", layers=(1, 4), max_steps=1200, **RANGES)
        below = found.resistivity_at([300, 3000]) < truth.resistivity_at([300, 3000])
        true_conductance = np.mean(5000 / truth.resistivity_at(np.arange(2.5, 5000, 5)))
        true_rms = Misfit(data, "real-imag").rms(SURVEY.predict(truth))
        others = found.conductance(0, 5000) < true_conductance, found.rms < true_rms
        ranks.append([*below.mean(axis=0), *np.mean(others, axis=1)])
    assert stats.kstest(ranks, "uniform").pvalue.min() > 0.01
