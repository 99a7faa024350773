"""The state behind the pages. These classes call emcore and draw nothing."""

from dashboard.models.scenario import Scenario

__all__ = ["Scenario"]
