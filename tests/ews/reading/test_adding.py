"""Adding a file never removes a row."""

import pandas as pd
import pytest

from ews import open_study
from ews.reading.opening import open_files, read_paths
from ews.reading.reader import read_files
from ews.study.schema import SCHEMAS
from ews.study.templates import all_templates, template
from tests.app import Reader

HEADER = "date,institution,total_assets,total_liabilities\n"
MARCH = f"{HEADER}2024-03-31,A,100,90\n2024-03-31,B,200,180\n".encode()
JUNE = f"{HEADER}2024-06-30,A,110,95\n2024-03-31,B,205,\n".encode()
BOTH = [["A", 100, 90], ["B", 205, 180], ["A", 110, 95]]


def figures(study):
    return study.tables["balance_sheets"][["institution", "total_assets", "total_liabilities"]].to_numpy().tolist()


def in_turn(*files):
    return read_files(dict(files), deliveries={name: number for number, (name, _) in enumerate(files)}).result()


@pytest.mark.parametrize("name", SCHEMAS)
def test_one_row_again_leaves_every_table_as_it_was(name):
    header, *_, last = template(name).splitlines()
    whole = open_files({"saved.zip": all_templates()})
    again = open_files({"saved.zip": all_templates(), f"{name}.csv": header + b"\n" + last})
    pd.testing.assert_frame_equal(again.tables[name], whole.tables[name])
    assert not any("Revised" in note for note in again.notes)


def test_a_list_gains_rows_and_revisions():
    new = b"institution,sector,failed_on\nC,Banks,\nBANK_A,Lenders,2024-01-30\n"
    study = open_files({"saved.zip": all_templates(), "institutions.csv": new})
    listed = study.tables["institutions"]
    assert listed["institution"].tolist() == ["BANK_A", "INSURER_B", "C"]
    assert listed.loc[0, ["sector", "name"]].tolist() == ["Lenders", "Example Bank"]
    assert listed["failed_on"].tolist() == [pd.Timestamp("2024-01-30"), pd.NaT, pd.NaT]
    assert any("from Banks to Lenders" in note for note in study.notes)


def test_prices_gain_days_and_firms():
    new = b"date,BANK_A,C\n2024-01-31,25,7\n2024-02-01,26,8\n"
    prices = open_files({"saved.zip": all_templates(), "prices.csv": new}).tables["prices"]
    assert prices["BANK_A"].tolist() == [25.1, 25.4, 25, 26]
    assert prices.count().to_dict() == {"BANK_A": 4, "INSURER_B": 3, "C": 2}


def test_a_later_rate_leaves_the_earlier_days():
    study = open_files({"saved.zip": all_templates(), "rate.csv": b"date,rate\n2024-01-31,4\n"})
    assert study.tables["market"]["rate"].tolist() == [3.25, 3.25, 4]


def test_a_file_that_names_no_country_goes_on_with_the_studys_only_one():
    study = open_files({"saved.zip": all_templates(), "countries.csv": b"date,credit_to_gdp\n2024-03-31,149\n"})
    assert study.tables["countries"]["country"].tolist() == ["Example country"] * 4


def test_revised_assets_and_equity_revise_the_liabilities():
    later = b"date,institution,total_assets,total_equity\n2024-03-31,A,150,10\n"
    assert figures(in_turn(("b.csv", MARCH), ("a.csv", later)))[0] == ["A", 150, 140]


def test_the_first_files_unit_stays():
    header = "date,institution,total_assets ({0}),total_liabilities ({0})\n"
    first = (header.format("millions") + "2024-03-31,A,100,90\n").encode()
    second = (header.format("thousands") + "2024-06-30,A,110000,95000\n").encode()
    assert figures(in_turn(("b.csv", first), ("a.csv", second))) == [["A", 100, 90], ["A", 110, 95]]


def test_files_that_come_together_must_agree():
    assert "other values" in str(read_files({"a.csv": MARCH, "b.csv": JUNE}).error)


