"""Lines of soundings, against a dense solve, a general optimiser, `occam`, and known earths."""

import numpy as np
import pytest
from scipy.optimize import minimize

import emcore
from emcore import KnownLayer, invert_line
from emcore.datasets.valley import buried_valley
from emcore.inversion.equations import BandedEquations
from emcore.inversion.layer_misfit import model_of
from emcore.inversion.line.column import Column
from emcore.inversion.line.few import FewLayers, LayerTies
from emcore.inversion.line.problem import LineProblem
from emcore.inversion.line.ties import Tie, line_regulariser

VES = emcore.DCSurvey(np.geomspace(1.5, 300, 18))
VALLEY = buried_valley(VES, sites=9)
GRID = {"layers": 20, "top": 0.5, "bottom": 500}


def logs(result):
    return np.log10([site.earth.resistivity for site in result.sites])


def line_over(earths, noise=0.03, surveys=None):
    soundings = []
    for i, earth in enumerate(earths):
        soundings.append(emcore.synthetic(surveys[i] if surveys else VES, earth, noise, seed=i))
        soundings[-1].name = f"S{i + 1}"
    return soundings, 50.0 * np.arange(len(earths))


def test_banded_equations_agree_with_dense_least_squares():
    interfaces = np.geomspace(1, 100, 9)
    known = [[KnownLayer(0, 4, 25)], [], [KnownLayer(7, 30)]]
    columns = [Column.of(interfaces, own) for own in known]
    sites = [
        c.problem(emcore.Misfit(d), 50) for c, d in zip(columns, VALLEY.soundings, strict=False)
    ]
    problem = LineProblem(sites, [site.start for site in sites])
    regulariser = line_regulariser(columns, [Tie(2, 3), Tie(0.5, -8)], "l2")
    model = problem.start + np.random.default_rng(0).normal(0, 0.2, problem.start.size)
    units, differences = np.eye(model.size), regulariser.differences
    roughening = np.array([differences(model + unit) - differences(model) for unit in units]).T
    priors = regulariser.priors.toarray()

    def residuals(at):
        return np.concatenate(problem.residuals(problem.response(at)))

    slopes = np.array([residuals(model - 1e-5 * u) - residuals(model + 1e-5 * u) for u in units])
    equations = BandedEquations(problem.linearised(model), regulariser)
    for mu in 0.1, 30, 1e5:
        matrix = np.vstack([slopes.T / 2e-5, np.sqrt(mu) * roughening, priors])
        wanted = np.r_[residuals(model), -np.sqrt(mu) * differences(model), -priors @ model]
        assert equations.step(mu) == pytest.approx(np.linalg.lstsq(matrix, wanted)[0], abs=1e-4)


def test_the_section_is_the_smoothest_that_a_general_optimiser_finds():
    soundings, distances = VALLEY.soundings[2:5], np.array([0, 50, 200])
    result = invert_line(soundings, distances, lateral=4, layers=12, top=1, bottom=100)
    earth, misfits = result.sites[0].earth, [emcore.Misfit(data) for data in soundings]
    weights = 4 * 100 / np.diff(distances)[:, None]

    def roughness(model):
        grid = model.reshape(3, -1)
        return (np.diff(grid) ** 2).sum() + (weights * np.diff(grid, axis=0) ** 2).sum()

    def spare(model):
        rows = VES.predict_many(earth, 10 ** model.reshape(3, -1))
        return 1 - np.mean([each.rms(row) ** 2 for each, row in zip(misfits, rows, strict=True)])

    limit = {"type": "ineq", "fun": spare}
    best = minimize(roughness, np.full(36, 2.0), constraints=limit, bounds=[(0, 4)] * 36)
    assert result.converged
    assert result.rms == pytest.approx(1, abs=0.002)
    assert roughness(logs(result).ravel()) == pytest.approx(best.fun, rel=0.005)
    assert logs(result).ravel() == pytest.approx(best.x, abs=0.03)


@pytest.mark.parametrize(("model", "norm"), [("smooth", "l2"), ("blocky", "l1")])
def test_with_no_weight_each_site_is_its_own_occam(model, norm):
    soundings = VALLEY.soundings[:2]
    result = invert_line(soundings, [10, 0], lateral=0, model=model, **GRID)
    for site, data in zip(result.sites, soundings[::-1], strict=True):
        alone = emcore.occam(data, norm=norm, **GRID)
        assert site.earth.resistivity == pytest.approx(alone.earth.resistivity, rel=1e-3)
        assert site.depth_of_investigation == alone.depth_of_investigation
        assert (site.station, site.is_tied) == (data.name, False)


def test_with_no_weight_a_few_layers_are_each_sites_best():
    (site,) = invert_line(VALLEY.soundings[:1], [0], model="layers", layers=3).sites
    best = emcore.few_layers(emcore.occam(VALLEY.soundings[0]), 3)
    assert site.rms == pytest.approx(best.rms, rel=0.01)


