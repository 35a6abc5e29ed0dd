"""Every guess can be corrected, a study keeps its mappings, and a slip costs only itself. All figures are invented."""

import json

import pandas as pd
import pytest

from ews import InputError
from ews.reading.errors import Question
from ews.reading.opening import open_files
from ews.reading.reader import read_files
from ews.study.saving import study_workbook, study_zip
from ews_app.shell import mapping_grid
from ews_app.shell.entries import entry
from tests.app import Reader

SHEETS = "date,institution,total_assets,total_liabilities\n2022-12-31,A,100,90\n2022-12-31,B,200,185\n"
# Nothing in it is known to the reader: not the header's row, the names, the date, the unit or the period.
RETURN = "Formular 7\nZeile,Feld,Feld,Feld\nWer,S1,S2,S9\nAlder,{},90,3\nBirch,200,185,6\n"
SAID = {
    "role": "balance_sheets",
    "header_row": 3,
    "columns": {"institution": "Wer", "total_assets": "S1", "total_liabilities": "S2", "net_income": "S9"},
    "units": {"total_assets": "millions", "total_liabilities": "millions", "net_income": "thousands"},
    "periods": {"net_income": "year_to_date"},
}


def opened(corrections=None, onto=None, **files):
    given = {f"{name}.csv": text.encode() for name, text in files.items()}
    return read_files(given, corrections=corrections, onto=onto).result()


def rows(study, *columns):
    table = study.tables["balance_sheets"]
    return table.assign(date=table["date"].astype(str))[list(columns)].to_numpy().tolist()


def told(study):
    return " ".join(study.notes)


def test_a_file_that_is_not_recognised_is_read_once_its_mapping_is_given():
    (part,) = read_files({"f.csv": RETURN.format(100).encode()}).parts
    assert part.error and part.sheet
    study = opened({"f.csv": SAID | {"date": "2023-06-30"}}, f=RETURN.format(100))
    assert rows(study, "date", "institution", "total_assets", "net_income") == [
        ["2023-06-30", "Alder", 100, 0.006],
        ["2023-06-30", "Birch", 200, 0.012],
    ]
    assert study.settings["money_unit"] == "millions"


@pytest.mark.parametrize(("save", "suffix"), [(study_zip, "zip"), (study_workbook, "xlsx")])
def test_a_saved_study_reads_the_next_such_file_with_nothing_said(save, suffix):
    first = opened({"f.csv": SAID | {"date": "2023-06-30"}}, f=RETURN.format(100))
    later = "Stand: 30.09.2023\n" + RETURN.format(110)
    study = open_files({f"saved.{suffix}": save(first), "autumn.csv": later.encode()})
    assert rows(study, "date", "total_assets", "net_income")[2] == ["2023-09-30", 110, pytest.approx(0.004)]
    with pytest.raises(InputError, match="which column or day dates it"):  # Last time's date is not this one's.
        open_files({f"saved.{suffix}": save(first), "f.csv": RETURN.format(110).encode()})


def test_the_order_of_day_and_month_that_the_first_file_showed_serves_for_the_next():
    header = "Tag;Bank;Bilanzsumme;Verbindlichkeiten\n"
    first = opened(a=f"{header}31/12/2022;A;1.000,5;900\n")
    study = opened(onto=first, b=f"{header}01/04/2023;A;1.100;950\n")
    assert rows(study, "date", "total_assets")[1] == ["2023-04-01", 1100]


def test_what_a_new_file_says_of_its_unit_outweighs_the_kept_mapping():
    first = opened(a="In EUR millions\n" + SHEETS)
    later = SHEETS.replace("2022", "2023").replace("100,90", "100000,90000").replace("200,185", "200000,185000")
    assert rows(opened(onto=first, a="In EUR thousands\n" + later), "total_assets")[2:] == [[100], [200]]
    assert (first.settings["currency"], first.settings["money_unit"]) == ("EUR", "millions")


