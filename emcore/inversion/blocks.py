"""A profile as a problem for a smooth section of blocks."""

from functools import cached_property
from itertools import pairwise

import numpy as np
import psutil
from scipy import sparse

from emcore.checks import Array, InputError
from emcore.data.misfit import Misfit
from emcore.data.observed import Data
from emcore.earth.layered import LayeredEarth
from emcore.earth.section import BlockSection, Section
from emcore.forward.mt2d.survey import MT2DSurvey
from emcore.inversion.layered import typical_resistivity
from emcore.inversion.layering import choose_interfaces
from emcore.inversion.problem import Problem
from emcore.inversion.regulariser import Matrix, Regulariser
from emcore.inversion.settings import InversionSettings

_MOST_COLUMNS_A_SITE = 4
_REMEMBERED = 16  # responses: more than one search for μ tries
FINER_ROWS = 2
HORIZONTAL_WEIGHT = 3.0


class _RememberingProblem(Problem):
    """An iteration ends on one of its trials, which is too dear to solve a second time."""

    @cached_property
    def _remembered(self) -> dict[bytes, Array]:
        return {}

    def _responses(self, models: Array) -> list[Array]:
        remembered = self._remembered
        fresh = [model for model in models if model.tobytes() not in remembered]
        if fresh:  # all at once, so that a cluster has enough to do
            solved = super()._responses(np.array(fresh))[0]
            remembered.update(zip((model.tobytes() for model in fresh), solved, strict=True))
        responses = np.array([remembered[model.tobytes()] for model in models])
        for oldest in list(remembered)[:-_REMEMBERED]:
            del remembered[oldest]
        return [responses]


def set_up(
    misfits: list[Misfit], settings: InversionSettings, needs_jacobian: bool
) -> tuple[Problem, Regulariser, tuple[str, ...]]:
    data = misfits[0].data
    survey = misfits[0].data.survey
    if len(misfits) > 1 or not isinstance(survey, MT2DSurvey):
        raise InputError("a profile is inverted alone, not jointly with other data")
    if settings.thickness is not None or len(settings.breaks) or settings.sea_depth:
        raise InputError(
            "thickness, breaks and sea_depth are for soundings: give a section instead"
        )
    if settings.section:
        blocks, heights = settings.section, np.ones(settings.section.shape[0])
    else:
        blocks, heights = _choose_blocks(data, survey, settings)
    if not blocks.mesh_range:  # the mesh must not change from one trial to the next
        blocks = blocks.meshed_for(*_resistivity_range(data))
    _check_memory(survey, blocks, needs_jacobian)

    start = typical_resistivity([data]) if settings.start is None else settings.start
    groups, names = _shift_groups(data, survey) if settings.shifts else ([], ())
    regulariser = Regulariser(
        _roughening(blocks, heights, settings),
        np.empty((0, len(blocks))),
        np.log10(_on_blocks(settings.preferred or 1.0, blocks).resistivity),
        0.0 if settings.preferred is None else settings.preferred_weight,
        len(names),
        settings.norm,
    )
    problem = _RememberingProblem(misfits, _on_blocks(start, blocks), groups=groups)
    return problem, regulariser, names


def _choose_blocks(
    data: Data, survey: MT2DSurvey, settings: InversionSettings
) -> tuple[BlockSection, Array]:
    """Each site in the middle of a column, with more columns between and ever wider ones beyond.

    Also gives each row's share of the row that it was cut from.
    """
    depths = choose_interfaces([data], settings.layers, settings.top, settings.bottom)
    sites = np.unique(survey.y)
    if sites.size < 2:
        raise InputError("a profile needs sites at two or more places")
    width = max(np.median(np.diff(sites)) / 2, np.ptp(sites) / (_MOST_COLUMNS_A_SITE * sites.size))
    sites = sites[np.diff(sites, prepend=-np.inf) > width / 10]
    between = [
        np.linspace(a, b, max(round((b - a) / width), 1) + 1)[1:] for a, b in pairwise(sites)
    ]
    padding = width * np.cumsum(2.0 ** np.arange(max(np.log2(depths[-1] / width), 2)))
    centres = np.concatenate([sites[0] - padding[::-1], sites[:1], *between, sites[-1] + padding])
    edges = np.r_[
        centres[0] - padding[-1] / 2,
        (centres[:-1] + centres[1:]) / 2,
        centres[-1] + padding[-1] / 2,
    ]
    # Rows are cut only where they are thick, and not so deep that the line tells little apart.
    is_cut = (np.diff(depths) > width / 2) & (depths[:-1] < np.ptp(sites) / 2)
    parts = np.where(is_cut, int(settings.finer_rows or (1 if settings.layers else FINER_ROWS)), 1)
    tops = [
        np.geomspace(top, bottom, count + 1)[:-1]
        for (top, bottom), count in zip(pairwise(depths), parts, strict=True)
    ]
    depth_edges = np.concatenate([[0], *tops, [depths[-1], 2 * depths[-1]]])
    heights = np.r_[1, np.repeat(1 / parts, parts), 1]
    return BlockSection(edges, depth_edges, surface=survey.surface), heights


