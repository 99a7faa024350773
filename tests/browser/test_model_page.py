import pytest
from playwright.sync_api import expect


def cell(visitor, index):
    """The table's entries run resistivity, thickness, resistivity, ..."""
    return visitor.page.locator(".layers input").nth(index)


def test_layers_are_typed_added_and_removed(visit):
    visitor = visit("?page=model")
    visitor.type(cell(visitor, 0), 55)
    visitor.waits_for("model-dc-amplitude-lines", "Math.abs(data.ys[0][0] - 55) < 0.1")
    visitor.type(cell(visitor, 2), -1)
    visitor.sees("Layer 2's resistivity must be")
    expect(cell(visitor, 2)).to_have_value("10")
    visitor.click("Add a layer")
    visitor.waits_for("model-earth-layers", "data.resistivity.length == 4")
    visitor.page.get_by_role("button", name="×").first.click()
    visitor.waits_for("model-earth-layers", "data.resistivity.join() == '10,1000,100'")
    visitor.page.get_by_label("Curve type").select_option(label="Half-space")
    visitor.waits_for("model-mt-phase-lines", "data.ys[0].every(p => Math.abs(p - 45) < 1e-9)")


def test_layers_and_interfaces_follow_a_drag(visit):
    visitor = visit("?page=model")
    start, end = (visitor.pixel("model-earth", rho, 70) for rho in (10, 60))
    visitor.drag(start, end, release=False)
    visitor.waits_for("model-earth-layers", "Math.abs(data.resistivity[1] - 60) < 3")
    visitor.page.mouse.up()
    visitor.page.wait_for_timeout(500)  # the axes may move once it is let go
    visitor.drag(*(visitor.pixel("model-earth", 130, depth) for depth in (30, 15)))
    visitor.waits_for("model-earth-layers", "Math.abs(data.bottom[0] - 15) < 1")
    assert visitor.column("model-earth-layers", "bottom")[1] == pytest.approx(180)


def test_its_data_go_to_the_occam_page_with_the_truth(visit):
    visitor = visit()
    visitor.open("Model")
    visitor.type("percent", 0)
    visitor.sees("without an error")
    visitor.click("Invert these data")
    visitor.finds("Converged")
    visitor.sees("True earth")
    truth, _ = visitor.column("occam-earth-lines", "xs")
    assert truth == [300, 300, 10, 10, 1000, 1000]
