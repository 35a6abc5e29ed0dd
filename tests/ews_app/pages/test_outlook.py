from ews.outlook import outlook
from tests.ews.outlook.simulated import countries


def test_the_outlooks_thresholds_travel_in_the_link(visitor, demo):
    user = visitor().open("outlook")
    usual = user.figures
    assert usual["Score"] == f"{outlook(demo).latest.score:.2f}"
    assert user.slide("Amber percentile", -20).figures["Amber from"] < usual["Amber from"]
    by_rule = user.choose("Threshold rule", "Cap the false alarms").figures
    assert user.choose("Threshold rule", "Set them myself").figures["Amber from"] == by_rule["Amber from"]
    moved = user.slide("Amber from", -70).figures
    assert moved["Amber from"] < moved["Score"]
    assert user.answers[0].startswith("● Amber")
    assert visitor().open(user.address).figures == moved
    assert user.choose("Threshold rule", "Cap the false alarms").figures == by_rule
    assert not {"signal_thresholds", "threshold", "threshold_rule"} & set(user.query)


def test_amber_cannot_be_dragged_past_red(visitor):
    user = visitor().open("outlook")
    usual = user.figures
    user.slide("Amber percentile", 20)
    assert "“Amber percentile” (95) cannot exceed “Red percentile” (90)" in user.text
    assert (user.figures, "outlook_amber_percentile" in user.query) == (usual, False)
    assert visitor().open("outlook?outlook_amber_percentile=95").slide("Amber percentile", -20).figures == usual


def test_a_country_is_chosen_and_a_wrong_one_can_be_mended(visitor, demo):
    riskiest = outlook(demo).countries[0]
    user = visitor().open("outlook?country=Atlantis")
    assert "which this study does not have" in user.text
    assert user.choose("Country", riskiest.country).figures["Score"] == f"{riskiest.score:.2f}"


def test_one_countrys_file_is_enough(visitor):
    file = countries(1).drop(columns="country").to_csv(index=False).encode()
    user = visitor().open("data").upload("Norland.csv", file).open("outlook")
    assert "The outlook for Norland is" in user.answers[0]
    assert len(user.charts) == 2


def test_the_warning_page_gives_the_outlook_no_second_colour(visitor):
    user = visitor().open("warning?signal=outlook")
    assert "not its own" in user.text
    assert (user.figures, user.charts, list(user.app.slider)) == ({}, [], [])
