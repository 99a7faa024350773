"""Impedances, or apparent resistivity and phase, and the tipper of an EDI file's >=MTSECT."""

from typing import Any

import numpy as np

from emcore.checks import Array, InputError
from emcore.field.conventions import UNITS
from emcore.field.polarity import is_folded
from emcore.field.rotation import rotate_vector, rotate_vector_errors
from emcore.forward.survey import LN10, MU0
from emcore.io.formats.bad_values import BadValues
from emcore.io.formats.edi.blocks import Block
from emcore.io.formats.edi.sensors import Options, Sensors
from emcore.io.formats.site_builder import BAD_PERIOD, from_parts, is_period
from emcore.io.limits import MAX_ROWS, check_count

ELEMENTS = {"XX": (0, 0), "XY": (0, 1), "YX": (1, 0), "YY": (1, 1)}
_IMPEDANCES = [f"Z{name}{part}" for name in ("XY", "YX", "XX", "YY") for part in "RI"]
_CURVES = [f"{part}{name}" for name in ("XY", "YX", "XX", "YY") for part in ("RHO", "PHS")]
_TIPPERS = [f"T{axis}R{ending}" for axis in "XY" for ending in (".EXP", "")]


class Section:
    """The blocks of an >=MTSECT, each with a value for every frequency.

    `used` names the blocks that have been read.
    """

    def __init__(self, blocks: list[Block], empty: float, bad: BadValues) -> None:
        self.bad = bad
        self.used = {"FREQ"}
        self._empty = empty
        self._blocks: dict[str, list[Block]] = {}
        for each in blocks:
            if not each.is_empty():
                self._blocks.setdefault(each.name, []).append(each)
        if (block := self.find("FREQ")) is None:
            raise InputError("there is no >FREQ block")
        frequency = block.numbers(empty, bad)
        check_count(frequency.size, MAX_ROWS, "frequencies")
        self._kept = is_period(frequency)
        if not self._kept.any():
            raise InputError(f"line {block.line}: >FREQ must hold positive frequencies")
        for i in np.flatnonzero(~self._kept):
            bad.lost_row(f"value {i + 1} of >FREQ", BAD_PERIOD)
        self.frequency = frequency[self._kept]

    def find(self, *names: str) -> Block | None:
        """The first of these blocks that is there."""
        found = next((self._blocks[name] for name in names if name in self._blocks), [])
        for again in found[1:]:
            if again.words() != found[0].words():
                raise InputError(f"line {again.line}: a second >{again.name} block")
        return found[0] if found else None

    def column(self, *names: str) -> Array:
        """The values of the first of these blocks that is there; NaN if none is."""
        if (block := self.find(*names)) is None:
            return np.full(self.frequency.size, np.nan)
        values = block.numbers(self._empty, self.bad)
        if values.size != self._kept.size:
            raise InputError(
                f"line {block.line}: >{block.name} has {values.size} values for "
                f"{self._kept.size} frequencies"
            )
        self.used.add(block.name)
        return values[self._kept]

    def spread(self, *names: str) -> Array:
        """A column of errors or variances, with NaN for those that are not positive."""
        values = self.column(*names)
        if block := self.find(*names):
            for frequency in self.frequency[values < 0]:
                where = f">{block.name} at {frequency:g} Hz"
                self.bad.unknown_error(where, "the value is negative")
        return np.where(values > 0, values, np.nan)

    def within(self, name: str, low: float, high: float) -> Array:
        """A column, with gaps for the values that are out of this range."""
        values = self.column(name)
        outside = (values < low) | (values > high)
        for frequency in self.frequency[outside]:
            self.bad.gap(f">{name} at {frequency:g} Hz", "the value is out of range")
        return np.where(outside, np.nan, values)


