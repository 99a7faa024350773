"""The state behind the pages. These classes call emcore and draw nothing."""

from dashboard.models.scenario import Scenario
from dashboard.models.sweeps import scenario_sweep

__all__ = ["Scenario", "scenario_sweep"]