def test_more_weight_and_less_distance_make_neighbours_more_alike():
    def changes(distances, **choices):
        result = invert_line(VALLEY.soundings[1:4], distances, **GRID, **choices)
        return np.square(np.diff(logs(result), axis=0)).sum(axis=1)

    weak, strong = (changes([0, 50, 100], lateral=weight) for weight in (0.3, 30))
    assert strong.sum() < 0.7 * weak.sum()
    first_near, first_far = changes([0, 5, 100]), changes([0, 95, 100])
    assert first_near[0] < first_far[0]
    assert first_near[1] > first_far[1]


@pytest.mark.parametrize("model", ["smooth", "layers"])
def test_a_level_layer_under_a_hill_stays_level_when_tied_by_elevation(model):
    heights = np.array([20.0, 26, 34, 26, 20])
    earths = [emcore.LayeredEarth([300, 30], [height]) for height in heights]
    layers = {"layers": 2} if model == "layers" else {}

    def relief(tie):
        result = invert_line(
            *line_over(earths, 0.1), heights, tie=tie, lateral=300, model=model, **layers
        )
        assert all(site.is_tied for site in result.sites)
        depths = np.linspace(1, 80, 800)
        above = [
            np.log10(site.earth.resistivity_at(depths) / 30).clip(0, 1) for site in result.sites
        ]
        return np.ptp(heights - 0.1 * np.sum(above, axis=1))

    assert relief("elevation") < min(2.5, relief("depth") / 2)


@pytest.mark.parametrize("model", ["smooth", "blocky", "layers"])
def test_a_known_lake_is_held_and_the_ground_below_is_found(model):
    depths = [6.0, 9.0, 7.5]
    earths = [emcore.LayeredEarth([25, 300], [depth]) for depth in depths]
    known = {f"S{i + 1}": [KnownLayer(0, depth, 25)] for i, depth in enumerate(depths)}
    layers = 2 if model == "layers" else 20
    result = invert_line(*line_over(earths), known=known, model=model, layers=layers)
    for site, depth in zip(result.sites, depths, strict=True):
        assert (site.earth.resistivity[0], site.earth.thickness[0]) == pytest.approx((25, depth))
        assert site.earth.resistivity_at(depth + 20) == pytest.approx(300, rel=0.1)


def test_one_borehole_settles_an_equivalent_layer_at_its_neighbours():
    line = line_over([emcore.LayeredEarth([200, 10, 500], [10, 4])] * 5)
    known = {"S3": [KnownLayer(10, 14)]}
    tied, apart = (invert_line(*line, known=known, model="layers", lateral=w) for w in (100, 0))
    assert tied.sites[2].earth.interfaces == pytest.approx([10, 14])
    assert [site.earth.thickness[1] for site in tied.sites] == pytest.approx([4] * 5, rel=0.1)
    assert max(abs(site.earth.thickness[1] / 4 - 1) for site in apart.sites) > 0.5


def test_the_slopes_of_a_few_layers_and_of_their_ties():
    earth = emcore.LayeredEarth([200, 20, 60, 500], [4, 7, 20])
    misfit = emcore.Misfit(VALLEY.soundings[0])
    sites = [FewLayers(misfit, earth, known) for known in ([], [KnownLayer(12, 30, 50)])]
    problem = LineProblem(sites, [model_of(earth)] * 2)
    ties = LayerTies(sites, [Tie(2, 5)], problem.start.reshape(2, -1))
    model = problem.start + 0.05
    step = 1e-4 * np.random.default_rng(0).standard_normal(model.size)
    here, there = (problem.linearised(at) for at in (model, model + step))
    assert here.jacobian @ step == pytest.approx(here.residuals - there.residuals, abs=1e-5)
    moved = model + step
    assert ties.about(model).differences(moved) == pytest.approx(ties.differences(moved), abs=1e-6)


def test_methods_can_be_mixed():
    earth = emcore.LayeredEarth([100, 10], [40])
    surveys = [VES, emcore.MTSurvey(np.geomspace(1e-5, 0.1, 12)), VES]
    result = invert_line(*line_over([earth] * 3, surveys=surveys))
    assert result.converged
    for site in result.sites:
        assert site.earth.resistivity_at([10, 150]) == pytest.approx([100, 10], rel=0.3)


def spoiled(gain):
    soundings = list(VALLEY.soundings)
    soundings[4] = soundings[4].scaled(gain)
    return soundings


