"""A TEM site's import settings, and its verdicts on gates."""

import json
import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import emcore
from emcore import InputError
from emcore.field.edits import Edits
from emcore.field.tem.moment import Moment
from emcore.field.tem.site import TEMSite
from tem_files import EARTH, RAMP, TIME, decay

GATE = np.arange(TIME.size)


def site_of(values, error=None, **fields):
    error = 0.01 * np.abs(values) if error is None else error + 0 * values
    fields = {"loop": (40.0, 40.0), "receiver": (0.0, 0.0), "ramp": RAMP} | fields
    return TEMSite(station="S", moments=(Moment(time=TIME, values=values, error=error, **fields),))


def reasons(site):
    return {i: reason for i, reason in enumerate(site.summary()["set_aside"]) if reason}


def said(site):
    return " ".join(site.to_data().notes)


@pytest.mark.parametrize(
    ("wrong", "settings"),
    [
        ({"ramp": 0}, {"ramp_us": 3.2}),
        ({"time_zero": "end"}, {"time_zero": "start"}),
        ({"delay": 5e-6}, {"delay_us": "0"}),
        ({"repetition": 200}, {"repetition_hz": 0}),
        ({"loop": 20.0}, {"loop": "40 × 40"}),
        ({"receiver": "coincident"}, {"receiver": "central"}),
        ({"receiver": (15.0, 0.0)}, {"receiver": [0, 0]}),
        ({"turns": 2}, {"turns": 1}),
        ({"gain": -1}, {"gain": 1}),
        ({"units": "nV/Am2"}, {"voltage_units": "µV/A", "receiver_area": 1e-3, "gain": 1e3}),
        ({"units": "V/m2", "current": 8}, {"current": 1}),
    ],
)
def test_each_setting_mends_its_own_fault(wrong, settings):
    def is_fitted(site):
        data = site.to_data()
        return np.allclose(data.values, data.survey.predict(EARTH), rtol=1e-3, atol=0)

    site = site_of(decay(), **wrong)
    assert not is_fitted(site)
    project = emcore.Project({"f": [site]}).with_edits("f", import_settings=settings)
    stored = json.loads(json.dumps(project.edits["f"].to_plain()))
    assert is_fitted(Edits.from_plain(stored).applied_to(site))


def test_a_setting_may_differ_between_moments_and_ends_the_guess():
    one = site_of(decay()).moments[0]
    moments = replace(one, name="Low"), replace(one, name="High")
    site = TEMSite(station="S", moments=moments, guesses={"ramp_us": "A guess."})
    changed = site.assuming(ramp_us="4 5.4")
    assert_allclose(changed.to_data().survey.time, np.r_[TIME - 4e-6, TIME - 5.4e-6])
    assert "A guess" in said(site)
    assert "A guess" not in said(changed)
    assert "High: the current falls over a ramp of 5.4 µs" in said(changed)
    assert site.assuming(moment=2).to_data().used.tolist() == [False] * 21 + [True] * 21


def test_another_ramp_stretches_the_files_turn_off_and_leaves_the_rest():
    pulse = np.array([-1e-3, -9e-4, 0, 1e-6, 4e-6]), np.array([0, 1, 1, 0.2, 0])
    site = site_of(decay(), pulse=pulse, ramp=4e-6)
    assert_allclose(
        site.assuming(ramp_us=8).moments[0].waveform()[0], [-1.008e-3, -9.08e-4, -8e-6, -6e-6, 0]
    )


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"loop": 40}, "two sides"),
        ({"loop": "40x-3"}, "side or radius"),
        ({"ramp_us": "5,5"}, "decimal point"),
        ({"ramp_us": "1 2"}, "one number"),
        ({"ramp_us": "nan"}, "the ramp"),
        ({"ramp_us": -1}, "the ramp"),
        ({"receiver": "near"}, "central, coincident"),
        ({"voltage_units": "ohm"}, "units of voltage"),
        ({"gain": 0}, "gain"),
        ({"gates": "some"}, "usable, no-tail, all"),
        ({"moment": 2}, "from 1 to 1"),
    ],
)
def test_bad_settings_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        site_of(decay()).assuming(**settings)


def test_settings_of_other_methods_are_noted():
    assert "Not for TEM data: sign." in site_of(decay()).assuming(sign="-").notes


def test_errors_get_a_floor_that_is_stated_and_can_be_changed():
    site = site_of(decay(), 3e-4 * decay())
    assert_allclose(site.to_data().relative_error, 0.03)
    assert "Error floor: 3 %" in said(site)
    assert_allclose(site.to_data(floor=0.01).relative_error, 0.01)
    assert_allclose(site.to_data(floor=0).relative_error, 3e-4)
    assert_allclose(site_of(decay(), np.nan).to_data().relative_error, 0.05)


