from dashboard.models import Scenario


def reopened(scenario):
    """As it is after saving and opening."""
    other = Scenario()
    other.load_json(scenario.to_json())
    return other
