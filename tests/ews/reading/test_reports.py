"""Banks' reports, their maturities and the yields."""

import datetime as dt

import pandas as pd
import pytest

from ews import InputError
from ews.institutions.reports import latest_reports
from ews.reading.opening import open_files
from ews.study.saving import study_workbook, study_zip

HEADER = "date,institution,total_assets,total_liabilities,tier1_capital,securities,loans,loss_reserves\n"
SHEETS = HEADER + "2023-09-30,A,1000,900,90,200,600,5\n2023-12-31,A,1000,900,-10,200,600,5\n"
MATURITIES = "date,institution,kind,years,amount\n2023-12-31,A,Securities,2.5,200\n2023-12-31,A,loans,0.25,600\n"
YIELDS = "date,3m,10y\n2023-12-28,5.4,3.8\n2023-12-29,5.3,3.9\n"


def opened(**files):
    return open_files({f"{name}.csv": text.encode() for name, text in files.items()})


def test_they_are_read_and_saved_unchanged():
    study = opened(balance_sheets=SHEETS, maturities=MATURITIES, yields=YIELDS)
    assert study.notes == ()
    assert study.tables["maturities"][["kind", "years"]].to_numpy().tolist() == [["loans", 0.25], ["securities", 2.5]]
    for name, content in (("a.zip", study_zip(study)), ("a.xlsx", study_workbook(study))):
        again = open_files({name: content})
        assert (list(again.tables), again.fingerprint) == (list(study.tables), study.fingerprint)


def test_a_file_is_yields_only_beside_maturities_and_maturities_only_with_their_columns():
    assert list(opened(balance_sheets=SHEETS, yields=YIELDS).tables) == ["balance_sheets", "series"]
    assert list(opened(ladder=MATURITIES, yields=YIELDS).tables) == ["maturities", "yields"]
    study = opened(maturities="date,bills,bonds\n2023-12-28,1,2\n2023-12-29,1,3\n", yields=YIELDS)
    assert list(study.tables) == ["series"]
    assert any("not the table 'maturities'" in note for note in study.notes)


@pytest.mark.parametrize("terms", ["3 Mo,10 Yr", "DGS3MO,DGS10", "3M (%),10 years"])
def test_terms_get_their_usual_names(terms):
    study = opened(maturities=MATURITIES, yields=YIELDS.replace("3m,10y", terms))
    assert study.tables["yields"].iloc[-1].to_dict() == {"3m": 5.3, "10y": 3.9}


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"yields": YIELDS.replace("3m,10y", "short,long")}, "headed by a term"),
        ({"yields": YIELDS.replace("3m,10y", "12m,1y")}, "two columns for one term"),
        ({"maturities": MATURITIES.replace("loans", "swaps")}, "row 3.*not securities or loans"),
        ({"maturities": MATURITIES.replace("0.25", "")}, "row 3.*'years'"),
        ({"maturities": MATURITIES + "2023-12-31,A,loans,0.25,7\n"}, "row 4 repeats"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_place(files, words):
    with pytest.raises(InputError, match=words):
        opened(**{"maturities": MATURITIES, **files})


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"maturities": MATURITIES.replace(",200", ",100")}, "for 'A' on 2023-12-31, the amounts do not add up"),
        ({"maturities": MATURITIES.replace("12-31", "11-30")}, "no balance sheet of the same date"),
        ({"balance_sheets": SHEETS.replace("90,200,600,5", "90,200,600,-5")}, "'loss_reserves' is negative"),
        ({"balance_sheets": SHEETS.replace(",90,", ",1500,")}, "'tier1_capital' exceeds"),
    ],
)
def test_a_doubt_gets_one_note(files, words):
    (note,) = opened(**{"balance_sheets": SHEETS, "maturities": MATURITIES, "yields": YIELDS, **files}).notes
    assert words in note


@pytest.mark.parametrize("earlier", ["22,20,2,0,0,0", "1000,1,999,0,0,0", "1000,900,90,0,1020,60"])
def test_a_merger_a_shell_and_loans_before_reserves_get_no_note(earlier):
    assert opened(balance_sheets=SHEETS.replace("1000,900,90,200,600,5", earlier)).notes == ()


def test_many_banks_whose_maturities_miss_share_one_note_on_the_latest_quarter_known():
    keys = [
        (date, n) for date, count in (("2023-06-30", 0), ("2023-09-30", 7), ("2023-12-31", 30)) for n in range(count)
    ]
    sheets = (
        HEADER + "2023-06-30,B0,1000,900,90,0,600,5\n" + "".join(f"{d},B{n},1000,900,90,0,600,5\n" for d, n in keys)
    )
    maturities = "date,institution,kind,years,amount\n" + "".join(f"{d},B{n},loans,1,{500 - n}\n" for d, n in keys)
    study = opened(balance_sheets=sheets, maturities=maturities)
    (note,), (earlier,) = study.notes, study.until("2023-11-30").notes
    assert "30 banks ('B29', " in note
    assert "7 banks ('B6', " in earlier
    assert study.until("2023-11-30").until("2023-08-31").notes == ()


def test_reports_alone_open_on_the_day_that_the_last_was_known():
    study = opened(balance_sheets=SHEETS)
    assert study.today == pd.Timestamp("2024-02-14")
    assert study.date_limits[1] == dt.date(2024, 2, 29)
    for parameters, quarter in (({}, 12), ({"reporting_lag_days": 90}, 12), ({"as_of": "2024-02-13"}, 9)):
        assert latest_reports(study, parameters).quarter.month == quarter
    with pytest.raises(InputError, match="outside the study"):
        study.until("2024-03-01")
    plain = opened(balance_sheets="date,institution,total_assets,total_liabilities\n2023-12-31,A,10,9\n")
    assert plain.today == pd.Timestamp("2023-12-31")


def test_a_failure_after_the_last_report_was_known_is_not_yet_known():
    study = opened(balance_sheets=SHEETS, institutions="institution,sector,failed_on\nA,Banks,2024-06-07\n")
    assert latest_reports(study).institutions["institution"].tolist() == ["A"]
    assert latest_reports(study, {"as_of": "2024-06-30"}).left_out["reason"].tolist() == ["Failed on 7 June 2024."]


def test_twenty_thousand_institutions_are_read_and_one_more_is_refused():
    listed = "institution,sector\n" + "".join(f"B{n},Banks\n" for n in range(20_000))
    assert len(opened(institutions=listed).tables["institutions"]) == 20_000
    with pytest.raises(InputError, match="20,000 institutions"):
        opened(institutions=listed + "C,Banks\n")
