"""Taking one run out of a sweep, to look at it on its own page."""

from dashboard.models import Scenario, settings
from dashboard.models.sweeps import Runner
from emcore.sweep import Sweep


def load_run(scenario: Scenario, sweep: Sweep, runs: range) -> str:
    """Set the scenario to the first of `runs` that failed, or else the first. Gives its page."""
    runner = sweep.function
    assert isinstance(runner, Runner)
    failed = [run for run in runs if not sweep.outcomes.get(run, {}).get("converged", True)]
    run = failed[0] if failed else runs[0]
    point = sweep.point(run)
    trial = runner.scenario()
    runner.set_up(trial, point)
    parts = {name: getattr(trial, name).own_state() for name in settings.PARTS}
    del parts["data"]["masks"]  # the visitor's own stay as they are
    del parts["data" if runner.in_profile else "profile"]
    with scenario.project.batch:
        scenario.change(**parts)
        runner.give_import_settings(scenario, point)
    return "profile" if runner.in_profile else "occam"
