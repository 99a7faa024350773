"""Bokeh figures, each built once and with an `update`. None knows a widget."""
