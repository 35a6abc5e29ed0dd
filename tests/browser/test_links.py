"""The main job, and the address that carries it."""

from playwright.sync_api import expect

from ews.text import percent
from scenarios import Scenario, stress


def test_a_scenario_survives_a_change_of_page_a_reload_and_a_new_browser(visitor, demo):
    sender = visitor().open()
    assert "Outlook" in sender.figures
    sender.go("What if").as_of("2008-08-31").slide("Interest rates", 2).slide("Haircuts", 1)
    figures = sender.figures
    library = stress(demo, Scenario({"rates": 50, "haircut": 1}), {"as_of": "2008-08-31"}).impact
    assert (
        figures["Default probability"]
        == percent(library.system_stressed["pd"])
        != percent(library.system_baseline["pd"])
    )
    assert sender.go("Warning threshold").query["rates"] == "50"
    assert sender.go("What if").figures == figures

    reader = visitor(timezone_id="America/Los_Angeles").open(sender.page.url)
    assert reader.figures == figures
    assert reader.page.url == sender.page.url
    assert reader.open(reader.page.url).figures == figures
    assert "rates" not in reader.slide("Interest rates", -2).query


def test_a_value_between_or_beyond_a_sliders_stops_is_kept(visitor):
    reader = visitor().open("scenario?rates=137&volatility=400").slide("Haircuts", 1)
    assert (reader.query["rates"], reader.query["volatility"]) == ("137", "400")


def test_controls_show_the_values_in_force_on_a_new_page_and_when_their_range_changes(visitor):
    user = visitor().open("scenario").choose("Preset", "Market turmoil")

    def shown(label):
        return user.page.get_by_role("group", name=label, exact=True).get_by_role("slider").input_value()

    for page in ("Why, and what helps", "What would it take", "A sudden shock"):
        user.go(page)
        expect(user.page.get_by_role("combobox", name="Preset")).to_have_value("Market turmoil")
    assert [shown(label) for label in ("Interest rates", "Volatility", "Haircuts")] == ["200", "50", "10"]
    user.open("scenario?volatility=400").slide("Volatility", -1)
    assert shown("Volatility") == user.query["volatility"] == "395"


def test_a_link_of_the_menu_opens_the_same_state_in_a_new_tab(visitor):
    user = visitor().open("scenario").slide("Interest rates", 1)
    with user.context.expect_page() as opened:
        user.link("Why, and what helps").click(button="middle")
    expect(opened.value.get_by_test_id("stMain")).to_contain_text("+25 bp")
    assert opened.value.url == user.page.url.replace("/scenario?", "/why?")
