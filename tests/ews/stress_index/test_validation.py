import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

from ews import CannotCompute, InputError, MissingTable
from ews.evaluation.thresholds import confusion
from ews.stats.probit import Probit, andrews, fit_probit, hosmer_lemeshow
from ews.stress_index import validate
from ews.stress_index.survey import events_to_shade, rated_events, read_survey, stressed_days, with_edited_events
from ews_app.topics.validation.questionnaire import questionnaire_csv, questionnaire_workbook
from ews_app.topics.validation.text import answer
from tests.ews.stress_index.simulated import events, market_study
from tests.support import shared

EVENTS = events(
    ("First", "2010-06-01", "2010-08-31", 1.0),
    ("Second", "2011-06-01", "2011-08-31", 2.5),
    ("Third", "2012-06-01", "2012-08-31", None),
)


@pytest.fixture(scope="module")
def study():
    return market_study(events=EVENTS)


def stressed_names(study, **parameters):
    table, _ = rated_events(study.until(parameters.get("as_of")), study.settings.updated(parameters))
    return list(table["name"][table["stressed"]])


def draw(random, days=1000, link=lambda x: -2 + 3.7 * x):
    index = random.beta(0.8, 3, days)
    return index, random.random(days) < ndtr(link(index))


def test_the_probit_matches_r(expected):
    rows, wanted = pd.read_csv(shared("reference/probit_input.csv")), expected["probit"]
    fit = fit_probit(rows["indicator"], rows["stress"])
    assert fit.coefficients == pytest.approx(wanted["coefficients"], abs=1e-5)
    assert (fit.loglik, fit.statistics()["mcfadden"]) == pytest.approx((wanted["loglik"], wanted["mcfadden"]))
    assert confusion(fit.probability(fit.index) > 0.5, fit.stressed).share_correct == pytest.approx(
        wanted["share_correct"]
    )
    assert hosmer_lemeshow(fit).statistic == pytest.approx(wanted["hosmer_lemeshow"], abs=1e-4)


@pytest.mark.parametrize(("ties", "wanted"), [(False, (274, 0.373, 0.895)), (True, (360, 0.254, 0.842))])
def test_italy(italy, ties, wanted):
    result = validate(italy, {"correlation": "ewma", "rating_ties": ties})
    figures = result.fit.statistics
    assert (figures["stress_days"], figures["mcfadden"], result.fit.auc) == pytest.approx(wanted, abs=5e-4)
    assert answer(result).lead.startswith("Partly" if ties else "Yes")  # With the ties it flags 44% of stressed days.


def test_statistics_follow_from_the_likelihood_as_in_the_papers_table_b2():
    stressed = np.arange(2264) < 558
    figures = Probit(np.zeros(2264), stressed, np.zeros(2), np.ones(2), np.ones(2), -418.5871).statistics()
    printed = {"mcfadden": 0.6689, "aic": 0.3715, "schwarz": 0.3766, "hannan_quinn": 0.3734, "dependent_sd": 0.4310}
    assert {name: figures[name] for name in printed} == pytest.approx(printed, abs=1e-4)
    assert (figures["restricted_loglik"], figures["lr_statistic"]) == pytest.approx((-1264.2601, 1691.3511), abs=0.01)


def test_both_tests_reject_a_true_model_about_one_time_in_twenty_and_a_false_one_mostly():
    random = np.random.default_rng(0)

    def rejections(trials, **design):
        fits = [fit_probit(*draw(random, **design)) for _ in range(trials)]
        return [np.mean([test(fit).p < 0.05 for fit in fits]) for test in (hosmer_lemeshow, andrews)]

    # 600 trials give a standard error of 0.009.
    assert rejections(600) == pytest.approx([0.05, 0.05], abs=0.025)
    assert min(rejections(30, link=lambda x: -1 + np.sin(12 * x))) > 0.9


def test_the_outer_product_form_of_andrews_test_is_its_auxiliary_regression():
    index, stressed = draw(np.random.default_rng(1))
    fit = fit_probit(index, stressed)
    linear, p = fit.coefficients @ [np.ones(1000), index], fit.probability(index)
    score = (stressed - p) * np.exp(-(linear**2) / 2) / (p * (1 - p))
    cells = np.eye(10)[pd.qcut(index, 10, labels=False)] * (stressed - p)[:, None]
    regressors = np.column_stack([cells, score, score * index])
    explained = regressors @ np.linalg.lstsq(regressors, np.ones(1000))[0]
    assert andrews(fit, outer_product=True).statistic == pytest.approx(explained @ explained, rel=1e-5)


def test_robust_errors_see_through_repeated_days():
    index, stressed = draw(np.random.default_rng(2))
    once, repeated = fit_probit(index, stressed), fit_probit(index.repeat(9), stressed.repeat(9), hac_lags=90)
    assert repeated.errors == pytest.approx(once.errors / 3)
    assert repeated.hac_errors == pytest.approx(once.errors, rel=0.2)


