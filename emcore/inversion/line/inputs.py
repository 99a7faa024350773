"""The input of a line, checked and put in order of distance."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import InputError, vector
from emcore.data.forms import data_form
from emcore.data.misfit import prepare_misfits
from emcore.data.observed import Data
from emcore.field.boreholes import KnownLayer, check_order
from emcore.field.location import Location
from emcore.inversion.line.result import surface_of
from emcore.inversion.line.settings import LineSettings
from emcore.inversion.line.station import Station
from emcore.wording import listed

MOST_SITES = 2000
MOST_KNOWN_LAYERS = 50  # at one site


def stations_of(
    soundings: Sequence[Data],
    distances: ArrayLike,
    elevations: Sequence[float | None] | None,
    locations: Sequence[Location] | None,
    known: Mapping[str, Sequence[KnownLayer]] | None,
    settings: LineSettings,
) -> tuple[list[Station], list[str]]:
    """The sites that have data to fit, and notes on what was assumed or left out."""
    _check_soundings(soundings)
    count = len(soundings)
    along = vector(distances, "the distances")
    given = vector([None] * count if elevations is None else elevations, "the elevations")  # type: ignore[arg-type]
    places = [Location()] * count if locations is None else locations
    for name, values in ("distances", along), ("elevations", given), ("locations", places):
        if len(values) != count:
            raise InputError(f"{count} soundings need {count} {name}, not {len(values)}")
    if not np.isfinite(along).all() or np.isinf(given).any():
        raise InputError("distances and elevations must be finite")
    layers = _known_layers(soundings, known or {})
    form = data_form(settings.form)

    order = np.argsort(along, kind="stable")
    heights = [None if np.isnan(given[i]) else float(given[i]) for i in order]
    levels = surface_of(along[order], heights) if settings.tie == "elevation" else np.zeros(count)
    stations, notes = [], []
    for i, height, level in zip(order, heights, levels, strict=True):
        try:
            (misfit,) = prepare_misfits(soundings[i], form, None)
        except InputError as error:
            notes.append(f"Left out {error}.")
            continue
        station = Station(
            misfit=misfit,
            distance=float(along[i]),
            elevation=height,
            level=float(level),
            location=places[i],
            known=layers.get(soundings[i].name, ()),
        )
        stations.append(station)
    if not stations:
        raise InputError(f"no sounding can be inverted. {notes[0]}".removesuffix("."))
    return stations, notes + _notes_on_elevations(stations, settings)


def _check_soundings(soundings: Sequence[Data]) -> None:
    if isinstance(soundings, Data) or not all(isinstance(each, Data) for each in soundings):
        raise InputError("a line is a list of Data, such as emcore.read returns")
    if not 0 < len(soundings) <= MOST_SITES:
        raise InputError(f"a line takes 1 to {MOST_SITES} soundings, not {len(soundings)}")
    for data in soundings:
        if data.survey.dimensions != 1 or data.sea_depth:
            raise InputError(f"{data.name} is not a sounding at the surface: invert it on its own")


def _known_layers(
    soundings: Sequence[Data], known: Mapping[str, Sequence[KnownLayer]]
) -> dict[str, tuple[KnownLayer, ...]]:
    if strangers := sorted(set(known) - {data.name for data in soundings}):
        raise InputError(f"layers are known at {listed(strangers)}, but no sounding has that name")
    found = {name: tuple(sorted(own, key=lambda layer: layer.top)) for name, own in known.items()}
    for name, own in found.items():
        check_order(name, own)
        if len(own) > MOST_KNOWN_LAYERS:
            raise InputError(f"{name} has {len(own)} known layers, of {MOST_KNOWN_LAYERS} at most")
    return found


def _notes_on_elevations(stations: Sequence[Station], settings: LineSettings) -> list[str]:
    missing = [each.misfit.data.name for each in stations if each.elevation is None]
    if len(missing) == len(stations):
        is_asked = settings.tie == "elevation" and settings.lateral
        return ["No site has an elevation, so the ties are by depth."] if is_asked else []
    if missing:
        return [f"No elevation is given for {listed(missing)}: it is taken from the neighbours."]
    return []
