"""A saved scenario with one value spoiled is refused as it is opened, or else can be used."""

import copy
import json
import random
from contextlib import suppress
from itertools import product

import pytest

import emcore
from dashboard.models import Scenario
from dashboard.reports.outputs import Outputs
from dashboard.reports.project.sections import section_steps
from emcore import InputError
from emcore.steps import finish
from support import SAMPLES

GONE = object()
SPOILERS = (
    GONE,
    None,
    "x",
    -1,
    0,
    1e308,
    10**400,
    float("nan"),
    True,
    [],
    [[1]],
    ["x"],
    {},
    {"x": 1},
)


def places(value, path=()):
    """The path to each value. Of a list, the first item stands for all."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value[:1])):
            yield (*path, key)
            yield from places(value[key], (*path, key))


def spoiled(saved, path, spoiler):
    saved = within = copy.deepcopy(saved)
    for key in path[:-1]:
        within = within[key]
    if spoiler is GONE:
        del within[path[-1]]
    else:
        within[path[-1]] = spoiler
    return saved


def sample():
    """With the parts of a stored section that are newer than the frozen sample."""
    saved = json.loads((SAMPLES / "scenario-v2.json").read_text())
    summary = saved["section"]["run"]["summary"]
    place = {"lat": 60, "lon": 10, "x_m": 0, "y_m": 0, "elevation_m": 0}
    distances = dict.fromkeys(summary["response"][0]["y_m"])
    summary["sites"] = [{"station": "=<b>", "distance_m": y, "rms": 1, **place} for y in distances]
    summary["warnings"] = ["<b>"]
    return saved


def use(scenario):
    finished = scenario.section.finished()
    for steps in section_steps(scenario, draw=lambda *_: b"").values():
        finish(steps)
    outputs = Outputs(finished.summary, "", finished)
    return [outputs.content(name) for name in ("summary", "section")]


@pytest.mark.slow
def test_a_damaged_section_is_refused_or_can_be_reported(trials=80):
    scenario, refused = Scenario(), 0
    scenario.load_json(json.dumps(sample()))
    run = scenario.section.run
    cases = list(product(places(run), SPOILERS))
    for path, spoiler in random.Random(0).sample(cases, min(trials, len(cases))):
        try:
            scenario.section.change(run=spoiled(run, path, spoiler))
        except InputError:
            refused += 1
        else:
            with suppress(InputError):
                use(scenario)
    assert 0 < refused < trials


def test_a_stored_section_has_a_limit():
    saved = sample()
    saved["section"]["run"]["summary"] |= {"y_edges_m": [0] * 2000, "depth_edges_m": [0] * 600}
    with pytest.raises(InputError, match="over the limit of 1,000,000 blocks"):
        Scenario().load_json(json.dumps(saved))


@pytest.mark.slow
def test_damaged_settings_of_a_posterior_and_damaged_tables_are_refused_or_can_be_used(trials=150):
    scenario, refused = Scenario(), 0
    scenario.posterior.change(depth=[1, 100], resistivity=[1, 100], reported=["A"], own_limit=True)
    scenario.profile.take_topography("ground.csv", b"distance,elevation\n0,1\n9,2\n")
    scenario.line_section.keep_table("logs", "logs.csv", b"name,top,bottom,lithology\nB,0,9,c\n")
    whole = json.loads(scenario.to_json())
    parts = {
        "posterior": whole["posterior"],
        "profile": {"topography": whole["profile"]["topography"]},
        "line_section": {"logs": whole["line_section"]["logs"]},
    }
    cases = [(part, *case) for part in parts for case in product(places(parts[part]), SPOILERS)]
    for part, path, spoiler in random.Random(0).sample(cases, min(trials, len(cases))):
        try:
            getattr(scenario, part).change(**spoiled(parts[part], path, spoiler))
            emcore.SamplingSettings(**scenario.sampling_settings())
            scenario.posterior.question()
            scenario.profile.line_keywords()
            scenario.line_section.table("logs")
        except InputError:
            refused += 1
        getattr(scenario, part).change(**parts[part])
    assert 0 < refused < trials
