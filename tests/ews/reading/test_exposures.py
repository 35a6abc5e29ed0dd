"""Who lends to whom, and the interbank totals."""

import pytest

from ews import InputError
from ews.reading.opening import open_files
from ews.study.saving import study_workbook, study_zip
from tests.networks import LOANS, SHEETS, opened


def with_totals(*totals):
    header, *rows = SHEETS.splitlines()
    return "\n".join(
        [f"{header},interbank_assets,interbank_liabilities", *map(",".join, zip(rows, totals, strict=True))]
    )


def test_they_are_read_and_saved_unchanged():
    study = opened(balance_sheets=with_totals("0,40", "40,30", "30,10", "10,0"), exposures=LOANS)
    assert study.notes == ()
    assert study.tables["exposures"].iloc[0].tolist()[1:] == ["B", "A", 40]
    for name, content in (("a.zip", study_zip(study)), ("a.xlsx", study_workbook(study))):
        again = open_files({name: content})
        assert (list(again.tables), again.fingerprint) == (list(study.tables), study.fingerprint)


def test_a_file_is_exposures_by_its_columns_not_by_its_name():
    theirs = LOANS.replace("lender,borrower,amount", "Creditor,Debtor,Exposure (EUR m)").replace(",B,A", ",b,A")
    ours = opened(balance_sheets=SHEETS, exposures=LOANS)
    assert opened(balance_sheets=SHEETS, large_loans=theirs).fingerprint == ours.fingerprint
    study = opened(exposures="date,homes,firms\n2023-12-28,1,2\n2023-12-29,1,3\n")
    assert list(study.tables) == ["series"]
    assert any("not the table 'exposures'" in note for note in study.notes)


@pytest.mark.parametrize(
    ("row", "message"),
    [("A,,1\n2023-12-31,B,,1", "row 5.*'borrower'"), ("B,A,41", "row 5 repeats.*lender 'B'")],
)
def test_a_faulty_row_is_refused(row, message):
    with pytest.raises(InputError, match=message):
        opened(exposures=f"{LOANS}2023-12-31,{row}\n")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"exposures": LOANS + "2023-12-31,A,A,5\n"}, "for 'A' on 2023-12-31, a bank lends to itself"),
        ({"exposures": LOANS + "2023-12-31,A,Z,5\n"}, "for 'Z' on 2023-12-31, the borrower is unknown"),
        ({"exposures": LOANS + "2023-12-31,Z,A,5\n"}, "for 'Z' on 2023-12-31, the lender is unknown"),
        ({"balance_sheets": with_totals("0,40", "40,30", "30,10", "30,0")}, "do not balance"),
        (
            {"balance_sheets": with_totals("9,40", "40,30", "30,10", "10,0"), "exposures": LOANS},
            "for 'A' on 2023-12-31, the amounts do not add up to the balance sheet's 'interbank_assets'",
        ),
    ],
)
def test_each_oddity_gets_one_note(files, message):
    (note,) = opened(**{"balance_sheets": SHEETS, **files}).notes
    assert message in note
