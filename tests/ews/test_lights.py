"""The three lights: who is heeded, what was known when, and what has changed."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from ews import CannotCompute, open_study
from ews.cautions import Concern
from ews.institutions import history, watch_list
from ews.lights import lights
from ews.lights.board import light
from ews.outlook import outlook
from ews.warning import assess
from ews.warning.record import signal_record
from ews_app.blocks import WORKBOOK, Answer, Gap, walk
from ews_app.parts.lights import text as lights_text
from ews_app.topics.outlook.content import content as outlook_page
from ews_app.topics.today.charts import strip_chart
from ews_app.topics.today.content import content as today_page
from ews_app.topics.today.content import first_banks, signals_table
from tests.app import Reader
from tests.simulated_reports import simulated_reports
from tests.support import shared

QUICK = {"correlation": "ewma"}
BEFORE, DURING = (QUICK | {"as_of": day} for day in ("2007-06-30", "2008-10-31"))


def headline(study, options):
    return lights_text.headline(list(lights(study, options).lights.values()), study, study.settings.updated(options))


def only(study, *names):
    return study.with_tables(**dict.fromkeys(set(study.tables) - set(names)))


def market(study, foretold, ends_wild):
    """An index that falls 20% every third year. If `foretold`, the half-year before each fall is wild."""
    days, random = pd.bdate_range("1960-01-01", "2020-12-31", name="date", unit="ns"), np.random.default_rng(1)
    falls = (days.year % 3 == 0) & (days.month == 10)
    wild = (days.year % 3 == 0) & (days.month >= 4) & (days.month <= 9)
    wild = wild if foretold else np.repeat(random.random(len(days) // 130 + 1) < 0.17, 130)[: len(days)]
    wild = np.where(days.year == 2020, ends_wild, wild)
    returns = np.where(wild, 0.02, 0.004) * (-1) ** np.arange(len(days)) + random.normal(0, 0.001, len(days))
    closes = 100 * np.exp((returns - 0.01 * falls).cumsum())
    return only(study).with_tables(market=pd.DataFrame({"close": closes, "rate": 0.0}, days))


@pytest.mark.parametrize(
    ("foretold", "wild", "warns", "said", "tone"),
    [
        (True, False, False, "markets show no strain", None),
        (True, True, True, "markets are under severe strain", True),
        (False, False, None, "market signals are quiet, but unproven", None),
        (False, True, True, "unproven signals point to market strain", True),
    ],
)
def test_only_a_record_earns_a_red_headline_or_a_green_light(demo, foretold, wild, warns, said, tone):
    study, options = market(demo, foretold, wild), {"decline_levels": "10", "signal_level": 10, "threshold": 8}
    found, top = lights(study, options).lights["strain"], headline(study, options)
    assert found.earned is foretold
    assert (found.status and found.status != "green") is warns
    assert said in top.lead.lower()
    assert top.alarm is tone  # Never an all-clear: the other two questions have no answer.
    assert top.amber is (wild and not foretold)
    record = found.gauges[0].record
    assert record.beats_chance is foretold
    (row,) = signals_table(study, study.settings.updated(options)).frame.itertuples()
    assert (row.heeded, row.interval) == (foretold, record.interval)
    assert (lights_text.record_line(found.gauges[0]) == "cannot be told from chance") is not foretold


def test_a_question_without_data_has_no_colour_and_a_reason(demo):
    result = lights(only(demo, "macro"))
    assert [one.status for one in result.lights.values()] == [None] * 3
    assert all(gauge.reading.reason for one in result.lights.values() for gauge in one.gauges)
    assert not result.worsened


def test_the_outlook_drives_its_light_whatever_its_record(demo):
    found = light(demo, BEFORE, "fragility")
    assert (found.status, found.earned, found.lead.record.beats_chance) == ("red", True, False)
    assert found.lead.reading.value == outlook(demo, BEFORE).latest.score
    top = headline(demo, BEFORE)
    assert (top.alarm, top.amber) == (True, False)


def test_green_is_no_all_clear_during_a_crisis(demo):
    found = light(demo, DURING, "fragility")
    assert (found.gauges[0].reading.status, found.status) == ("green", None)
    assert found.gauges[0].reading.blind
    assert outlook(demo, DURING).latest.in_crisis
    assert headline(only(demo, "countries", "crises"), DURING).alarm is True


def test_green_is_no_all_clear_while_an_earlier_warning_runs(demo):
    unlisted = demo.with_tables(crises=None)
    rows = outlook(unlisted).history.query("country.str.startswith('Ambrelia') and status in ('amber', 'red')")
    last = rows["date"].max()
    during, after = (last + pd.offsets.QuarterEnd(count) for count in (11, 12))
    assert [light(unlisted, {"as_of": day.date()}, "fragility").status for day in (during, after)] == [None, "green"]
    running = outlook(unlisted, {"as_of": during.date()})
    assert (running.latest.still_warned, running.latest.warned_on) == (True, last)
    assert Concern.MODEL in map(Concern.of, running.warnings)


@pytest.mark.parametrize("day", ["2007-06-30", "2008-10-31", "2010-12-31", "2011-12-31", "2018-12-31"])
def test_the_outlooks_page_gives_an_all_clear_only_where_its_light_does(demo, day):
    study = only(demo, "countries")
    settings = study.settings.updated({"as_of": day})
    answer = next(block for block in outlook_page(study, settings) if isinstance(block, Answer))
    assert answer.alarm == {"green": False, None: None}.get(light(study, settings, "fragility").status, True)


def test_august_2008_is_no_all_clear_on_the_outlooks_page_or_in_its_json(cli):
    asked = ("outlook", shared("studies/us_financials"), "--as-of", "2008-08-31")
    assert "is green, but its warning of September 2007 still runs" in " ".join(cli(*asked).out.split())
    document = cli(*asked, "--json").json
    assert (document["latest"]["status"], document["latest"]["warned_on"]) == ("green", "2007-09-30")
    assert any("its green is no all-clear" in warning for warning in document["warnings"])


def test_the_headline_vouches_for_no_prices_that_the_outlook_lacks(demo):
    study = only(demo, "countries")
    credit = study.tables["countries"][["date", "country", "credit_to_gdp", "household_credit", "business_credit"]]
    assert "predictors" not in headline(study, {}).lead
    assert headline(study.with_tables(countries=credit), {}).lead.endswith("on 3 of 6 predictors.")


def test_june_2007_is_not_all_green(us):
    june = {"as_of": "2007-06-30"}
    assert [one.status for one in lights(us, june).lights.values()] == ["amber", None, None]
    world = pd.read_csv(shared("studies/world/countries.csv"), parse_dates=["date"])
    with_rows = us.with_tables(countries=world[world["country"] == "United States"])
    assert light(with_rows, june, "fragility").status == "red"
    assert [one.status for one in lights(us, {"as_of": "2008-08-31"}).lights.values()] == [None, "red", "red"]


def test_later_data_change_no_earlier_colour(demo):
    whole = lights(demo, QUICK)
    for name, then in lights(demo, DURING).lights.items():
        for early, late in zip(then.gauges, whole.lights[name].gauges, strict=True):
            if early.name in ("reports", "run", "minimums"):  # Read once a year, as the next test has it, or never.
                continue
            known = early.colours[:"2008-09-30"]
            assert len(known) > 24
            assert known.to_dict() == late.colours[:"2008-09-30"].to_dict()
            if early.name != "stress_index":  # Today's reading of that one has today's fit.
                assert early.reading.status == late.colours[:"2008-10-31"].iloc[-1]


def test_later_reports_and_failures_change_no_earlier_colour(demo):
    then, now = (light(demo, {"as_of": day, "light_amber": 0.1}, "weakest").gauges[1:3] for day in ("2014-03-31", None))
    assert [gauge.name for gauge in then] == ["reports", "run"]
    for early, late in zip(then, now, strict=True):
        assert early.colours.index[-1] == pd.Timestamp("2014-03-14")
        assert early.colours.nunique() > 1
        assert early.colours.to_dict() == late.colours[:"2014-03-31"].to_dict()


def test_the_options_record_is_the_back_tests(demo):
    gauge = light(demo, QUICK, "strain").gauges[0]
    tested = signal_record(demo, None, other_dates=False).record
    scored, record = tested.performance, gauge.record
    assert (record.auc, record.interval) == (tested.auc, tested.interval)
    assert record.cases("amber", "red") == (scored.hits, scored.hits + scored.false_alarms)
    assert record.cases("green") == (scored.misses, scored.misses + scored.quiet)
    assert gauge.reading.threshold == assess(demo).latest.threshold


def test_the_institutions_record_counts_failures_by_hand(demo):
    rows = history(demo).institutions.query("date <= '2017-12-31' and pd >= 0.05")
    failing = rows["failed_on"] <= rows["date"] + pd.offsets.MonthEnd(12)
    assert light(demo, QUICK, "weakest").gauges[0].record.cases("red") == (failing.sum(), len(rows))


@pytest.mark.parametrize(("options", "status"), [(BEFORE, "green"), (DURING, "red"), (QUICK, "amber")])
def test_the_markets_light_follows_the_assets_that_the_watch_list_flags(demo, options, status):
    rows = watch_list(demo, options).institutions
    flagged = rows["flags"].map(lambda flags: "pd" in flags or "fall" in flags)
    reading = light(demo, options, "weakest").gauges[0].reading
    assert reading.value == pytest.approx(rows["total_assets"][flagged].sum() / rows["total_assets"].sum())
    assert reading.status == status


def test_a_failure_does_not_turn_the_light_green(demo):
    listed, lenient = demo.tables["institutions"], {"watch_pd": 100, "watch_fall": 100, "as_of": "2018-06-30"}
    failed = listed["failed_on"].mask(listed["institution"] == "ALDER", pd.Timestamp("2018-06-01"))
    study = only(demo, "prices", "market_caps", "balance_sheets").with_tables(
        institutions=listed.assign(failed_on=failed)
    )
    assert light(demo, lenient, "weakest").status != "red" == light(study, lenient, "weakest").status
    assert "Alder Bank has just failed" in headline(study, lenient).text


def test_the_headline_tells_of_failures_once():
    text = headline(open_study(shared("studies/us_banks_2023")), {}).whole
    assert text.count("just failed") == text.count("Silicon Valley Bank") == 1


def test_failures_do_not_push_the_living_out_of_the_headline(us):
    told = headline(us, {"as_of": "2008-09-15"}).text
    assert told.startswith("Fannie Mae, Freddie Mac and Lehman Brothers have just failed. Look first at AIG")


def test_two_days_before_its_failure_the_first_page_names_silicon_valley_bank():
    study = open_study(shared("studies/us_banks_2023")).until("2023-03-08")
    assert "Look first at Silicon Valley Bank" in headline(study, {}).text
    (first,) = first_banks(study, study.settings)
    assert first.table.cells()[0][:2] == ["Silicon Valley Bank", "$209bn"]


@pytest.mark.parametrize("day", ["2007-06-30", "2008-10-31", "2013-12-31", "2018-12-31"])
def test_the_headline_is_short(demo, day):
    assert len(headline(demo, QUICK | {"as_of": day}).whole.split()) <= 45


def test_october_2008_is_red(demo, us):
    for study in (demo, us):
        top = headline(study, DURING)
        assert (top.alarm, top.amber) == (True, False)


def test_a_short_study_has_its_banks_and_no_heat_map():
    study = simulated_reports(150, 2, first="2010-12-31")
    blocks = list(walk(today_page(study, study.settings), WORKBOOK))
    assert not any(isinstance(block, Gap) for block in blocks)
    assert any("five years" in getattr(block, "text", "") for block in blocks)


def test_the_command_gives_the_changes_and_can_fail_on_a_worse_light(cli, demo):
    past = outlook(demo, {"as_of": "2007-06-30"})
    own = past.history[past.history["country"] == past.latest.country]
    turned = f"{own.loc[own['status'] == 'red', 'date'].min():%Y-%m-%d}"
    asked = ("today", "--set", "correlation=ewma", "--as-of", turned)
    document = cli(*asked, "--json").json
    assert {"name": "fragility", "before": "amber", "now": "red", "worsened": True}.items() <= document["changes"][
        0
    ].items()
    signal = document["signals"][0]
    assert (signal["name"], signal["horizon"], signal["status"]) == ("outlook", "years", "red")
    assert signal["record"]["auc"] < signal["hindsight"]["auc"]
    failed = cli(*asked, "--fail-if-worse")
    assert failed.code == 3
    assert "Fragility went from amber to red" in failed.out
    assert cli(*asked[:3], "--as-of", "2013-07-31", "--since", "2013-07-24", "--fail-if-worse").code == 0
    assert "must be before the as-of date" in cli(*asked, "--since", "2018-01-01").err


def test_a_date_before_the_data_has_no_colours_to_compare(demo):
    study = only(demo, "market")
    assert lights(study, {"since": "1900-01-01"}).changes["strain"].before is None
    with pytest.raises(CannotCompute, match="before the as-of date"):
        lights(study, {"since": "2018-12-31"})


def test_the_strip_covers_each_colour_for_as_long_as_it_stood(demo):
    every = list(lights(demo, DURING).lights.values())
    spans = strip_chart(every, pd.Timestamp("2008-11-15")).data["spans"]
    for gauge in (gauge for one in every for gauge in one.gauges):
        own = spans[spans["label"] == gauge.label]
        for date, colour in gauge.colours["2001":].items():
            assert list(own["colour"][(own["start"] <= date) & (date < own["end"])]) == [colour.capitalize()]


def test_the_page_and_the_briefing_open_with_the_commands_sentence(cli):
    said = cli("today", "--as-of", "2007-06-30", "--set", "correlation=ewma", "--json").json["headline"]
    for path in ("", "briefing"):
        assert said in Reader().open(f"{path}?as_of=2007-06-30&correlation=ewma").text


@pytest.mark.parametrize(("status", "alarm"), [("red", True), ("amber", None)])
def test_an_unproven_warning_leads_calm_lights_and_counts_for_one_colour_less(demo, status, alarm):
    options = QUICK | {"as_of": "2013-12-31"}
    fragility, strain, weakest = lights(demo, options).lights.values()
    found = [
        replace(fragility, status="green"),
        replace(strain, status=status, earned=False),
        replace(weakest, status=None),
    ]
    top = lights_text.headline(found, demo, demo.settings.updated(options))
    assert top.lead.startswith("Unproven signals point to market strain")
    assert (top.alarm, top.amber) == (alarm, status == "red")


def test_the_headline_warns_two_weeks_before_lehman():
    top = headline(open_study(shared("studies/us_financials")), {"as_of": "2008-08-31"})
    assert top.alarm is True
    assert top.lead.index("47%") < top.lead.index("can still follow")
    assert (top.amber, top.text) == (False, "Look first at Freddie Mac and Fannie Mae.")
