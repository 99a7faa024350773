"""Running the sampler, and what its result says and saves."""

import json

import arviz_stats  # noqa: F401  (it gives xarray its `azstats`)
import numpy as np
import pytest
import xarray
from arviz_stats.base import array_stats
from scipy.signal import lfilter

import emcore
from emcore import CSEMSurvey, InputError, LayeredEarth, MTSurvey, TEMSurvey
from emcore.earth.layered import Earths
from emcore.inversion.sampling import convergence
from emcore.inversion.sampling.draws import Draws
from emcore.inversion.sampling.prior import Prior
from emcore.inversion.sampling.store import Store
from emcore.inversion.sampling.walkers import Walkers
from support import SAMPLES

EARTH = LayeredEarth([100, 10], [60])
MT = emcore.synthetic(MTSurvey(np.geomspace(1e-4, 1, 8)), EARTH, 0.05, seed=3)
RECEIVERS = [(1000, 300, 500), (3000, 0, 500), (2000, 0, 700)]


@pytest.fixture(scope="module")
def posterior():
    return emcore.sample(MT, layers=(1, 4))


@pytest.mark.parametrize(
    "survey",
    [
        MT.survey,
        MTSurvey([0.01, 1], depth=300),
        emcore.DCSurvey([1, 30, 1000], 0.3),
        TEMSurvey([1e-5, 1e-3], receiver=(60, 0)),
        *(CSEMSurvey([0.3, 2], (0, 0, 450), RECEIVERS, each) for each in ("Ex", "Ez", "Hy", "Hz")),
    ],
    ids=lambda survey: survey.method,
)
def test_a_batch_of_earths_gives_each_ones_own_response(survey):
    tops, resistivity, count = Prior((1, 6), (10, 3000), (0.3, 100)).draw(
        np.random.default_rng(0), 9
    )
    earths = Earths(resistivity, np.diff(tops, append=tops[:, -1:]), count)
    one_by_one = emcore.Survey._predict_earths(survey, earths)
    np.testing.assert_allclose(survey._predict_earths(earths), one_by_one, rtol=1e-7)


@pytest.mark.parametrize("offset", [0, 0.3])
@pytest.mark.parametrize("memory", [0, 0.9])
def test_r_hat_and_effective_size_are_arvizs(memory, offset):
    draws = lfilter([1], [1, -memory], np.random.default_rng(0).standard_normal((4, 1000)))
    draws = np.exp(draws + offset * np.arange(4)[:, None])
    assert convergence.r_hat(draws) == pytest.approx(array_stats.rhat(draws), rel=1e-6)
    sizes = array_stats.ess(draws), array_stats.ess(draws, method="tail", prob=(0.05, 0.95))
    assert convergence.effective_size(draws) == pytest.approx(min(sizes), rel=0.03)


def test_it_runs_until_it_has_converged(posterior):
    assert posterior.converged and posterior.message.startswith("Converged: R-hat 1.00")
    assert posterior.r_hat < 1.01 and posterior.effective_size >= 400 and not posterior.warnings
    low, high = posterior.quantiles([20, 500], [0.01, 0.99])
    assert (low < [100, 10]).all() and (high > [100, 10]).all()
    assert high[1] < 2 * low[1]  # the resistive cover has no such upper bound
    assert posterior.layer_probability[1] == 0
    assert sum(posterior.layer_probability.values()) == pytest.approx(1)
    (responses,) = posterior.responses(5)
    ends = emcore.Misfit(MT).rms(responses)[[0, -1]]
    np.testing.assert_allclose(ends, posterior.rms[[0, -1]])


def test_a_run_that_meets_its_limit_says_so():
    for limit in {"max_steps": 1000}, {"max_seconds": 0}:
        found = emcore.sample(emcore.datasets.load("coprod"), **limit)
        assert not found.converged and found.message.startswith("Not converged")


def test_a_bad_fit_and_a_tight_prior_are_named():
    found = emcore.sample(MT, layers=2, resistivity=(20, 1000), max_steps=1500)
    assert "fit badly" in found.warnings[0] and "pile up at 20 Ω·m" in found.warnings[1]


def test_a_curved_form_on_noisy_data_is_warned_of():
    data = emcore.synthetic(MT.survey, LayeredEarth([30]), 0.25, seed=3)
    log, exact = (
        emcore.sample(data, layers=1, form=f, max_steps=1000) for f in ("log", "real-imag")
    )
    assert "use real-imag" in log.warnings[-1] and not exact.warnings


def test_a_scale_on_the_errors_finds_those_that_were_understated():
    data = emcore.synthetic(MTSurvey(np.geomspace(1e-4, 1, 32)), EARTH, 0.06, seed=3).widened(1 / 3)
    found = emcore.sample(data, layers=2, error_scale=True, max_steps=1500)
    assert np.median(found.error_scale) == pytest.approx(3, rel=0.2) and not found.warnings


