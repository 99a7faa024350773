"""The few layers as files."""

from functools import partial

import emcore
from dashboard.apps.parts.exports import Exports, Writing, slow_download
from dashboard.models import Scenario
from dashboard.models.comparison import Findings
from dashboard.reports.layered import fit_outputs
from dashboard.reports.outputs import Outputs


class LayerDownloads:
    def __init__(self, scenario: Scenario) -> None:
        self._found: Findings | None = None
        self._table = slow_download("layers", self._table_writing, "csv")
        self._exports = Exports(self._outputs, scenario.data.chosen_sites, figures=scenario.figures)
        self.parts = [self._table, self._exports]

    def update(self, found: Findings | None) -> None:
        self._found = found
        has_layers = bool(found and found.few)
        self._table.disabled = not has_layers
        self._exports.enable(has_layers)

    def _table_writing(self) -> Writing:
        assert self._found and self._found.few
        return partial(emcore.layers_csv, self._found.few)

    def _outputs(self) -> Outputs:
        assert self._found and self._found.few
        return fit_outputs(self._found.smooth, self._found.few)