@pytest.mark.parametrize("gain", [3.0, np.tile([0.5, 2.0], 9)], ids=["shifted", "jagged"])
def test_one_bad_sounding_leaves_the_others_as_they_are_without_it(gain):
    others = [0, 1, 2, 3, 5, 6, 7, 8]
    without = invert_line([VALLEY.soundings[i] for i in others], VALLEY.distances[others], **GRID)
    result = invert_line(spoiled(gain), VALLEY.distances, **GRID)
    assert np.abs(logs(result)[others] - logs(without)).max() < 1e-6
    assert [result.sites[i].is_tied for i in others] == [site.is_tied for site in without.sites]
    assert "left untied" in result.sites[4].remark
    if np.ndim(gain):
        assert result.sites[4].rms > 10
        assert not result.converged
        assert "not reached at S5:" in result.message


def test_an_odd_sounding_that_stays_tied_does_spoil_them():
    kept, untied = (
        invert_line(spoiled(3.0), VALLEY.distances, untie_odd=choice, **GRID)
        for choice in (False, True)
    )
    assert np.abs(logs(kept) - logs(untied))[[3, 5]].max() > 0.2


def test_both_sides_of_a_fault_stay_tied():
    earths = [emcore.LayeredEarth([100, 10], [depth]) for depth in (5, 5, 5, 40, 40, 40)]
    assert all(site.is_tied for site in invert_line(*line_over(earths), **GRID).sites)


def test_a_sounding_with_nothing_to_fit_is_left_out_and_named():
    first, second, third = VALLEY.soundings[:3]
    result = invert_line([first, second.with_mask(True), third], [0, 1, 2], **GRID)
    assert [site.station for site in result.sites] == ["S1", "S3"]
    assert "S2: there is nothing to fit" in result.notes[0]


def test_running_out_of_iterations_is_not_convergence():
    result = invert_line(VALLEY.soundings[:3], [0, 1, 2], max_iterations=1, **GRID)
    assert (result.status, result.converged) == ("unfinished", False)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"distances": [0]}, "need 2 distances"),
        ({"distances": [0, np.nan]}, "finite"),
        ({"lateral": -1}, "lateral weight"),
        ({"known": {"S9": []}}, "no sounding has that name"),
        ({"known": {"S1": [KnownLayer(0, 5), KnownLayer(3, 8)]}}, "overlaps"),
        ({"known": {"S1": [KnownLayer(2, 5)]}, "model": "layers", "layers": 2}, "at least 3"),
        ({"soundings": VALLEY.soundings[:1] * 2001}, "1 to 2000"),
    ],
)
def test_bad_input_is_refused_with_its_cause(choices, words):
    with pytest.raises(emcore.InputError, match=words):
        invert_line(**{"soundings": VALLEY.soundings[:2], "distances": [0, 1], **choices})


def test_layers_are_cut_finer_when_they_alone_keep_the_sites_from_the_target():
    survey = emcore.MTSurvey(np.geomspace(1e-3, 1e3, 25))
    earth = emcore.LayeredEarth([3000, 1, 3000], [21_000, 3000])
    line = line_over([earth] * 2, 0.005, [survey] * 2)
    result = invert_line(*line, target=1.1)
    count = len(result.sites[0].earth)
    assert result.converged
    assert not invert_line(*line, target=1.1, layers=count // 2).converged


def test_the_depth_of_investigation_may_lie_in_the_half_space():
    shallow, deep = (
        invert_line(VALLEY.soundings[:1], [0], layers=30, top=0.5, bottom=bottom).sites[0]
        for bottom in (60, 2000)
    )
    assert shallow.depth_of_investigation == pytest.approx(deep.depth_of_investigation, rel=0.35)


def test_a_thin_known_layer_does_not_make_its_site_or_the_next_look_odd():
    line = line_over([emcore.LayeredEarth([200, 5, 600], [9, 2.5])] * 5, noise=0.02)
    result = invert_line(*line, known={"S2": [KnownLayer(9, 11.5, 5)]})
    assert all(site.is_tied for site in result.sites)


def test_a_slip_is_named_and_the_end_of_a_dipping_line_stays_tied():
    earths = [emcore.LayeredEarth([200, 20, 600], [top, 15]) for top in (3, 8, 10, 12)]
    soundings, _ = line_over(earths, noise=0.02)
    soundings[1] = soundings[1].scaled(np.where(np.arange(18) == 9, 10, 1))
    result = invert_line(soundings, [0, 100, 150, 200], **GRID)
    assert [site.is_tied for site in result.sites] == [True, False, True, True]
    assert f"is at AB/2 = {VES.axis[9]:.4g} m" in result.sites[1].remark


def test_a_soil_that_follows_a_slope_makes_no_site_odd_when_tied_by_elevation():
    line = line_over([emcore.LayeredEarth([300, 30, 600], [3, 20])] * 5)
    result = invert_line(*line, [100, 99, 98, 97, 88], tie="elevation", **GRID)
    assert all(site.is_tied for site in result.sites)
