"""Damaged TEM files give sites or an InputError, and a cut never changes a value."""

from contextlib import suppress

import numpy as np
import pytest

from emcore import InputError
from emcore.io.formats.tem.writer import write_tem_csv
from tem_files import aarhusinv, decay, read, sounding, sweep, temavg, temfast, usf

WORDS = [
    "",
    "0",
    "-1",
    "nan",
    "inf",
    "1e59",
    "1e-300",
    "x",
    "1,5",
    "99999",
    "%",
    "/END",
    "=",
    "2 2",
]


def sample(kind):
    if kind == "usf":
        own = {"FREQUENCY": 30, "TX_RAMP": "-0.008, 0, -0.007, 1, 0, 1, 3e-6, 0", "STACK_SIZE": 9}
        own |= {"LOW_PASS": "450000, 1", "TIME_DELAY": 1e-7, "FIELD_SHIFT_FACTOR": 1.1}
        columns = {"ERROR_BAR": decay() / 50, "WIDTH": 0 * decay() + 1e-6}
        noise = sweep(1e-9 + 0 * decay(), SWEEP_IS_NOISE=1, STACK_SIZE=9)
        text = sounding(noise, sweep(decay(), columns=columns, **own), LOCATION="9, 56, 7")
        return usf(text, head="//EPSG: 4326\n")
    if kind == "table":
        return write_tem_csv(read(sample("usf"))).text
    return {"temfast": temfast, "temavg": temavg, "aarhusinv": aarhusinv}[kind](decay())


KINDS = ["usf", "temfast", "temavg", "aarhusinv", "table"]


def damaged(text, random):
    lines = text.split("\n")
    for _ in range(random.integers(1, 4)):
        at = int(len(lines) * random.random() ** 2)  # headers are the likelier to matter
        if (action := random.integers(5)) == 0:
            del lines[at]
        elif action == 1:
            lines.insert(at, lines[random.integers(len(lines))])
        elif words := lines[at].replace(",", " ").replace("=", " ").split():
            lines[at] = lines[at].replace(random.choice(words), random.choice(WORDS), 1)
    return "\n".join(lines)


@pytest.mark.parametrize("kind", KINDS)
def test_damage_never_crashes(kind, trials=60):
    text, random, read_whole = sample(kind), np.random.default_rng(16), 0
    for _ in range(trials):
        with suppress(InputError):
            for site in read(damaged(text, random)):
                site.cleaned().summary()
                read_whole += site.to_data().used.any()
    assert 0 < read_whole < trials


@pytest.mark.parametrize("kind", KINDS)
def test_a_cut_never_changes_a_value(kind):
    text = sample(kind)
    whole = read(text)[0].to_data()
    for end in range(len(text) - 130, len(text), 2):
        with suppress(InputError):
            data = read(text[:end])[0].to_data()
            assert np.array_equal(data.values, whole.values[: data.values.size]), text[
                end - 60 : end
            ]


def test_a_bad_value_is_a_gap_with_a_note():
    line = sample("temfast").split("\r\n")[12]
    (site,) = read(sample("temfast").replace(line.split("\t")[2], "****"))
    assert np.flatnonzero(np.isnan(site.dbdt)).tolist() == [4]
    assert "line 13" in site.notes[0]


def test_there_is_a_limit_to_the_gates_and_the_moments():
    time = np.linspace(1e-5, 1e-2, 1001)
    with pytest.raises(InputError, match="more than 1000 gates"):
        read(usf(sounding(sweep(1 / time, time))))
    with pytest.raises(InputError, match="more than 12 moments"):
        read(usf(sounding(*(sweep(decay(), CHANNEL=i) for i in range(13)))))


def oversized():
    """Each ends in damage, which a reader that stops at the limit does not come to."""
    short, one = sweep([1e-6], [1e-4]), temavg(decay())
    row, gate = one.splitlines()[-1], temfast(decay()).splitlines()[-1]
    return {
        "5000 sweeps": usf(sounding(short * 5001)),
        "500 keys": usf("".join(f"/K{i}: 1\n" for i in range(501))),
        "12000 rows": one + f"{row}\n" * 12_000,
        "1000 gates": temfast(decay()) + f"{gate}\n" * 1000,
        "12 moments": aarhusinv(decay()) * 14,
    }


def test_every_format_stops_reading_at_a_limit():
    for limit, text in oversized().items():
        with pytest.raises(InputError, match=f"more than {limit}"):
            read(text + "1 2\n")
