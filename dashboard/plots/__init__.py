"""Bokeh figures. Each is built once and has an `update`; none knows a widget."""
