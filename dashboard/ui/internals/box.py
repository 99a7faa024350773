"""A Panel layout that is a plain element in the browser, placed by CSS alone."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

import panel as pn
import param
from bokeh.model import Model, collect_models
from bokeh.models import Pane


@contextmanager
def _adding(models: Any, new: set[Model]) -> Iterator[None]:
    """Like `models.freeze()`, but at the end it walks only the `new`, and not the whole page."""
    models._freeze_count += 1
    try:
        yield
    finally:
        models._freeze_count -= 1
    for model in collect_models(*new):
        if model.id not in models._models:
            model._attach_document(models._document())
            models._models[model.id] = model
            models._new_models.add(model)
            models.update_name(model, None, model.name)


class _SizedByCSS:
    def _compute_sizing_mode(self, *_: Any) -> dict[str, Any]:
        return {}


class Root(_SizedByCSS, pn.Column):
    """A Bokeh layout that takes no size from its children."""


class Box(_SizedByCSS, pn.layout.ListPanel):
    """Its children are sent to the browser only once it has been visible."""

    styles: dict[str, str]
    _bokeh_model = Pane
    _rename: ClassVar[dict[str, str]] = {"objects": "elements"}

    def fix_height(self, pixels: int) -> None:
        self.styles = self.styles | {"flex": "none", "min-height": f"{pixels}px"}

    def _process_param_change(self, params: dict[str, Any]) -> dict[str, Any]:
        properties = {}
        if "css_classes" in params:
            properties["css_classes"] = params["css_classes"]
        if "objects" in params:
            properties["elements"] = params["objects"]
        if "styles" in params or "visible" in params:
            properties["styles"] = self.styles | {"display": "flex" if self.visible else "none"}
        return properties

    def _get_objects(self, model: Pane, *others: Any) -> Any:
        if self.visible or model.elements:
            return super()._get_objects(model, *others)
        return [], []

    def _update_model(
        self, events: Any, changes: dict[str, Any], root: Any, model: Pane, doc: Any, comm: Any
    ) -> None:
        if "elements" not in changes:
            model.update(**changes)
            return
        children, kept = self._get_objects(model, events["objects"].old, doc, root, comm)
        before = set(model.elements)
        only_gains = before <= set(children)
        with _adding(doc.models, set(children) - before) if only_gains else doc.models.freeze():
            model.update(**(changes | {"elements": children}))
            root_view = pn.state._views[root.ref["id"]][0]
            root_view._preprocess(root, self, kept)

    @param.depends("visible", watch=True)
    def _send_children(self) -> None:
        is_empty = any(not model.elements for model, _ in self._models.values())
        if self.visible and self.objects and is_empty:
            self.param.trigger("objects")
