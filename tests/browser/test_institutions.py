from playwright.sync_api import expect

HEADER, SECOND_ROW = 16, 82


def click(user, down, across=60):
    grid = user.page.get_by_test_id("stDataFrame").first
    grid.hover(position={"x": across, "y": down})  # The grid is a canvas, and finds the cell as the pointer moves.
    user.settle()
    grid.click(position={"x": across, "y": down})
    return user.settle()


def search(user, words):
    box = user.page.get_by_role("textbox", name="Search")
    box.fill(words)
    box.press("Enter")
    user.settle()


def shown(user):
    return expect(user.main.locator(".ews-card-title"))


def test_a_click_shows_the_bank_of_its_row_after_any_search(visitor):
    user = visitor().open("institutions")
    shown(user).to_have_text("Hazel Capital")
    shown(click(user, SECOND_ROW)).to_have_text("Yew Home Loans")
    search(user, "bank")
    shown(user).to_have_text("Alder Bank")
    shown(click(user, SECOND_ROW)).to_have_text("Cedar Bank")  # The same cell as before.
    assert user.query["watch_institution"] == "CEDAR"
    search(user, "no such name")
    shown(user).to_have_count(0)


def test_sorting_covers_every_bank_and_a_click_follows_it(visitor, demo):
    user = visitor().open("institutions")
    click(user, HEADER)
    names = sorted(demo.tables["institutions"].query("failed_on.isna()")["name"])
    shown(click(user, SECOND_ROW)).to_have_text(names[1])
