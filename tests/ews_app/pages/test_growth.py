import pandas as pd

from ews.systemic import growth_at_risk
from ews.text import number
from tests.ews.systemic.test_growth import economy


def test_growth_at_risk_warns_of_its_record_and_of_stress_since_the_last_quarter(visitor, demo):
    result = growth_at_risk(demo, {"correlation": "ewma", "as_of": "2011-10-03"})
    then, today = (f"{number(result.at(level)[0], 1)}%" for level in (result.conditions, result.quarters.today))
    user = visitor().open("growth?correlation=ewma&as_of=2011-10-03&volatility=50")
    (answer,) = user.answers
    assert user.figures["Growth at risk, next year"] == then != today
    assert f"{then} in the year to June 2012" in answer
    assert today in answer
    assert "too short" in answer
    assert f"would go from {today}" in user.click("And in a scenario?").text


def test_a_question_is_answered_beside_it(visitor):
    table = economy(100).set_axis(pd.date_range(end="2018-12-31", periods=100, freq="QE", name="date"))
    table["gdp_growth"] = table["gdp_growth"].rolling(4).mean()
    user = visitor().open("growth").click("Change the series and the model, or bring your own")
    user.upload("mine.csv", table.to_csv().encode()).click("Change the series and the model, or bring your own")
    assert "“Financial conditions”" in user.text
    assert "“That series holds”" in user.choose("Financial conditions", "Stress").text
    figures = user.choose("That series holds", "Growth on a year before").figures
    assert figures["Latest growth, on a year before"] == f"{number(table['gdp_growth'].iloc[-1], 1)}%"
    assert "Next quarter, yearly rate" not in figures
