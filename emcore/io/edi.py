"""EDI files with impedance blocks (SEG 1987)."""

import re
from dataclasses import dataclass, field

import numpy as np

from emcore._checks import Array, InputError
from emcore.forward.survey import MU0
from emcore.io.limits import MAX_ROWS, check_count
from emcore.io.text import plain
from emcore.rotation import rotate_vector, rotate_vector_errors
from emcore.site import MTSite

OHMS_PER_FIELD_UNIT = 1e3 * MU0  # of (mV/km)/nT
EMPTY = 1e32
ELEMENTS = {"XX": (0, 0), "XY": (0, 1), "YX": (1, 0), "YY": (1, 1)}
_BLOCK = re.compile(r"\s*>\s*(=?[A-Za-z][\w.]*)(.*)")
_OPTION = re.compile(r'\b([A-Za-z]\w{0,30})\s{0,30}=\s{0,30}("[^"]*"|.*?(?=\s\w{1,30}\s?=|$))')
_RUN_TOGETHER = re.compile(r"(?<=\d)(?=-)")  # fixed-width columns leave no room before a minus


@dataclass
class _Block:
    name: str
    line: int
    heading: str
    body: list[tuple[int, str]] = field(default_factory=list)

    def options(self) -> dict[str, str]:
        lines = [self.heading.partition("//")[0], *(text for _, text in self.body)]
        pairs = [pair for line in lines for pair in _OPTION.findall(line[:500])]
        return {key.upper(): value.strip(' \t"') for key, value in pairs}

    def numbers(self, empty: float) -> Array:
        _, _, counted = self.heading.partition("//")
        count, *inline = counted.split() or [""]
        values = [
            _number(word, line, self.name)
            for line, text in [(self.line, " ".join(inline)), *self.body]
            for word in _RUN_TOGETHER.sub(" ", text).replace(", ", " ").split()
        ]
        if count.isdecimal() and len(count) < 10 and int(count) != len(values):
            raise InputError(
                f"line {self.line}: >{self.name} announces {count} values but holds {len(values)}"
            )
        array = np.array(values)
        missing = np.isclose(array, empty, rtol=1e-6, atol=0) | (np.abs(array) > 0.9e32)
        return np.where(missing, np.nan, array)


def is_edi(lines: list[str]) -> bool:
    return any(re.match(r"\s*>\s*(HEAD|=MTSECT|=SPECTRASECT)\b", line, re.I) for line in lines)


def read_edi(lines: list[str], default_station: str) -> list[MTSite]:
    blocks = _split(lines)
    if not any(block.name == "END" for block in blocks):
        place = f" in >{blocks[-1].name} (line {blocks[-1].line})" if blocks else ""
        raise InputError(f"the file is cut off: it stops{place}, with no >END")
    header: dict[str, str] = {}
    sections: list[list[_Block]] = []
    for block in blocks:
        if block.name in ("HEAD", "=DEFINEMEAS"):
            if block.name == "HEAD" and sections:
                raise InputError(f"line {block.line}: a second >HEAD; give each site its own file")
            header = block.options() | header
        elif block.name.startswith("="):
            sections.append([block])
        elif sections:
            sections[-1].append(block)
    tensors = [s for s in sections if any(re.fullmatch("Z[XY]{2}[RI]", b.name) for b in s)]
    if not tensors:
        names = {block.name for block in blocks}
        kinds = {"SPECTRA": "spectra", "RHOXY": "apparent resistivity and phase"}
        held = "".join(f", only {kind}" for name, kind in kinds.items() if name in names)
        raise InputError(
            f"this EDI file has no impedance blocks (>ZXYR, >ZXYI, ...) in an >=MTSECT{held}. "
            "Export it with impedances"
        )
    keys = ["DATAID", "SECTID"] if len(tensors) == 1 else ["SECTID", "DATAID"]
    sites = []
    for section in tensors:
        options = section[0].options() | header
        station = next((plain(options[key]) for key in keys if options.get(key)), default_station)
        sites.append(_read_section(section, options, station))
    return sites


def _split(lines: list[str]) -> list[_Block]:
    blocks: list[_Block] = []
    for number, line in enumerate(lines, 1):
        if match := _BLOCK.match(line):
            blocks.append(_Block(match[1].upper(), number, match[2]))
        elif blocks and not line.lstrip().startswith(">"):  # >! is a comment
            blocks[-1].body.append((number, line))
    return blocks


