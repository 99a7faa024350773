from dashboard.models import Scenario


def test_it_fills_stops_and_answers_from_the_draws_in_hand(visit):
    scenario = Scenario()
    scenario.posterior.change(quick_opening=False, fewest=60, most=60)  # far longer than this test
    visitor = visit(f"?page=posterior&s={scenario.to_link()}")
    visitor.finds("Sampling. After", 120)
    visitor.press("Stop")
    visitor.finds("Stopped. Not converged")
    drawn = visitor.column("posterior-density-lines", "xs")
    visitor.type("under", 1e6)
    visitor.sees("is over 99 % for its mean")
    assert visitor.column("posterior-density-lines", "xs") == drawn
    assert visitor.download("↓ Bands CSV").startswith("depth_m,p05_ohm_m")
    visitor.press("Go on sampling")
    visitor.finds("Sampling. After")
    visitor.press("Stop")
    visitor.finds("Stopped")