def test_gates_are_set_aside_with_their_reasons_and_can_be_taken_back():
    values = decay() * np.where(GATE == 4, -0.5, 1)
    values[:4] = values[0]
    site = site_of(values, decay()[18] / 2.5, ramp=13e-6, flagged=GATE == 9)
    assert reasons(site) == {
        0: "ramp",
        **dict.fromkeys([1, 2, 3], "clipped"),
        **dict.fromkeys([4, 5], "ringing"),
        9: "flagged",
        **dict.fromkeys([18, 19, 20], "noise"),
    }
    assert "10 of 21 gates (1 in the ramp, 1 flagged by the file, 3 clipped, 2 dist" in said(site)
    assert np.flatnonzero(site.to_data().status == "masked").tolist() == list(reasons(site))
    assert reasons(site.assuming(gates="all")) == {0: "ramp"}
    kept = replace(site, kept=(site.datum(0), site.datum(9)))
    assert reasons(site).keys() - reasons(kept).keys() == {9}


def test_one_stray_gate_does_not_condemn_those_before_it():
    assert reasons(site_of(decay() * np.where(GATE == 8, 2, 1))) == {}


def test_a_lucky_gate_among_the_noise_is_noise():
    values = np.where(GATE == 19, decay()[10], decay())
    assert list(reasons(site_of(values, decay()[15] / 2.5))) == [15, 16, 17, 18, 19, 20]


def test_negatives_inside_the_loop_point_to_polarisation():
    site = site_of(decay() - decay()[16] * (TIME / TIME[16]) ** -0.8 * 1.1)
    assert reasons(site) == {15: "near negative", **dict.fromkeys(range(16, 21), "negative")}
    assert "induced polarisation" in said(site)


def test_a_long_stretch_of_early_negatives_is_not_taken_for_ringing():
    values = decay() * np.where((GATE > 0) & (GATE < 7), -1 - GATE % 2, 1)
    assert "induced polarisation" in said(site_of(values))
    assert not site_of(values).to_data().used.any()


def test_a_reversed_receiver_is_not_called_polarisation():
    site = site_of(-decay())
    assert "polarisation" not in said(site)
    with pytest.raises(InputError, match=r"nothing to fit.*gain to −1.*21 negative"):
        emcore.occam(site.to_data())
    assert reasons(site.assuming(gain=-1)) == {}


def test_wrong_units_are_suspected_in_the_words_of_tem():
    assert "implausible" not in said(site_of(decay()))
    assert "implausible. Check the units of time and voltage" in said(site_of(1e6 * decay()))


def test_the_level_of_each_moment_is_judged_with_its_own_gain():
    site = site_of(decay())
    site = replace(site, moments=2 * site.moments)
    assert "implausible" in " ".join(site.assuming(gain="1 1e6").assumptions())


def test_cleaning_makes_gaps_of_the_users_masks_alone():
    site = site_of(decay(), flagged=GATE == 2)
    cleaned = replace(site, masked=(site.datum(5),), floor=0.1).cleaned()
    assert np.flatnonzero(np.isnan(cleaned.dbdt)).tolist() == [5]
    assert_allclose(cleaned.error, 0.1 * decay())


@pytest.mark.slow
def test_a_wrong_time_zero_is_diagnosed():
    ramp = 11e-6
    values = decay(waveform=([-ramp, 0], [1, 0]), after=TIME)
    site = replace(site_of(values, ramp=ramp), guesses={"time_zero": "A guess."})
    site = replace(site, gates="all", from_instrument=False)
    (advice,) = emcore.diagnose(emcore.occam(site.to_data(), layers=15, max_iterations=6), [site])
    assert advice.option == "--time-zero end"


@pytest.mark.slow
def test_verdicts_on_random_soundings_are_seldom_wrong():
    study = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks/tem_gates.py"))["study"]
    rates = {question: wrong / total for question, (wrong, total) in study(45, seed=1).items()}
    assert rates["good gates set aside, with errors"] < 0.01
    assert rates["gates of noise kept, with errors"] < 0.05
    assert rates["IP claimed falsely, with errors"] == 0
    assert rates["IP missed that turns two good gates negative, with errors"] < 0.15


def test_a_tail_that_falls_as_one_over_time_is_warned_of_and_can_be_set_aside():
    tail = 30 * decay()[-1] * TIME[-1] / TIME
    site = site_of(decay() + tail)
    (warning,) = site.to_data().warnings
    assert "deep conductor" in warning
    assert warning in site.to_data().notes
    assert not site_of(decay()).to_data().warnings
    cut = site.assuming(gates="no-tail").to_data()
    assert not cut.warnings
    assert (tail / site.dbdt)[cut.used].max() < 0.2 < (tail / site.dbdt)[~cut.used].min() + 0.03


def test_the_early_stage_of_a_single_loop_is_no_tail():
    survey = emcore.TEMSurvey(TIME, loop=(500, 500), receiver="coincident")
    values = survey.predict(emcore.LayeredEarth([0.3]))
    assert_allclose(np.polyfit(np.log(TIME), np.log(values), 1)[0], -1, atol=0.1)
    site = site_of(values, loop=(500.0, 500.0), receiver="coincident", ramp=0)
    assert not site.to_data().warnings


def test_moments_that_disagree_are_named_until_one_is_used_alone():
    (low,) = site_of(decay(), name="Low").moments
    site = TEMSite(station="S", moments=(low, replace(low, name="High", gain=2.3)))
    (warning,) = site.to_data().warnings
    assert "High is 2.3 times Low" in warning
    assert not site.assuming(moment=2).to_data().warnings
    assert not site.assuming(gain=1).to_data().warnings
