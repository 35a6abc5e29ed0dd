from playwright.sync_api import expect


def test_the_watch_list_follows_its_link_a_sector_and_a_click(visitor):
    user = visitor().open("institutions?as_of=2009-03-31&watch_sectors=Investment+banks&watch_view=market")
    assert user.figures["Flagged"] == "4 of 4"
    expect(user.main).to_contain_text("Left out (2)")
    user.choose("Institution", "Kauri Capital")
    expect(user.main).to_contain_text("cannot be measured on 31 March 2009. Failed on 2009-01-14.")
    assert user.query["watch_institution"] == "KAURI"
    table, second_row = user.page.get_by_test_id("stDataFrame").first, {"x": 150, "y": 82}
    table.hover(position=second_row)  # The grid is a canvas, and finds the cell as the pointer moves.
    user.settle()
    table.click(position=second_row)
    expect(user.main).to_contain_text("The distance to default of Larch Securities")
    assert user.settle().query["watch_institution"] == "LARCH"
