"""Files as providers export them."""

import json

import pytest

from ews import Study
from ews.reading.opening import open_files
from ews.reading.series import with_series
from tests.support import SHARED, shared

LISTED = SHARED / "files" / "expected.json"
EXPECTED = json.loads(LISTED.read_text(encoding="utf-8")) if LISTED.exists() else [{"file": "expected.json"}]


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_is_read_as_expected_whatever_its_name(cli, tmp_path, case):
    (copy := tmp_path / "download.dat").write_bytes(shared(f"files/{case['file']}").read_bytes())
    codes = case.get("series", {})
    (found,) = [
        series
        for series in cli("inspect", copy, "--json").json["series"]
        if case["column"] in (series["name"], series["column"]) and series["codes"] == codes
    ]
    assert [found[key] for key in ("rows", "first", "last")] == [case[key] for key in ("rows", "first", "last")]


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_can_be_the_market_and_a_table_of_series(case):
    content = shared(f"files/{case['file']}").read_bytes()
    several = "series" in case or "sheet" in case or case["file"] == "boe.csv"  # An interest rate is no price index.
    name = "59328 PRC" if case["column"] == "PRC" else case["column"]
    close = open_files({case["file"]: content}, options={"file_column": name} if several else {}).tables["market"][
        "close"
    ]
    series = with_series(Study("", {}), case["file"], content, {"file_column": name}).tables["series"][name]
    for values in (close, series):
        assert (len(values), f"{values.index[-1]:%Y-%m-%d}", values.iloc[-1]) == (case["rows"], *case["last"])


def test_the_real_studies_and_the_demo_raise_no_false_alarm(demo, taiwan, italy, us):
    assert [study.notes for study in (demo, taiwan, italy, us)] == [()] * 4


def test_a_real_unadjusted_split_is_found():
    notes = open_files({"monthly.csv": shared("files/crsp.csv").read_bytes()}).notes
    assert any("'59328'" in note and "1983-07-29" in note and "2-for-1 split" in note for note in notes)
