"""Widgets made from a model's parameters. A refused value is explained beside its widget."""

import io
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import param

from dashboard.models.base import Model
from dashboard.models.slider_scale import SliderScale, slider_scale
from dashboard.ui import text
from dashboard.ui.boxes import Box, group, row
from dashboard.ui.internals.resending import resend_value
from dashboard.ui.later import Later
from emcore import InputError

_READING_MS = 10_000
_SETTLE_MS = 1000
STYLE = {"stylesheets": [text.static("control.css")]}
WIDE = {**STYLE, "sizing_mode": "stretch_width", "margin": (4, 0)}


class Problem:
    """The place where a control says why it refused something."""

    def __init__(self) -> None:
        self.pane = text.pane(kind="problem", visible=False)

    def show(self, words: str, tone: str = "error") -> None:
        """With no words, it goes away."""
        message = text.message(words, tone) if words else ""
        self.pane.param.update(object=message, visible=bool(words))

    def expire(self) -> None:
        """Take the present message down once there has been time to read it."""
        shown = self.pane.object

        def take_down() -> None:
            if self.pane.object == shown:
                self.show("")

        if pn.state.curdoc is not None:
            pn.state.curdoc.add_timeout_callback(take_down, _READING_MS)

    def attempt(self, action: Callable[..., object], *arguments: Any, **keywords: Any) -> bool:
        try:
            action(*arguments, **keywords)
        except InputError as error:
            self.show(str(error))
            return False
        self.show("")
        return True


class Binding:
    """Keeps a widget showing `read()`, and hands what the user enters to `write`.

    If a change from each end crosses on the wire, each end is left with the other's. So once the
    server has set a widget, it repeats its value whenever the user has finished with it.
    """

    def __init__(
        self, widget: Any, read: Callable[[], Any], write: Callable[[Any], object], problem: Problem
    ) -> None:
        self.widget = widget
        self._read = read
        self._write = write
        self._problem = problem
        self._busy = False
        self._repetition = Later(partial(resend_value, widget), _SETTLE_MS)
        self.refresh()
        self._may_cross = False
        widget.param.watch(self._entered, "value")

    def refresh(self, *_: Any, **changes: Any) -> None:
        if not self._busy:  # echoing a slider's value to it would fight the drag
            self._guarded(partial(self.widget.param.update, value=self._read(), **changes))

    def _entered(self, event: Any) -> None:
        if self._busy:
            self._may_cross = True
            return
        if self._may_cross:
            self._repetition.restart()
        taken = self._guarded(self._problem.attempt, self._write, event.new)
        if not taken:
            pn.state.execute(self.refresh, schedule=True)
            self._problem.expire()  # the widget has its good value back, so it cannot be mended

    def _guarded(self, action: Callable[..., Any], *arguments: Any) -> Any:
        self._busy = True
        try:
            return action(*arguments)
        finally:
            self._busy = False


def control(model: Model, name: str) -> Box:
    """The widget that suits one parameter."""
    parameter = model.param[name]
    problem = Problem()

    def bind(
        widget: Any, shown: Callable[[Any], Any] = _same, meant: Callable[[Any], Any] = _same
    ) -> Any:
        """`shown` turns the model's value into the widget's, and `meant` turns it back."""
        binding = Binding(
            widget,
            lambda: shown(getattr(model, name)),
            lambda value: model.change(**{name: meant(value)}),
            problem,
        )
        model.param.watch(binding.refresh, name)
        return widget

    label = _label(parameter)
    if isinstance(parameter, param.Boolean):
        # A group of one, because a lone Checkbox ignores clicks on its label.
        box = pn.widgets.CheckBoxGroup(options=[parameter.label], **WIDE)
        rows = [bind(box, lambda ticked: [parameter.label] if ticked else [], bool)]
    elif isinstance(parameter, param.Number):
        whole = isinstance(parameter, param.Integer)
        typed = bind(entry(parameter.label), number_text, lambda words: typed_number(words, whole))
        rows = [row(label, typed)]
        if scale := slider_scale(parameter):
            rows.append(bind(_slider(parameter.label, scale), scale.position, scale.value))
    elif isinstance(parameter, param.ListSelector):
        boxes = pn.widgets.CheckBoxGroup(
            options=dict(parameter.names), inline=len(parameter.names) < 4, **WIDE
        )
        rows = [label, bind(boxes, list)]
    elif isinstance(parameter, param.Selector):
        options = dict(parameter.names)
        select = pn.widgets.Select(options=options, **hidden_label(parameter.label), **WIDE)
        rows = [label, bind(select)]
    elif isinstance(parameter, param.String):
        rows = [row(label, bind(entry(parameter.label, placeholder="as read"), meant=str.strip))]
    else:
        box = pn.widgets.TextInput(
            placeholder="none, or such as 30 250", **hidden_label(parameter.label), **WIDE
        )
        rows = [label, bind(box, lambda values: " ".join(map(number_text, values)), _typed_list)]
    return group(*rows, problem.pane, name=f"control-{name}", margin="2px 0")


