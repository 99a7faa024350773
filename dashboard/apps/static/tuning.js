// BokehJS makes the browser restyle the whole document many times in each paint, at a cost that grows
// with every page opened. Neither of these changes what is drawn.

// It rewrites style sheets that have not changed.
const sheet = Bokeh.require("core/dom").InlineStyleSheet.prototype
sheet._update = function (css) {
  if (this.el.textContent !== css) this.el.textContent = css
}

// It looks for each colour and font in CSS variables, which our plots do not use.
Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""