def read_section(
    section: Section, options: Options, sensors: Sensors, notes: list[str]
) -> dict[str, Any]:
    """The fields of an `MTSite`, in the file's order."""
    # We write both forms only for a site that came as the second, which alone keeps all its errors.
    is_ours = options.get("FILEBY") == "emscope" and section.find("RHOXY") is not None
    impedances = section.find(*_IMPEDANCES)
    if impedances and not is_ours:
        fields = _impedances(section, options, notes)
        rotation = _rotation(section, impedances, ("ZROT",), notes)
    else:
        fields = _curves(section, is_ours, notes)
        rotation = _rotation(section, section.find(*_CURVES), ("RHOROT", "ZROT"), notes)
    if rotation is None:
        fields |= sensors.axes(notes)
        rotation = np.full(section.frequency.size, fields["rotation"])

    tipper, error = _tipper(section, fields.get("variance", "part"))
    if block := section.find(*_TIPPERS):
        own = _rotation(section, block, ("TROT.EXP", "TROT"), notes)
        if own is None and _stated_axes(block) == "NONE":
            own = np.full(rotation.size, sensors.north)
        if own is not None and (turn := rotation - own).any():
            tipper = rotate_vector(tipper, turn)
            error = rotate_vector_errors(error, turn)
    return fields | {
        "period": 1 / section.frequency,
        "rotation": rotation,
        "tipper": tipper,
        "tipper_error": error,
    }


def _stated_axes(block: Block | None) -> str:
    return block.options.get("ROT", "").upper() if block else ""


def _rotation(
    section: Section, block: Block | None, usual: tuple[str, ...], notes: list[str]
) -> Array | None:
    """The azimuth of a block's x at each frequency, or None for the sensors' own axes.

    Many writers leave out ROT=, and yet mean the `usual` block of angles that they supply.
    """
    stated = _stated_axes(block)
    angles = section.column(stated, f"{stated}.EXP", *usual)
    known = np.abs(angles) <= 720
    if stated in ("NONE", "NORTH"):
        if block and angles[known].any():
            notes.append(f">{block.name} has ROT={stated}, so the block of angles is not used.")
        return np.zeros(angles.size) if stated == "NORTH" else None
    if not known.any():
        if block and stated:
            notes.append(
                f">{block.name} has ROT={stated[:20]}, but the file has no such angles: "
                "it is taken as not turned."
            )
        return None
    if not known.all():
        notes.append(f"{(~known).sum()} rotation angles are missing, and take their neighbours'.")
        places = np.flatnonzero(known)
        following = np.searchsorted(places, np.arange(angles.size))
        return angles[places[np.minimum(following, places.size - 1)]]
    return angles


def _impedances(section: Section, options: Options, notes: list[str]) -> dict[str, Any]:
    shape = section.frequency.size, 2, 2
    impedance = np.empty(shape, complex)
    error = np.empty(shape)
    for name, (i, j) in ELEMENTS.items():
        if (section.find(f"Z{name}R") is None) != (section.find(f"Z{name}I") is None):
            raise InputError(f">Z{name}R and >Z{name}I must both be there, but one is missing")
        z = section.column(f"Z{name}R") + 1j * section.column(f"Z{name}I")
        # Some writers put 0 for a gap. Only a diagonal element can truly vanish.
        impedance[:, i, j] = np.where((z == 0) & (i != j), np.nan, z)
        error[:, i, j] = np.sqrt(section.spread(f"Z{name}.VAR"))

    variance = "part"
    if np.isfinite(error).any():
        variance = _variance(section, options, error[:, 0, 1] / np.abs(impedance[:, 0, 1]))
    if variance == "complex":
        error /= np.sqrt(2)
    for name, (i, j) in ELEMENTS.items():
        if np.isnan(error[:, i, j]).all():
            error[:, i, j] = _other_error(section, name, np.abs(impedance[:, i, j]), notes)
    scale = UNITS["field"].ohms
    return {
        "impedance": scale * impedance,
        "error": scale * error,
        "units": "field",
        "variance": variance,
    }


