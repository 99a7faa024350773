"""emscope's Param models, Bokeh plots, Panel pages and command line."""
