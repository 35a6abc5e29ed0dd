"""Small inputs laid out like real ones. Their `expected.json` gives each right figure, and how it was found."""

import json

import pandas as pd
import pytest

from ews import InputError, open_study
from ews.reading.checks.doubts import Doubts
from ews.reading.opening import read_paths
from ews.study.saving import study_zip
from tests.support import shared


def opened(name, answer=None):
    if answer is None:
        return open_study(shared(f"failing/{name}"))
    with pytest.raises(Doubts) as asked:
        open_study(shared(f"failing/{name}"))
    (doubt,) = asked.value.doubts
    return open_study(shared(f"failing/{name}"), {"answers": json.dumps({doubt.key: answer})})


def values(table, column):
    return [
        None if pd.isna(one) else f"{one:%Y-%m-%d}" if isinstance(one, pd.Timestamp) else one for one in table[column]
    ]


@pytest.mark.parametrize(
    ("name", "table", "wanted"),
    [
        ("year_to_date_on_the_first", "balance_sheets", {"net_income": [-120, 80, 20] * 4}),
        ("income_year_to_date.csv", "balance_sheets", {"net_income": [-400, 200, 40] * 3}),
        ("footnote_on_year", "crises", {"end": ["1995-12-31", "1999-12-31", "2006-12-31", "2009-12-31"]}),
        ("footnote_on_country", "crises", {"country": ["Ambrelia", "Ambrelia", "Brenmark"]}),
        ("crisis_ongoing", "crises", {"end": ["1995-12-31", "1999-12-31", None]}),
        ("crises_with_side_sheets.xlsx", "crises", {"country": ["Ambrelia", "Brenmark", "Corvania"]}),
        ("crises_described.xlsx", "crises", {"end": ["1995-06-30", "1999-02-28", "2010-12-31"]}),
        ("macrohistory.csv", "crises", {"country": ["Ambrelia", "Brenmark"], "start": ["1991-01-01", "2008-01-01"]}),
        ("BHCF20221231.txt", "balance_sheets", {"total_assets": [120_000, 80_000, 30_000]}),
        ("date_in_the_title.xlsx", "balance_sheets", {"date": ["2023-07-01"] * 3, "total_assets": [81e3, 55e3, 9e5]}),
        ("portuguese_accounts.csv", "balance_sheets", {"total_liabilities": [1_140_100, 2_275_300, 567_300]}),
        ("one_dash", "institutions", {"failed_on": [None, "2023-03-17"]}),
    ],
)
def test_the_columns(name, table, wanted):
    found = opened(name).tables[table]
    assert {column: values(found, column) for column in wanted} == wanted


@pytest.mark.parametrize(
    ("name", "rows", "assets"), [("y9c_with_codes.csv", 5, 346_000), ("wide_return", 410, 19_558_450)]
)
def test_whole_returns(name, rows, assets):
    sheets = opened(name).tables["balance_sheets"]
    assert (len(sheets), sheets["total_assets"].sum()) == (rows, assets)


@pytest.mark.parametrize(
    ("name", "answer", "day", "caps"),
    [
        ("cap_from_adjusted_close", None, "2022-06-30", {"ALDER": 10_864.8, "BIRCH": 5_733.75, "CEDAR": 2_211.5}),
        ("two_share_classes", None, "2023-12-29", {"ALDER": 10_717.1}),
        ("split_before_next_count", "split", "2023-12-29", {"ALDER": 10_690.4}),
    ],
)
def test_market_caps(name, answer, day, caps):
    assert opened(name, answer).tables["market_caps"].loc[day, list(caps)].to_dict() == pytest.approx(caps, abs=0.06)


@pytest.mark.parametrize(
    ("name", "tables"),
    [("overnight_rate.csv", {"series"}), ("yield_curve", {"balance_sheets", "maturities", "yields"})],
)
def test_the_tables(name, tables):
    assert set(opened(name).tables) == tables


def test_a_scenario_stays_out_of_history():
    assert opened("scenario_beside_history").tables["series"].index[-1] == pd.Timestamp("2021-12-31")


def test_codes_that_are_not_known_are_called_so():
    with pytest.raises(InputError, match="codes under 'Item' are not known"):
        opened("eba_coded_items.csv")


@pytest.mark.parametrize("name", ["filing_date", "names_in_files"])
def test_accounts_reach_their_banks_and_dates(cli, name):
    rows = cli("banks", shared(f"failing/next_quarter/{name}"), "--json").json["institutions"]
    assert {row["institution"]: round(row["pd"], 4) for row in rows} == {
        "CEDAR": 0.0577,
        "BIRCH": 0.0075,
        "ALDER": 0.0014,
    }


@pytest.mark.parametrize(
    ("first", "later", "summary"),
    [
        ("wrds/first", "wrds/next", "65 new dates of prices, 65 new dates of market caps, 3 new reports"),
        ("units/first", "units/next", "65 new dates of market caps"),
        ("fdic/first", "fdic/next", "40 new reports"),
        ("fdic/first", "fdic/new_bank", "41 new reports, 1 new bank"),
        ("fdic/first", "fdic/restated", "40 new reports, 1 revision"),
    ],
)
def test_a_quarter_added_to_the_saved_study_gives_what_all_the_files_give(tmp_path, first, later, summary):
    first, later = (shared(f"failing/next_quarter/{name}") for name in (first, later))
    (saved := tmp_path / "saved.zip").write_bytes(study_zip(open_study(first)))
    reading = read_paths([saved, *sorted(later.iterdir())])
    assert reading.result().fingerprint == read_paths([first, later]).result().fingerprint
    assert reading.changes.summary == summary


@pytest.mark.parametrize(
    ("name", "losses"),
    [("zeros_in_yields", [1383, 480]), ("yields_change_unit", [1443, 480]), ("one_term_stops", [1373, 472])],
)
def test_losses_on_a_faulty_curve(cli, name, losses):
    rows = cli("runs", shared(f"failing/{name}"), "--json").json["institutions"]
    found = {row["institution"]: row["unrealised_loss"] for row in rows}
    assert [found["ALDER"], found["BIRCH"]] == pytest.approx(losses, abs=0.5)


def test_the_imfs_list_of_crises_opens_as_published():
    crises = open_study(shared("publishers/SYSTEMIC_BANKING_CRISES_DATABASE_2026.xlsx")).tables["crises"]
    assert sorted(values(crises[crises["country"] == "Argentina"], "start")) == [
        f"{y}-01-01" for y in (1980, 1989, 1995, 2001)
    ]
