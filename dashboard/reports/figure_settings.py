"""How a still figure is to look."""

from dataclasses import dataclass, replace

from emcore.checks import InputError, check_choice, check_range

PICTURES = ("png", "svg", "pdf")


@dataclass(frozen=True, kw_only=True)
class FigureSettings:
    """What is None comes from the result.

    width, height: in cm. The lettering is 8 points at any size, so print it at this one.
    dpi: of a PNG, and of a section's colours in an SVG or PDF.
    panels: "both", "model" or "fit".
    depth_range: the least and greatest depth (m) below the ground.
    depth_scale: "linear" or "log"; "auto" is log for a sounding and linear for a section.
    colour_limits: the ends (Ω·m) of a section's colours, and of a sounding's resistivity axis.
    site_names: whether to write them over a curve, a section or a map.
    """

    width: float = 18.0
    height: float | None = None
    dpi: int = 300
    panels: str = "both"
    depth_range: tuple[float, float] | None = None
    depth_scale: str = "auto"
    colour_limits: tuple[float, float] | None = None
    site_names: bool = True

    def __post_init__(self) -> None:
        check_range(self.width, "the figure's width (cm)", 7, 50)
        if self.height is not None:
            check_range(self.height, "the figure's height (cm)", 5, 50)
        check_range(self.dpi, "the dots per inch", 50, 600)
        check_choice(self.panels, "the panels", ("both", "model", "fit"))
        check_choice(self.depth_scale, "the depth scale", ("auto", "linear", "log"))
        _check_ends(self.depth_range, "the depth range (m)", 0, 1e7)
        _check_ends(self.colour_limits, "the colour limits (Ω·m)", 1e-4, 1e9)


def for_a4(look: FigureSettings) -> FigureSettings:
    """In the project's report, a figure fills the width between the page's margins."""
    return replace(look, width=17.4, height=None, dpi=200, panels="both")


def _check_ends(ends: tuple[float, float] | None, name: str, least: float, most: float) -> None:
    if ends is None:
        return
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(f"{name} must be two numbers, not {ends!r:.40}")
    for end in ends:
        check_range(end, f"each end of {name}", least, most)
    if ends[0] >= ends[1]:
        raise InputError(f"{name} must go from less to more, not from {ends[0]:g} to {ends[1]:g}")