def test_the_threshold_is_where_the_probability_passes_the_cutoff():
    index, stressed = draw(np.random.default_rng(3))
    fit = fit_probit(index, stressed)
    assert fit.probability(fit.level_at(0.3)) == pytest.approx(0.3)
    assert confusion(fit.probability(index) > 0.3, stressed).hits == (index[stressed] > fit.level_at(0.3)).sum()
    assert fit.level_at(0.001) is fit_probit(index, ~stressed).level_at(0.5) is None


@pytest.mark.parametrize(
    ("index", "stressed", "words"),
    [
        (np.arange(100) / 100, np.arange(100) > 60, "Perfect separation"),
        (np.arange(100) // 10 / 10, np.arange(100) < 35, "Perfect separation"),
        (np.arange(100) / 100, np.zeros(100), "no stressed day"),
        (np.arange(100) / 100, np.ones(100), "no calm day"),
        (np.arange(100) / 100, np.arange(100) % 40 == 0, "has only 3"),
        (np.full(100, 0.3), np.arange(100) % 2, "flat"),
    ],
)
def test_a_probit_without_an_answer_is_explained(index, stressed, words):
    with pytest.raises(CannotCompute, match=words):
        fit_probit(index, stressed)


def test_an_index_that_does_not_follow_the_events_is_not_endorsed(study):
    assert answer(validate(study, {"correlation": "ewma", "rating_cutoff": 1, "rating_ties": True})).lead.startswith(
        "No"
    )
    with pytest.raises(MissingTable, match="'events'"):
        validate(study.with_tables(events=None))


def test_ratings_decide_and_dont_know_is_left_out(study):
    assert stressed_names(study) == ["Third"]
    assert stressed_names(study, rating_ties=True) == ["Second", "Third"]
    survey = read_survey(".csv", b"name,a,b,c\nFirst,3,DK,3\nThird,1,2,DK\nSecond,DK,DK,DK\n", EVENTS)
    surveyed = study.with_tables(survey=survey)
    assert rated_events(surveyed, study.settings)[0]["rating"].tolist() == [3, 2.5, 1.5]
    assert stressed_names(surveyed) == ["First"]


def test_both_ends_of_overlapping_events_are_stressed():
    table = events(("a", "2020-01-02", "2020-01-05", 3), ("b", "2020-01-03", "2020-01-03", 3)).assign(stressed=True)
    assert stressed_days(table, pd.date_range("2020-01-01", periods=6)).tolist() == [0, 1, 1, 1, 1, 0]


def test_edits_outrank_the_survey_and_can_be_written_into_the_study(study):
    surveyed = study.with_tables(survey=read_survey(".csv", b"name,a\nFirst,1\nSecond,3\n", EVENTS))
    edits = {"First": {"rating": 3}, "Third": None, "New": {"start": "2013-01-01", "end": "2013-02-01"}}
    assert stressed_names(surveyed, event_edits=edits) == ["First", "Second", "New"]
    assert stressed_names(surveyed, event_edits=edits, as_of="2012-12-31") == ["First", "Second"]
    assert stressed_names(with_edited_events(surveyed, edits)) == ["First", "Second", "New"]


@pytest.mark.parametrize(
    ("change", "words"),
    [({"rating": 4}, "1 to 3"), ({"end": "2009-01-01"}, "ends before"), ({"start": "soon"}, "year-month-day")],
)
def test_a_bad_edit_names_its_event(study, change, words):
    with pytest.raises(InputError, match=f"'First'.*{words}"):
        stressed_names(study, event_edits={"First": change})


def test_the_questionnaire_is_read_back_once_it_is_filled_in():
    blank = questionnaire_csv(EVENTS)
    assert read_survey(".csv", blank.replace(b"First,", b"First,3"), EVENTS)["respondent_1"].iloc[0] == 3
    for suffix, content in ((".csv", blank), (".xlsx", questionnaire_workbook(EVENTS))):
        with pytest.raises(InputError, match="holds no rating"):
            read_survey(suffix, content, EVENTS)
    with pytest.raises(InputError, match="none of the study's events"):
        read_survey(".csv", b"name,a\nOther,3\n", EVENTS)


@pytest.mark.parametrize(("cutoff", "opening"), [(20, "Yes"), (60, "Partly"), (80, "Weakly")])
def test_a_high_auc_is_not_enough_when_stressed_days_go_unflagged(demo, cutoff, opening):
    result = validate(demo, {"probability_cutoff": cutoff})
    assert result.fit.auc > 0.9
    assert answer(result).lead.startswith(opening), result.classification.hit_rate
    assert ("misses most stressed days" in answer(result).lead) == (opening != "Yes")


def test_only_events_that_count_as_stress_are_shaded(study):
    def shaded(**parameters):
        found = events_to_shade(study, parameters)
        return found if found is None else found["name"].tolist()

    assert shaded() == ["Third"]
    assert shaded(event_edits={"First": {"rating": 3}}) == ["First", "Third"]
    assert shaded(event_edits={"Third": {"rating": 1}}) is shaded(event_edits={"First": {"rating": 4}}) is None


def test_an_edit_may_move_an_event_under_way_past_the_as_of_date(demo):
    later = {"Lehman failure and aftermath": {"start": "2008-09-15"}}
    names = stressed_names(demo, as_of="2008-09-02", event_edits=later)
    assert names == ["September 11", "Accounting scandals", "Bear Stearns rescue"]
