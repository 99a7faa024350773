"""Several models of one data set."""

from collections.abc import Generator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import param

import emcore
from dashboard.models.base import Model, choice, choices
from dashboard.models.trials import layer_parameter
from emcore import Data, InversionResult, LayeredEarth, LayeredFit
from emcore.steps import retold
from emcore.wording import counted

_FAMILY = (0.8, 1.5)  # times the target, as in the paper's Figure 2
_TRADE_OFF = (0.7, 0.9, 1.2, 2.0, 3.0)
_OTHER_ROUGHNESS: dict[str, tuple[str, dict[str, Any]]] = {
    "blocky": ("Blocky", {"norm": "l1"}),
    "second": ("Second differences", {"order": 2}),
}


class Comparison(Model):
    view = choice({"models": "Many models", "layers": "A few layers"})
    shown = choices(
        {
            "first": "Occam, first differences",
            "second": "Occam, second differences",
            "blocky": "Occam, blocky",
            "family": "Occam at other targets",
            "few": "Marquardt, a few layers",
            "many": "Marquardt, 27 layers",
            "apart": "Each sounding on its own",
            "bound": "The best possible fit",
        },
        ["first", "blocky", "second", "few", "many", "bound"],
        label="Models to draw",
    )
    start = choice(
        {"occam": "The Occam model", "stack": "The Model page's layer stack"},
        label="Start the few layers from",
    )
    own_count = param.Boolean(False, label="Set the number of layers myself")
    count = param.Integer(
        4,
        bounds=(1, 12),
        softbounds=(1, 8),
        label="Layers",
        doc="Otherwise the fewest that fit as well as Occam's model.",
    )
    fixed = param.List([], item_type=str, label="Keep fixed")


class Entry(NamedTuple):
    """`kind` is a key of `Comparison.shown`. `ground` leaves out any sea."""

    kind: str
    label: str
    ground: LayeredEarth
    rms: float


@dataclass
class Findings:
    smooth: InversionResult
    entries: list[Entry] = field(default_factory=list)
    trade_off: list[tuple[float, float]] = field(default_factory=list)  # rms and roughness
    few: LayeredFit | None = None


def compare(
    datasets: list[Data], settings: dict[str, Any], chosen: dict[str, Any], stack: LayeredEarth
) -> Generator[str | Findings, None, Findings]:
    """`chosen` is the state of a `Comparison`. The first model is yielded when it is found."""
    shown = chosen["shown"] if chosen["view"] == "models" else ["first", "few"]
    settings = settings | {"order": 1, "norm": "l2"}
    smooth = yield from _occam("first differences", datasets, settings)
    found = Findings(smooth)

    def add(kind: str, label: str, model: InversionResult | LayeredFit) -> None:
        if kind in shown:
            found.entries.append(Entry(kind, label, model.ground, model.rms))

    add("first", "First differences", smooth)
    # These are worked out on first use, which must not be in a draw.
    _ = smooth.bound and smooth.bound.attained_rms, smooth.depth_of_investigation
    yield Findings(smooth, found.entries.copy())
    if settings["target"] == "auto":  # all the models aim at the one that was found
        settings |= {"target": smooth.target, "correct_target": False}
    for kind, (label, changes) in _OTHER_ROUGHNESS.items():
        if kind in shown:
            add(kind, label, (yield from _occam(label.lower(), datasets, settings | changes)))
    if chosen["view"] == "models":
        found.trade_off.append((smooth.rms, smooth.roughness))
        for factor, aim in _other_targets(smooth).items():
            # Roughness can be compared only on the same layers.
            changes = {"target": aim, "correct_target": False, "thickness": smooth.ground.thickness}
            changes |= {"layers": None, "top": None, "bottom": None}
            other = yield from _occam(f"target {aim:.2f}", datasets, settings | changes)
            if other.converged:
                found.trade_off.append((other.rms, other.roughness))
            if factor in _FAMILY:
                add("family", f"Target {aim:.2f}", other)
        found.trade_off.sort()
    if "apart" in shown and len(datasets) > 1:
        for data in (data for data in datasets if data.used.any()):
            add("apart", f"{data.name} alone", (yield from _occam(data.name, [data], settings)))
    if "few" in shown:
        steps = _few_layers(smooth, chosen, stack)
        found.few = few = yield from retold(steps, lambda _: "a few layers")
        add("few", counted(len(few.ground), "layer"), few)
    if "many" in shown:
        many = yield from retold(emcore.few_layers_steps(smooth, 27), lambda _: "27 layers")
        add("many", "27 layers", many)
    yield "how far to trust them"
    if chosen["view"] == "layers" and found.few and found.few.has_ranges:
        _ = found.few.ranges
    return found


def _occam(
    label: str, datasets: list[Data], settings: dict[str, Any]
) -> Generator[str, None, InversionResult]:
    return retold(emcore.occam_steps(datasets, **settings), lambda _: label)


def _other_targets(smooth: InversionResult) -> dict[float, float]:
    """Those that may be within reach, each by its factor on the smooth model's."""
    target, least = smooth.history[-1].target, smooth.bound.rms if smooth.bound else 0
    factors = [factor for factor in (*_FAMILY, *_TRADE_OFF) if smooth.converged or factor > 1]
    return {factor: factor * target for factor in factors if factor * target >= least}


def _few_layers(
    smooth: InversionResult, chosen: dict[str, Any], stack: LayeredEarth
) -> Generator[Any, None, LayeredFit]:
    if chosen["start"] == "occam":
        return emcore.few_layers_steps(smooth, chosen["count"] if chosen["own_count"] else None)
    return emcore.marquardt_steps(
        smooth.unshifted_data,
        stack,
        fixed=[layer_parameter(name) for name in chosen["fixed"]],
        form=smooth.settings.form,
        sea_depth=smooth.settings.sea_depth,
        sea_resistivity=smooth.settings.sea_resistivity,
    )
