"""The Universal Sounding Format, as WalkTEM, terraTEM and sTEM write it. Sweeps are stacked."""

import re

import numpy as np
import scipy

from emcore.checks import Array, InputError
from emcore.field.tem.moment import VOLTAGE_UNITS, Moment
from emcore.field.tem.site import TEMSite
from emcore.io.formats.bad_values import BadValues
from emcore.io.formats.tem.gates import check_moments, checked_moment, named
from emcore.io.formats.tem.usf_sweeps import Sweep, soundings_in
from emcore.io.formats.tem.usf_system import position_of, system_of
from emcore.io.text import plain
from emcore.wording import counted, significant

_MARK = re.compile(r"\s*(//USF\b|/ARRAY\s*:.*\bTEM\b|/VOLTAGE_UNITS\s*:)", re.I)
_ALIKE = ("CHANNEL", "FREQUENCY", "COIL_SIZE", "COIL_LOCATION", "LOOP_SIZE", "VOLTAGE_UNITS")
_NEIGHBOURS = 7  # gates, over which the size of a noise sweep is averaged


def is_usf(lines: list[str]) -> bool:
    return any(_MARK.match(line[:500]) for line in lines[:100])


def read_usf(text: list[str], default_name: str) -> list[TEMSite]:
    bad = BadValues()
    soundings = soundings_in(text, bad)
    return [_site(sweeps, default_name, len(soundings) > 1, bad) for sweeps in soundings]


def _site(sweeps: list[Sweep], default_name: str, is_one_of_many: bool, bad: BadValues) -> TEMSite:
    first = sweeps[0]
    notes = bad.notes(line for sweep in sweeps for line in sweep.lines)
    if len(sweeps) < first.number("SWEEPS"):
        notes.append(f"{len(sweeps)} of {first.keys['SWEEPS']} sweeps are there. Is it cut off?")
    noise = [sweep for sweep in sweeps if sweep.number("SWEEP_IS_NOISE")]
    channels: dict[tuple[object, ...], list[Sweep]] = {}
    for sweep in sweeps:
        if not sweep.number("SWEEP_IS_NOISE"):
            channels.setdefault(_channel(sweep), []).append(sweep)
    if not channels:
        raise first.error("the sounding has only sweeps of noise")
    check_moments(len(channels))
    guesses: dict[str, str] = {}
    moments = named([_stacked(own, noise, guesses, notes) for own in channels.values()])
    if len(channels) < len(sweeps) - len(noise):
        notes.append(
            f"{len(sweeps) - len(noise)} sweeps are stacked into "
            f"{counted(len(channels), 'channel')}, with errors no smaller than their scatter gives."
        )
    position = position_of(first, notes)
    return TEMSite(
        station=_name(first, default_name, is_one_of_many),
        moments=moments,
        guesses=guesses,
        notes=tuple(dict.fromkeys(notes)),
        **position,
    )


def _channel(sweep: Sweep) -> tuple[object, ...]:
    """What the sweeps of one stack share. A measured ramp differs a little between them."""
    ramp = significant(sweep.number("RAMP_TIME"), 1)
    return sweep.columns["TIME"].tobytes(), ramp, *(sweep.keys.get(name) for name in _ALIKE)


def _name(sweep: Sweep, default_name: str, is_one_of_many: bool) -> str:
    """terraTEM's names are counters, such as 2.0000, which mean little without the file's."""
    name = plain(sweep.keys.get("SOUNDING_NAME", ""))
    if name and not re.fullmatch(r"\d+\.0+", name):
        return name
    counter = name.partition(".")[0] or plain(sweep.keys.get("SOUNDING_NUMBER", ""))
    return f"{default_name} {counter}".strip() if is_one_of_many else default_name


