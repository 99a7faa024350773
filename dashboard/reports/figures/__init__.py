"""Still figures. Bokeh needs a browser to make one, so these are Matplotlib.

Their colours and markers, and the lines and bars that they draw, are those of the plots on screen.
"""
