"""What is known of the ground without a sounding: a borehole's log, or the depth of a lake."""

from dataclasses import dataclass, field
from itertools import pairwise

from emcore.checks import InputError, check_range
from emcore.field.location import Location

DEEPEST = 1e6  # m


@dataclass(frozen=True)
class KnownLayer:
    """From `top` to `bottom`, in m below the surface. `label` is in the user's own words."""

    top: float
    bottom: float
    resistivity: float | None = None
    label: str = ""

    def __post_init__(self) -> None:
        check_range(self.top, "the depth of a layer's top (m)", 0, DEEPEST)
        check_range(self.bottom, "the depth of a layer's bottom (m)", 0, DEEPEST)
        if self.bottom <= self.top:
            raise InputError(
                f"a layer's bottom ({self.bottom:g} m) must be deeper than its top ({self.top:g} m)"
            )
        if self.resistivity is not None:
            check_range(self.resistivity, "a known resistivity (Ω·m)", 1e-4, 1e9)


@dataclass(frozen=True)
class Borehole:
    """A log, from the top down. `distance` is along the line, and `elevation` of its top (m).

    Without a distance it stands at the site of the same name, and without an elevation on the
    section's surface.
    """

    name: str
    layers: tuple[KnownLayer, ...]
    distance: float | None = None
    elevation: float | None = None
    location: Location = field(default_factory=Location)

    def __post_init__(self) -> None:
        check_order(self.name, self.layers)


def check_order(name: str, layers: tuple[KnownLayer, ...]) -> None:
    for upper, lower in pairwise(layers):
        if lower.top < upper.bottom:
            raise InputError(
                f"{name:.60}: the layer from {lower.top:g} to {lower.bottom:g} m overlaps or lies "
                f"above the one from {upper.top:g} to {upper.bottom:g} m"
            )