def _resistivity_range(data: Data) -> tuple[float, float]:
    apparent = data.survey.magnitude(data.values)[data.used & ~np.asarray(data.survey.is_tipper)]
    low, high = np.percentile(apparent, [5, 95]) if apparent.size else (100, 100)
    return low, high


def _on_blocks(model: float | LayeredEarth | Section, blocks: BlockSection) -> BlockSection:
    if isinstance(model, Section):
        return blocks.sampled_from(model)
    middles = (blocks.depth_edges[:-1] + blocks.depth_edges[1:]) / 2
    rows = (
        model.resistivity_at(middles)
        if isinstance(model, LayeredEarth)
        else np.full(middles.size, model)
    )
    return blocks.with_resistivity(np.repeat(rows, blocks.shape[1]))


def _roughening(blocks: BlockSection, heights: Array, settings: InversionSettings) -> Matrix:
    """Differences down, and then those across.

    `heights` are 1 for whole rows, and less for those that were cut. Roughness is summed as an
    integral over them, so that finer rows do not change the balance of down against across.
    """
    rows, columns = blocks.shape
    root = 1 if settings.norm == "l1" else 1 / 2
    spans = (heights[:-1] + heights[1:]) / 2
    down = np.diff(np.eye(rows), axis=0) / spans[:, None]
    if settings.order == 2:
        spans = heights[1:-1]
        down = np.diff(down, axis=0) / spans[:, None]
    down = sparse.csr_array(down * spans[:, None] ** root)
    across = sparse.csr_array(np.diff(np.eye(columns), settings.order, axis=0))
    has_own_rows = settings.section or settings.layers
    weight = settings.horizontal_weight or (1.0 if has_own_rows else HORIZONTAL_WEIGHT)
    by_row = sparse.diags_array((weight * heights) ** root)
    parts = sparse.kron(down, sparse.eye_array(columns)), sparse.kron(by_row, across)
    return sparse.csr_array(sparse.vstack(parts))


def _shift_groups(data: Data, survey: MT2DSurvey) -> tuple[list[Array], tuple[str, ...]]:
    shifted = (data.used & ~np.asarray(survey.is_tipper)).any(axis=1)
    numbers = np.where(shifted, np.cumsum(shifted).reshape(shifted.shape) - 1, -1)
    names = tuple(f"{survey.stations[j]} {survey.components[i]}" for i, j in np.argwhere(shifted))
    return [np.broadcast_to(numbers[:, None], survey.shape)], names


def _check_memory(survey: MT2DSurvey, blocks: BlockSection, needs_jacobian: bool) -> None:
    mesh = survey.mesh(blocks)
    column = 2 * (mesh.ground.size + mesh.sea.size + mesh.air.size)
    nodes = 2 * mesh.y.size * column
    data = int(np.prod(survey.shape))
    needed = nodes * 5000 * (1 + survey.workers)
    if needs_jacobian:
        needed += 56 * len(blocks) * (data + len(blocks))
    if needed > (available := _available_memory()):
        raise InputError(
            f"{data} data and {len(blocks)} blocks need about {needed / 2**30:.1f} GB, and "
            f"{available / 2**30:.1f} GB is free: use fewer sites, periods or layers"
            + (", or conjugate gradients" if needs_jacobian else "")
        )


def _available_memory() -> float:
    return psutil.virtual_memory().available
