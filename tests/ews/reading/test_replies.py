"""The FDIC's own JSON, dropped by hand, and other JSON beside a study."""

import json

import pandas as pd
import pytest

from ews import InputError, open_study
from ews.reading.opening import open_files
from ews.writing import write_study
from tests.publishers import FAILURES, reports


def reply(rows):
    page = {"meta": {"total": len(rows)}, "data": [{"data": row, "score": 0} for row in rows], "totals": {}}
    return json.dumps(page).encode()


@pytest.mark.parametrize("name", ["financials.json", "financials", "financials.txt"])
def test_a_reply_gives_the_study_that_its_rows_give_as_csv(name):
    rows = reports()
    rows[0] |= {"ASSET": 1000.125, "SC": None}
    del rows[1]["CHBAL"]
    study = open_files({name: reply(rows)})
    assert study.tables["balance_sheets"]["total_assets"].iloc[0] == 1000.125
    assert study.fingerprint == open_files({"a.csv": pd.DataFrame(rows).to_csv(index=False).encode()}).fingerprint


def test_pages_and_failures_in_a_folder_are_one_study(tmp_path):
    rows = reports()
    (tmp_path / "page1.json").write_bytes(reply(rows[:50]))
    (tmp_path / "page2.json").write_bytes(reply(rows[50:]))
    (tmp_path / "failures.json").write_bytes(reply([dict(reversed(row.items())) for row in FAILURES]))
    tables = open_study(tmp_path).tables
    assert len(tables["balance_sheets"]) == len(rows)
    failed = tables["institutions"].set_index("institution")["failed_on"].dropna()
    assert failed.to_dict() == {"7": pd.Timestamp("2022-08-05")}


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize("name", ["results.json", "market.json", "institutions.json"])
@pytest.mark.parametrize("content", [b'{"meta": {}, "data": [1]}', b'[{"date": "2024-01-02", "close": 1}]', b"", b"{"])
def test_other_json_in_a_folder_does_not_stop_the_study(tmp_path, name, content, saved):
    study = open_files({"financials.json": reply(reports())})
    if saved:
        write_study(study, tmp_path)
    else:
        (tmp_path / "financials.json").write_bytes(reply(reports()))
    (tmp_path / name).write_bytes(content)
    assert open_study(tmp_path).fingerprint == study.fingerprint


@pytest.mark.parametrize(("content", "words"), [(reply(reports())[:-99], "not a whole reply"), (reply([]), "no rows")])
def test_a_reply_that_is_cut_short_or_empty_says_so(content, words):
    with pytest.raises(InputError, match=words):
        open_files({"financials.json": content})
