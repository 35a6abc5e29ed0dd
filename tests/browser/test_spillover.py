from playwright.sync_api import expect

from tests.ews.spillover.systems import chain


def test_own_series_give_their_links_under_their_own_names(visitor):
    one = (
        visitor()
        .open("spillover?spillover_question=links&bootstrap_draws=50")
        .click("Change the model, or use your own series")
    )
    one.upload("mine.csv", chain().rename(columns={"A": "**a.b[0]**"}).to_csv().encode())
    expect(one.main.get_by_test_id("stVegaLiteChart").first).to_contain_text("**a.b[0]**")
    assert one.figures["Firm links"] == "2"
    expect(one.main.locator(".mark-text text", has_text="Firm")).to_have_count(2)
