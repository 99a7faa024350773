"""The data types of MARE2DEM and Occam1DCSEM: each is a part of an MT element or a CSEM field."""

_CSEM_PARTS = ("real", "imag", "amplitude", "phase", "log")
_CSEM_CODES = {
    "Ex": (1, 2, 21, 22, 27),
    "Ey": (3, 4, 23, 24, 28),
    "Ez": (5, 6, 25, 26, 29),
    "Bx": (11, 12, 31, 32, 37),
    "By": (13, 14, 33, 34, 38),
    "Bz": (15, 16, 35, 36, 39),
}
_MT_PARTS = ("rho", "phase", "real", "imag", "log rho")
_MT_CODES = {
    "xx": (101, 102, 111, 112, 121),
    "xy": (103, 104, 113, 114, 123),
    "yx": (105, 106, 115, 116, 125),
    "yy": (107, 108, 117, 118, 127),
}
TYPES = {
    code: (name, part)
    for parts, table in [(_CSEM_PARTS, _CSEM_CODES), (_MT_PARTS, _MT_CODES)]
    for name, codes in table.items()
    for code, part in zip(codes, parts, strict=True)
} | {
    41: ("Emax", "amplitude"),
    42: ("Emin", "amplitude"),
    43: ("Bmax", "amplitude"),
    44: ("Bmin", "amplitude"),
    133: ("ty", "real"),
    134: ("ty", "imag"),
    135: ("ty", "amplitude"),
    136: ("ty", "phase"),
}
CODES = {meaning: code for code, meaning in TYPES.items()}

_PREFIXES = {
    "real": ("real", "re"),
    "imag": ("imag", "im", "imaginary"),
    "amplitude": ("amp", "amplitude"),
    "phase": ("phs", "phase"),
    "log": ("log10amp", "log10amplitude"),
    "rho": ("rho",),
    "log rho": ("log10rho",),
}
_SUFFIXES = {"xx": "zxx", "xy": "zxy", "yx": "zyx", "yy": "zyy", "ty": "mzy"}
_NAMES = {
    prefix + _SUFFIXES.get(element, element.lower()): code
    for code, (element, part) in TYPES.items()
    for prefix in _PREFIXES[part]
} | {"pemax": 41, "pemin": 42, "pbmax": 43, "pbmin": 44}


def type_code(word: str) -> int | None:
    """None for a type that is not read. Occam1DCSEM may give a name, such as RhoZxy."""
    code = int(word) if word.isdecimal() and len(word) < 5 else _NAMES.get(word.lower())
    return code if code in TYPES else None


def is_other_data(word: str) -> bool:
    """MARE2DEM's own types that are not read: the fields of MT, and DC resistivity."""
    return word.isdecimal() and len(word) == 3 and (150 < int(word) < 170 or 200 < int(word) < 300)
