"""From values that come a part at a time, in any form, to complex values and their errors."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from emcore.checks import Array, InputError
from emcore.field.conventions import FOOT
from emcore.field.mt import MTSite
from emcore.forward.survey import LN10, MU0
from emcore.io.formats.bad_values import BadValues, Place
from emcore.io.limits import MAX_ROWS, check_count
from emcore.io.text import plain

ELEMENTS = ("xx", "xy", "yx", "yy")
TIPPERS = ("tx", "ty")
SQUARE_AXES = {"hx": 0.0, "hy": 90.0, "ex": 0.0, "ey": 90.0}
BAD_PERIOD = "the period or frequency is out of range"
_Slot = tuple[float, int]  # a period, and how often it has come
_CARTESIAN = {"real", "imag"}
_RANGES = {
    "rho": (0, np.inf),
    "amplitude": (0, np.inf),
    "log rho": (-60, 60),
    "log": (-60, 60),
    "phase": (-1e4, 1e4),
}


def is_period(value: Any) -> Any:
    """Whether a number, or each of an array, can be a period (s) or a frequency (Hz)."""
    return (value > 1e-12) & (value < 1e12)


def usable(
    part: str, value: float, error: float, place: Place, bad: BadValues
) -> tuple[float, float]:
    """The value and its error, with NaN for one that cannot be. An error of 0 is unknown."""
    low, high = _RANGES.get(part, (-np.inf, np.inf))
    if value < low or value > high:
        bad.gap(place, f"the {part} of {value:g} is out of range")
        return np.nan, np.nan
    if error < 0:
        bad.unknown_error(place)
    return value, error if error > 0 else np.nan


def from_parts(
    parts: dict[str, Array], what: str, notes: list[str], usual_phase: float = 45.0
) -> tuple[Array, Array, Array]:
    """Values, with the errors of their amplitude and phase (degrees). Gaps are NaN.

    `parts` maps "real", "imag", "amplitude", "log" (log10 amplitude) and "phase" to their values
    and errors. Of amplitude and phase, one that is absent gets a stand-in and an infinite error.
    """
    absent = np.full_like(next(iter(parts.values())), np.nan)
    real, real_error = parts.get("real", absent)
    imag, imag_error = parts.get("imag", absent)
    values, error, phase_error = _from_polar(parts, absent, what, usual_phase)

    both = ~np.isnan(real) & ~np.isnan(imag)
    if halves := (np.isnan(real) != np.isnan(imag)).sum():
        notes.append(f"{what}: {halves} data lack their real or imaginary part, and are left out.")
    if (np.abs(real_error - imag_error) > 1e-3 * real_error).any():
        notes.append(f"{what}: where the two parts' errors differ, the larger is used.")
    values = np.where(both, real + 1j * imag, values)
    error = np.where(both, np.fmax(real_error, imag_error), error)
    phase_error = np.where(
        both, np.degrees(error / np.maximum(np.abs(values), 1e-200)), phase_error
    )
    gaps = np.isnan(values)
    return values, np.where(gaps, np.nan, error), np.where(gaps, np.nan, phase_error)


def _from_polar(
    parts: dict[str, Array], absent: Array, what: str, usual_phase: float
) -> tuple[Array, Array, Array]:
    linear, linear_error = parts.get("amplitude", absent)
    log, log_error = parts.get("log", absent)
    phase, phase_error = parts.get("phase", absent)
    if (np.abs(log) > 100).any() or (linear < 0).any() or (np.abs(phase) > 1e4).any():
        raise InputError(f"{what} has an amplitude or a phase that is out of range")
    amplitude = np.where(np.isnan(linear), 10**log, linear)
    error = np.where(np.isnan(linear), amplitude * LN10 * log_error, linear_error)

    has_amplitude = amplitude > 0
    has_phase = ~np.isnan(phase) & (amplitude != 0)
    stand_in = np.median(amplitude[has_amplitude]) if has_amplitude.any() else 1.0
    turn = np.exp(1j * np.radians(np.where(has_phase, phase, usual_phase)))
    values = np.where(has_amplitude, amplitude, stand_in) * turn
    return (
        np.where(has_amplitude | has_phase, values, np.nan),
        np.where(has_amplitude, error, np.inf),
        np.where(has_phase, phase_error, np.inf),
    )


def is_polar(parts: Iterable[str]) -> bool:
    return not _CARTESIAN.issuperset(parts)


class Readings:
    """One MT site's values, as a reader meets them. Impedances are in ohms."""

    def __init__(self, station: str, bad: BadValues | None = None) -> None:
        self.station = plain(station)
        self._bad = bad or BadValues()
        self._places: dict[Place, None] = {}  # in the order of the file
        self._held: dict[str, dict[str, dict[_Slot, tuple[float, float]]]] = {}
        self._periods: set[_Slot] = set()
        self._seen = Counter[tuple[str, str, float]]()

    def __bool__(self) -> bool:
        return bool(self._periods)

    def has_impedances(self) -> bool:
        """Rather than apparent resistivities, which have no unit to mistake."""
        return any("real" in self._held.get(element, ()) for element in ELEMENTS)

    def add(
        self, place: Place, period: float, element: str, part: str, value: float, error: float
    ) -> None:
        """`part` is one of those of `from_parts`, or "rho" or "log rho"."""
        if not is_period(period):
            self._bad.lost_row(place, BAD_PERIOD)
            return
        self._places[place] = None
        value, error = usable(part, value, error, place, self._bad)
        omega_mu = 2 * np.pi * MU0 / period
        if part == "log rho":
            part = "log"
            value = (value + np.log10(omega_mu)) / 2
            error /= 2
        elif part == "rho":
            part = "amplitude"
            value = (value * omega_mu) ** 0.5
            error = error * omega_mu / (2 * value) if value else np.nan
        self._seen[element, part, period] += 1
        slot = period, self._seen[element, part, period]
        self._held.setdefault(element, {}).setdefault(part, {})[slot] = value, error
        self._periods.add(slot)
        check_count(len(self._periods), MAX_ROWS, "periods")

    def add_complex(
        self, place: Place, period: float, element: str, z: complex, error: float
    ) -> None:
        self.add(place, period, element, "real", z.real, error)
        self.add(place, period, element, "imag", z.imag, error)

    def site(self, *, rotation: float = 0.0, notes: Iterable[str] = (), **fields: Any) -> MTSite:
        self._bad.check_some_left(bool(self))
        if not self._periods:
            raise InputError(f"{self.station} has no impedance or tipper")
        if not abs(rotation) <= 720:
            raise InputError(f"{rotation:g} is not an azimuth in degrees")
        periods = sorted(self._periods)
        notes = [*notes, *self._bad.notes(self._places)]
        if repeats := sum(count > 1 for _, count in periods):
            notes.append(f"{repeats} of the periods are repeats, and all their values are kept.")

        values = np.full((len(periods), 6), np.nan, complex)
        error = np.full(values.shape, np.nan)
        phase_error = np.full(values.shape, np.nan)
        for i, element in enumerate(ELEMENTS + TIPPERS):
            parts = {
                part: np.transpose([held.get(period, (np.nan, np.nan)) for period in periods])
                for part, held in self._held.get(element, {}).items()
            }
            if parts:
                found = from_parts(parts, element, notes, -135 if element == "yx" else 45)
                values[:, i], error[:, i], phase_error[:, i] = found
            if element in ("xy", "yx"):  # only a diagonal element can vanish
                vanishes = values[:, i] == 0
                values[vanishes, i] = error[vanishes, i] = phase_error[vanishes, i] = np.nan
        notes += self._uneven_note()

        polar = any(is_polar(self._held.get(element, ())) for element in ELEMENTS)
        half_tipper = np.isinf(error[:, 4:]) | np.isinf(phase_error[:, 4:])
        return MTSite(
            station=self.station,
            period=np.array(periods)[:, 0],
            impedance=values[:, :4].reshape(-1, 2, 2),
            error=error[:, :4].reshape(-1, 2, 2),
            phase_error=phase_error[:, :4].reshape(-1, 2, 2) if polar else None,
            rotation=np.full(len(periods), float(rotation)),
            tipper=np.where(half_tipper, np.nan, values[:, 4:]),
            tipper_error=np.where(np.isinf(error[:, 4:]), np.nan, error[:, 4:]),
            notes=tuple(notes),
            **fields,
        )

    def _uneven_note(self) -> list[str]:
        sizes = {
            element: max(map(len, parts.values()))
            for element, parts in self._held.items()
            if element in ELEMENTS
        }
        if len(set(sizes.values())) > 1 or ("xx" in sizes and len(sizes) < 4):
            counts = ", ".join(f"{sizes.get(element, 0)} {element}" for element in ELEMENTS)
            return [f"The elements differ in number ({counts}): were rows removed, or lost?"]
        return []


def place(latitude: float, longitude: float) -> dict[str, Any]:
    """A site's keywords for its position, if these are one."""
    if not (abs(latitude) <= 90 and abs(longitude) <= 360) or latitude == longitude == 0:
        return {}
    return {"latitude": latitude, "longitude": longitude - 360 if longitude > 180 else longitude}


def metres_per(unit: str) -> float:
    """For a file's unit of length, which is metres unless it is feet."""
    return FOOT if unit.strip().lower() in ("ft", "feet", "foot") else 1.0


def elevation(value: float, unit: str = "m") -> float | None:
    """In metres, if the value can be one: programs write such as -9999.9 or 1e32 for none."""
    value *= metres_per(unit)
    if not -11_000 < value < 9000 or value in (-999, -9999, -9999.9):
        return None
    return value + 0.0  # never -0.0


def sensor_axes(azimuths: Mapping[str, float]) -> dict[str, Any]:
    """A site's keywords for values on the axes of "hx", "hy", "ex" and "ey".

    A sensor whose azimuth is not given lies square to Hx.
    """
    north = azimuths.get("hx", 0.0)
    channels = [azimuths.get(name, north + usual) - north for name, usual in SQUARE_AXES.items()]
    return {"rotation": north, "channels": tuple(channels)}
