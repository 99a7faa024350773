"""What dashboard/ui/internals/tuning.js replaces must still be what BokehJS calls."""

_COUNT_CALLS = """() => {
    window.calls = {}
    for (const [module, kind, method] of [
        ["core/dom", "InlineStyleSheet", "_update"],
        ["core/visuals/visual", "VisualProperties", "_get_css_value"],
        ["models/layouts/layout_dom", "LayoutDOMView", "rerender"],
        ["models/renderers/glyph_renderer", "GlyphRendererView", "update_position"],
        ["document/document", "Document", "_apply_json_patch"],
    ]) {
        const prototype = Bokeh.require(module)[kind].prototype
        const ours = prototype[method]
        prototype[method] = function (...given) {
            calls[method] = true
            return ours.apply(this, given)
        }
    }
}"""
_TICKS = """() => {
    const plot = Bokeh.index.find_one(Bokeh.documents[0].get_model_by_name("occam-earth"))
    const [axis] = plot.axis_views.filter((view) => view.dimension == 0)
    const before = axis.extents.tick
    plot.model.x_range.setv({start: 0.5, end: 200}, {sync: false})
    const ticks = axis.tick_coords.major[0]
    axis.extents
    axis.model.setv({major_tick_out: before + 5}, {sync: false})
    return [ticks, axis.extents.tick - before]
}"""


def test_bokeh_calls_each_replaced_method_and_a_relabelled_button_keeps_the_focus(visit):
    visitor = visit()
    visitor.page.evaluate(_COUNT_CALLS)
    visitor.page.get_by_role("button", name="Pin this result").focus()
    visitor.page.keyboard.press("Enter")
    visitor.sees("Unpin")
    visitor.page.wait_for_function("Object.keys(calls).length == 5")
    visitor.page.keyboard.press("Enter")
    visitor.sees("Pin this result")
    assert visitor.page.evaluate(_TICKS) == [[1, 10, 100], 5]  # an axis forgets what is outdated
