// What the served shell changes in BokehJS and in Panel's widgets.

// Bokeh rewrites style sheets that have not changed, and the browser then restyles every page.
const sheet = Bokeh.require("core/dom").InlineStyleSheet.prototype
sheet._update = function (css) {
  if (this.el.textContent !== css) this.el.textContent = css
}

// A widget that is laid out empties its sheet and writes the same again, and is measured after each.
const view = Bokeh.require("models/layouts/layout_dom").LayoutDOMView.prototype
const updateLayout = view.update_layout
view.update_layout = function () {
  let draft = ""
  const written = this.style
  this.style = {__proto__: written, get css() { return draft }, _update: (css) => draft = css}
  try {
    updateLayout.call(this)
  } finally {
    this.style = written
    written.replace(draft)
  }
}

// So that the browser restyles once for all new widgets, they are styled before any is measured.
const pane = Bokeh.require("models/ui/pane").PaneView.prototype
const afterRender = pane.r_after_render
let isPlacing = false
pane.r_after_render = function () {
  if (isPlacing) return afterRender.call(this)
  isPlacing = true
  try {
    for (const each of this.views.all_views()) if (each.is_layout_root) each.update_layout()
    afterRender.call(this)
  } finally {
    isPlacing = false
  }
}

// In each paint it looks for every colour and font in CSS variables, which our plots do not use.
Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""

// It also asks for the plot's font size, which makes the browser restyle the page. Ours are in px.
const plot = Bokeh.require("models/plots/plot_canvas").PlotView.prototype
Object.defineProperty(plot, "base_font_size", {get: () => 13})

// Each glyph has an empty element that follows it about. Moving that restyles the page in mid-paint.
Bokeh.require("models/renderers/glyph_renderer").GlyphRendererView.prototype.update_position = () => {}
Bokeh.require("models/annotations/box_annotation").BoxAnnotationView.prototype.update_position = () => {}

// An axis works out its ticks, and measures their labels, many times in each paint. They change
// only with its ranges or its settings.
const axis = Bokeh.require("models/axes/axis").AxisView.prototype
const connect = axis.connect_signals
axis.connect_signals = function () {
  connect.call(this)
  const {ticker, formatter} = this.model
  for (const model of [this.model, ticker, formatter]) this.connect(model.change, () => this.known = null)
}
for (const name of ["tick_coords", "extents"]) {
  const {get} = Object.getOwnPropertyDescriptor(axis, name)
  Object.defineProperty(axis, name, {
    get() {
      const ends = this.ranges.map((range) => [range.start, range.end]).join()
      const label = this._axis_label_view  // it is built a moment after it is set
      if (this.known?.ends != ends || this.known.label != label) this.known = {ends, label}
      return this.known[name] ??= get.call(this)
    },
  })
}

// Bokeh takes models that the server has just sent for the browser's own. One that speaks at once,
// as a dialog does, would be sent back whole.
const page = Bokeh.require("document/document").Document.prototype
const apply = page._apply_json_patch
page._apply_json_patch = function (...patch) {
  const own = new Set(this._new_models)
  apply.apply(this, patch)
  for (const model of this._new_models) if (!own.has(model)) this._new_models.delete(model)
}

// Panel would translate our widgets' scripts, which are plain JavaScript, at each visit.
Bokeh.Models["panel.models.esm.ReactiveESM"].prototype.compile = function () { return this.esm }

// Panel's download button hears only clicks on the link inside it, which a key cannot make.
document.addEventListener("click", (event) => {
  const target = event.composedPath()[0]
  if (target.tagName == "BUTTON") target.querySelector("a")?.click()
})

// A button is built anew when its label changes, and would drop the keyboard's focus.
const rerender = view.rerender
view.rerender = function () {
  const hadFocus = this.shadow_el.activeElement != null
  rerender.call(this)
  if (hadFocus) this.shadow_el.querySelector("button, input, select")?.focus({preventScroll: true})
}

// A fold that opens below the sidebar's edge would seem to do nothing.
document.addEventListener("click", (event) => {
  const fold = event.composedPath().find((element) => element.classList?.contains("fold"))
  if (fold) setTimeout(() => fold.parentNode.host.scrollIntoView({block: "nearest"}), 400)
})

// A slider's handle has no name for a screen reader, and a logarithmic one would speak its position.
const slider = Bokeh.require("models/widgets/sliders/abstract_slider").AbstractSliderView.prototype
const render = slider.render
slider.render = function () {
  render.call(this)
  for (const handle of this.shadow_el.querySelectorAll(".noUi-handle")) handle.ariaLabel = this.model.title
  if (this.model.css_classes.includes("logarithmic")) {
    const {noUiSlider} = this.shadow_el.querySelector(".noUi-target")
    noUiSlider.off("update.spoken")
    noUiSlider.on("update.spoken", (_, __, [position]) => {
      this.shadow_el.querySelector(".noUi-handle").ariaValueText = Number((10 ** position).toPrecision(3))
    })
  }
}

// A finger on a plot should scroll the page, until a tool is chosen from the plot's toolbar.
if (matchMedia("(pointer: coarse)").matches) {
  const toolbar = Bokeh.require("models/tools/toolbar").Toolbar.prototype
  const initialize = toolbar.initialize
  toolbar.initialize = function () {
    this.setv({active_drag: null, autohide: false}, {sync: false})
    initialize.call(this)
  }
}
