"""ipywidgets controls for any Param model, linked to it both ways."""

import json
import math
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets
import param

__all__ = ["controls"]

_Link = tuple[Any, Callable[[Any], Any], Callable[[Any], Any]]  # a widget; the ways to and from it


def controls(model: param.Parameterized, *names: str) -> widgets.VBox:
    """A row for each named parameter; by default for all but dicts and constants.

    A value that the model refuses is explained, and the widget goes back to the model's.
    """
    usable = (
        n
        for n, p in model.param.objects().items()
        if not p.constant and not isinstance(p, param.Dict | param.Event)
    )
    return widgets.VBox([_row(model, name) for name in names or usable])


def _row(model: param.Parameterized, name: str) -> widgets.HBox:
    parameter, problem = model.param[name], widgets.HTML()
    links, busy = _links(parameter), False

    def show(*_: Any) -> None:
        nonlocal busy
        busy = True
        try:
            for widget, shown, _meant in links:
                widget.value = shown(getattr(model, name))
            problem.value = ""
        finally:
            busy = False

    def enter(meant: Callable[[Any], Any], value: Any) -> None:
        if busy:
            return
        try:
            getattr(model, "change", model.param.update)(**{name: meant(value)})
        except (ValueError, TypeError) as error:
            show()
            problem.value = f'<span style="color: #b3261e">{escape(str(error))}</span>'

    show()
    model.param.watch(show, name)
    for widget, _, meant in links:
        widget.observe(lambda change, meant=meant: enter(meant, change.new), "value")
    label = widgets.Label(parameter.label, tooltip=parameter.doc or "", layout={"width": "16em"})
    return widgets.HBox([label, *(widget for widget, *_ in links), problem])


def _links(parameter: param.Parameter) -> list[_Link]:
    if isinstance(parameter, param.Boolean):
        return [(widgets.Checkbox(indent=False), bool, bool)]
    if isinstance(parameter, param.ListSelector):
        return [
            (
                widgets.SelectMultiple(options=list(parameter.get_range().items())),
                lambda v: tuple(v or ()),
                list,
            )
        ]
    if isinstance(parameter, param.Selector):
        return [(widgets.Dropdown(options=list(parameter.get_range().items())), _same, _same)]
    if isinstance(parameter, param.String):
        return [(widgets.Text(continuous_update=False), str, str)]
    is_number = isinstance(parameter, param.Number)
    box = widgets.Text(continuous_update=False, layout={"width": "7em" if is_number else "24em"})
    typed: _Link = box, lambda value: json.dumps(value, default=str), _parsed
    return [*(_slider(parameter) if is_number else ()), typed]


def _slider(parameter: param.Number) -> list[_Link]:
    """As on the pages: a positive range with no step is logarithmic, if it is wide."""
    low, high = parameter.get_soft_bounds()
    if low is None or high is None:
        return []

    def within(value: float | None) -> float:
        return min(max(low if value is None else value, low), high)

    if isinstance(parameter, param.Integer):
        return [(widgets.IntSlider(min=low, max=high, readout=False), within, int)]
    if not parameter.step and 0 < 50 * low < high:
        slider = widgets.FloatLogSlider(
            min=math.log10(low), max=math.log10(high), step=0.05, readout=False
        )
        return [(slider, within, lambda value: float(f"{value:.3g}"))]
    slider = widgets.FloatSlider(
        min=low, max=high, step=parameter.step or (high - low) / 100, readout=False
    )
    return [(slider, within, lambda value: round(value, 9))]


def _parsed(words: str) -> Any:
    try:
        return json.loads(words)
    except ValueError:
        raise ValueError(f"{words[:40]!r} is not a number, or a list such as [100, 10]") from None


def _same(value: Any) -> Any:
    return value
