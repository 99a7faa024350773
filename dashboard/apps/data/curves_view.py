"""Pseudosections of the line's data, in which they are masked."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import panel as pn

from dashboard.apps.data.mask_form import MaskForm
from dashboard.apps.data.shown import Drawing, Shown
from dashboard.apps.page.messages import Caption
from dashboard.models.overview import Overview
from dashboard.plots.colour_scale import scale_for
from dashboard.plots.pseudosection import Cells, Pseudosection
from dashboard.ui.boxes import group, plot_column, plot_pane
from dashboard.ui.controls import WIDE, Binding, Problem, control
from emcore import InputError
from emcore.checks import Array
from emcore.field import masking
from emcore.field.notes import sites_by_note
from emcore.field.traces import Trace
from emcore.io.csv_writer import csv_table
from emcore.wording import counted, listed

_MASKS = {"": "", "xy": " of Zxy alone", "yx": " of Zyx alone", "tipper": " of the tipper alone"}


class _Gathered(NamedTuple):
    """One trace of every site that has it, by rising distance, and end to end in `trace`."""

    names: list[str]
    site: Array  # for each datum, the number of its site
    trace: Trace


class CurvesView:
    file = "pseudosection", "csv"

    def __init__(self, overview: Overview) -> None:
        self._overview, self._problem = overview, Problem()
        self._drawn: _Gathered | None = None
        self._title: str | None = None
        self._plots = [
            Pseudosection(f"data-{place}", self._toggle, self._dragged)
            for place in ("upper", "lower")
        ]
        self._panes = [plot_pane(plot) for plot in self._plots]
        self.box = plot_column(*self._panes, height=540)
        menu = pn.widgets.Select(label=overview.param.trace.label, **WIDE)
        self._menu = Binding(
            menu, lambda: self._title, lambda title: overview.change(trace=title), Problem()
        )
        self._form = MaskForm(self._mask_range)
        self.controls = [
            group(menu, name="control-trace"),
            control(overview, "drag"),
            self._problem.pane,
            self._form.box,
        ]

    def work(self, shown: Shown, settings: dict[str, Any]) -> Drawing:
        title, titles, traces, refusals = _traces(shown, settings["trace"])
        gathered = _gather(traces)
        columns, trace = shown.columns(gathered.names), gathered.trace

        def draw() -> Caption:
            self._drawn, self._title = gathered, title
            self._menu.refresh(options=titles)
            self._form.offer(list(columns.names), trace.axis_label)
            self._panes[1].visible = len(trace.quantities) > 1
            for plot, (label, kind, values) in zip(self._plots, trace.quantities, strict=False):
                scale = scale_for(label, kind, values[~trace.is_masked])
                cells = Cells(gathered.site, trace.axis, values, trace.is_masked)
                plot.update(columns, cells, trace.axis_label, scale)
            return _caption(shown, title, gathered, refusals)

        return Drawing(draw, partial(_csv, shown, gathered))

    def _toggle(self, number: int) -> None:
        if (drawn := self._drawn) is None:
            return
        if not drawn.trace.is_masked[number]:
            self._problem.attempt(self._set, [number], is_masked=True)
            return
        change = partial(
            masking.taken_back,
            name=drawn.names[drawn.site[number]],
            index=int(drawn.trace.indices[number]),
            component=drawn.trace.component,
        )
        self._problem.attempt(self._overview.edit, change)

    def _dragged(self, numbers: Sequence[int]) -> None:
        self._problem.attempt(self._set, numbers, is_masked=self._overview.drag == "mask")

    def _mask_range(self, sites: range, low: float, high: float, is_masked: bool) -> None:
        assert self._drawn
        axis = self._drawn.trace.axis
        # A number that was read off a tooltip has four figures.
        is_within = (
            np.isin(self._drawn.site, sites) & (axis >= 0.9995 * low) & (axis <= 1.0005 * high)
        )
        if not is_within.any():
            raise InputError("these sites have no data in that range")
        self._set(np.flatnonzero(is_within).tolist(), is_masked)

    def _set(self, numbers: Sequence[int], is_masked: bool) -> None:
        assert self._drawn
        names, site, trace = self._drawn
        picked = defaultdict(list)
        for number in numbers:
            picked[names[site[number]]].append(int(trace.indices[number]))
        change = masking.masked if is_masked else masking.unmasked
        self._overview.edit(partial(change, picked=picked, component=trace.component))


def _traces(shown: Shown, wanted: str) -> tuple[str, list[str], dict[str, Trace], list[str]]:
    """The title to show, all that there are, each site's trace, and why others have none."""
    offered, traces, refusals = {}, {}, []
    for name, site in shown.in_order.items():
        try:
            offered[name] = site.traces()
        except InputError as error:
            refusals.append((shown.labels[name], [str(error)]))
    counts = Counter(title for own in offered.values() for title in own)
    title = wanted if wanted in counts else max(counts, key=counts.__getitem__, default="")
    for name, own in offered.items():
        try:
            if title in own and (trace := own[title]()).axis.size:
                traces[name] = trace
        except InputError as error:
            refusals.append((shown.labels[name], [str(error)]))
    said = [
        f"Not drawn: {listed(names, 5)}: {why}" for why, names in sites_by_note(refusals).items()
    ]
    if not traces:
        raise InputError(said[0] if said else "the sites of the line have no data to draw")
    return title, list(counts), traces, said[:3]


