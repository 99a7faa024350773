"""What every survey can do."""

from abc import ABC, abstractmethod
from typing import Generic, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError
from emcore.earth.layered import Earths, LayeredEarth
from emcore.earth.regions import EarthT
from emcore.forward.expansion import Expansion

MU0 = 4e-7 * np.pi
LN10 = float(np.log(10))


class Currents(NamedTuple):
    """Rings of current in the ground about a loop's axis: in A for each ampere in the loop."""

    radius: float  # m, of the loop
    distance_edges: Array  # m
    depth_edges: Array
    current: Array  # through each cell, by depth and distance
    receiver: float = 0.0  # m from the axis

    def middle(self) -> tuple[float, float]:
        """The distance within which half the current flows, and the depth above which half does."""
        halves = []
        for edges, axis in (self.distance_edges, 0), (self.depth_edges, 1):
            running = np.r_[0, np.cumsum(np.abs(self.current).sum(axis=axis))]
            halves.append(float(np.interp(running[-1] / 2, running, edges)))
        return halves[0], halves[1]


class Survey(ABC, Generic[EarthT]):
    """Predicts its method's natural quantity. It knows nothing of errors or data forms."""

    method: str
    is_complex: bool
    shape: tuple[int, ...]
    axis: Array  # for each datum, what it is drawn against: its period, spacing or offset
    axis_name = "Spacing"
    axis_unit = "m"
    axis_is_log = True
    unit: str  # of `magnitude`
    magnitude_name = "Amplitude"
    magnitude_title = "amplitude"  # the same, in words for a plot's title
    phase_range = (-180, 180)  # degrees: where a layered earth's phases lie
    marker = "diamond"  # tells its residuals from another method's
    series: tuple[str, ...] = ()  # if the data make several curves, a name for each row
    depth = 0.0  # of the deepest instrument (m)
    layers_a_decade = 9  # of depth, that a smooth model needs to fit good data
    layer_limits = (30, 80)  # the fewest and most layers that it is given at first
    dimensions = 1  # of the earth that it sees: 1 for layers, 2 for a section
    stations: tuple[str, ...] = ()  # of a profile: a name for each site, along the last axis
    has_static_shift = False  # its level can be off by a factor, which other data can reveal
    fixes_level = False  # it can reveal another survey's static shift
    is_costly = False  # a response takes long enough to be worth a thread of its own
    # A thin layer shows only by its thickness times these powers of its resistivity.
    thin_layer_powers: tuple[int, ...] = (-1,)
    is_tipper: Array | bool = False
    magnitude_power: Array | int = 1  # `magnitude` goes as this power of the amplitude
    resistivity_power: float | None = None  # so does ρa, if it is drawn apart from `magnitude`
    resistivity_name = "ρa"
    is_signed = False  # real, and a value below zero is a datum like any other
    column_name = "value"  # of signed values, in a table
    doubtful_setup = ""  # what its files often give wrongly, in words that follow "check"
    changes_sign = False  # a layered earth's own response can be negative

    def predict(self, earth: EarthT) -> Array:
        """The response of `earth`, with the survey's shape."""
        return self._predict(earth, earth.resistivity[None].copy())[0]

    def predict_many(self, earth: EarthT, resistivities: ArrayLike) -> Array:
        """The responses of `earth.with_resistivity(row)` for each row, in one call."""
        return self._predict(earth, self._rows(earth, resistivities))

    def _predict_earths(self, earths: Earths) -> Array:
        """The responses of earths that each have their own layers, for a sampler.

        This serves any method. A quicker one loops over the earths inside its kernel.
        """
        rows = range(len(earths.layers))
        return np.array([self.predict(earths.earth(row)) for row in rows])  # type: ignore[arg-type]

    def trusted(self, earth: EarthT, resistivities: ArrayLike | None = None) -> Array:
        """False where `predict`, or `predict_many`, is lost in numerical noise."""
        rows = self._rows(earth, [earth.resistivity] if resistivities is None else resistivities)
        trusted = self._trusted(earth, rows)
        return trusted[0] if resistivities is None else trusted

    def signal(self, earth: EarthT) -> Array:
        """`predict`, with NaN for the values that are not `trusted`."""
        return np.where(self.trusted(earth), self.predict(earth), np.nan)

    def _trusted(self, earth: EarthT, resistivities: Array) -> Array:
        return np.ones((len(resistivities), *self.shape), dtype=bool)

    @staticmethod
    def _rows(earth: EarthT, resistivities: ArrayLike) -> Array:
        rows = np.array(resistivities, dtype=float, order="C")
        if rows.ndim != 2 or rows.shape[1] != len(earth):
            raise InputError(f"resistivities must have shape (n, {len(earth)}), not {rows.shape}")
        if rows.size and not 0 < rows.min() <= rows.max() < np.inf:
            raise InputError("resistivities must be positive and finite")
        return rows

    def magnitude(self, values: ArrayLike) -> Array:
        """The size of each value, as the method's users draw it."""
        return np.abs(values)

    def apparent_resistivity(self, values: ArrayLike) -> Array:
        """The resistivity (Ω·m) of the half-space that gives each value; NaN if there is none."""
        return np.full(np.shape(values), np.nan)

    @property
    def parts(self) -> tuple[str, ...]:
        """The plots that show a sounding."""
        if self.is_complex:
            return "amplitude", "phase"
        return ("amplitude", "resistivity") if self.resistivity_power else ("amplitude",)

    def is_negative(self, values: ArrayLike) -> Array:
        """Where `magnitude` hides a minus sign."""
        return (np.real(values) < 0) & self.is_signed

    def stretches(self) -> Array:
        """For each datum, a number: along one curve, a line joins the data that share it."""
        return np.zeros(self.shape, int)

    def noise_floor(self, level: float) -> Array | float:
        """Each datum's share of the background noise that is quoted as `level`."""
        return level

    def describe_error(self, relative: float) -> str:
        """A relative error, in the method's own terms."""
        return f"{100 * relative:g} % of {'amplitude' if self.is_complex else self.magnitude_name}"

    def expansion(self) -> Expansion | None:
        """Its layered responses as a positive sum, which gives the best possible fit; if known."""
        return None

    def check_usable(self, used: Array) -> None:
        """Refuse data that are in use but cannot be modelled."""

    def segments(self, used: Array) -> dict[str, Array]:
        """Stretches of the curve that may be shifted against each other: which data each has."""
        return {}

    def on_seafloor(self, depth: float) -> "Survey | None":
        """The same survey under `depth` (m) of sea; None if it cannot simply be moved there."""
        return None

    def currents(self, earth: EarthT, time: float) -> Currents | None:
        """What flows in the ground at `time` (s); None if the method has no such picture."""
        return None

    def site_surveys(self) -> "dict[str, Survey]":
        """Of a profile: for each component, the survey that draws it at one site."""
        return {}

    @abstractmethod
    def _predict(self, earth: EarthT, resistivities: Array) -> Array:
        """`predict_many` for checked input."""

    @abstractmethod
    def jacobian(self, earth: EarthT) -> Array:
        """d predict / d log10(resistivity), of shape `shape + (layers,)`.

        Each layer's anisotropy ratio is held fixed.
        """

    def gradient(self, earth: EarthT, source: Array) -> Array:
        """Re Σ source · d predict / d log10(resistivity), for a `source` of the survey's shape."""
        return np.tensordot(source, self.jacobian(earth), source.ndim).real

    def setup_columns(self) -> dict[str, Array]:
        """What else a table needs, beside `coordinates`, to be read back as this survey."""
        return {}

    @abstractmethod
    def coordinates(self) -> dict[str, Array]:
        """What tells the data apart: arrays of the survey's shape, named with their units."""

    @abstractmethod
    def depth_range(self, values: Array) -> tuple[float, float]:
        """The shallowest and deepest interface (m) worth having, for these data (NaN: unused)."""


class Sounding(Survey[LayeredEarth]):
    """A survey whose data make one curve of apparent resistivity."""

    magnitude_name = "ρa"
    unit = "Ω·m"
    magnitude_title = "apparent resistivity"

    def magnitude(self, values: ArrayLike) -> Array:
        return self.apparent_resistivity(values)

    @abstractmethod
    def apparent_resistivity(self, values: ArrayLike) -> Array:
        """The resistivity (Ω·m) of the half-space that gives each value's amplitude."""
