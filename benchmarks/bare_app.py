"""The least that a live Panel page can be: a slider, and two figures updated in place."""

import sys

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource
from bokeh.plotting import figure


def page() -> pn.Column:
    x = np.linspace(0, 10, 50)
    source = ColumnDataSource({"x": x, "y": np.sin(x)}, name="bare")
    figures = [figure(width=500, height=560) for _ in range(2)]
    for each in figures:
        each.line("x", "y", source=source)
        each.scatter("x", "y", source=source)
    slider = pn.widgets.FloatSlider(start=0, end=3)
    slider.param.watch(lambda event: source.data.update(y=np.sin(x + event.new)), "value")
    return pn.Column(pn.Column(slider, css_classes=["control-bare"]), pn.Row(*figures))


if __name__ == "__main__":
    server = pn.serve(page, address="127.0.0.1", port=0, show=False, start=False, verbose=False)
    server._tornado.websocket_origins.add(f"127.0.0.1:{server.port}")
    print(f"http://127.0.0.1:{server.port}/", file=sys.stderr, flush=True)
    server.start()
    server.io_loop.start()
