"""Supervisory returns that are easy to misread. All figures are invented."""

import json

import pytest

from ews import InputError
from ews.reading.checks.doubts import Doubts
from ews.reading.errors import Question
from ews.reading.opening import open_files

HEADER = "date,bank,Assets,Liabilities"
THREE = f"{HEADER}\n2022-12-31,A,100,90\n2022-12-31,B,50,45\n2022-12-31,C,30,25\n"
LISTED = "Bank,Assets,Equity\nA,100,8\n"
RATIOS = f"{HEADER},Loans,NPL\n2022-12-31,A,100000,90000,60000,3.5\n2022-12-31,B,50000,45000,20000,1\n"


def column(text, name, file="A.csv", **options):
    (table,) = open_files({file: text.encode()}, options=options).tables.values()
    values = table.reset_index()[name]
    return values.astype(str).tolist() if name == "date" else values.dropna().tolist()


@pytest.mark.parametrize(
    ("text", "name", "wanted"),
    [
        ("Stichtag;Bank;Bilanzsumme in Mio. EUR;Eigenkapital in Mio. EUR\n31.12.2022;A;100;8\n", "total_equity", [8]),
        (
            "Data;Banco;Ativo Total;Passivo Total;Patrimônio Líquido\n31/12/2022;A;100;100;8\n",
            "total_liabilities",
            [92],
        ),
        (f"{HEADER},Net income (9M)\n2023-09-30,A,100,90,9\n", "net_income", [12]),
        (f"{HEADER},Net income\n,,EUR m,EUR m,YTD\n2023-06-30,A,100,90,6\n", "net_income", [12]),
        (f"{HEADER},Provisions YTD\n2023-06-30,A,100,90,6\n", "provisions", [12]),
        (f"{HEADER},Loans (non-performing),Loans\n2023-06-30,A,100,90,2,60\n", "loans", [60]),
        (f"{HEADER},Unit\n2022-12-31,A,9,8,millions\n2022-12-31,B,9,8,thousands\n", "total_assets", [9e6, 9e3]),
        (
            "date,item,unit,value\n2022-12-31,Assets,EUR m,900\n2022-12-31,Equity,EUR bn,0.1\n2022-12-31,NPL,%,3\n",
            "total_liabilities",
            [8e8],
        ),
        (",2022,,2023,\nBank,Assets,Equity,Assets,Equity\nA,100,8,110,9\n", "total_liabilities", [92, 101]),
        (
            f"31 March 2023\n{LISTED}B,50,5\n\n30 June 2023\n{LISTED}",
            "date",
            ["2023-03-31", "2023-03-31", "2023-06-30"],
        ),
        (
            f"31 March 2023\n{LISTED}B,50,5\nC,9,1\n\nIn liquidation since 1 January 2021\nD,5,1\n",
            "date",
            ["2023-03-31"] * 4,
        ),
        ("date,close,Remark\n2023-01-02,5,\n2023-01-03,6,Spring Budget\n2023-01-04,7,\n", "close", [5, 6, 7]),
        (",2022A,2023A,2024F,2025F\nAssets,100,110,120,130\nEquity,9,9,9,9\n", "total_assets", [100, 110]),
        (",Actual,,Forecast\n,2022,2023,2024\nAssets,100,110,120\nEquity,9,9,9\n", "total_assets", [100, 110]),
        ("date,GDP,Jobs,Status\n2024 Q3,1,2,Actual\n2024 Q4,2,3,Actual\n2025 Q1,-5,9,Forecast\n", "GDP", [1, 2]),
        ("Szenario;Datum;BIP;Quote\nIst;2024 Q3;1;2\nIst;2024 Q4;2;3\nAdvers;2025 Q1;-5;9\n", "BIP", [1, 2]),
    ],
)
def test_what_is_plain_is_read(text, name, wanted):
    assert column(text, name) == pytest.approx(wanted)


def test_the_corner_of_a_statement_gives_its_unit():
    text = "EUR {},2022,2023\nAssets,{},{}\nEquity,9,9\n"
    study = open_files({"A.csv": text.format("m", 90, 95).encode(), "B.csv": text.format("k", 2000, 3000).encode()})
    assert study.tables["balance_sheets"]["total_assets"].tolist() == [90, 2, 95, 3]


@pytest.mark.parametrize(
    ("text", "choice", "name", "wanted"),
    [
        (f"{THREE}2022-12-31,Sector,180,160\n", "drop", "institution", ["A", "B", "C"]),
        (f"{THREE}2022-12-31,Total private banks,80,70\n", "drop", "institution", ["A", "B", "C"]),
        (f"{HEADER}\n2022-12-31,A,100,100\n2022-12-31,B,50,50\n", "empty", "total_liabilities", []),
        (RATIOS, "percent", "non_performing_loans", [2100, 200]),
        (RATIOS, "keep", "non_performing_loans", [3.5, 1]),
    ],
)
def test_what_is_probably_wrong_is_asked(text, choice, name, wanted):
    with pytest.raises(Doubts) as asked:
        column(text, name)
    (doubt,) = asked.value.doubts
    assert column(text, name, answers=json.dumps({doubt.key: choice})) == wanted


def test_a_title_and_a_name_must_agree_on_the_date():
    text = f"At 31 March 2023\n{LISTED}"
    for file in ("banks 2023Q1.csv", "banks 2023.csv", "banks 2023-05-17.csv"):
        assert column(text, "date", file) == ["2023-03-31"]
    with pytest.raises(Question) as asked:
        column(text, "date", "banks 2023Q2.csv")
    assert list(asked.value.choices) == ["31 March 2023", "2023Q2"]


def test_no_bank_loses_an_outflow_to_a_bad_cell():
    text = "date,institution,item,amount\n"
    text += "".join(f"2024-03-31,{bank},level1,10\n2024-03-31,{bank},outflows,8\n" for bank in "ABC")
    row = "2024-03-31,B,outflows,8"
    erring = text.replace(row, "2024-03-31,B,outflows,#REF!")
    assert set(column(erring, "institution", "liquidity_items.csv")) == {"A", "C"}
    for bad in ("2024-03-3l,B,outflows,8", "2024-03-31,,outflows,8", "2024-03-31,B,,8"):
        with pytest.raises(InputError, match="row 5"):
            column(text.replace(row, bad), "amount", "liquidity_items.csv")
