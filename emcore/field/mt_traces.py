"""An MT site's pseudosections: both modes together, each alone, and the tipper."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from emcore.field.components import MODES
from emcore.field.traces import Quantity, Trace, Traces, trace_of

if TYPE_CHECKING:
    from emcore.field.mt import MTSite


def traces(site: "MTSite") -> Traces:
    """The modes are on the file's own axes, as masks are."""
    found: Traces = {}
    if site.has_components:
        found["MT, both modes (determinant)"] = partial(_impedance, site, "determinant")
    for mode, at in MODES.items():
        if np.isfinite(site.impedance[:, *at]).any():
            found[f"MT, Z{mode}"] = partial(_impedance, site, mode)
    if site.tipper is not None and np.nan_to_num(site.tipper).any():
        found["MT, tipper"] = partial(_tipper, site)
    return found


def _impedance(site: "MTSite", component: str) -> Trace:
    return trace_of(site.to_data(component=component), component if component in MODES else "")


def _tipper(site: "MTSite") -> Trace:
    assert site.tipper is not None
    shown = np.flatnonzero(np.nan_to_num(site.tipper).any(axis=1))
    tipper = np.nan_to_num(site.tipper[shown])
    sizes = (
        Quantity("Real tipper, length", "ratio", np.linalg.norm(tipper.real, axis=1)),
        Quantity("Imaginary tipper, length", "ratio", np.linalg.norm(tipper.imag, axis=1)),
    )
    is_masked = site.masked_modes()["tipper"][shown]
    return Trace(site.period[shown], "Period (s)", sizes, is_masked, shown, "tipper")
