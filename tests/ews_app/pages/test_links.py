"""Links that cannot be followed as they stand, uploads, and the main job on real studies."""

from ews.files import DATA
from ews.reading.opening import open_files
from ews.study.saving import study_zip
from tests.support import shared, zipped

PRICES = (DATA / "demo" / "market.csv").read_bytes()


def test_a_bad_value_is_reported_until_it_is_dismissed(visitor):
    first = visitor().open("scenario?rates=99999&hairkut=10&volatility=50").slide("Haircuts", 1)
    assert list(first.visit.refused) == ["rates", "hairkut"]
    assert "99999" in first.app.main.error[0].value
    reloaded = visitor().open(first.address)
    assert "Did you mean 'haircut'?" in reloaded.text
    reloaded.click("Go on without it")
    assert not {"rates", "hairkut"} & set(reloaded.query)
    assert reloaded.query["volatility"] == "50"


def test_a_link_to_uploaded_data_asks_for_them(visitor):
    sender = (
        visitor().open("data").upload("index.csv", PRICES).go("Warning threshold").slide("Weight on missed crises", 2)
    )
    reader = visitor().open(sender.address)
    assert reader.visit.awaited["data"] == [sender.query["data"]]
    assert reader.figures == {}
    assert "other data" in reader.upload("index.csv", PRICES[: PRICES.index(b"2018-01-02")]).text
    assert reader.upload("renamed.csv", PRICES).figures == sender.figures != {}


def test_a_link_cannot_name_a_path(visitor):
    reader = visitor().open("?study=../data/demo")
    assert reader.visit.awaited == {"study": ["../data/demo"]}
    assert reader.figures == {}
    assert "Outlook" in reader.choose("Study", "Demo").figures


def test_a_bad_file_leaves_the_open_study_open(visitor):
    user = visitor().open("data").upload("index.csv", PRICES)
    opened = user.query
    user.upload("index.csv", b"date,close\n2020-01-02,100\n2020-01-03,lots\n2020-01-06,more\n2020-01-07,101\n")
    assert "row 3" in user.text
    assert user.query == opened
    assert "study" not in opened


def test_calibrating_on_taiwan(visitor):
    user = visitor().open("data").upload("taiwan.zip", zipped(shared("studies/taiwan")))
    before = user.go("Warning threshold").as_of("2012-03-31").figures
    assert (before["AUC"], before["Caught, with hindsight"]) == ("0.77", "9 of 11")
    assert user.slide("Weight on missed crises", 8).figures["Caught, with hindsight"] == "11 of 11"
    alarms = user.figures["False alarms"]
    assert user.choose("Threshold rule", "Set it myself").slide("Amber from", 10).figures["False alarms"] != alarms
    assert user.query["threshold_rule"] == "manual"


def test_stressing_the_us_firms(visitor):
    user = visitor().open("data").upload("us.zip", zipped(shared("studies/us_financials")))
    assert user.go("What if").as_of("2008-08-31").figures["Default probability"] == "17.1%"
    user.choose("Preset", "Market turmoil")
    # The reference figure takes the past year's volatility, and a bank's funding for every firm.
    as_reference = "equity_volatility=historical&deposit_share=55&secured_share=15&wholesale_share=10"
    assert user.open(f"{user.address}&{as_reference}").figures["Fire-sale discount"] == "2.88%"


def test_two_visitors_upload_different_files_under_one_name(visitor):
    contents = [PRICES, PRICES[: PRICES.index(b"2010-01-04")]]
    users = [visitor().open("data").upload("index.csv", content) for content in contents]
    assert "still open" in users[0].upload("index.csv", b"\x00\x01" * 5 + bytes(50)).text
    for user, content, end in zip(users, contents, ("31 December 2018", "31 December 2009"), strict=True):
        assert user.go("Today").app.sidebar.text_input[0].value == end
        assert user.query["data"] == open_files({"index.csv": content}).fingerprint
    assert users[0].figures != users[1].figures
    stranger = visitor().open(users[0].address)
    assert stranger.visit.awaited["data"] == [users[0].query["data"]]
    assert stranger.figures == {}


def test_a_link_to_an_upload_still_opens_after_a_survey_has_joined_it(visitor, demo):
    few = demo.with_tables(**dict.fromkeys(set(demo.tables) - {"market", "indicators", "segments", "events"}))
    user = visitor().open("data").upload("mine.zip", study_zip(few, few.settings.updated({"correlation": "ewma"})))
    before, figures = user.go("Expert survey").address, user.figures
    user.click("Edit the events, or run a survey").upload(
        "answers.csv", b"name,a,b\nDot-com bust,3,3\nSeptember 11,1,1\n"
    )
    after, changed = user.address, user.figures
    assert (after, changed) != (before, figures) and user.query["data"] != few.fingerprint
    assert user.open(before).figures == figures != changed == user.open(after).figures


def test_a_shared_link_has_its_date_and_shows_all_that_the_sender_saw(visitor, demo):
    sender = visitor().open("data?haircut=5").click("Share this view")
    address = sender.app.code[0].value.partition("data?")[2]
    assert f"as_of={demo.today:%Y-%m-%d}" in address
    assert visitor().open(f"data?{address}").visit.settings == sender.visit.settings
    later = visitor().open(f"data?{address.replace(demo.fingerprint, 'older')}")
    assert later.visit.settings["as_of"] == demo.today.date()


def test_keys_that_a_mail_program_adds_are_ignored(visitor):
    user = visitor().open("data?rates=50&utm_source=mail&utm_medium=x&fbclid=1&gclid=2&mc_cid=3&ref=news")
    assert (user.visit.refused, user.visit.notices) == ({}, ())
    assert set(user.query) == {"study", "data", "rates", *user.visit.study.settings.changes()}


def test_a_change_that_breaks_the_page_is_taken_back(visitor):
    user = visitor().open("outlook?haircut=5")
    before = user.visit.settings
    user.visit.change({"outlook_price_level": "nothing", "country": "Atlantis"})
    user.run()
    assert user.visit.settings == before
    assert "Atlantis" in user.app.main.error[0].value


def test_a_date_can_be_typed_in_words_and_an_unclear_one_changes_nothing(visitor):
    user = visitor().open("data").as_of("31 Aug 2008")
    assert user.query["as_of"] == "2008-08-31"
    assert user.as_of("01/02/2009").query["as_of"] == "2008-08-31"
    assert "As of" in user.app.main.error[0].value


def test_reset_all_asks_before_it_deletes_work(visitor):
    user = visitor().open('data?rate=5&signal_thresholds={"drawdown":10}').click("Reset all")
    assert {"rate", "signal_thresholds"} <= set(user.query)
    user.click("Keep it, and reset the rest")
    assert {"rate", "signal_thresholds"} & set(user.query) == {"signal_thresholds"}
    assert "signal_thresholds" not in user.click("Reset all").click("Delete it too").query
