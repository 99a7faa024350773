"""A figure with its controls beside it, small enough for a laptop's screen."""

import base64
import io
import math
from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

_INCHES = (7.4, 4.4)
_DOTS_AN_INCH = 120
_LOG_STEP = 0.05  # decades


def slider(label: str, value: float, low: float, high: float, step: float | None = None) -> Any:
    """Without a `step` it is logarithmic. With a whole one, its values are whole numbers."""
    if step is None:
        ends = {"min": math.log10(low), "max": math.log10(high)}
        decimals = max(0, 1 - math.floor(ends["min"]))  # two figures at the low end
        shown = f".{decimals}f" if decimals < 4 else ".3g"
        # The browser moves the value to the nearest step, so a whole number of them must reach it.
        rise = math.log10(value / low)
        step = rise / max(1, round(rise / _LOG_STEP)) or _LOG_STEP
        return widgets.FloatLogSlider(
            value, description=label, step=step, readout_format=shown, **ends
        )
    kind = widgets.IntSlider if isinstance(step, int) else widgets.FloatSlider
    return kind(value, description=label, min=low, max=high, step=step)


def experiment(
    draw: Callable[..., str | None], *, needs: Mapping[str, str] | None = None, **controls: Any
) -> "Experiment":
    """Calls `draw(figure, **values)` whenever one of the `controls`, any ipywidgets, is moved.

    What `draw` returns is written under the figure. `needs` maps a control to the checkbox without
    which it has no effect; it is disabled while that is not ticked.
    """
    return Experiment(draw, controls, needs or {})


class Experiment(widgets.HBox):
    def __init__(
        self, draw: Callable[..., str | None], controls: dict[str, Any], needs: Mapping[str, str]
    ) -> None:
        self.controls = controls
        self.needs = needs
        self.labels = {name: control.description or name for name, control in controls.items()}
        self._draw = draw
        self.image = widgets.Image(format="png", layout={"width": "100%", "margin": "0"})
        self.finding = widgets.HTML()
        rows = [_row(self.labels[name], control) for name, control in controls.items()]
        left = widgets.VBox(rows, layout={"flex": "0 0 250px", "margin": "0 12px 0 0"})
        right = widgets.VBox([self.image, self.finding], layout={"flex": "0 1 720px"})
        super().__init__([left, right])
        self.add_class("experiment")
        self._show(*self.picture())  # a fault in `draw` then stops the cell, with its traceback
        for control in controls.values():
            control.observe(self._moved, "value")

    def picture(self, **changes: Any) -> tuple[bytes, str]:
        """The figure as a PNG, and its finding, with any changes to the controls' values."""
        values = {name: control.value for name, control in self.controls.items()}
        figure = Figure(figsize=_INCHES, layout="constrained")
        finding = self._draw(figure, **(values | changes))
        return png(figure), finding or ""

    def _moved(self, _: Any) -> None:
        try:
            self._show(*self.picture())
        except Exception as error:  # a widget's callback has nowhere else to say so
            self._show(self.image.value, f"These settings cannot be drawn: {error}")

    def _show(self, image: bytes, finding: str) -> None:
        self.image.value = image
        self.words = finding
        self.finding.value = f'<div style="line-height: 1.4">{escape(finding)}</div>'
        for name, switch in self.needs.items():
            self.controls[name].disabled = not self.controls[switch].value

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """With the figure too, for wherever a saved notebook is read without its kernel."""
        still = {"image/png": base64.b64encode(self.image.value).decode()}
        return super()._repr_mimebundle_(**options) | still | {"text/plain": self.words}


def png(figure: Figure) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=_DOTS_AN_INCH)
    return file.getvalue()


def _row(label: str, control: Any) -> Any:
    """A label goes above its control, to leave the width for the figure."""
    control.layout.width = "240px"
    if isinstance(control, widgets.Checkbox):
        control.indent = False
        return control
    control.description = ""
    return widgets.VBox([widgets.Label(label, layout={"margin": "6px 2px -6px"}), control])