def test_added_accounts_are_all_in_the_unit_that_their_assets_state():
    first = opened(a="In thousands\n" + SHEETS)
    study = opened(onto=first, b="date,bank,Assets (bn),Liabilities\n2023-03-31,A,0.00011,0.000095\n")
    assert rows(study, "total_assets", "total_liabilities")[2] == pytest.approx([110, 95])


def test_a_kept_name_goes_only_to_a_file_of_that_name():
    text = "Date,Close\n2023-01-0{},{}\n"
    first = opened({"2330.csv": {"role": "prices", "name": "Alder"}}, **{"2330": text.format(2, 5)})
    assert opened(onto=first, **{"2882": text.format(3, 50)}).tables["prices"]["Alder"].dropna().tolist() == [5]
    first = opened({"ald 2022.csv": {"role": "prices", "name": "Alder"}}, **{"ald 2022": text.format(2, 5)})
    assert opened(onto=first, **{"ald 2023": text.format(3, 6)}).tables["prices"]["Alder"].tolist() == [5, 6]


def test_matched_names_are_kept_for_the_next_delivery():
    caps = "date,Bank,Market cap\n2023-01-0{0},A plc,1{0}\n2023-01-0{0},B plc,2{0}\n"
    files = {"a.csv": SHEETS.encode(), "caps.csv": caps.format(2).encode()}
    first = open_files(files, options={"same_names": json.dumps({"A plc": "A", "B plc": "B"})})
    study = open_files({"saved.zip": study_zip(first), "caps.csv": caps.format(3).encode()})
    assert study.tables["market_caps"].to_dict("list") == {"A": [12, 13], "B": [22, 23]}


def test_a_further_price_does_not_join_the_market_and_its_next_stretch_does():
    first = opened(index="Date,Close\n2023-01-02,100\n2023-01-03,101\n")
    assert len(opened(onto=first, more="Date,Close\n2023-01-04,99\n").tables["market"]) == 3
    study = opened(onto=first, ALDER="Date,Close\n2023-01-02,90\n2023-01-03,91\n")
    assert (study.tables["market"]["close"].tolist(), list(study.tables["prices"])) == ([100, 101], ["ALDER"])


def test_each_cell_of_the_grid_corrects_its_guess():
    files = {"f.csv": RETURN.format(100).encode()}
    mapping = read_files(files, corrections={"f.csv": {"role": "balance_sheets"}}).parts[0].given
    edits = [("header_row", "typed", "3"), ("date", "typed", "30 June 2023")]
    edits += [(field, "column", header) for field, header in SAID["columns"].items()]
    edits += [(field, "unit", unit) for field, unit in SAID["units"].items()]
    for edit in [*edits, ("net_income", "period", "year_to_date")]:
        shown = entry(read_files(files, corrections={"f.csv": mapping.plain()}).parts[0])
        assert edit[0] in mapping_grid.rows_of(shown).index
        mapping = mapping.updated("f.csv", mapping_grid.correction(shown, *edit))
    wanted = opened({"f.csv": SAID | {"date": "2023-06-30"}}, f=RETURN.format(100))
    assert read_files(files, corrections={"f.csv": mapping.plain()}).result().fingerprint == wanted.fingerprint
    with pytest.raises(InputError, match="cannot have a period"):
        mapping_grid.correction(shown, "total_assets", "period", "quarter")


def test_a_file_that_is_not_recognised_opens_the_grid():
    user = Reader().open("data").upload("f.csv", RETURN.format(100).encode())
    assert not user.app.error
    assert "Header row" in user.app.dataframe[0].value["field"].tolist()


