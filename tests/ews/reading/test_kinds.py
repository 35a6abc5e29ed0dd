"""The kind of each institution."""

import pytest

from ews.reading.reader import read_files
from ews.study import Study
from ews.study.saving import study_workbook, study_zip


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
