"""How each part of the data is drawn and explained."""

from dashboard.models.analysis import PARTS
from dashboard.plots.style import Pen, form_colour

PENS = {part: Pen(label, form_colour(part), width=1.5) for part, label in PARTS.items()}
REAL_DATUM = (
    "A real datum has noise along one axis only. ρa is TEM's, the decay to the power −2/3. Where "
    "noise turns the sign, ρa and the log take the size alone."
)
