"""One simulated economy, headed and scaled as people bring it: each form gives its growth, or a question that does."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import QuantileRegressor

from ews import CannotCompute
from ews.systemic import growth_at_risk
from ews.systemic.coverage import coverage
from ews.systemic.quarters import quarters
from ews.systemic.series_choice import Question
from tests.ews.systemic.test_growth import OWN, PAPER, economy, study_of

TABLE = economy(100)
RATE, STRESS = TABLE["gdp_growth"], TABLE["stress"]
LOG = RATE.cumsum() / 400
LEVEL = 1000 * np.exp(LOG)
YEARLY = RATE.rolling(4).mean()


def beside_stress(header, values):
    return study_of(pd.DataFrame({header: values, "stress": STRESS}))


def headed(*headers):
    return study_of(pd.DataFrame({header: STRESS if "fci" in header.lower() else LEVEL for header in headers}))


def assert_growth(found):
    np.testing.assert_allclose(found.table["growth"].tail(96), (YEARLY if found.kind == "yearly" else RATE).tail(96))


@pytest.mark.parametrize(
    ("kind", "values", "headers"),
    [
        ("level", LEVEL, ["GDPC1", "Real GDP, SAAR", "Singapore GDP", "CLVMNACSCAB1GQDE", "GDP at market prices"]),
        ("level", LEVEL / 100, ["GDP, $tn"]),
        ("log", np.log(LEVEL), ["log_gdp", "LN_GDP", "log(GDP)", "lnGDP", "lrgdp", "GDPC1_LOG", "GDP"]),
        ("log", 14 + LOG, ["Real GDP"]),
        ("log", LOG, ["ln output"]),
        ("log", 100 * np.log(LEVEL), ["100*log(GDP)"]),
        ("log10", np.log10(LEVEL), ["log10(GDP)"]),
        ("rate", RATE, ["GDP", "Growth of GDP", "GDP q/q annualised", "GDP, % q/q ar", "A191RL1Q225SBEA", "GDPC1_PCA"]),
        ("rate", RATE / 100, ["gdp_growth", "GDP growth (%)"]),
        ("change", RATE / 4, ["GDP, % change on previous quarter", "AR GDP (QoQ)", "B1GQ CLV_PCH_PRE", "GDPC1_PCH"]),
        ("change", RATE / 400, ["gdp_qoq", "GDP growth q/q"]),
        ("yearly", YEARLY, ["GDP growth y/y", "gdpYoY", "GDP, year-on-year", "GDPC1_PC1", "B1GQ CLV_PCH_SM"]),
        ("yearly", YEARLY / 100, ["GDP, change on same quarter of previous year"]),
    ],
)
def test_a_plain_form_is_read(kind, values, headers):
    for header in headers:
        found = quarters(beside_stress(header, values), OWN)
        assert found.kind == kind, header
        assert_growth(found)


@pytest.mark.parametrize(
    ("header", "values", "parameter", "answer"),
    [
        ("GDP growth", RATE / 4, "growth_kind", "change"),
        ("dlog_gdp", RATE / 400, "growth_kind", "change"),
        ("GDP growth", YEARLY, "growth_kind", "yearly"),
        ("GDP growth (annual %)", RATE, "growth_kind", "rate"),
        ("GDP", 100 * np.log(LEVEL), "growth_kind", "log"),
        ("GDP", LEVEL / 250, "growth_kind", "level"),
        ("GDP growth", LEVEL, "growth_kind", "level"),
        ("GDP, previous quarter = 100", 100 + RATE / 4, "growth_kind", "change"),
    ],
)
def test_an_open_form_is_one_question(header, values, parameter, answer):
    study = beside_stress(header, values)
    with pytest.raises(Question, match=f"'{parameter}'. Choose from: .*{answer} "):
        quarters(study, OWN)
    assert_growth(quarters(study, OWN | {parameter: answer}))


def test_sizes_that_fit_two_readings_or_none_are_not_guessed():
    with pytest.raises(Question, match=r"growth_kind.*change .*rate "):
        quarters(beside_stress("GDP QoQ", RATE + 1), OWN)
    wild = beside_stress("Production, annualised growth", RATE / 15)
    with pytest.raises(Question, match="growth_unit"):
        quarters(wild, OWN)
    np.testing.assert_allclose(quarters(wild, OWN | {"growth_unit": "fraction"}).table["growth"], 100 * RATE / 15)
    with pytest.raises(CannotCompute, match="no economy"):
        quarters(beside_stress("log_gdp", 100 * LEVEL), OWN)


def test_monthly_growth_needs_its_period():
    months = RATE.reindex(pd.date_range(end=RATE.index[-1], periods=300, freq="ME", name="date", unit="ns")).bfill()
    assert_growth(quarters(beside_stress("Production m/m", months / 12), OWN))
    assert_growth(quarters(beside_stress("Production q/q", months / 4), OWN))
    with pytest.raises(Question, match="growth_kind"):
        quarters(beside_stress("Production growth", months), OWN)


def test_growth_on_a_year_before_gives_the_year_ahead_alone():
    study = beside_stress("GDP growth y/y", YEARLY)
    x = np.column_stack([YEARLY, STRESS])[3:]
    ahead = 100 * (LOG.shift(-4) - LOG).iloc[3:-4]
    theirs = QuantileRegressor(quantile=0.05, alpha=0).fit(x[:-4], ahead).predict(x[-1:])[0]
    result = growth_at_risk(study, PAPER)
    assert result.at(result.conditions)[0] == pytest.approx(theirs)
    assert set(result.fan["horizon"]) == set(coverage(study, PAPER).horizons["horizon"]) == {4}


@pytest.mark.parametrize(
    ("conditions", "right", "others"),
    [
        ("fci", "GDPC1", ["GDP", "GDPDEF", "GDPPOT", "INDPRO"]),
        ("fci", "CLVMNACSCAB1GQDE", ["CPMNACSCAB1GQDE"]),
        ("fci", "B1GQ CLV10_MEUR", ["B1GQ CP_MEUR", "B1GQ PD10_EUR"]),
        ("fci", "NGDPRSAXDCGBQ", ["NGDPSAXDCGBQ"]),
        ("fci", "GDP, chained volume", ["GDP, current prices", "Investment/GDP", "Exports, % of GDP", "Output gap"]),
        ("B fci", "B gdp", ["A gdp", "A fci"]),
        ("FCI (B)", "B: real GDP", ["A: real GDP", "B: nominal GDP", "A: nominal GDP"]),
        ("fci_b", "gdp_b", ["real_gdp_a", "fci_a"]),
        ("B fci", "B GDPC1", ["A GDP", "A GDPC1", "B GDP"]),
        ("South B fci", "GDP South B", ["GDP B", "GDP South A"]),
    ],
)
def test_real_output_of_the_conditions_country_is_taken_in_any_order(conditions, right, others):
    for headers in ([*others, right], [right, *others]):
        assert quarters(headed(*headers, conditions), {"conditions_series": conditions}).output == right


@pytest.mark.parametrize(
    ("conditions", "headers"),
    [
        ("fci", ["A gdp", "B gdp"]),
        ("fci", ["A real gdp", "B gdp"]),
        ("South B fci", ["South A gdp", "C gdp"]),
        ("B fci", ["A gdp", "A fci"]),
        ("fci", ["GDP, current prices"]),
        ("fci", ["Activity"]),
    ],
)
def test_an_open_choice_of_output_is_asked(conditions, headers):
    study, given = headed(*headers, conditions), {"conditions_series": conditions}
    with pytest.raises(Question, match=f"'growth_series'. Choose from: {headers[0]}"):
        quarters(study, given)
    result = growth_at_risk(study, given | {"growth_series": headers[0]})
    assert_growth(result.quarters)
    assert any("inflation" in text for text in result.warnings) == ("current" in headers[0])


def test_the_studys_index_is_not_set_unasked_against_output_with_its_own_conditions(demo):
    dates = pd.date_range(end="2018-12-31", periods=100, freq="QE", name="date", unit="ns")
    study = demo.with_tables(series=pd.DataFrame({"B gdp": LEVEL, "B fci": STRESS}).set_axis(dates))
    with pytest.raises(Question, match=r"'conditions_series'. Choose from: study .*B fci"):
        quarters(study)
    for answer, taken in (("study", ""), ("B fci", "B fci")):
        found = quarters(study, {"conditions_series": answer, "correlation": "ewma"})
        assert (found.output, found.conditions) == ("B gdp", taken)
    with pytest.raises(Question, match="current prices"):
        quarters(demo.with_tables(series=LEVEL.set_axis(dates).to_frame("Nominal GDP")))
    with pytest.raises(Question, match=r"'conditions_series'. Choose from: A fci and B fci"):
        quarters(headed("A gdp", "A fci", "B gdp", "B fci"))
