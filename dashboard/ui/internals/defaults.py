"""Bokeh works out a property's default anew at each reading, which is a third of opening a page.

Most defaults are constants of a class, so they are remembered here.
"""

from functools import cache
from typing import Any

from bokeh.core.has_props import HasProps
from bokeh.core.property.descriptors import PropertyDescriptor

_IMMUTABLE = (type(None), bool, int, float, str)

_get_default = PropertyDescriptor._get_default
_has_unstable_default = PropertyDescriptor.has_unstable_default
_overridden_defaults = HasProps._overridden_defaults.__func__

_constants: dict[tuple[type, str], Any] = {}
_is_unstable: dict[tuple[type, str], bool] = {}


def _remembered_default(descriptor: PropertyDescriptor, model: HasProps) -> Any:
    if "__themed_values__" in model.__dict__:
        return _get_default(descriptor, model)
    key = type(model), descriptor.name
    if key in _constants:
        return _constants[key]
    if descriptor.name in model._unstable_default_values:
        return model._unstable_default_values[descriptor.name]
    value = _get_default(descriptor, model)
    if type(value) in _IMMUTABLE and not descriptor.has_unstable_default(model):
        _constants[key] = value
    return value


def _remembered_instability(descriptor: PropertyDescriptor, model: HasProps) -> bool:
    """Whether each model gets a default of its own."""
    key = type(model), descriptor.name
    if key not in _is_unstable:
        _is_unstable[key] = _has_unstable_default(descriptor, model)
    return _is_unstable[key]


def _themed_values(model: HasProps) -> dict[str, Any] | None:
    """Bokeh's own asks in a way that writes an error's message whenever there are none."""
    return model.__dict__.get("__themed_values__")


def remember() -> None:
    PropertyDescriptor._get_default = _remembered_default
    PropertyDescriptor.has_unstable_default = _remembered_instability
    HasProps.themed_values = _themed_values
    HasProps._overridden_defaults = classmethod(cache(_overridden_defaults))  # type: ignore[arg-type]
