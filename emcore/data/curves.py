"""Data as people draw and tabulate them."""

from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.data.observed import Data
from emcore.forward.survey import Survey


class Curves(NamedTuple):
    """NaN stands where a part was not measured, and for every phase of real data."""

    amplitude: Array  # apparent resistivity (Ω·m) for a sounding
    relative_error: Array  # of that
    phase: Array  # degrees
    phase_error: Array


def curves(data: Data) -> Curves:
    """The data as they are drawn: amplitude, or ρa, and phase, each with its error."""
    survey = data.survey
    (error, phase_error) = data.polar_errors()
    amplitude = survey.magnitude(data.values)
    relative = data.relative_error * survey.magnitude_power
    no_amplitude = np.isinf(error)
    no_phase = np.isinf(phase_error) | (not survey.is_complex)
    return Curves(
        np.where(no_amplitude, np.nan, amplitude),
        np.where(no_amplitude, np.nan, relative),
        np.where(no_phase | np.isnan(amplitude), np.nan, np.angle(data.values, deg=True)),
        np.where(no_phase, np.nan, phase_error),
    )


def axis_label(survey: Survey) -> str:
    return f"{survey.axis_name} ({survey.axis_unit})"


def magnitude_label(survey: Survey) -> str:
    return survey.magnitude_name + (f" ({survey.unit})" if survey.unit else "")


def part_label(survey: Survey, part: str) -> str:
    """For the upright axis of one of `survey.parts`."""
    labels = {"phase": "Phase (°)", "resistivity": f"{survey.resistivity_name} (Ω·m)"}
    return labels.get(part, magnitude_label(survey))


def site_data(data: Data, site: int) -> dict[str, Data]:
    """One site of a profile, as a sounding for each component."""
    survey = data.survey
    return {
        name: Data(
            at_site,
            data.values[i, :, site],
            data.error[i, :, site],
            mask=~data.used[i, :, site],
            name=f"{survey.stations[site]} {name}",
        )
        for i, (name, at_site) in enumerate(survey.site_surveys().items())
    }
