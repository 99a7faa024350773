"""What the plots of a posterior show, as CSV."""

import numpy as np

from dashboard.plots.posterior_grid import PosteriorGrid
from dashboard.reports.posterior.answers import Answer
from emcore.io.csv_writer import csv_table


def density_csv(grid: PosteriorGrid) -> str:
    """At each depth the probabilities add up to 1."""
    edges = grid.resistivity_edges
    rows = (
        (grid.depths[row], edges[column], edges[column + 1], probability)
        for (row, column), probability in np.ndenumerate(grid.density)
    )
    return csv_table(["depth_m", "from_ohm_m", "to_ohm_m", "probability"], rows)


def interfaces_csv(grid: PosteriorGrid) -> str:
    rows = zip(grid.depth_edges[:-1], grid.depth_edges[1:], grid.interfaces, strict=True)
    return csv_table(["top_m", "bottom_m", "probability"], rows)


def layer_counts_csv(grid: PosteriorGrid) -> str:
    return csv_table(["layers", "probability"], grid.posterior.layer_probability.items())


def conductance_csv(answer: Answer) -> str:
    """A row a draw."""
    top, bottom = answer.question.top, answer.question.bottom
    rows = ((top, bottom, each) for each in answer.conductance)
    return csv_table(["top_m", "bottom_m", "conductance_s"], rows)


def responses_csv(grid: PosteriorGrid) -> str:
    """A row for each part of each datum, in the survey's natural quantity; a column a draw."""
    datasets = grid.posterior.data
    places = list(dict.fromkeys(name for data in datasets for name in data.survey.coordinates()))
    rows = []
    for data, responses in zip(datasets, grid.responses, strict=True):
        columns = {name: np.ravel(each) for name, each in data.survey.coordinates().items()}
        drawn, status = responses.reshape(len(responses), -1), data.status.ravel()
        parts = {"real": np.real, "imaginary": np.imag} if data.survey.is_complex else {"": np.real}
        for (name, part), errors in zip(parts.items(), data.cartesian_errors(), strict=False):
            for i, value in enumerate(part(data.values).flat):
                place = [columns[each][i] if each in columns else "" for each in places]
                observed = [name, value, errors.flat[i], str(status[i])]
                rows.append([data.name, *place, *observed, *part(drawn[:, i])])
    draws = [f"draw_{n}" for n in range(1, len(grid.responses[0]) + 1)]
    return csv_table(["sounding", *places, "part", "observed", "error", "status", *draws], rows)
