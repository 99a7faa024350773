"""The choices that define the inversion of a line."""

from dataclasses import dataclass

from emcore.checks import InputError, check_choice, check_range
from emcore.inversion.settings import InversionSettings

MODELS = ("smooth", "blocky", "layers")
TIES = ("depth", "elevation")
DEFAULT_LATERAL = 1.0
MOST_LATERAL = 1e4
MOST_LAYERS = 100
MOST_FEW_LAYERS = 8
USUAL_FEW_LAYERS = 3


@dataclass(frozen=True, kw_only=True)
class LineSettings:
    """The keywords of `invert_line`.

    lateral: the weight of a change from site to site, against the same change from layer to
        layer. 0 inverts each site alone.
    spacing: the distance (m) at which a tie has that weight; by default the median between
        neighbours. Sites twice as far apart are tied half as strongly.
    tie: "depth" for layers that follow the surface, or "elevation" for level ones.
    model: "smooth", "blocky", or "layers" for a few whose thicknesses are solved for too.
    layers: their number. By default 3 for "layers", and otherwise it comes from the data,
        and is doubled if the target is missed and the best possible fit shows room.
    untie_odd: leave untied a site that fits far worse than the rest, or that stands out from its
        neighbours.
    top, bottom, target, form, start, robust, shifts, max_iterations: as for `occam`.
    """

    lateral: float = DEFAULT_LATERAL
    spacing: float | None = None
    tie: str = "depth"
    model: str = "smooth"
    layers: int | None = None
    untie_odd: bool = True
    top: float | None = None
    bottom: float | None = None
    target: float = 1.0
    form: str = "log"
    start: float | None = None
    robust: bool = False
    shifts: bool = False
    max_iterations: int | None = None

    def __post_init__(self) -> None:
        check_range(self.lateral, "the lateral weight", 0, MOST_LATERAL)
        check_choice(self.tie, "the tie", TIES)
        check_choice(self.model, "the model", MODELS)
        check_range(self.target, "the target rms", 1e-3, 1e3)
        if self.spacing is not None:
            check_range(self.spacing, "the spacing at which ties have their weight (m)", 1e-3, 1e7)
        if self.layers is not None:
            most = MOST_FEW_LAYERS if self.model == "layers" else MOST_LAYERS
            check_range(self.layers, "the number of layers", 2, most)
            if self.layers % 1:
                raise InputError(f"the number of layers must be whole, not {self.layers}")
        self.for_occam()

    def for_occam(self) -> InversionSettings:
        """The same choices for Occam's course. A number of layers keeps it from adding more."""
        return InversionSettings(
            layers=self.layers or MOST_LAYERS,
            target=self.target,
            form=self.form,
            start=self.start,
            norm="l1" if self.model == "blocky" else "l2",
            robust=self.robust,
            shifts=self.shifts,
            max_iterations=self.max_iterations,
        )
