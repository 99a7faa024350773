import json

import numpy as np
import pytest

import emcore
from emcore.field.boreholes import Borehole, KnownLayer
from emcore.inversion.line.result import LineResult, SiteModel
from emcore.inversion.line.settings import LineSettings

EARTH = emcore.LayeredEarth([100, 10], [20])
DATA = emcore.synthetic(emcore.MTSurvey([0.01, 0.1]), EARTH)


def line(elevations):
    sites = [
        SiteModel(
            station=name,
            distance=distance,
            elevation=elevation,
            earth=EARTH,
            data=DATA,
            response=DATA.values,
            residuals=np.full(count, misfit),
            rms_alone=1.0,
            depth_of_investigation=np.inf,
        )
        for name, distance, elevation, count, misfit in zip(
            "ABC", [0.0, 10.0, 40.0], elevations, [4, 4, 1], [1.0, -1.0, 8.0], strict=True
        )
    ]
    return LineResult(
        sites=tuple(sites), settings=LineSettings(), status="stalled", iterations=1, message=""
    )


def test_the_rms_of_a_line_counts_every_datum_once():
    summary = json.loads(json.dumps(line([None] * 3).summary(), allow_nan=False))
    assert summary["rms"] == pytest.approx(np.sqrt(8))
    assert [site["rms"] for site in summary["sites"]] == [1, 1, 8]


def test_columns_meet_halfway_and_stand_on_the_surface():
    result = line([100.0, None, 140.0])
    assert result.edges.tolist() == [-10, 5, 25, 50]
    assert result.surface.tolist() == [100, 110, 140]


def test_a_borehole_stands_at_its_distance_or_at_the_site_of_its_name():
    log = (KnownLayer(0, 5, label="clay"),)
    holes = [Borehole("c", log), Borehole("well", log, 20), Borehole("lost", log)]
    placed = line([100.0, None, 140.0]).placed(holes)
    assert [(hole.distance, hole.elevation) for hole in placed] == [(40, 140), (20, 120)]


def test_layers_of_a_log_must_not_overlap():
    with pytest.raises(emcore.InputError, match="overlaps"):
        Borehole("well", (KnownLayer(0, 5), KnownLayer(4, 8)))


def test_a_warning_comes_first_and_says_that_ties_spread_the_fault():
    line = emcore.datasets.buried_valley(sites=3)
    line.soundings[0].notes = line.soundings[0].warnings = ("It is odd.",)
    first = f"{line.soundings[0].name}: It is odd."
    assert emcore.invert_line(*line[:3], lateral=0).warnings == [first]
    notes = emcore.invert_line(*line[:3]).notes
    assert notes[0] == f"{first} The ties pass such a fault on to the neighbours."
    assert "odd" not in " ".join(notes[1:])


def test_the_depth_shown_ends_soon_below_the_structure_but_takes_in_a_log():
    line = emcore.datasets.buried_valley(sites=3)
    result = emcore.invert_line(*line[:3])
    deepest = max(earth.interfaces[-1] for earth in line.earths)
    shown = result.depth_shown
    assert deepest < shown < min(site.depth_of_investigation for site in result.sites)
    for bottom, expected in (1, shown), (1.5 * shown, 1.65 * shown), (1e4, 2 * shown):
        log = emcore.Borehole("B", (emcore.KnownLayer(0, bottom),), distance=0)
        assert result.depth_with([log]) == pytest.approx(expected)
