"""What all parts of a scenario share."""

from collections.abc import Callable
from difflib import get_close_matches
from typing import Any, Generic, TypeVar

import param

from emcore import InputError

ANY_PERIOD = (1e-6, 1e6)  # s
_T = TypeVar("_T")
AS_READ_CHOICE = {"": "As read: see the notes"}


class Model(param.Parameterized):
    """A part of a scenario. Every public parameter is saved with it."""

    def own_state(self) -> dict[str, Any]:
        """The values of the part's own parameters."""
        return {name: getattr(self, name) for name in self.param if name != "name"}

    def state(self) -> dict[str, Any]:
        """All that `change` needs to make another part like this one."""
        return self.own_state()

    def saved_state(self) -> dict[str, Any]:
        return self.own_state()

    def change(self, /, **values: Any) -> None:
        """Set several parameters at once, or none of them if any is refused."""
        self._try(values)
        self.param.update(**values)

    def _try(self, values: dict[str, Any]) -> None:
        state = self.own_state()
        trial = type(self)(**state)
        for name, value in values.items():
            if name not in state:
                near = get_close_matches(name[:40], state, n=1)
                hint = f"; the nearest is {near[0]!r}" if near else ""
                raise InputError(f"there is no setting {name[:40]!r}{hint}")
            try:
                if isinstance(value, bool) and not isinstance(self.param[name], param.Boolean):
                    raise TypeError(name)
                setattr(trial, name, value)
            except (TypeError, ValueError):
                raise InputError(_refusal(self.param[name], value)) from None
        trial._check()

    def _check(self) -> None:
        """Raise InputError for what the parameters' own bounds cannot rule out."""


class Batch:
    """Changes made within `with batch:` are announced once, at its end."""

    def __init__(self, announce: Callable[[], None] = lambda: None) -> None:
        self._announce, self._depth, self._has_changed = announce, 0, False

    def note_change(self, *_: Any) -> None:
        with self:
            self._has_changed = True

    def __enter__(self) -> None:
        self._depth += 1

    def __exit__(self, *_: Any) -> None:
        self._depth -= 1
        if not self._depth and self._has_changed:
            self._has_changed = False
            self._announce()


class Last(Generic[_T]):
    """A cache of one result, for work that most changes do not affect."""

    def __init__(self) -> None:
        self._held: tuple[object, _T] | None = None

    def get(self, key: object, compute: Callable[[], _T]) -> _T:
        held = self._held
        if held is None or held[0] != key:
            held = self._held = key, compute()
        return held[1]


def choice(options: dict[Any, str], **keywords: Any) -> param.Selector:
    """A selector from values to the labels shown for them. The first is the default."""
    return param.Selector(objects={label: value for value, label in options.items()}, **keywords)


def choices(options: dict[str, str], default: list[str], **keywords: Any) -> param.ListSelector:
    """Like `choice`, for any number of them."""
    objects = {label: value for value, label in options.items()}
    return param.ListSelector(default, objects=objects, **keywords)


def azimuth(label: str, doc: str) -> param.Number:
    return param.Number(0.0, bounds=(-360, 360), softbounds=(-90, 90), step=1, label=label, doc=doc)


def period_setting(default: float, label: str, doc: str) -> param.Number:
    return param.Number(default, bounds=ANY_PERIOD, softbounds=(1e-4, 1e4), label=label, doc=doc)


def error_floor(default: float, doc: str, label: str = "Error floor (%)") -> param.Number:
    return param.Number(
        default, bounds=(0, 100), softbounds=(0, 30), step=0.5, label=label, doc=doc
    )


def target_misfit(doc: str) -> param.Number:
    return param.Number(
        1.0,
        bounds=(0.01, 100),
        softbounds=(0.5, 3),
        step=0.01,
        label="Target misfit (rms)",
        doc=doc,
    )


def random_seed(label: str, doc: str) -> param.Integer:
    return param.Integer(0, bounds=(0, 10**9), softbounds=(0, 50), label=label, doc=doc)


def check_ends(model: Model, name: str, bounds: tuple[float, float], unit: str) -> None:
    """Of a parameter that holds a range, or is empty."""
    ends = getattr(model, name)
    check_numbers(ends, "End {}", bounds, unit)
    if ends and (len(ends) != 2 or ends[0] >= ends[1]):
        raise InputError(f"{model.param[name].label} takes two numbers, the lesser first; or none")


def check_numbers(values: list[Any], what: str, bounds: tuple[float, float], unit: str) -> None:
    """`what` has a place for the item's number, counted from 1."""
    low, high = bounds
    for i, value in enumerate(values, 1):
        if isinstance(value, str) and "," in value:
            raise InputError(
                f"{value!r:.40} is not a number: use a decimal point, and blanks between numbers"
            )
        if type(value) not in (int, float) or not low <= value <= high:
            raise InputError(
                f"{what.format(i)} must be from {low:g} to {high:g} {unit}, not {_shown(value)}"
            )


def _refusal(parameter: param.Parameter, value: Any) -> str:
    if isinstance(parameter, param.Number):
        kind = "a whole number" if isinstance(parameter, param.Integer) else "a number"
        low, high = parameter.bounds
        return f"{parameter.label} must be {kind} from {low:g} to {high:g}, not {_shown(value)}"
    return f"{parameter.label} cannot be {_shown(value)}"


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:g}"
    return "empty" if value is None else f"{value!r:.40}"