@pytest.mark.parametrize(
    ("text", "table", "wanted"),
    [
        (
            "In millions,FY 2021,FY 2022\n12 months ending,06/30/2021,06/30/2022\nTotal assets,100,110\n"
            "Total liabilities,90,95\n",
            "balance_sheets",
            {"date": ["2021-06-30", "2022-06-30"], "total_assets": [100, 110]},
        ),
        ("country,x2019,x2020\nA,1,2\nB,3,4\n", "series", {"date": ["2019-12-31", "2020-12-31"], "B": [3, 4]}),
        (
            "ALDER 5Y CDS spread\nDate,PX_LAST\n2023-01-02,110\n2023-01-03,120\n",
            "series",
            {"PX_LAST": [110, 120]},
        ),
        ("Date,PX_LAST\n2023-01-02,-11\n2023-01-03,-12\n2023-01-04,3\n", "series", {"PX_LAST": [-11, -12, 3]}),
        (
            "date,bank,Total assets,Total liabilities (incl. equity),Total liabilities (excl. equity)\n"
            "2022-12-31,A,100,100,90\n",
            "balance_sheets",
            {"total_liabilities": [90]},
        ),
        (
            "date,bank,Liabilities including equity,Liabilities excluding equity\n2022-12-31,A,100,90\n",
            "balance_sheets",
            {"total_assets": [100], "total_liabilities": [90]},
        ),
        (
            "Banks at 31 March 2023\nBank,Total assets,Total liabilities\nA,100,90\nB,50,45\nTotal,150,135\n",
            "balance_sheets",
            {"date": ["2023-03-31"] * 2, "institution": ["A", "B"]},
        ),
        (
            "Bank,Filed,Date,Period end,Total assets,Equity\nA,x,2023-02-14,2022-12-31,100,10\n",
            "balance_sheets",
            {"date": ["2022-12-31"], "total_liabilities": [90]},
        ),
        (
            "Date,GDP,Prices\nHistory,,\n2024 Q3,1,2\n2024 Q4,2,3\nProjections,,\n2025 Q1,-5,9\n",
            "series",
            {"GDP": [1, 2]},
        ),
        (
            "Scenario Name,Date,GDP,Jobs\nActual,2024 Q3,1,2\nActual,2024 Q4,2,3\nAdverse,2025 Q1,-5,9\n",
            "series",
            {"GDP": [1, 2]},
        ),
        (
            "Country,Start,End\nA 2/,1991,1995 3/\nB*,2008,ongoing\n",
            "crises",
            {"country": ["A", "B"], "end": ["1995-12-31", ""]},
        ),
    ],
)
def test_layouts(text, table, wanted):
    found = opened(file=text).tables[table].reset_index()
    for name in found.select_dtypes("datetime"):
        found[name] = ["" if pd.isna(day) else f"{day:%Y-%m-%d}" for day in found[name]]
    assert {name: found[name].tolist() for name in wanted} == wanted


@pytest.mark.parametrize(
    ("header", "yearly"),
    [("Net income (YTD)", 8), ("Net income YTD", 8), ("Net income, quarterly", 24), ("Net income (annualised)", 6)],
)
@pytest.mark.parametrize("date", ["2023-09-30", "2023-10-01"])
def test_an_incomes_header_gives_its_period(header, yearly, date):
    study = opened(a=f'date,bank,assets,liabilities,"{header}"\n{date},A,100,90,6\n')
    assert rows(study, "net_income") == [[yearly]]


@pytest.mark.parametrize(
    ("text", "answer", "assets"),
    [
        ("date,bank,Assets (IFRS),Assets (local),Liabilities\n2022-12-31,A,100,95,90\n", "Assets (local)", 95),
        ("Printed 14 February 2023\nBank,Assets,Liabilities\nA,100,90\n", "14 February 2023", 100),
    ],
)
def test_what_is_not_plain_is_asked_and_the_answer_reads_it(text, answer, assets):
    with pytest.raises(Question, match="--set 'file_options=") as asked:
        opened(a=text)
    assert answer in asked.value.choices
    assert rows(opened({"a.csv": asked.value.correction(answer)}, a=text), "total_assets") == [[assets]]