def _stacked(
    sweeps: list[Sweep], noise: list[Sweep], guesses: dict[str, str], notes: list[str]
) -> Moment:
    first, time = sweeps[0], sweeps[0].columns["TIME"]
    if not time.size:
        raise first.error("there are no gates. Is the file cut off?")
    system = system_of(first, guesses)
    per_ampere = VOLTAGE_UNITS[system["units"]].per_ampere
    currents = np.abs([sweep.number("CURRENT") for sweep in sweeps])
    current = float(currents.mean()) if currents.all() else None
    to_one_current = 1 if per_ampere or not current else current / currents[:, None]
    values = to_one_current * np.array([sweep.columns["VOLTAGE"] for sweep in sweeps])
    stated = to_one_current * np.array([_errors(sweep, notes) for sweep in sweeps])

    # A gate that most sweeps flag is flagged. Otherwise it is stacked from the good ones.
    is_bad = np.array([_flagged(sweep) for sweep in sweeps])
    flagged = is_bad.mean(axis=0) > 0.5
    stack = np.ma.masked_array(values, np.isnan(values) | (is_bad & ~flagged))
    count = np.maximum(stack.count(axis=0), 1)
    scatter = (stack.std(axis=0) / np.sqrt(np.maximum(count - 1, 1))).filled(0)
    error = np.fmax(scatter, np.sqrt((np.where(stack.mask, 0, stated) ** 2).sum(axis=0)) / count)
    same_coil = [
        each for each in noise if each.keys.get("COIL_SIZE") == first.keys.get("COIL_SIZE")
    ]
    if same_coil and current:
        level = _noise_level(same_coil, first) / np.sqrt(count)
        error = np.fmax(error, level / current if per_ampere else level)
        notes.append(f"The noise level is that of {counted(len(same_coil), 'sweep')} of noise.")
    channel = plain(first.keys.get("CHANNEL", ""))
    try:
        return checked_moment(
            time,
            stack.mean(axis=0).filled(np.nan),
            error,
            name=f"Channel {channel}" if channel else "",
            width=_widths(first),
            flagged=flagged,
            current=current,
            **system,
        )
    except InputError as problem:
        raise first.error(str(problem)) from None


def _errors(sweep: Sweep, notes: list[str]) -> Array:
    size = np.abs(sweep.columns["VOLTAGE"])
    if "ST_DEV" in sweep.columns and "ERROR_BAR" not in sweep.columns:
        notes.append(
            "ST_DEV is taken as the error. If it is the scatter of single pulses, it is too large, "
            "and good late gates are set aside as noise."
        )
    errors = sweep.columns.get("ERROR_BAR", sweep.columns.get("ST_DEV", np.zeros(size.size)))
    if (errors > 0).any() and errors[errors > 0].min() > np.nanmax(size, initial=0) > 0:
        notes.append("ERROR_BAR is larger than any value, and is taken in per cent.")
        return errors * size / 100
    return np.fmax(errors, 0)


def _flagged(sweep: Sweep) -> Array:
    flagged = sweep.columns["TIME"] < (sweep.number("RX_FRONTGATE") or -np.inf)
    for name in sweep.columns.keys() & {"QUALITY", "MASK"}:
        flagged |= sweep.columns[name] == 0
    return flagged


def _widths(sweep: Sweep) -> Array | float:
    columns = sweep.columns
    if {"TIMEOPEN", "TIMECLOSE"} <= columns.keys():
        return np.nan_to_num(columns["TIMECLOSE"] - columns["TIMEOPEN"])
    return np.nan_to_num(columns.get("WIDTH", 0.0))


def _noise_level(noise: list[Sweep], like: Sweep) -> Array:
    """The error of one sweep `like` this at 1 A: no current flowed, so none was divided out."""
    variances = []
    for sweep in noise:
        time, values = sweep.columns["TIME"], sweep.columns["VOLTAGE"]
        known = np.isfinite(values) & (time > 0)
        if not known.any():
            continue
        # Times the time, the variance is nearly level, and so can be averaged over gates.
        level = scipy.ndimage.uniform_filter1d(values[known] ** 2 * time[known], _NEIGHBOURS)
        pulses = sweep.number("STACK_SIZE"), like.number("STACK_SIZE")
        longer = pulses[0] / pulses[1] if min(pulses) > 0 else 1
        at = np.where(like.columns["TIME"] > 0, like.columns["TIME"], np.nan)
        variances.append(longer * np.interp(at, time[known], np.abs(level)) / at)
    return np.sqrt(np.mean(variances, axis=0)) if variances else np.zeros(len(like.lines))
