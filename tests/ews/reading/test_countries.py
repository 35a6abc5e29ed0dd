"""The tables `countries` and `crises`."""

import pandas as pd
import pytest

from ews import InputError, open_study
from ews.reading.opening import open_files
from ews.study.saving import study_workbook, study_zip
from tests.support import shared

FIGURES = "credit_to_gdp,household_credit,real_house_prices,long_rate"
QUARTERS = pd.period_range("2006Q1", "2008Q4", freq="Q")
ENDS = list(QUARTERS.end_time.normalize())
MARKET = "date,close\n2007-01-02,100\n2007-01-03,101\n2007-01-04,99\n"


def rows(dates=ENDS, country="Spain", scale=1.0):
    lines = [f"date,{'country,' * bool(country)}{FIGURES}"]
    for n, date in enumerate(dates):
        date = f"{date:%Y-%m-%d}" if isinstance(date, pd.Timestamp) else date
        lines.append(f"{date},{f'{country},' * bool(country)}{(150 + n) * scale},{70 + n},{100 + n},{4.5 * scale}")
    return "\n".join(lines) + "\n"


def opened(**files):
    return open_files({f"{name}.csv": text.encode() for name, text in files.items()})


def told(study):
    return " ".join(study.notes)


def test_the_world_opens_without_a_note():
    world = open_study(shared("studies/world"))
    assert ({name: len(table) for name, table in world.tables.items()}, world.notes) == (
        {"countries": 6579, "crises": 41},
        (),
    )


@pytest.mark.parametrize(
    "dates",
    [
        [f"{q.year}-Q{q.quarter}" for q in QUARTERS],
        [str(q) for q in QUARTERS],
        list(QUARTERS.start_time),
        [end - pd.Timedelta(days=2) for end in ENDS],
    ],
)
def test_a_quarter_stands_at_its_end(dates):
    assert opened(countries=rows(dates)).fingerprint == opened(countries=rows()).fingerprint


@pytest.mark.parametrize("spelling", ["{}", "{}-01-01", "{}-12-31"])
def test_a_yearly_figure_stands_at_its_years_end(spelling):
    study = opened(countries=rows([spelling.format(year) for year in range(2001, 2006)]))
    assert list(study.tables["countries"]["date"]) == list(pd.date_range("2001", periods=5, freq="YE"))
    assert "gap" not in told(study)


def test_of_monthly_figures_each_quarter_keeps_its_last():
    text = "date,country,credit_to_gdp,long_rate\n2007-01-31,A,150,4\n2007-02-28,A,,5\n2007-04-30,A,151,6\n"
    study = opened(countries=text)
    assert study.tables["countries"][["credit_to_gdp", "long_rate"]].to_numpy().tolist() == [[150, 5], [151, 6]]
    assert "the last was kept" in told(study)


@pytest.mark.parametrize(
    ("files", "names"),
    [
        ({"Spain": rows(country="")}, ["Spain"]),
        ({"export": rows()}, ["Spain"]),
        ({"countries": rows(country="")}, ["This country"]),
        ({"countries": rows(country=""), "crises": "country,start\nItaly,2008-09\n"}, ["Italy"]),
        ({"Italy": rows(country=""), "Spain": rows(country="")}, ["Italy", "Spain"]),
        ({"market": MARKET, "export": rows() + rows(country="Italy").partition("\n")[2]}, ["Italy", "Spain"]),
    ],
)
def test_a_countrys_file_is_recognised_and_named(files, names):
    assert sorted(set(opened(**files).tables["countries"]["country"])) == names


@pytest.mark.parametrize(
    ("files", "tables", "note"),
    [
        ({"crises": "name,start,end\nLehman,2008-09-15,2009-03-31\n"}, ["events"], "no column 'country'"),
        ({"crises": "name,country,start,end\nLehman,US,2008-09-15,2009-03-31\n"}, ["events"], "'events'"),
        ({"countries": "date,DE,FR\n2007-01-31,1,2\n2007-02-28,2,3\n"}, ["series"], "none of the columns"),
        ({"market": MARKET, "spain": rows(country="")}, ["market", "credit"], "To use it as that"),
        ({"credit": rows()}, ["credit"], "not used"),
        ({"us": "date,cpi,long_rate,short_rate\n2007-01-31,100,4,3\n2007-02-28,101,4,3\n"}, ["series"], ""),
    ],
)
def test_files_that_had_a_role_keep_it(files, tables, note):
    study = opened(**files)
    assert list(study.tables) == tables
    assert note in told(study)


