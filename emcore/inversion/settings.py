"""The choices that define an Occam inversion."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from emcore.checks import InputError, check_choice, check_range
from emcore.data.forms import DataForm
from emcore.earth.layered import LayeredEarth
from emcore.earth.section import BlockSection, Section
from emcore.inversion.problem import LOG_RESISTIVITY_RANGE


@dataclass(frozen=True, kw_only=True, eq=False)
class InversionSettings:
    """The keywords of `occam`, `nlcg` and their `_steps`.

    start: a half-space (Ω·m) or an earth; by default the mean apparent resistivity.
    target: the rms to reach. "auto" starts at 1, and goes lower while the residuals follow a trend.
    form: a data form, or its name.
    order: 1 or 2, to penalise first or second differences.
    norm: "l2" for the least sum of their squares, a smooth model; "l1" for the least sum of their
        sizes, a blocky one. Only Occam takes "l1".
    robust: find the data that stand far from a fit to the rest, and weigh them down.
    layers, top, bottom: `layers - 1` interfaces, log-spaced from `top` to `bottom` (m).
        Whichever are left out come from the data. Without `layers` or `thickness`, the layers
        are cut in two if the target is missed and the best possible fit shows room.
    thickness: the layers themselves (m), in place of those three.
    breaks: depths (m) at which a jump costs no roughness. Each adds an interface.
    preferred, preferred_weight: a half-space (Ω·m) or earth to lean towards. The weight times
        the squared distance from it, summed over the layers, is added to the roughness.
    sea_depth, sea_resistivity: a sea (m, Ω·m) that is held fixed, as the result's first layer.
        The depths and earths of the other settings are then counted from the seafloor.
    correct_target: scale the target by the rms that the true earth is expected to have in this
        form at these errors (Wheelock et al. 2015, equations 37 to 40).
    section: for a profile, the blocks to solve for, with their surface. By default they come
        from the data, below the survey's surface; `layers`, `top` and `bottom` give the rows.
    finer_rows: cut each thick row under a profile into this many. By default 2, or with `layers` 1.
    horizontal_weight: of a section's roughness across, against its roughness down. By default 3,
        or with `layers` or `section` 1.
    shifts: solve for a factor on the apparent resistivity of each MN segment of a VES sheet,
        of each MT sounding that is inverted with DC or TEM, or of each site and mode of a profile.
    max_iterations: by default 100 for Occam and 1000 for conjugate gradients; in 2-D, 30 and 300,
        or twice that with "auto", "l1" or `robust`.
    cull: leave out data whose relative error is above this fraction.
    """

    start: float | LayeredEarth | Section | None = None
    target: float | Literal["auto"] = 1.0
    form: str | DataForm = "log"
    order: int = 1
    layers: int | None = None
    top: float | None = None
    bottom: float | None = None
    thickness: ArrayLike | None = None
    breaks: Sequence[float] = ()
    preferred: float | LayeredEarth | Section | None = None
    preferred_weight: float = 0.01
    sea_depth: float = 0.0
    sea_resistivity: float = 0.3
    correct_target: bool = False
    cull: float | None = None
    section: BlockSection | None = None
    shifts: bool = False
    max_iterations: int | None = None
    norm: str = "l2"
    robust: bool = False
    finer_rows: int | None = None
    horizontal_weight: float | None = None

    def __post_init__(self) -> None:
        if self.target != "auto":
            check_range(self.target, 'the target rms, unless it is "auto",', 1e-6, 1e6)
        check_choice(self.norm, "the norm", ("l2", "l1"))
        check_range(self.preferred_weight, "the preferred model's weight", 0, 1e6)
        if self.max_iterations is not None:
            check_range(self.max_iterations, "the iteration limit", 1, 1000)
        if self.finer_rows not in (None, 1, 2, 3, 4):
            raise InputError(f"a row can be cut into 1, 2, 3 or 4, not {self.finer_rows}")
        if self.horizontal_weight is not None:
            check_range(self.horizontal_weight, "the weight of horizontal smoothing", 0.01, 100)
        check_range(self.sea_depth, "the depth of the sea", 0, 1e5)
        check_range(self.sea_resistivity, "the sea's resistivity", 1e-4, 1e9)
        if self.order not in (1, 2):
            raise InputError(f"the order of differences must be 1 or 2, not {self.order}")
        if self.thickness is not None and (self.layers, self.top, self.bottom) != (None,) * 3:
            raise InputError("give thickness, or layers, top and bottom, but not both")
        low, high = (10**limit for limit in LOG_RESISTIVITY_RANGE)
        for name, model in ("starting", self.start), ("preferred", self.preferred):
            if model is not None:
                for value in (
                    model.resistivity if isinstance(model, LayeredEarth | Section) else [model]
                ):
                    check_range(value, f"the {name} resistivity (Ω·m)", low, high)
