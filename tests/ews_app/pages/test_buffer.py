from ews.buffer import buffer_guide
from tests.ews.outlook.simulated import countries


def test_in_a_crisis_the_answer_says_that_the_guide_lags(visitor):
    user = visitor().open("buffer?as_of=2008-10-31&correlation=ewma")
    assert "But a banking crisis is under way" in user.answers[0]
    assert user.figures["Signs for a release"] == "Yes"
    assert "none is a recommendation" in user.text


def test_a_wrong_country_can_be_mended(visitor, demo):
    user = visitor().open("buffer?country=Atlantis&correlation=ewma")
    assert "which this study does not have" in user.text
    gap = buffer_guide(demo, {"country": "Brenmark", "correlation": "ewma"}).credit_gap
    assert user.choose("Country", "Brenmark").figures["Credit gap"] == f"{gap:.1f}"


def test_a_file_of_credit_is_enough_for_the_page_and_the_command(visitor, cli, tmp_path):
    file = tmp_path / "credit.csv"
    countries(1)[["date", "credit_to_gdp"]].to_csv(file, index=False)
    found = cli("buffer", file, "--json").json
    assert found["history"][-1] | {"credit_to_gdp": 0} == {
        "date": "2015-12-31",
        "credit_to_gdp": 0,
        "credit_gap": found["credit_gap"],
        "guide": found["guide"],
    }
    user = visitor().open("data").upload(file.name, file.read_bytes()).open("buffer")
    assert (user.figures["Basel guide"], user.figures["Outlook"]) == (f"{found['guide']:.2f}%", "No colour")
    assert len(user.charts) == 1
