"""A few layers as a table, and the ranges of what follows from them."""

import csv
import io

import numpy as np
import pytest
from scipy.optimize import minimize

import emcore
from emcore.analysis import Parameter
from emcore.inversion.layer_table import labelled_csv

THIN_CLAY = emcore.LayeredEarth([100, 5, 1000], [10, 3])
DATA = emcore.synthetic(emcore.DCSurvey(np.geomspace(1, 500, 18)), THIN_CLAY, noise=0.03, seed=1)


@pytest.fixture(scope="module")
def fit():
    return emcore.marquardt(DATA, THIN_CLAY)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_thin_conductor_has_a_known_conductance_and_an_unknown_thickness(fit):
    top, clay, basement = rows_of(emcore.layers_csv(fit))
    (rho, h), above = (fit.earth.resistivity[1], fit.earth.thickness[1]), fit.earth.thickness[0]
    assert float(clay["conductance_s"]) == pytest.approx(h / rho)
    assert float(clay["transverse_resistance_ohm_m2"]) == pytest.approx(h * rho)
    assert [float(clay["top_m"]), float(clay["bottom_m"])] == pytest.approx([above, above + h])
    assert 0.5 < float(clay["conductance_least_s"]) < 0.6 < float(clay["conductance_most_s"]) < 0.7
    assert clay["thickness_least_m"] == clay["transverse_resistance_least_ohm_m2"] == ""
    assert top["bottom_most_m"] == top["thickness_most_m"]
    assert basement["top_m"] == clay["bottom_m"] and basement["conductance_s"] == ""


@pytest.mark.parametrize(
    ("name", "layer", "of"),
    [
        ("bottom", 1, lambda rho, h: h[0] + h[1]),
        ("conductance", 1, lambda rho, h: h[1] / rho[1]),
        ("transverse_resistance", 0, lambda rho, h: h[0] * rho[0]),
    ],
)
@pytest.mark.slow
def test_the_ranges_are_those_that_a_constrained_optimiser_finds(name, layer, of):
    thick_clay = emcore.LayeredEarth([100, 10, 100], [10, 40])  # it is lost in a thin one's valley
    data = emcore.synthetic(DATA.survey, thick_clay, noise=0.03, seed=1)
    fit = emcore.marquardt(data, thick_clay)

    def room(x):
        earth = emcore.LayeredEarth(10 ** x[:3], 10 ** x[3:])
        return fit._limit - np.sum(emcore.Misfit(data).residuals(data.survey.predict(earth)) ** 2)

    best = np.log10(fit.values)
    for sign, found in zip((1, -1), fit.layer_ranges[name][layer], strict=True):
        end = minimize(
            lambda x, sign=sign: sign * np.log10(of(10 ** x[:3], 10 ** x[3:])),
            best,
            bounds=np.c_[best - 0.5, best + 0.5],
            constraints={"type": "ineq", "fun": room},
        )
        assert room(end.x) > -0.01
        assert found == pytest.approx(10 ** (sign * end.fun), rel=0.02)


def test_fixed_values_have_no_range():
    fixed = [Parameter("thickness", 0), Parameter("resistivity", 0)]
    ranges = emcore.marquardt(DATA, THIN_CLAY, fixed=fixed).layer_ranges
    assert ranges["conductance"][0] == pytest.approx([0.1, 0.1])
    assert ranges["bottom"][0] == pytest.approx([10, 10])


def test_a_half_space_under_the_sea_is_one_row_from_the_seafloor():
    fit = emcore.marquardt(DATA, emcore.LayeredEarth([50]), sea_depth=2, sea_resistivity=100)
    (row,) = rows_of(emcore.layers_csv(fit))
    assert (row["layer"], row["top_m"], row["bottom_m"]) == ("1", "0", "")


def test_a_spreadsheet_takes_names_and_labels_as_text(fit):
    rows = rows_of(labelled_csv([("@A", fit, ["=1+1", 'wet, "soft" clay'])]))
    assert [row["label"] for row in rows] == ["'=1+1", 'wet, "soft" clay', ""]
    assert rows[0]["site"] == "'@A"
