"""Bokeh figures, each built once and with an `update`; and still pictures. None knows a widget."""
