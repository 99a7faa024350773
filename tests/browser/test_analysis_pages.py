import re

from playwright.sync_api import expect

import emcore


def test_figure_9_follows_the_pointer_and_the_start(visit):
    visitor = visit("?page=misfit")
    visitor.preset("Wheelock et al. (2015), Figure 9: marine CSEM")
    visitor.finds("From 0.1 Ω·m, only Log, Log alone and Amplitude alone reach the truth")
    visitor.open("Errors")  # the pointer must still be heard after a visit elsewhere
    visitor.open("Misfit")
    visitor.page.mouse.move(*visitor.pixel("misfit-curve", 1000, 3))
    visitor.sees("Trial at 1000 Ω·m")
    trial = emcore.LayeredEarth([1000]).under_sea(1000)
    far = abs(emcore.datasets.wheelock_csem_survey().predict(trial)[0, -1])
    visitor.waits_for("misfit-csem-amplitude-lines", f"Math.abs(data.ys[0][39] / {far} - 1) < 1e-6")
    visitor.page.mouse.click(*visitor.pixel("misfit-curve", 5, 3))
    visitor.finds("every form")
    visitor.type("percent", 1)
    visitor.waits_for("misfit-curve-lines", "data.ys[0][0] > 150")


def test_the_map_shows_equivalence(visit):
    visitor = visit("?page=misfit")
    visitor.preset("Equivalence: a thin resistor, DC")
    visitor.finds("transverse resistance")
    assert "95 %" in visitor.column("misfit-map-lines", "label")
    visitor.choose("second", "Resistivity of layer 1")
    visitor.waits_for("misfit-map-image", "data.dh[0] < data.y[0]")  # zoomed to under a factor of 2
    visitor.click("Zoom to the contours")
    visitor.waits_for("misfit-map-image", "data.dh[0] > 90 * data.y[0]")


def test_the_errors_page(visit):
    visitor = visit("?page=errors")
    visitor.finds(re.compile(r"at [5-7] % noise for ρa.* Log. The other"))
    visitor.type("percent", 30)
    visitor.sees("p < 0.001 ✗")
    visitor.choose("treatment", "Raw")
    visitor.sees("Raw residuals test bias")
    visitor.type("rho_percent", 10)
    expect(visitor.entry("phase_deg")).to_have_value("2.865")
    visitor.type("percent", 10)
    visitor.click("Bias and misfit")
    visitor.finds(re.compile(r"1\.020\d for ρa"))
    visitor.choose("errors_from", "The observed, as an error floor")
    visitor.finds(re.compile(r"1\.15\d+ for ρa"))


def test_marine_csem_from_the_model_page_to_the_occam_page(visit):
    visitor = visit("?page=model")
    visitor.preset("Marine CSEM: a reservoir at 1 km")
    visitor.waits_for("model-csem-ratio-lines", "data.ys.length && Math.max(...data.ys[0]) > 10")
    visitor.click("Invert these data")
    visitor.sees("The sea is held at 0.3 Ω·m")
    visitor.sees(re.compile(r"Residuals .*Gaussian \(KS"))
    visitor.click("Q-Q plot")
    visitor.waits_for("occam-quantiles-points", "data.x.length > 20")
