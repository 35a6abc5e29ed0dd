"""One institution's impossible figure costs its own row."""

import pandas as pd
import pytest

from ews.errors import InputError
from ews.institutions import calibrate
from ews.reading.opening import open_files
from ews.study.saving import study_files

SHEETS = "date,institution,total_assets,total_liabilities,deposits\n2024-03-31,A,100,90,50\n2024-03-31,C,30,20,10\n"


def read(name, text):
    study = open_files({f"{name}.csv": text.encode()})
    return study.tables[name], " ".join(study.notes)


@pytest.mark.parametrize("figures", ["0,0,0", "-5,4,1", "10,0,0", "10,-1,-1", "0,,"])
def test_a_balance_sheet_that_cannot_be_is_left_out_and_named(figures):
    sheets, told = read("balance_sheets", f"{SHEETS}2024-03-31,B,{figures}\n")
    pd.testing.assert_frame_equal(sheets, read("balance_sheets", SHEETS)[0])
    assert told.count("Left out: 'B' on 2024-03-31") == 1
    assert "row 4" in told


def test_it_does_not_displace_a_sound_row_of_the_same_date():
    assert read("balance_sheets", f"{SHEETS}2024-03-31,A,0,0,0\n")[0]["total_assets"].tolist() == [100, 30]


def test_an_optional_amount_costs_only_its_cell():
    sheets, told = read("balance_sheets", f"{SHEETS}2024-03-31,B,10,9,-1\n")
    assert sheets["deposits"].isna().tolist() == [False, True, False]
    assert "Left empty: 'B'" in told


@pytest.mark.parametrize(
    ("name", "header", "sound", "faulty"),
    [
        ("maturities", "institution,kind,years,amount", "A,loans,1,5", "B,loans,-1,5"),
        ("maturities", "institution,kind,years,amount", "A,loans,1,5", "B,loans,1,-5"),
        ("exposures", "lender,borrower,amount", "A,B,5", "B,A,-5"),
    ],
)
def test_so_it_is_in_other_tables(name, header, sound, faulty):
    table, told = read(name, f"date,{header}\n2024-03-31,{sound}\n2024-03-31,{faulty}\n")
    assert table["amount"].tolist() == [5]
    assert "Left out: 'B'" in told


def test_no_ratio_is_made_from_part_of_a_return():
    rows = ["A,level1,10", "A,outflows,8", "B,level1,10", "B,outflows,-40"]
    items, _ = read("liquidity_items", "date,institution,item,amount\n" + "".join(f"2024-03-31,{r}\n" for r in rows))
    assert items["institution"].tolist() == ["A", "A"]


def test_a_firms_column_of_zeros_costs_that_firm():
    caps, told = read("market_caps", "date,A,B\n2024-01-02,5,0\n2024-01-03,6,0\n")
    assert caps.count().to_dict() == {"A": 2, "B": 0}
    assert "column 'B'" in told


def test_a_file_with_another_convention_of_signs_is_refused():
    with pytest.raises(InputError, match="row 2, column 'total_liabilities'"):
        read("balance_sheets", SHEETS.replace(",90", ",-90").replace(",20,", ",-20,"))


def test_the_other_banks_keep_their_figures(demo):
    sheets = demo.tables["balance_sheets"].copy()
    last = sheets.index[sheets["institution"] == "ALDER"][-1]
    sheets.loc[last, sheets.select_dtypes(float).columns] = 0.0
    study = open_files(study_files(demo.with_tables(balance_sheets=sheets)))
    without = demo.with_tables(balance_sheets=sheets.drop(index=last))
    assert study.fingerprint == without.fingerprint
    assert calibrate(study).institutions["institution"].tolist() == calibrate(demo).institutions["institution"].tolist()