def test_named_crises_go_with_countries_and_unplaced_ones_are_refused():
    study = opened(countries=rows(), crises="name,country,start,end\nCajas,Spain,2008-09-01,2012-12-31\n")
    assert list(study.tables) == ["countries", "crises"]
    with pytest.raises(InputError, match="no column 'country', so it is not the table 'crises'"):
        opened(countries=rows(), crises="start,end\n2008-09-01,2012-12-31\n")
    with pytest.raises(InputError, match=r"row 2, column 'end'.*before the start"):
        opened(crises="country,start,end\nSpain,2008-09-01,2007-12-31\n")


@pytest.mark.parametrize(
    ("text", "start", "end", "note"),
    [
        ("country,start,end\nSpain,2008,2012", "2008-01-01", "2012-12-31", "only a year"),
        ("country,start,end\nSpain,2008-Q3,2012-Q1", "2008-07-01", "2012-03-31", ""),
        ("country,start,end\nSpain,2008-09-01,", "2008-09-01", None, "has no end"),
        ("Country,Year\nSpain,2008", "2008-01-01", None, "has no end"),
    ],
)
def test_a_crisis_with_only_a_year_or_no_end(text, start, end, note):
    study = opened(countries=rows(), crises=text)
    assert study.tables["crises"].iloc[0].tolist() == ["Spain", pd.Timestamp(start), pd.Timestamp(end)]
    assert note in told(study) if note else study.notes == ()
    for name, content in {"s.zip": study_zip(study), "s.xlsx": study_workbook(study)}.items():
        again = open_files({name: content})
        assert again.fingerprint == study.fingerprint
        for table in study.tables:
            pd.testing.assert_frame_equal(again.tables[table], study.tables[table])


def test_names_are_matched_or_the_mismatch_is_told():
    def crises(*names):
        return "country,start,end\n" + "".join(f"{name},2008-09-01,2009-12-31\n" for name in names)

    assert list(opened(countries=rows(), crises=crises("SPAIN")).tables["crises"]["country"]) == ["Spain"]
    assert opened(countries=rows(), crises=crises("Spain", "Italy")).notes == ()
    assert "Is 'Turkiye' the same as 'Türkiye'?" in told(
        opened(countries=rows(country="Türkiye"), crises=crises("Turkiye"))
    )


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (rows(ENDS[:4] + ENDS[7:]), "'household_credit' of 'Spain' on 2007-12-31 follows a gap"),
        (rows().replace(",111,", ",50,"), "'real_house_prices' of 'Spain' on 2008-12-31 leaps"),
        (rows().replace("real_house_prices", "house_prices"), "'house_prices' was not used"),
    ],
)
def test_what_looks_wrong_is_told(text, note):
    assert note in told(opened(countries=text))


def test_a_date_knows_no_later_crisis_and_no_future_end():
    crises = "country,start,end\nSpain,2006-02-01,2006-06-30\nSpain,2007-03-01,2007-12-31\nSpain,2008-09-01,\n"
    known = opened(countries=rows(), crises=crises).until("2007-08-15")
    assert known.tables["crises"]["end"].tolist() == [pd.Timestamp("2006-06-30"), pd.NaT]
    assert (known.tables["countries"]["date"].max(), known.notes) == (pd.Timestamp("2007-06-30"), ())


def test_countries_do_not_move_the_dates_of_a_study_with_daily_tables():
    alone, both = opened(market=MARKET), opened(market=MARKET, countries=rows())
    assert (both.today, both.span, both.date_limits) == (alone.today, alone.span, alone.date_limits)
