"""Telling the browser a widget's value again, which Bokeh does only when it changes."""

from typing import Any

from bokeh.document.events import ModelChangedEvent

from dashboard.ui.internals.component import Component


def resend_value(widget: Any) -> None:
    for shown, _ in widget._models.values():
        model = shown.data if isinstance(widget, Component) else shown
        name = "active" if "active" in model.properties() else "value"  # a group's is an index
        if document := model.document:
            change = ModelChangedEvent(document, model, name, getattr(model, name))
            document.callbacks.trigger_on_change(change)