@pytest.mark.slow
def test_a_seed_gives_one_result_on_any_cores_or_cluster_however_it_is_watched(
    monkeypatch, cluster
):
    joint = [MT, emcore.synthetic(TEMSurvey([2e-5, 1e-4]), EARTH, 0.05)]
    settings = {"layers": (1, 3), "max_steps": 1000}
    one = emcore.sample(joint, workers=1, **settings)
    monkeypatch.setattr("emcore.inversion.sampling.stretches._SECONDS", 0.01)
    np.testing.assert_array_equal(emcore.sample(joint, workers=3, **settings).rms, one.rms)
    np.testing.assert_array_equal(emcore.sample(joint, scheduler=cluster, **settings).rms, one.rms)
    assert one.quantiles(20, 0.5) == pytest.approx(100, rel=0.2)
    assert emcore.sample(MT, seed=1, **settings).rms[0] != emcore.sample(MT, **settings).rms[0]


def test_it_streams(monkeypatch):
    monkeypatch.setattr("emcore.inversion.sampling.stretches._SECONDS", 0.002)
    steps = emcore.sample_steps(emcore.datasets.load("coprod"))
    news = (each for each in steps if each is not None and each.steps > 1100)
    first, second = next(news), next(news)
    steps.close()
    assert first.steps < second.steps and not first.converged


@pytest.mark.slow
def test_marine_csem_is_sampled_under_its_sea():
    survey = CSEMSurvey(0.5, (0, 0, 450), [(x, 0, 500) for x in (1000, 2000, 3000)])
    data = emcore.synthetic(survey, LayeredEarth([2]).under_sea(500), 0.03)
    found = emcore.sample(data, layers=1, sea_depth=500, max_steps=1000)
    assert found.quantiles(100, 0.5) == pytest.approx(2, rel=0.05)


def test_the_store_never_grows_and_keeps_evenly_spaced_draws():
    def draw(step):
        return Walkers(*[np.full(2, step)] * 5)

    store, step = Store(draw(0), every=1), 0
    while step < 50_000:
        step += store.every
        store.add(draw(step))
    kept = store.kept().layers[0]
    assert 800 < kept.size < 2048 and set(np.diff(kept)) == {store.every} and kept[0] > 7000


def test_questions_of_the_draws():
    tops = np.array([[0, 30, 9e9], [0, 10, 50], [0, 9e9, 9e9], [0, 25, 35.0]])
    resistivity = np.array([[100, 10, 0], [50, 20, 500], [80, 0, 0], [200, 25, 200.0]])
    draws = Draws(tops, resistivity, np.array([2, 3, 1, 3]))
    np.testing.assert_allclose(draws.conductance(20, 40), [1.1, 1, 0.25, 0.45])
    assert draws.chance_under(30, top=20, bottom=40) == (0.25, 0.5, 0.75)
    np.testing.assert_allclose(draws.interface_probability([5, 20, 40, 100]), [0.25, 0.5, 0.25])
    np.testing.assert_allclose(draws.density([33], [1, 30, 1000]), [[0.75, 0.25]])
    assert [len(earth) for earth in draws.earths(9)] == [2, 3, 1, 3]
    with pytest.raises(InputError, match="must lie above"):
        draws.conductance(40, 20)


def test_the_prior_comes_from_the_data_and_is_stated(posterior):
    assert posterior.prior.resistivity in [(0.1, 1000), (1, 1000), (0.1, 1e4), (1, 1e4)]
    assert posterior.prior.depth[0] < 60 / 3 and posterior.prior.depth[1] > 60 * 3
    assert posterior.notes[0].startswith("Prior: 1 to 4 layers")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"layers": (5, 2)}, "the fewest and the most"),
        ({"layers": 2.5}, "whole number"),
        ({"layers": (2, 500)}, "from 1 to 60"),
        ({"depth": (100, 10)}, "from low to high"),
        ({"resistivity": (0, 10)}, "prior's resistivity"),
        ({"error_scale": 3}, "scale on the errors"),
        ({"form": "cubic"}, "no data form"),
        ({"max_steps": 10}, "limit on steps"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_settings_name_their_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        emcore.sample(MT, **settings)


def test_half_spaces_are_saved_with_no_interfaces(tmp_path):
    found = emcore.sample(MT, layers=1, max_steps=1000)
    (tmp_path / "a.nc").write_bytes(emcore.posterior_netcdf(found))
    earths = xarray.load_datatree(tmp_path / "a.nc")["earths"]
    assert earths["interface_depth"].shape == (8, len(found) // 8, 0)
    np.testing.assert_array_equal(earths["resistivity"].values.ravel(), found.resistivity.ravel())


def test_arviz_opens_the_netcdf_and_it_is_like_the_frozen_sample(posterior, tmp_path):
    (tmp_path / "new.nc").write_bytes(emcore.posterior_netcdf(posterior))
    with (
        xarray.open_datatree(tmp_path / "new.nc") as new,
        xarray.open_datatree(SAMPLES / "posterior-v1.nc") as frozen,
    ):
        assert new.attrs["version"] == frozen.attrs["version"] == 1
        for group in frozen.children:
            for name, variable in frozen[group].variables.items():
                assert new[group][name].dims == variable.dims
        assert new.azstats.rhat()["log10_resistivity"].max() < 1.02
        saved = new["earths"]["resistivity"].to_numpy().reshape(len(posterior), -1)
    np.testing.assert_array_equal(saved, posterior.resistivity)
    summary = json.loads(json.dumps(emcore.posterior_summary(posterior), allow_nan=False))
    assert summary["converged"] and np.less(summary["p05_ohm_m"], summary["p95_ohm_m"]).all()