@pytest.mark.parametrize("base", ["old/data", "old/data/balance_sheets.csv", "old.zip", "old.xlsx"])
def test_the_command_adds_next_quarter(cli, tmp_path, base):
    for folder, content in (("old/data", MARCH), ("new/data", JUNE)):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "balance_sheets.csv").write_bytes(content)
    if not (tmp_path / base).exists():
        cli("save", tmp_path / "old/data", "-o", tmp_path / base)
    run = cli("save", tmp_path / base, tmp_path / "new/data/balance_sheets.csv", "-o", tmp_path / "both.zip")
    assert figures(open_study(tmp_path / "both.zip")) == BOTH
    assert "from 200 to 205" in run.err
    assert figures(read_paths([tmp_path / base, tmp_path / "new/data"]).result()) == BOTH


def offered(user, name, content):
    user.app.file_uploader[1].upload(name, content)
    return user.run()


def study_of(user):
    return user.app.session_state["visit"].study


def add(user, name, content):
    return study_of(offered(user, name, content).click("Add to the study"))


@pytest.mark.parametrize("name", ["balance_sheets.csv", "export.csv"])
def test_the_page_says_what_a_file_changes_before_it_does(name):
    user = Reader().open("data").upload(name, MARCH)
    assert "1 new report, 1 revision" in offered(user, name, JUNE).text
    assert figures(study_of(user)) == [["A", 100, 90], ["B", 200, 180]]
    assert figures(study_of(user.click("Add to the study"))) == BOTH
    assert "from 200 to 205" in user.text
    assert figures(study_of(offered(user, name, f"{HEADER}2024-09-30,A,oops,99\n".encode()))) == BOTH
    assert figures(add(user, name, f"{HEADER}2024-09-30,A,120,99\n".encode())) == [*BOTH, ["A", 120, 99]]


def test_what_is_discarded_changes_nothing():
    user = offered(Reader().open("data").upload("a.csv", MARCH), "a.csv", JUNE).click("Discard them")
    assert len(figures(study_of(user))) == 2
    assert "1 revision" not in user.text


def test_replacing_a_table_is_a_choice(cli, tmp_path):
    user = offered(Reader().open("data").upload("a.csv", MARCH), "a.csv", JUNE.replace(b",\n", b",181\n"))
    user.app.multiselect[0].set_value(["balance_sheets"])
    assert "1 report removed" in user.run().text
    assert figures(study_of(user.click("Add to the study"))) == [["B", 205, 181], ["A", 110, 95]]
    for name, content in (("a.csv", MARCH), ("b.csv", JUNE.replace(b",\n", b",181\n"))):
        (tmp_path / name).write_bytes(content)
    cli("save", tmp_path / "a.csv", "-o", tmp_path / "a.zip")
    for first in ("a.zip", "a.csv"):
        arguments = ("save", tmp_path / first, tmp_path / "b.csv", "-o", tmp_path / "b.zip", "--force", "--replace")
        assert cli(*arguments, "balance_sheets").code == 0
        assert figures(open_study(tmp_path / "b.zip")) == [["B", 205, 181], ["A", 110, 95]]
        assert "No added file gives the table 'prices'" in cli(*arguments, "prices").err


def test_the_page_adds_to_a_committed_study(demo):
    study = add(Reader().open("data"), "balance_sheets.csv", f"{HEADER}2019-03-31,ALDER,500000,450000\n".encode())
    assert len(study.tables["balance_sheets"]) == len(demo.tables["balance_sheets"]) + 1


def test_a_new_table_joins_a_study_that_came_as_loose_files():
    user = Reader().open("data")
    user.app.file_uploader[0].upload("study.toml", b"format = 1").upload("balance_sheets.csv", MARCH)
    study = add(user.run(), "index.csv", b"date,close\n2024-03-28,5\n2024-03-29,6\n")
    assert list(study.tables) == ["market", "balance_sheets"]


def test_files_that_complete_a_first_delivery_are_read_with_it():
    prices = b"PERMNO,date,TICKER,PRC\n1,2024-03-28,A,5\n2,2024-03-28,B,6\n1,2024-03-29,A,5\n2,2024-03-29,B,7\n"
    user = offered(Reader().open("data").upload("crsp.csv", prices), "accounts.csv", MARCH)
    assert list(study_of(user).tables["prices"]) == ["A", "B"]
