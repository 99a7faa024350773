"""TEM soundings in tables: other people's, and our own."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import emcore
from emcore import InputError, UnclearColumnsError
from emcore.io.formats.tem.writer import write_tem_csv
from support import ROOT
from tem_files import EARTH, RAMP, TIME, aarhusinv, decay, read, sounding, sweep, temfast, usf

AFTER = TIME - RAMP


def table(header, *columns, delimiter=","):
    rows = zip(*(np.broadcast_to(column, len(columns[0])) for column in columns), strict=True)
    return header + "\n" + "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def assert_fits(site):
    data = site.to_data()
    assert data.used.all()
    assert_allclose(data.values, data.survey.predict(EARTH), rtol=1e-4)


@pytest.mark.parametrize(
    ("header", "seconds", "volts", "settings"),
    [
        ("time_s,dbdt_V_Am2", 1, 1, {}),
        ("Time (ms),-dBz/dt (nV/(A·m²))", 1e-3, 1e-9, {}),
        ("t [µs],E/I [µV/A]", 1e-6, 1e-6 / 35, {"receiver_area": 35}),
        ("Gate time (microsec),dB/dt (nT/s)", 1e-6, 1e-9 / 8, {"current": 8}),
        ("time (ms),dbdt (V/Am2)\nms,V/Am2", 1e-3, 1, {}),
        ("time,voltage\nms,mV", 1e-3, 1e-3 / 70, {"current": 2, "receiver_area": 35}),
    ],
)
def test_headings_and_units(header, seconds, volts, settings):
    text = table(header, AFTER / seconds, decay() / volts)
    assert_fits(*read(text, loop=(40, 40), ramp_us=3.2, **settings))


def test_a_table_without_its_loop_asks_and_does_not_guess():
    (site,) = read(table("time (s),dBdt (V/Am2)", AFTER, decay()))
    with pytest.raises(InputError, match="size of the loop"):
        site.to_data()
    assert "size of the loop" in " ".join(site.assumptions())
    assert_allclose(site.summary()["dbdt"], decay())


@pytest.mark.parametrize(
    ("header", "answer"),
    [
        ("time,dbdt (V/Am2),loop side (m),ramp (us)", "time: time (s)"),
        ("time (s),dbdt,loop side (m),ramp (us)", "dbdt: dbdt (V/Am2)"),
        ("time (s),dbdt (counts),loop side (m),ramp (us)", "dbdt (counts): dbdt (V/Am2)"),
        ("time (s),dbdt (V/Am2),loop,ramp (us)", "loop: loop side (m)"),
        ("time (s),dbdt (V/Am2),loop side (m),ramp", "ramp: ramp (us)"),
    ],
)
def test_what_is_unclear_is_asked_and_can_be_answered(header, answer):
    text = table(header, AFTER, decay(), 40, 3.2)
    with pytest.raises(UnclearColumnsError) as asked:
        read(text)
    assert answer in asked.value.answers
    assert_fits(*read(text, columns=answer))


def test_bare_numbers_can_be_named():
    text = table("", AFTER[::-1], decay()[::-1], 4, delimiter=" ")
    names = "time (s), dbdt (V/Am2), error (%), loop side = 40, ramp (us) = 3.2"
    (site,) = read(text, columns=names)
    assert_allclose(site.error, 0.04 * decay())
    assert_fits(site)


def test_errors_may_have_another_prefix_and_keep_their_size():
    text = table("time (s),dbdt (uV/Am2),std (nV/Am2)", AFTER, 1e6 * decay(), 1e7 * decay())
    data = read(text, loop="40x40")[0].to_data()
    assert_allclose(data.relative_error, 0.01)


def test_soundings_are_told_apart_by_name_or_where_the_times_start_again():
    names, twice = np.repeat(["N", "S"], TIME.size), np.tile(AFTER, 2)
    values = np.r_[decay(), 2 * decay()]
    text = table("station,x,y,time (s),dbdt (V/Am2)", names, 9 * (names == "S"), 5, twice, values)
    assert [(site.station, site.easting) for site in read(text)] == [("N", 0), ("S", 9)]
    first, second = read(table("time (s),dbdt (V/Am2)", twice, values))
    assert_allclose(second.dbdt, 2 * first.dbdt)
    (one,) = read(table("moment,time (s),dbdt (V/Am2)", names, twice, values))
    assert [moment.name for moment in one.moments] == ["N", "S"]


def test_the_time_of_day_does_not_make_a_resistivity_sheet_tem():
    text = table(
        "Time,AB/2,MN/2,Voltage (mV),I (mA)", [9.1, 9.2, 9.3], [2, 4, 8], 0.5, [9, 3, 1], 10
    )
    assert read(text)[0].method == "DC"


def assert_same(first, second):
    assert_array_equal(first.status, second.status)
    assert_allclose(first.values, second.values, rtol=1e-9)
    assert_allclose(first.error[first.used], second.error[first.used], rtol=1e-9)
    assert_allclose(first.survey.signal(EARTH), second.survey.signal(EARTH), rtol=1e-6)


def own_sites():
    low = sweep(decay((90, 0))[:9], TIME[:9], {"WIDTH": TIME[:9] / 9}, FREQUENCY=240, CHANNEL=1)
    high = sweep(decay((90, 0)), FREQUENCY=30, TIME_DELAY=-9e-6, FIELD_SHIFT_FACTOR=1.1, CHANNEL=2)
    negative = decay("coincident") * np.where(TIME < 8e-4, 1, -1)
    return [
        *read(usf(sounding(low, high, COIL_LOCATION="-90, 0", SOUNDING_NAME="=A"))),
        *read(temfast(negative, place=(5, 6, 7)), loop="radius 22.5", ramp_us=0),
        *read(aarhusinv(decay(), off=[3])),
    ]


def test_our_own_table_reads_back_whole():
    sites = own_sites()
    sites[1] = replace(sites[1], kept=(sites[1].datum(20),), masked=(sites[1].datum(4),))
    for site, back in zip(sites, read(write_tem_csv(sites).text), strict=True):
        assert (back.station, back.location) == (site.station, site.location)
        assert_same(site.to_data(), back.to_data())


def test_the_response_of_an_inversion_reads_back_as_its_data():
    data = own_sites()[0].to_data()
    result = emcore.occam(data, layers=5, max_iterations=1)
    assert_same(data, read(emcore.response_csv(result))[0].to_data())


def test_the_manuals_table_is_read():
    page = (ROOT / "docs/tem-files.md").read_text(encoding="utf-8")
    data = read(page.partition("```text")[2].partition("```")[0])[0].to_data()
    assert_allclose(data.values, [3.12e-5, 8.14e-6, 1.71e-6])
    assert data.used.all()
