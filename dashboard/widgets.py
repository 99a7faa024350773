"""ipywidgets controls for any Param model, linked to it both ways."""

import json
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any, NamedTuple

import ipywidgets as widgets
import param

from dashboard.models.settings import SWITCHES
from dashboard.models.slider_scale import SliderScale, slider_scale
from emcore.wording import significant

__all__ = ["controls"]

_SWITCH_OF = {name.partition(".")[2]: switch for name, switch in SWITCHES.items()}
_SWITCH_OF["count"] = "own_count"  # of the Compare page, which no sweep varies


def _same(value: Any) -> Any:
    return value


class _Link(NamedTuple):
    widget: Any
    shown: Callable[[Any], Any] = _same  # the widget's value, given the model's
    meant: Callable[[Any], Any] = _same  # the model's, given the widget's


def controls(model: param.Parameterized, *names: str) -> widgets.VBox:
    """A row for each named parameter; by default for all but dicts and constants.

    A value that the model refuses is explained, and the widget goes back to the model's.
    A setting that counts only while a switch is on is disabled while that is off.
    """
    usable = [
        name
        for name, parameter in model.param.objects().items()
        if not parameter.constant and not isinstance(parameter, param.Dict | param.Event)
    ]
    return widgets.VBox([_row(model, name) for name in names or usable])


def _row(model: param.Parameterized, name: str) -> widgets.HBox:
    parameter = model.param[name]
    problem = widgets.HTML()
    links = _links(parameter)
    change = getattr(model, "change", model.param.update)  # our own models check what they get
    is_showing = False

    def show(*_: Any) -> None:
        nonlocal is_showing
        is_showing = True
        try:
            for link in links:
                link.widget.value = link.shown(getattr(model, name))
            problem.value = ""
        finally:
            is_showing = False

    def enter(link: _Link, event: Any) -> None:
        if is_showing:
            return
        try:
            change(**{name: link.meant(event.new)})
        except (ValueError, TypeError) as error:
            show()
            problem.value = f'<span style="color: #b3261e">{escape(str(error))}</span>'

    show()
    model.param.watch(show, name)
    for link in links:
        link.widget.observe(partial(enter, link), "value")
    if _SWITCH_OF.get(name) in list(model.param):
        _follow_switch(model, _SWITCH_OF[name], links)
    label = widgets.Label(parameter.label, tooltip=parameter.doc or "", layout={"width": "16em"})
    return widgets.HBox([label, *(link.widget for link in links), problem])


def _follow_switch(model: param.Parameterized, switch: str, links: list[_Link]) -> None:
    def follow(*_: Any) -> None:
        for link in links:
            link.widget.disabled = not getattr(model, switch)

    follow()
    model.param.watch(follow, switch)


def _links(parameter: param.Parameter) -> list[_Link]:
    if isinstance(parameter, param.Boolean):
        return [_Link(widgets.Checkbox(indent=False), shown=bool, meant=bool)]
    if isinstance(parameter, param.ListSelector):
        several = widgets.SelectMultiple(options=list(parameter.get_range().items()))
        return [_Link(several, shown=lambda values: tuple(values or ()), meant=list)]
    if isinstance(parameter, param.Selector):
        return [_Link(widgets.Dropdown(options=list(parameter.get_range().items())))]
    if isinstance(parameter, param.String):
        return [_Link(widgets.Text(continuous_update=False), shown=str, meant=str)]
    if not isinstance(parameter, param.Number):
        return [_typed(width="24em")]
    if scale := slider_scale(parameter):
        return [_slider(scale), _typed(width="7em")]
    return [_typed(width="7em")]


def _typed(width: str) -> _Link:
    box = widgets.Text(continuous_update=False, layout={"width": width})
    return _Link(box, shown=partial(json.dumps, default=str), meant=_parsed)


def _slider(scale: SliderScale) -> _Link:
    start, end = scale.ends
    options = {"min": start, "max": end, "step": scale.step, "readout": False}
    if scale.is_log:  # its ends and step are powers of ten, but its value is the number itself
        return _Link(widgets.FloatLogSlider(**options), shown=scale.within, meant=significant)
    slider = widgets.IntSlider if scale.is_whole else widgets.FloatSlider
    return _Link(slider(**options), shown=scale.position, meant=scale.value)


def _parsed(words: str) -> Any:
    try:
        return json.loads(words)
    except ValueError:
        raise ValueError(f"{words[:40]!r} is not a number, or a list such as [100, 10]") from None
