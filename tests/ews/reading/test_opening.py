import io

import pandas as pd
import pytest

from ews import InputError, MissingTable, open_study
from ews.files import DATA
from ews.institutions import calibrate
from ews.reading.opening import open_files
from ews.study.saving import study_zip
from tests.support import zipped

PRICES = b"date,close\n2020-01-02,100\n2020-01-03,101.5\n"


def test_a_zip_is_the_same_study_as_its_folder(demo):
    assert open_files({"demo.zip": zipped(DATA / "demo")}).fingerprint == demo.fingerprint


def test_a_saved_study_opens_unchanged(demo):
    settings = demo.settings.updated({"threshold": 12.5, "as_of": "2008-08-31", "sectors": ["Regional banks"]})
    again = open_files({"saved.zip": study_zip(demo, settings)})
    assert (again.name, again.fingerprint, again.settings, again.notice) == (
        demo.name,
        demo.fingerprint,
        settings,
        demo.notice,
    )


def test_a_workbook_has_a_sheet_per_table(demo):
    names, content = ("market", "institutions", "events"), io.BytesIO()
    with pd.ExcelWriter(content, engine="xlsxwriter") as book:
        for name in names:
            demo.tables[name].to_excel(book, sheet_name=name, index=name == "market")
    study = open_files({"book.xlsx": content.getvalue()})
    for name in names:
        pd.testing.assert_frame_equal(study.tables[name], demo.tables[name])


def test_a_lone_price_file_is_the_market(tmp_path):
    (tmp_path / "my index.csv").write_bytes(PRICES)
    study = open_study(tmp_path / "my index.csv")
    assert study.tables["market"]["close"].tolist() == [100, 101.5]
    with pytest.raises(MissingTable, match="'institutions', 'market_caps', 'balance_sheets'"):
        calibrate(study)


def test_long_and_wide_panels_are_the_same_data_and_swapped_headers_are_not():
    def fingerprint(text):
        return open_files({"prices.csv": text, "market.csv": PRICES}).fingerprint

    wide = fingerprint(b"date,A,B\n2020-01-02,1,2\n2020-01-03,3,\n")
    assert wide == fingerprint(b"date,institution,price\n2020-01-03,A,3\n2020-01-02,B,2\n2020-01-02,A,1\n")
    assert wide != fingerprint(b"date,B,A\n2020-01-02,1,2\n2020-01-03,3,\n")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"market.csv": PRICES + b"2020-01-06,lots\n2020-01-07,more\n"}, r"market.csv, row 4, column 'close': 'lots'"),
        ({"market.csv": PRICES + b"2020-02-31,3\n2020-02-32,3\n"}, r"market.csv, row 4, column 'date': '2020-02-31'"),
        ({"institutions.csv": b"institution,sector\nA,x\nA,y\n"}, r"row 3 repeats the institution 'A' of row 2"),
        ({"institutions.csv": b"institution\nA\n"}, r"institutions.csv has no column 'sector'"),
        ({"market.csv": PRICES, "study.toml": b"format = 2"}, r"study.toml is in format 2"),
        ({"market.csv": PRICES, "study.toml": b"[parameters]\nrate = 'high'"}, r"study.toml: 'rate'"),
        ({"broken.zip": b"PK no"}, r"broken.zip"),
        ({"empty.csv": b""}, r"empty.csv"),
    ],
)
def test_faults_are_named(files, message):
    with pytest.raises(InputError, match=message):
        open_files(files)


@pytest.mark.parametrize("date", ["1990-01-01", "2030-01-01"])
def test_a_date_outside_the_study_is_refused(demo, date):
    with pytest.raises(InputError, match=f"{date} is outside the study, which runs from 1999-01-04 to 2018-12-31"):
        demo.until(date)


def test_the_as_of_date_hides_later_failures_and_events(demo):
    known = demo.until("2008-10-15")
    assert known.tables["institutions"].dropna(subset="failed_on")["institution"].tolist() == ["B060"]  # In 2006.
    assert demo.tables["institutions"]["failed_on"].notna().any()
    assert str(known.tables["events"]["end"].max().date()) == "2008-10-15"
    assert list(known.tables["survey"]["name"]) == list(known.tables["events"]["name"])
