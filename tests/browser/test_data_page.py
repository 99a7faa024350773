from playwright.sync_api import expect

VES = "AB/2,rho\n1,10\n2,12\n5,20\n10,30\n"


def test_from_dropped_files_to_a_masked_line(visit):
    visitor = visit("?page=data")
    visitor.finds("12 sites on a line")
    where = "name,x,y\nVES 1,0,0\nVES 2,100,0\nVES 9,5,5\n"
    visitor.upload_all({f"ves{n}.csv": VES for n in (1, 2, 3)} | {"where.csv": where})
    visitor.finds("2 of 3 sites on a line of 100 m")
    visitor.sees("No row matches ves3")

    visitor.type(visitor.page.get_by_label("x, east (m) of ves3"), 300)
    visitor.type(visitor.page.get_by_label("y, north (m) of ves3"), 0)
    visitor.finds("3 sites on a line of 300 m")
    visitor.page.mouse.click(*visitor.pixel("data-map", 0, 0))
    visitor.finds("2 of 3 sites on a line of 200 m")
    expect(visitor.page.get_by_role("checkbox", name="ves1")).not_to_be_checked()
    visitor.page.get_by_role("checkbox", name="ves1").click()
    visitor.finds("3 sites on a line of 300 m")

    visitor.click("Pseudosection")
    visitor.finds("none is masked")
    visitor.drag(visitor.pixel("data-upper", -30, 4), visitor.pixel("data-upper", 150, 12))
    visitor.finds("4 are masked")
    visitor.press("Undo")
    visitor.finds("none is masked")