def _gather(traces: dict[str, Trace]) -> _Gathered:
    """A quantity that some sites lack is NaN there."""
    each = list(traces.values())
    quantities = []
    for quantity in max((trace.quantities for trace in each), key=len):
        parts = [
            next((q.values for q in t.quantities if q.label == quantity.label), t.axis * np.nan)
            for t in each
        ]
        quantities.append(quantity._replace(values=np.concatenate(parts)))
    joined = each[0]._replace(
        axis=np.concatenate([trace.axis for trace in each]),
        quantities=tuple(quantities),
        is_masked=np.concatenate([trace.is_masked for trace in each]),
        indices=np.concatenate([trace.indices for trace in each]),
    )
    site = np.repeat(np.arange(len(each)), [trace.axis.size for trace in each])
    return _Gathered(list(traces), site, joined)


def _caption(shown: Shown, title: str, gathered: _Gathered, refusals: list[str]) -> Caption:
    trace = gathered.trace
    masked = int(trace.is_masked.sum())
    finding = (
        f"{title}: {counted(trace.axis.size, 'datum', 'data')} at "
        f"{counted(len(gathered.names), 'site')}, of which {masked or 'none'} "
        f"{'are' if masked > 1 else 'is'} masked"
    )
    notes = ["A pseudosection shows data, and not the earth: its downward axis is no depth."]
    if trace.component in ("xy", "yx") and any(s.has_components for s in shown.in_order.values()):
        notes.append(
            "The modes are on each file's own axes. Turned to a strike, each draws on both."
        )
    if others := [shown.labels[name] for name in shown.in_order if name not in gathered.names]:
        notes.append(f"These sites of the line have no such data: {listed(others)}.")
    return Caption(
        finding,
        remarks=["× Masked", f"Click a cell, or drag a box, for masks{_MASKS[trace.component]}"],
        notes=notes,
        warnings=[*shown.line.doubts, *refusals],
    )


def _csv(shown: Shown, gathered: _Gathered) -> str:
    trace = gathered.trace
    headings = ["site", "distance_m", trace.axis_label, *(q.label for q in trace.quantities)]
    distance = [shown.distance(name) for name in gathered.names]
    rows = (
        [shown.labels[gathered.names[site]], distance[site], *values, bool(is_masked)]
        for site, is_masked, *values in zip(
            gathered.site,
            trace.is_masked,
            trace.axis,
            *(quantity.values for quantity in trace.quantities),
            strict=True,
        )
    )
    return csv_table([*headings, "masked"], rows)
