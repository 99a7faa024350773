"""What one column holds."""

from dataclasses import dataclass

from emcore.io.tables.units import UNITS

SPACINGS = ("ab2", "ab", "wenner")
AXES = ("period", "frequency", "offset", "time", *SPACINGS)
METERED = ("voltage", "current", "resistance")
MEASURED = ("rho", "phase", "impedance", "amplitude", "real", "imag", "dbdt", *METERED)
POSITIONS = ("latitude", "longitude", "easting", "northing", "elevation")

_LABELS = {
    "ab2": "AB/2",
    "ab": "AB",
    "mn2": "MN/2",
    "mn": "MN",
    "wenner": "Wenner spacing",
    "rho": "ρa",
    "k": "K",
    "dbdt": "dB/dt",
    "sp": "self-potential",
    "sp to subtract": "self-potential, taken off",
    "real": "real part",
    "imag": "imaginary part",
    "impedance": "Z",
}


@dataclass(frozen=True)
class Column:
    """`quantity` is empty for an error that does not say whose it is."""

    heading: str
    quantity: str = ""
    unit: str = ""
    is_error: bool = False
    is_relative: bool = False
    log: str = ""  # the base: "10" or "e"
    power: float = 1  # of the quantity, as in √T or 1/f
    mode: str = ""  # an element of the impedance, or a CSEM field
    part: str = ""  # of an impedance: "real", "imag", "amplitude" or "variance"
    sounding: str = ""  # which of several, side by side
    mn2: float | None = None  # where each MN has a column of its own
    symbol: str = ""  # a heading that people use for more than one thing: L, l, a, b, R or Res
    derived: str = ""  # "mean", "corrected" or "calculated"
    is_wenner: bool = False  # AB or AB/2 of an array whose MN is a third of AB
    index: int = 0  # its place in the table
    is_named: bool = False  # by the user, whose word is not overruled

    def scale(self, unit: str | None = None) -> float | None:
        """What brings values to SI units or degrees; None if the unit does not suit."""
        unit = self.unit if unit is None else unit
        return UNITS.get(self.quantity, {}).get(unit) if unit else 1.0

    @property
    def label(self) -> str:
        """The meaning, in a few words."""
        words = [_LABELS.get(self.quantity, self.quantity), self.mode, self.part]
        if self.power != 1:
            words.insert(0, "1 /" if self.power < 0 else "√")
        if self.log:
            words.insert(0, "ln" if self.log == "e" else "log10")
        if self.is_error:
            words.insert(0, "error of")
        if self.mn2 is not None:
            words.append(f"at MN/2 = {self.mn2:g} m")
        return " ".join(word for word in words if word)
