"""The strike by band of periods, and each site's dimensionality."""

import json
from dataclasses import replace
from typing import Any

from dashboard.apps.data.shown import Drawing, Shown
from dashboard.apps.page.messages import Caption
from dashboard.plots.phase_tensors import DimensionSection
from dashboard.plots.rose import OTHER_PEN, STRIKE_PEN, Rose, Roses
from dashboard.ui.boxes import plot_column, plot_pane
from emcore.tensor import estimate_strike
from emcore.tensor.dimensionality import MOST_SKEW, MOST_SPLIT

_RULE = (
    f"A decade is 3-D if its mean skew is clearly over {MOST_SKEW:g}°, and else 2-D if its two "
    f"phases clearly differ by over {MOST_SPLIT:g}°. Clearly means by two standard errors."
)


class StrikeView:
    file = "strike", "json"

    def __init__(self) -> None:
        self._roses = Roses("data-roses")
        self._dimensions = DimensionSection("data-dimensions")
        self.box = plot_column(
            plot_pane(self._roses), plot_pane(self._dimensions, weight=1.3), height=480
        )

    def work(self, shown: Shown, settings: dict[str, Any]) -> Drawing:
        named = {shown.labels[name]: name for name in shown.in_order}
        found = estimate_strike(
            [replace(shown.in_order[name], station=label) for label, name in named.items()],
            periods=(settings["shortest"], settings["longest"]),
            floor=settings["floor_percent"] / 100,
        )
        roses = [Rose("All", found.axes, found.degrees)]
        for decade, axes in found.bands().items():
            label = f"{10.0**decade:g}–{10.0 ** (decade + 1):g} s"
            roses.append(Rose(label, axes, found.nearest(axes)))
        columns = shown.columns([named[site.station] for site in found.ellipses])
        caption = Caption(
            " ".join(found.sentences()),
            pens=[STRIKE_PEN, OTHER_PEN],
            remarks=["± is the spread", "+ Errors could hide more dimensions"],
            notes=[_RULE, *found.notes],
            warnings=found.warnings(),
        )

        def draw() -> Caption:
            self._roses.update(roses)
            self._dimensions.update(columns, found.decades)
            return caption

        return Drawing(draw, lambda: json.dumps(found.summary(), indent=1))