def _other_error(section: Section, name: str, amplitude: Array, notes: list[str]) -> Array:
    """The error of an element with no VAR: from its parts' variances, or its ρa and phase."""
    real = section.spread(f"Z{name}R.VAR")
    imag = section.spread(f"Z{name}I.VAR")
    if (np.abs(real - imag) > 1e-3 * real).any():
        notes.append("Where the two parts' variances differ, the larger is used.")
    if np.isfinite(error := np.sqrt(np.fmax(real, imag))).any():
        return error
    rho = 0.2 * amplitude**2 / section.frequency
    rho_error, phase_error = _curve_errors(section, name, rho)
    error = amplitude * np.fmax(rho_error / 2, np.radians(phase_error))
    if (error > 0).any():
        notes.append("Impedances with no variance take the larger error of their ρa and phase.")
    return np.where(error > 0, error, np.nan)


def _variance(section: Section, options: Options, relative_error: Array) -> str:
    """What VAR is the variance of, by the file's own phase errors, or else by its writer."""
    ratios = np.radians(_phase_error(section, "XY")) / relative_error
    if (known := np.sort(ratios[ratios > 0])).size and 0.6 < known[known.size // 2] < 1.15:
        return "complex" if known[known.size // 2] < 0.85 else "part"
    writer = f"{options.get('PROGVERS')} {options.get('FILEBY')}".upper()
    return "complex" if "WINGLINK" in writer or "EMTF" in writer else "part"


def _phase_error(section: Section, name: str) -> Array:
    if section.find(f"PHS{name}.ERR"):
        return section.spread(f"PHS{name}.ERR")
    return np.sqrt(section.spread(f"PHS{name}.VAR"))


def _curve_errors(section: Section, name: str, rho: Array) -> tuple[Array, Array]:
    """The relative error of ρa, and that of phase in degrees. ERR is in decades, VAR in (Ω·m)²."""
    if section.find(f"RHO{name}.ERR"):
        relative = LN10 * section.spread(f"RHO{name}.ERR")
    else:
        relative = np.sqrt(section.spread(f"RHO{name}.VAR")) / np.where(rho > 1e-100, rho, np.nan)
    return relative, _phase_error(section, name)


def _curves(section: Section, is_ours: bool, notes: list[str]) -> dict[str, Any]:
    shape = section.frequency.size, 2, 2
    impedance = np.empty(shape, complex)
    error = np.empty(shape)
    phase_error = np.empty(shape)
    for name, (i, j) in ELEMENTS.items():
        rho = section.within(f"RHO{name}", 0, np.inf)
        phase = section.within(f"PHS{name}", -1e4, 1e4)
        relative, degrees = _curve_errors(section, name, rho)
        if name == "YX" and not is_ours and is_folded(1 / section.frequency, phase):
            phase = phase - 180
            notes.append(
                "The phase of yx is given in the first quadrant, and is moved to the third."
            )
        amplitude = np.sqrt(rho * 2 * np.pi * section.frequency * MU0)
        parts = {
            "amplitude": np.array([amplitude, amplitude * relative / 2]),
            "phase": np.array([phase, degrees]),
        }
        found = from_parts(parts, name, notes, -135 if name == "YX" else 45)
        impedance[:, i, j], error[:, i, j], phase_error[:, i, j] = found
    return {"impedance": impedance, "error": error, "phase_error": phase_error}


def _tipper(section: Section, variance: str) -> tuple[Array, Array]:
    def spellings(*names: str) -> list[str]:
        return [spelling for name in names for spelling in (f"{name}.EXP", name)]

    tipper = np.empty((section.frequency.size, 2), complex)
    error = np.empty(tipper.shape)
    for i, name in enumerate(("TX", "TY")):
        real = section.column(*spellings(f"{name}R"))
        tipper[:, i] = real + 1j * section.column(*spellings(f"{name}I"))
        whole = section.spread(*spellings(f"{name}VAR", f"{name}.VAR"))
        if variance == "complex":
            whole = whole / 2
        parts = [section.spread(*spellings(f"{name}{part}.VAR")) for part in "RI"]
        error[:, i] = np.sqrt(np.where(np.isnan(whole), np.fmax(*parts), whole))
    tipper[(tipper == 0).all(axis=1)] = np.nan  # written for a site with no vertical field
    return tipper, error
