"""Telling the browser a widget's value again, which Bokeh does only when it changes."""

from typing import Any

from bokeh.document.events import ModelChangedEvent


def resend_value(widget: Any) -> None:
    for model, _ in widget._models.values():
        name = "active" if "active" in model.properties() else "value"  # a group's is an index
        if document := model.document:
            change = ModelChangedEvent(document, model, name, getattr(model, name))
            document.callbacks.trigger_on_change(change)
