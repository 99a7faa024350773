// What the served shell changes in BokehJS and in Panel's widgets.

// Bokeh rewrites style sheets that have not changed, and the browser then restyles every page.
const sheet = Bokeh.require("core/dom").InlineStyleSheet.prototype
sheet._update = function (css) {
  if (this.el.textContent !== css) this.el.textContent = css
}

// In each paint it looks for every colour and font in CSS variables, which our plots do not use.
Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""

// Panel's download button hears only clicks on the link inside it, which a key cannot make.
document.addEventListener("click", (event) => {
  const target = event.composedPath()[0]
  if (target.tagName == "BUTTON") target.querySelector("a")?.click()
})

// A button is built anew when its label changes, and would drop the keyboard's focus.
const view = Bokeh.require("models/layouts/layout_dom").LayoutDOMView.prototype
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