def test_sums_fill_in_for_one_another_and_lives_become_maturities():
    names = "name,means\nX1+X2,cash\nX3,cash\nY1-Y2,unrealised_loss\nZ1,loans_due_0.5\nZ2+Z3,loans_due_4\n"
    text = "date,bank,assets,equity,X1,X2,X3,Y1,Y2,Z1,Z2,Z3\n"
    text += "2022-12-31,A,100,9,1,2,50,7,3,10,20,5\n2022-12-31,B,100,9,1,,4,1,2,0,1,1\n"
    study = opened(field_names=names, a=text)
    assert rows(study, "cash", "unrealised_loss") == [[3, 4], [4, -1]]
    ladder = study.tables["maturities"][["institution", "kind", "years", "amount"]].to_numpy().tolist()
    assert ladder == [["A", "loans", 0.5, 10], ["A", "loans", 4, 25], ["B", "loans", 4, 2]]
    assert not {"x1", "z1", "loans_due_4"} & set(study.tables["balance_sheets"])
    restated = opened(onto=study, a=text.replace("3,10,20,5", "3,0,30,5"))
    assert restated.tables["maturities"]["amount"].tolist() == [35, 2]


def test_a_cap_is_the_traded_price_times_the_shares_of_every_class():
    lines = ["PERMNO,date,TICKER,Close,Adj Close,SHROUT"]
    for day in ("2023-01-02", "2023-01-03"):
        lines += [f"1,{day},A,10,8,3", f"2,{day},A,20,16,1", f"3,{day},B,5,4,4"]
    study = opened(quotes="\n".join(lines), a=SHEETS)
    assert study.tables["market_caps"].iloc[-1].to_dict() == {"A": 50, "B": 20}
    assert study.tables["prices"].iloc[-1].to_dict() == {"A": 8, "B": 4}


CLOSES = "date,close\n2023-01-02,100\n{}\n2023-01-04,102\n2023-01-05,103\n"


@pytest.mark.parametrize("line", ["2023-01-03,lots", "2023-02-31,101", "2023-0x-03,101", ",101", '2023-01-03,"1,5"'])
def test_one_bad_cell_costs_its_day_and_is_named(line):
    study = opened(market=CLOSES.replace("100", "100.5").format(line))
    assert study.tables["market"]["close"].tolist() == [100.5, 102, 103]
    assert "row 3" in told(study)


def test_so_it_does_in_accounts_and_lists():
    text = SHEETS.replace("ties\n", "ties,cash\n").replace("90\n", "90,5\n").replace("185\n", "185,tbc\n")
    study = opened(a=text + "2022-12-31,C,30,20,1\n2022-12-31,,30,20,1\n")
    assert study.tables["balance_sheets"].set_index("institution")["cash"].isna().to_dict() == {"A": 0, "B": 1, "C": 0}
    listed = "institution,sector,failed_on\nA,x,2008-09-15\nB,x,unknown\nC,x,2009-01-05\n"
    assert opened(institutions=listed).tables["institutions"]["failed_on"].count() == 2


def test_an_unreadable_line_item_takes_its_banks_return_with_it():
    lines = ["A,level1,10", "A,outflows,8", "B,level1,10", "B,outflows,?!", "C,level1,1", "C,outflows,2"]
    study = opened(liquidity_items="date,institution,item,amount\n" + "".join(f"2024-03-31,{one}\n" for one in lines))
    assert set(study.tables["liquidity_items"]["institution"]) == {"A", "C"}


def test_a_column_that_nothing_uses_stops_nothing():
    text = SHEETS.replace("ties\n", "ties,zip,remark\n").replace("90\n", f"90,123,{'x' * 3000}\n")
    study = opened(a=text.replace("185\n", "185,12X,\n"))
    assert list(study.tables["balance_sheets"]) == SHEETS.split("\n")[0].split(",")
    assert "'zip' and 'remark' were not used" in told(study)
