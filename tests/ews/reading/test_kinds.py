"""The kind of each institution."""

import pytest

from ews.reading.reader import read_files
from ews.study import Study
from ews.study.kinds import funded_by_kind, with_kinds
from ews.study.saving import study_workbook, study_zip
from tests.app import Reader


def listed(text: str) -> Study:
    return read_files({"institutions.csv": text.encode()}).result()


@pytest.mark.parametrize(
    ("typed", "kind"),
    [
        (" Banks ", "bank"),
        ("Building societies", "bank"),
        ("Broker-Dealer", "dealer"),
        ("broker / dealers", "dealer"),
        ("GSEs", "agency"),
        ("Agencies", "agency"),
        ("INSURANCE", "insurer"),
        ("Insurance companies", "insurer"),
    ],
)
def test_a_kind_is_read_as_people_type_it(typed, kind):
    study = listed(f"Institution,Sector,Kind\nA,One,{typed}\n")
    assert study.tables["institutions"]["kind"].tolist() == [kind]
    assert not study.notes


def test_without_a_kind_it_is_a_bank_whatever_the_sector_is_called():
    study = listed("institution,sector,kind\nA,Insurers,\nB,Banks,dealer\n")
    assert study.kinds(["B", "A", "unlisted"]).to_dict() == {"B": "dealer", "A": "bank", "unlisted": "bank"}
    assert study.tables["institutions"]["kind"].isna().tolist() == [True, False]
    assert Study("Empty", {}).kinds(["A"]).to_dict() == {"A": "bank"}


def test_an_empty_column_leaves_the_fingerprint():
    without, empty = listed("institution,sector\nA,One\n"), listed("institution,sector,kind\nA,One,\n")
    assert without.fingerprint == empty.fingerprint
    assert empty.kinds(["A"]).tolist() == ["bank"]


def test_another_word_is_named_and_kept():
    study = listed("institution,sector,kind\nA,One,G-SIB\nB,One,insurer\n")
    (note,) = study.notes
    assert all(word in note for word in ("G-SIB", "'A'", "bank, dealer, agency or insurer"))
    assert study.tables["institutions"]["kind"].tolist() == ["G-SIB", "insurer"]
    assert study.kinds(["A", "B"]).tolist() == ["bank", "insurer"]


def test_a_column_called_type_is_the_sector_and_gives_no_kind():
    study = listed("Bank,Type\nA,Insurer\n")
    assert study.tables["institutions"]["sector"].tolist() == ["Insurer"]
    assert study.kinds(["A"]).tolist() == ["bank"]


@pytest.mark.parametrize(("name", "save"), [("a.zip", study_zip), ("a.xlsx", study_workbook)])
def test_kinds_are_saved(name, save):
    study = listed("institution,sector,kind\nA,One,GSE\nB,One,\nC,One,G-SIB\n")
    again = read_files({name: save(study)}).result()
    assert again.fingerprint == study.fingerprint
    assert again.kinds("ABC").tolist() == ["agency", "bank", "bank"]


FILES = {
    "market_caps.csv": b"date,A,B,C\n2024-04-02,10,11,12\n",
    "balance_sheets.csv": b"date,institution,total_assets,total_liabilities,deposits,secured_funding,"
    b"unsecured_wholesale\n2024-03-31,A,100,90,50,5,5\n2024-03-31,B,100,90,,,\n2024-03-31,C,100,90,50,,\n"
    b"2024-03-31,UNLISTED,100,90,,,\n",
}


def test_only_listed_firms_with_unknown_funding_are_asked_and_nobody_is_lost(demo):
    study = read_files(FILES).result()
    assert funded_by_kind(study) == ["B", "C"]
    assert funded_by_kind(demo) == []
    answered = with_kinds(study, {"B": "dealer"})
    assert answered.tables["institutions"]["institution"].tolist() == ["A", "B", "C", "UNLISTED"]
    assert answered.kinds("BC", default="").tolist() == ["dealer", ""]
    assert with_kinds(answered, {"B": None}).kinds("B").tolist() == ["bank"]


def test_the_data_page_asks_and_the_answer_is_saved():
    listing = b"institution,sector,kind\nA,One,\nB,One,dealer\nC,One,G-SIB\n"
    study = read_files(FILES | {"institutions.csv": listing}).result()
    user = Reader().open("data").upload("mine.zip", study_zip(study))
    assert "G-SIB" in user.text
    user.click("The rest are banks")
    saved = read_files({"a.zip": study_zip(user.app.session_state["visit"].study)}).result()
    assert saved.kinds("ABC", default="").tolist() == ["", "dealer", "bank"]
    assert "G-SIB" not in user.text
    assert "The rest are banks" not in [button.label for button in user.app.button]