def tabs(model: Model, name: str) -> pn.widgets.RadioButtonGroup:
    """A selector as a row of buttons, for choosing what a page shows."""
    widget = pn.widgets.RadioButtonGroup(options=dict(model.param[name].names), **WIDE)
    binding = Binding(
        widget,
        read=lambda: getattr(model, name),
        write=lambda value: model.change(**{name: value}),
        problem=Problem(),
    )
    model.param.watch(binding.refresh, name)
    return widget


def menu(
    model: Model,
    name: str,
    options: Callable[[], dict[str, str]],
    watched: Any,
    choose: Callable[[str], object] | None = None,
) -> Box:
    """A selector whose `options` change with the parameter `watched`. `choose` sets it."""
    widget = pn.widgets.Select(label=model.param[name].label, options=options(), **WIDE)

    def read() -> str | None:
        values = list(options().values())
        if getattr(model, name) in values:
            return getattr(model, name)
        return values[0] if values else None

    write = choose or (lambda value: model.change(**{name: value}))
    binding = Binding(widget, read, write, Problem())
    model.param.watch(binding.refresh, name)
    watched.owner.param.watch(lambda _: binding.refresh(options=options()), watched.name)
    return group(widget, name=f"control-{name}")


def controls(model: Model, *names: str) -> list[Box]:
    return [control(model, name) for name in names]


def shown_when(model: Model, name: str, *children: Any, value: Any = True) -> Box:
    """Controls that only matter while a parameter has this value."""
    return group(*children, visible=pn.bind(lambda now: now == value, model.param[name]))


def built_when(model: Model, name: str, build: Callable[[], list[Any]]) -> Box:
    """Like `shown_when`, for controls that are too many to build until they are needed."""
    box = group(visible=False)

    def follow(*_: Any) -> None:
        if getattr(model, name):
            box.param.update(objects=box.objects or build(), visible=True)
        else:
            box.visible = False

    model.param.watch(follow, name)
    follow()
    return box


def switched(model: Model, switch: str, *names: str) -> Box:
    """A tick box, over the controls that it brings into play."""
    return group(control(model, switch), shown_when(model, switch, *controls(model, *names)))


def folded(title: str, build: Callable[[], list[Any]], is_open: bool = False) -> Box:
    """A section that is built when first opened: each widget costs time at every repaint."""
    body = group(visible=False)
    toggle = button(f"▸ {title}", lambda: flip(), css_classes=["fold"], color="light")

    def flip() -> None:
        body.param.update(objects=body.objects or build(), visible=not body.visible)
        toggle.label = f"{'▾' if body.visible else '▸'} {title}"

    if is_open:
        flip()
    return group(toggle, body)


def button(label: str, action: Callable[[], object], **options: Any) -> pn.widgets.Button:
    return pn.widgets.Button(label=label, on_click=lambda _: action(), **(WIDE | options))


def download(
    what: str, write: Callable[[], str | bytes], kind: str = "csv"
) -> pn.widgets.FileDownload:
    """A file, to be enabled once there is something to put in it."""

    def content() -> io.BytesIO:
        written = write()
        return io.BytesIO(written.encode() if isinstance(written, str) else written)

    return pn.widgets.FileDownload(
        callback=content,
        filename=f"{what}.{kind}",
        label=f"↓ {what.capitalize()} {kind.upper()}",
        disabled=True,
        **WIDE,
    )


def hidden_label(label: str, *classes: str) -> dict[str, Any]:
    """Options that name a widget to a screen reader, where the eye has its name from nearby."""
    return {"label": label, "css_classes": ["label-hidden", *classes]}


def entry(label: str, **options: Any) -> pn.widgets.TextInput:
    """A box for one number. Number widgets would clamp or drop a bad value without a word."""
    return pn.widgets.TextInput(
        **hidden_label(label, "entry"), **({"width": 78, "margin": 0} | STYLE | options)
    )


def number_text(value: float) -> str:
    return f"{value:.9g}"


def typed_number(words: str, whole: bool = False) -> Any:
    """The number in `words`. Anything else is passed on, for the model to refuse by name."""
    try:
        number = float(words)
    except ValueError:
        return words.strip() or None
    return int(number) if whole and number.is_integer() else number


def _typed_list(words: str) -> list[Any]:
    return [typed_number(word) for word in re.split(r",\s|[;\s]", words) if word]


def _same(value: Any) -> Any:
    return value


def _label(parameter: param.Parameter) -> pn.pane.HTML:
    return text.pane(text.explained(parameter.label, parameter.doc), "label")


def _slider(label: str, scale: SliderScale) -> Any:
    start, end = scale.ends
    options = WIDE | {"show_value": False, "tooltips": False, "margin": (0, 8, 2, 8)}
    slider = pn.widgets.IntSlider if scale.is_whole else pn.widgets.FloatSlider
    options |= hidden_label(label, "logarithmic") if scale.is_log else hidden_label(label)
    return slider(start=start, end=end, step=scale.step, **options)