def _read_section(section: list[_Block], options: dict[str, str], station: str) -> MTSite:
    empty = _number(options["EMPTY"], 0, "HEAD") if options.get("EMPTY") else EMPTY

    def find(name: str) -> _Block | None:
        found = [block for block in section if block.name == name]
        if len(found) > 1:
            raise InputError(f"line {found[1].line}: a second >{name} block")
        return found[0] if found else None

    if (frequencies := find("FREQ")) is None:
        raise InputError("there is no >FREQ block")
    frequency = frequencies.numbers(empty)
    count = frequency.size
    check_count(count, MAX_ROWS, "frequencies")
    if not count or not ((frequency > 1e-12) & (frequency < 1e12)).all():
        raise InputError(f"line {frequencies.line}: >FREQ must hold positive frequencies")

    def column(name: str) -> Array:
        if (block := find(name)) is None:
            return np.full(count, np.nan)
        values = block.numbers(empty)
        if values.size != count:
            raise InputError(
                f"line {block.line}: >{name} has {values.size} values for {count} frequencies"
            )
        if name.endswith("VAR") and (values < 0).any():
            raise InputError(f"line {block.line}: >{name} holds a negative variance")
        return values

    impedance, error = np.empty((count, 2, 2), complex), np.empty((count, 2, 2))
    for name, (i, j) in ELEMENTS.items():
        if (find(f"Z{name}R") is None) != (find(f"Z{name}I") is None):
            raise InputError(f">Z{name}R and >Z{name}I must both be there, but one is missing")
        z = column(f"Z{name}R") + 1j * column(f"Z{name}I")
        # Some writers put 0 for a gap. Only a diagonal element can truly vanish.
        impedance[:, i, j] = np.where((z == 0) & (i != j), np.nan, z)
        error[:, i, j] = np.sqrt(column(f"Z{name}.VAR"))

    def tipper_part(*names: str) -> Array:
        return column(next((n for name in names for n in (f"{name}.EXP", name) if find(n)), ""))

    tipper = np.transpose([tipper_part(f"T{a}R") + 1j * tipper_part(f"T{a}I") for a in "XY"])
    tipper[(tipper == 0).all(axis=1)] = np.nan  # written for a site with no vertical field
    variance = np.transpose([tipper_part(f"T{a}VAR", f"T{a}.VAR") for a in "XY"])
    rotation = np.nan_to_num(column("ZROT"))
    turn = np.nan_to_num(rotation - tipper_part("TROT"))

    order = np.argsort(-frequency, kind="stable")
    notes: list[str] = []
    return MTSite(
        station=station,
        period=1 / frequency[order],
        impedance=impedance[order] * OHMS_PER_FIELD_UNIT,
        error=np.where(error == 0, np.nan, error)[order] * OHMS_PER_FIELD_UNIT,
        rotation=rotation[order],
        tipper=rotate_vector(tipper, turn)[order],
        tipper_error=rotate_vector_errors(np.sqrt(np.where(variance > 0, variance, np.nan)), turn)[
            order
        ],
        latitude=_position(options, ("LAT", "REFLAT"), 90, notes),
        longitude=_position(options, ("LONG", "LON", "REFLONG", "REFLON"), 360, notes),
        from_instrument=True,
        notes=tuple(notes),
    )


def _number(word: str, line: int, block: str) -> float:
    try:
        if "_" in word:
            raise ValueError(word)
        return float(word.upper().replace("D", "E"))
    except ValueError:
        place = f"line {line}: " if line else ""
        raise InputError(f"{place}{word[:30]!r} in >{block} is not a number") from None


def _position(
    options: dict[str, str], keys: tuple[str, ...], limit: float, notes: list[str]
) -> float | None:
    """Degrees from the first of `keys` that is there, as a decimal or as deg:min:sec."""
    key = next((key for key in keys if options.get(key)), None)
    if key is None:
        return None
    text = options[key].replace(" ", "").upper()
    try:
        parts = [abs(float(part)) for part in text.strip("NSEW").split(":", 2)]
    except ValueError:
        parts = [np.nan]
    degrees = sum(part / 60**i for i, part in enumerate(parts))
    if not degrees <= limit:
        notes.append(f"{key}={options[key][:30]!r} is not a position, so it is left out.")
        return None
    return -degrees if text.startswith(("-", "S", "W")) or text.endswith(("S", "W")) else degrees
