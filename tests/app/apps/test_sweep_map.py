from dashboard.apps.sweep.map_view import MapView
from dashboard.models import Scenario, scenario_sweep


def test_a_redraw_adds_no_model_which_would_have_bokeh_walk_every_open_page():
    scenario = Scenario()
    view = MapView(scenario, on_cell=lambda *_: None)
    figure = view._map.figure
    before = figure.references()
    view.update(scenario_sweep(scenario, {"start": [1, 10, 100]}))
    assert figure.references() == before
    assert figure.xaxis.ticker.ticks == [0, 1, 2]
