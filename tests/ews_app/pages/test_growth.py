from ews.systemic import growth_at_risk
from ews.text import number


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
