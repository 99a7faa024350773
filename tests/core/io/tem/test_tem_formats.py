"""Made-up files of each TEM format. Each is read, and must be fitted by the earth that made it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import emcore
from emcore import InputError
from tem_files import (
    EARTH,
    RAMP,
    TIME,
    aarhusinv,
    decay,
    read,
    sounding,
    sweep,
    temavg,
    temfast,
    usf,
)

FILTERS = [(4.5e5, 1), (3e5, 2)]
PULSE = np.array([-1e-2, -9e-3, 0, RAMP]) - RAMP, [0, 1, 1, 0]


def assert_fits(site, rtol=1e-3):
    data = site.to_data()
    assert data.used.sum() >= TIME.size - 2
    assert_allclose(data.values[data.used], data.survey.predict(EARTH)[data.used], rtol=rtol)


def said(site):
    return " ".join(site.assumptions())


@pytest.mark.parametrize("turns", [1, 3])
def test_temfast_is_a_single_loop_whose_turns_count_twice(turns):
    dbdt = decay("coincident")
    (site,) = read(temfast(dbdt, turns=turns))
    assert_allclose(site.time, TIME)
    assert_allclose(site.dbdt, dbdt, rtol=1e-3)
    assert_fits(site)
    assert "gives no ramp" in said(site)
    assert "times the file's own" not in said(site)


def test_temfast_holds_soundings_with_places_gaps_and_a_smaller_receiver():
    dbdt = decay()
    gap = np.where(np.arange(TIME.size) == 9, 0, dbdt)
    first, second = read(temfast(dbdt, "A") + temfast(gap, "B", receiver=10, place=(25, 0, 310)))
    assert (first.station, first.easting, first.elevation) == ("A", None, None)
    assert (second.station, second.easting, second.northing, second.elevation) == ("B", 25, 0, 310)
    assert np.flatnonzero(np.isnan(second.dbdt)).tolist() == [9]
    assert_fits(second)


def test_temfasts_own_resistivities_show_a_wrong_loop():
    (site,) = read(temfast(decay("coincident")).replace(" 40.000", " 20.000"))
    assert "0.157 times the file's own" in said(site)


def test_temfasts_binary_file_is_told_how_to_become_text():
    with pytest.raises(InputError, match=r"binary.*save the soundings as text"):
        emcore.parse_sites(b"$" * 8 + bytes(range(256)), "a.tem")


def test_usf_sweeps_are_stacked_by_channel_into_one_sounding():
    low, high = decay()[:15], decay()[6:]
    sweeps = [sweep(k * high, TIME[6:], CHANNEL=2, CURRENT=8) for k in (0.98, 1.02)]
    sweeps += [sweep(k * low, TIME[:15], CHANNEL=1, CURRENT=1) for k in (0.9, 1.0, 1.1)]
    (site,) = read(usf(sounding(*sweeps)))
    assert [moment.name for moment in site.moments] == ["Low moment", "High moment"]
    assert_allclose(site.dbdt, np.r_[low, high], rtol=1e-5)
    assert_allclose(site.error, np.r_[0.1 / 3**0.5 * low, 0.02 * high], rtol=1e-3)
    assert_fits(site)


def test_sweeps_with_unlike_ramps_are_not_stacked():
    sweeps = [sweep(decay(), RAMP_TIME=ramp) for ramp in (3.2e-6, 3.21e-6, 8e-6)]
    (site,) = read(usf(sounding(*sweeps)))
    assert [moment.ramp for moment in site.moments] == [3.2e-6, 8e-6]


def test_a_noise_sweep_gives_the_noise_level_and_is_no_data():
    noise = 4e-9 * (TIME / 1e-3) ** -0.5
    quiet = sweep(noise * (-1) ** np.arange(TIME.size), SWEEP_IS_NOISE=1, CURRENT=0, STACK_SIZE=400)
    (site,) = read(usf(sounding(sweep(decay(), CURRENT=8, STACK_SIZE=100), quiet)))
    assert site.size == TIME.size
    assert_allclose(site.error, noise * 2 / 8, rtol=1e-4)


def test_a_gate_is_stacked_from_the_sweeps_that_do_not_flag_it():
    good, spoilt = np.ones(TIME.size), np.ones(TIME.size)
    good[0] = spoilt[[0, 5]] = 0
    sweeps = [sweep(decay(), columns={"QUALITY": good})] * 2
    sweeps.append(sweep(decay() * (50 - 49 * spoilt), columns={"QUALITY": spoilt}))
    (site,) = read(usf(sounding(*sweeps)))
    assert site.summary()["set_aside"] == ["flagged"] + [""] * (TIME.size - 1)
    assert_fits(site)


@pytest.mark.parametrize(
    ("units", "factor", "own"),
    [
        ("V/AM2", 1, {"COIL_SIZE": 35}),
        ("V/M2", 2, {"COIL_SIZE": 35}),
        ("V/AMP", 35, {"COIL_SIZE": 35}),
        ("NV/AM2", 4e9, {"LOOP_TURNS": 4}),
        ("V/AM2", 1, {"LENGTH_UNITS": "FT", "LOOP_SIZE": "131.2336, 131.2336"}),
    ],
)
def test_usf_units(units, factor, own):
    assert_fits(*read(usf(sounding(sweep(factor * decay()), VOLTAGE_UNITS=units, **own))))


def test_a_coincident_loop_in_volts_an_ampere_is_divided_by_its_area():
    own = {"ARRAY": "COINCIDENT LOOP TEM", "VOLTAGE_UNITS": "V/AMP", "COIL_LOCATION": None}
    text = sounding(sweep(1600 * decay("coincident")), **own)
    assert_fits(*read(text.replace(", VOLTAGE", ",\tVOLTAGE")))  # and it has no //USF


def test_the_delay_and_the_shift_factor_reach_the_data_but_not_the_files_values():
    shifted = sweep(decay() / 1.04, TIME + 2e-6, TIME_DELAY=-2e-6, FIELD_SHIFT_FACTOR=1.04)
    (site,) = read(usf(sounding(shifted)))
    assert_allclose(site.summary()["time_s"], TIME + 2e-6)
    assert_allclose(site.summary()["dbdt"], decay() / 1.04, rtol=1e-5)
    assert_fits(site)


def test_stem_has_errors_in_per_cent_two_pulses_and_negatives_that_are_kept():
    system = {"gate_width": TIME / 5, "low_pass": FILTERS, "repetition": 40}
    dbdt = decay((90, 0), PULSE, **system)
    times = np.r_[PULSE[0] - 0.0125, PULSE[0]] + RAMP
    points = np.c_[times, np.r_[np.negative(PULSE[1]), PULSE[1]]].ravel()
    own = {
        "TX_RAMP": ", ".join(f"{x:.9g}" for x in points),
        "FREQUENCY": 80,
        "TX_TURNONTIME": 99999,
        "LOW_PASS": "450000, 1, 300000, 2",
    }
    columns = {"ERROR_BAR": 0 * TIME + 4, "TIMEOPEN": 0.9 * TIME, "TIMECLOSE": 1.1 * TIME}
    text = sounding(sweep(dbdt, columns=columns, **own), COIL_LOCATION="90, 0", LOCATION="9, 56, 7")
    (site,) = read("//From an instrument\n" + usf(text, head="//EPSG: 4326\n//DUMMY: 99999\n"))
    assert (site.latitude, site.longitude, site.elevation) == (56, 9, 7)
    assert_allclose(site.error, 0.04 * abs(dbdt), rtol=1e-5)
    assert dbdt[0] < 0
    assert site.to_data().used.all()
    assert "polarisation" not in said(site)
    assert_fits(site)


def test_usf_places():
    def placed(head="", **own):
        return read(usf(sounding(sweep(decay()), **own), head=head))[0]

    site = placed("//EPSG: 32632\n", LOCATION="500000, 0.001, 12")
    assert_allclose([site.longitude, site.latitude, site.easting], [9, 0, 5e5], atol=1e-6)
    assert placed(LOCATION="1, 2, 0", INSTRUMENT='"terraTEM"').easting is None
    assert placed(LOCATION="1, 2, 0").easting == 1
    assert placed("//DUMMY: dummy\n", LOCATION="dummy, dummy, dummy").easting is None


def test_usf_soundings_are_not_stacked_with_each_other():
    soundings = [sounding(sweep(k * decay()), SOUNDING_NAME=f"{k}.0000") for k in (1, 2)]
    first, second = read(usf(*soundings))
    assert (first.station, second.station) == ("made up 1", "made up 2")
    assert_allclose(second.dbdt, 2 * first.dbdt, rtol=1e-5)
    with pytest.raises(InputError, match="2 of 3 soundings"):
        read(usf(*soundings, head="//SOUNDINGS: 3\n"))


def test_a_missing_loop_is_asked_for():
    text = usf(sounding(sweep(decay()), LOOP_SIZE=None))
    with pytest.raises(InputError, match="--loop 40x40"):
        read(text)[0].to_data()
    assert_fits(*read(text, loop="40x40"))


def zonge_decay():
    on = 1 / 128
    return decay((0, 0), (np.array([-on, RAMP - on, 0, RAMP]) - RAMP, [0, 1, 1, 0]), repetition=32)


def test_temavg_counts_from_the_end_of_the_ramp():
    first, second = read(temavg(zonge_decay(), (100, 120), skip=[3]))
    assert (first.station, second.station) == ("100", "120")
    assert_allclose(first.time, TIME - RAMP)
    assert np.flatnonzero(first.set_aside()).tolist() == [3]
    assert "bear them out" in said(first)
    assert_fits(first)


def test_temavg_takes_its_units_from_the_mde_and_doubts_them_without(tmp_path):
    path = tmp_path / "line.AVG"
    path.write_text(temavg(zonge_decay(), unit=1e-9))
    assert "0.01 times the file's: check them" in said(*emcore.read_sites(path))
    (tmp_path / "line.mde").write_text("$ Unit.Time = msec\n$ Unit.dBdt = nV/A\n")
    assert_fits(*emcore.read_sites(path))
    with pytest.raises(InputError, match=r"give the \.AVG file.* nV/A"):
        emcore.read_sites(tmp_path / "line.mde")


def test_temavg_of_a_fixed_loop_asks_where_the_receiver_was():
    with pytest.raises(InputError, match="--receiver"):
        read(temavg(zonge_decay(), array="Fixed Loop"))[0].to_data()


def test_aarhusinv_has_a_waveform_filters_and_gates_that_are_off():
    (site,) = read(aarhusinv(decay(waveform=PULSE, low_pass=FILTERS), off=[0, 20]))
    assert (site.easting, site.northing, site.elevation) == (500100.5, 6200300, 41.5)
    assert np.flatnonzero(np.isnan(site.dbdt)).tolist() == [0, 20]
    assert_allclose(site.error, 0.04 * site.dbdt)
    assert "one moment of several" in said(site)
    assert_fits(site)


def test_aarhusinvs_corners_may_be_turned():
    corners = np.array([20 + 20j, -20 + 20j, -20 - 20j, 20 - 20j, 35]) * np.exp(0.5j)
    *loop, receiver = (f"{z.real:.5f} {z.imag:.5f}" for z in corners)
    dbdt = decay((35, 0), PULSE, low_pass=FILTERS)
    text = aarhusinv(dbdt, "\n".join(["4 1600", *loop]), 72, f"{receiver} 0")
    assert_fits(*read(text))
    with pytest.raises(InputError, match="not those of a rectangle"):
        read(text.replace(loop[0], "5 5"))


def test_aarhusinv_files_put_end_to_end_are_one_sounding_a_station():
    dbdt = decay(waveform=PULSE, low_pass=FILTERS)
    parts = [aarhusinv(dbdt[5:], time=TIME[5:]), aarhusinv(dbdt[:12], time=TIME[:12])]
    joined, other = read("".join([*parts, aarhusinv(dbdt, station=5)]))
    assert (joined.size, other.size) == (28, 21)
    assert "one moment of several" not in said(joined)
    assert_fits(joined)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("7 3 !", "7 1 !", "vertical receiver"),
        ("0 0 0 0 0 0", "0 0 -30 0 0 -30", "30 m off the ground"),
        ("3 3 3", "2 3 3", "dB/dt"),
        ("4.5e5\n0", "4.5e5\n1 1 10", "high-pass"),
        ("0.04 1 1", "0.04 2 1", "waveform 2"),
    ],
)
def test_what_aarhusinv_can_hold_and_we_cannot_model_is_refused(old, new, words):
    with pytest.raises(InputError, match=words):
        read(aarhusinv(decay()).replace(old, new))
