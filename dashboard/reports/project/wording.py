"""A layer table and its fit, in words for a reader who did not make them."""

import math
from collections.abc import Callable

from dashboard.reports.numbers import number
from dashboard.reports.project.advice import without_advice
from dashboard.reports.project.soundings import Fitted
from emcore.inversion.data_notes import shifts_note, warnings_of
from emcore.inversion.layer_table import LayerRow, Ranged
from emcore.inversion.notes import notes_on_data
from emcore.wording import counted

COLUMNS = {  # of a `LayerRow`
    "top": "Top (m)",
    "bottom": "Bottom (m)",
    "thickness": "Thickness (m)",
    "resistivity": "Resistivity (Ω·m)",
    "conductance": "Conductance (S)",
    "transverse_resistance": "Transverse resistance (Ω·m²)",
}
_POOR = 1.5  # times the target


def span(ranged: Ranged) -> str:
    """Its range, rounded outward so that it claims no more than was found."""
    _, least, most = ranged
    if math.isnan(least) or least == most:
        return ""
    if not least and most == math.inf:
        return "not determined"
    figures = 3 if most < 1.3 * least else 2
    low, high = _rounded(least, figures, math.floor), _rounded(most, figures, math.ceil)
    if most == math.inf:
        return f"at least {low}"
    return f"{low} to {high}" if least else f"at most {high}"


def cells(row: LayerRow) -> list[tuple[str, str]]:
    """Each of `COLUMNS`, with its range. That of the top stands in the row above."""
    values = [getattr(row, name) for name in COLUMNS]
    return [(number(each.value), "" if each is row.top else span(each)) for each in values]


def length(metres: float) -> str:
    return f"{number(metres, 2)} m" if metres < 1e4 else f"{number(metres / 1e3, 2)} km"


def fit_sentence(fitted: Fitted) -> str:
    seen = fitted.smooth.depth_of_investigation
    said = fitted.few.message(fitted.smooth.rms)
    return said if seen == math.inf else f"{said} The data say nothing below {length(seen)}."


def is_poor(fitted: Fitted) -> bool:
    return fitted.few.rms > _POOR * max(fitted.smooth.target, 1)


def cautions(fitted: Fitted) -> list[str]:
    """What a reader must know before trusting this one table."""
    few, said = fitted.few, [without_advice(each) for each in warnings_of(fitted.smooth.data)]
    if is_poor(fitted):
        said.append(
            f"The fit is poor: the layers miss the data by {few.rms:.1f} times their errors. "
            "The ground may not be layered here, or some readings may be wrong. "
            "Treat the table as a rough guide."
        )
    tops = [0, *few.ground.interfaces]
    if unseen := sum(top > fitted.smooth.depth_of_investigation for top in tops):
        which = "last layer begins" if unseen == 1 else f"last {counted(unseen, 'layer')} begin"
        said.append(f"The {which} below the depth that the data see.")
    notes = (note for note in few.notes if not note.startswith("Standard errors"))
    return [*said, *map(without_advice, notes)]


def data_notes(fitted: Fitted) -> list[str]:
    """What was assumed of its data, and what was noticed in them."""
    smooth = fitted.smooth
    notes = [
        f"{data.name}: {note}"
        for data in smooth.data
        for note in data.notes
        if note not in data.warnings  # which are among its cautions
    ]
    for data in smooth.data:
        masked = int((data.status == "masked").sum())
        if masked and not data.why_masked:
            notes.append(f"{data.name}: The author left out {counted(masked, 'datum', 'data')}.")
    notes += notes_on_data(smooth)
    if smooth.shifts:
        notes.append(shifts_note(" + ".join(data.name for data in smooth.data), smooth.shifts))
    if depth := smooth.settings.sea_depth:
        notes.append(f"The sea is held at {smooth.settings.sea_resistivity:g} Ω·m, to {depth:g} m.")
    own_name = f"{smooth.data[0].name}: " if len(smooth.data) == 1 else ""
    notes = [without_advice(note.removeprefix(own_name)) for note in notes]
    return [
        note[:1].upper() + note[1:] if own_name and note[0].isascii() else note for note in notes
    ]


def _rounded(value: float, figures: int, rounding: Callable[[float], int]) -> str:
    if not 0 < value < math.inf:
        return ""
    unit = 10.0 ** (math.floor(math.log10(value)) + 1 - figures)
    return number(rounding(round(value / unit, 9)) * unit, figures)
