"""What the sites of every method share: a name, a place, and what the user has set aside."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from emcore.checks import Array
from emcore.data.observed import Data
from emcore.field.conventions import not_applied
from emcore.field.location import Location
from emcore.field.remedies import Remedy
from emcore.field.traces import Traces, traces_of
from emcore.wording import counted

_SAME_PLACE = 1e-5  # relative: programs round a period or a spacing each in their own way


class Datum(NamedTuple):
    """Names a datum by where it was measured, so that the name outlasts any reordering.

    `at` is (period,) for MT, (AB/2, MN/2) for DC, and for CSEM the frequency and the receiver's
    x and y from the source. `repeat` counts the earlier readings at the same place.
    `component` is "xy", "yx" or "tipper" on an MT file's own axes, or "" for all that is there.
    """

    at: tuple[float, ...]
    repeat: int = 0
    component: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Site(ABC):
    """A place where data were taken, with its values as the file has them.

    `elevation` is in m above sea level. `easting` and `northing` (m) are on the user's own map,
    and `distance` (m) is along the user's own line.
    `masked` and `floor`, the least relative error, are the user's edits. The values stay as they
    are: `to_data` and `cleaned` apply the edits. `kept` are data that the user wants, although
    the site would set them aside.
    `extras` is what one format's reader keeps for its writer, under the format's name.
    """

    method: ClassVar[str]
    joins_others: ClassVar[bool] = True  # whether it is inverted with other methods unasked
    import_settings: ClassVar[tuple[str, ...]] = ()  # the keywords of `assuming`

    station: str
    notes: tuple[str, ...] = ()
    latitude: float | None = None
    longitude: float | None = None
    elevation: float | None = None
    easting: float | None = None
    northing: float | None = None
    distance: float | None = None
    masked: tuple[Datum, ...] = ()
    kept: tuple[Datum, ...] = ()
    floor: float = 0.0
    extras: dict[str, Any] = field(default_factory=dict)

    @abstractmethod
    def to_data(self, *, floor: float | None = None) -> Data:
        """The sounding, ready to invert. See `emcore.read` for `floor`."""

    @abstractmethod
    def summary(self) -> dict[str, Any]:
        """Plain values for JSON, with None where one is missing."""

    @abstractmethod
    def cleaned(self) -> Self:
        """With the edits in the values: masked data are gaps, and errors reach the floor."""

    @abstractmethod
    def _places(self) -> Array:
        """A row of `Datum.at` for each value of `to_data`, flattened."""

    @property
    def location(self) -> Location:
        on_map = self.latitude, self.longitude, self.easting, self.northing
        return Location(*on_map, self.elevation, self.distance)

    def placed(self, location: Location) -> Self:
        """With what `location` knows in place of the file's position."""
        new = location.over(self.location)
        return replace(
            self,
            latitude=new.latitude,
            longitude=new.longitude,
            easting=new.x,
            northing=new.y,
            elevation=new.elevation,
            distance=new.distance,
        )

    @property
    def size(self) -> int:
        """How many values `to_data` has, gaps included."""
        return len(self._places())

    @property
    def has_components(self) -> bool:
        """Whether a choice of component and rotation means anything here."""
        return False

    def assuming(self, **assume: Any) -> Self:
        """The site under other import settings. This method has none."""
        return replace(self, notes=self.notes + not_applied(self.method, assume))

    def assumptions(self) -> tuple[str, ...]:
        """`notes`, and the import settings in words."""
        return self.notes

    def _precaution(self) -> Remedy | None:
        """Import settings that leave out the data that it warns of."""
        return None

    def set_aside(self) -> Array:
        """True for the flattened values that `to_data` masks unasked."""
        return np.zeros(self.size, bool)

    def sounding(
        self,
        *,
        component: str | None = None,
        rotation: float | None = None,
        floor: float | None = None,
    ) -> Data:
        """`to_data`, with a note in place of an error for choices that this method lacks."""
        if component is None and rotation is None:
            return self.to_data(floor=floor)
        notes = (*self.notes, "Only MT data have a component or a rotation.")
        return replace(self, notes=notes).to_data(floor=floor)

    def traces(self) -> Traces:
        """What it can show in a pseudosection."""
        return traces_of(self.to_data())

    def datum(self, index: int) -> Datum:
        """The name of this one of the flattened values of `to_data`."""
        places = self._places()
        earlier = _matches(places[:index], places[index])
        return Datum(tuple(places[index].tolist()), earlier.size)

    def indices(self, data: tuple[Datum, ...]) -> list[int | None]:
        """Where each datum lies among the flattened values, or None if the site lacks it."""
        places = self._places()
        found: list[int | None] = []
        for datum in data:
            matches = _matches(places, np.array(datum.at))
            found.append(int(matches[datum.repeat]) if datum.repeat < matches.size else None)
        return found

    def _mask(self, component: str = "") -> Array:
        """True for the flattened values that are masked as a whole, or in this component."""
        concerned = tuple(datum for datum in self.masked if datum.component in ("", component))
        mask = np.zeros(self.size, bool)
        mask[[index for index in self.indices(concerned) if index is not None]] = True
        return mask

    def _with_edits(self, data: Data, mask: Array, floor: float | None) -> Data:
        """Of the site's own floor and the one that is asked for, the larger holds."""
        if mask.any():
            data = data.with_mask(mask.reshape(data.values.shape))
        return data.with_floor(max(self.floor, floor or 0) if self.floor else floor)

    def _notes_when_cleaned(self, left_out: int) -> tuple[str, ...]:
        notes = list(self.notes)
        if left_out:
            notes.append(f"Left out: {counted(left_out, 'masked datum', 'masked data')}.")
        if self.floor:
            notes.append(f"Errors are raised to this site's floor of {100 * self.floor:g} %.")
        return tuple(notes)

    def _identity(self) -> dict[str, Any]:
        """The keys of `summary` that every method has."""
        identity = {
            "station": self.station,
            "method": self.method,
            "lat": self.latitude,
            "lon": self.longitude,
            "elevation_m": self.elevation,
        }
        if self.easting is not None:
            identity |= {"x_m": self.easting, "y_m": self.northing}
        if self.distance is not None:
            identity["distance_m"] = self.distance
        return identity


def _matches(places: Array, at: Array) -> Array:
    if at.size != places.shape[1]:
        return np.empty(0, int)
    return np.flatnonzero((np.abs(places - at) <= _SAME_PLACE * np.abs(at)).all(axis=1))
