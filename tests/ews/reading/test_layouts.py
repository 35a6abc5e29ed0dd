"""Tables as people lay them out, and the faults that must not pass in silence."""

import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from ews import InputError, Study
from ews.reading.errors import Question
from ews.reading.opening import open_files
from ews.reading.series import with_series
from ews.study.schema import SCHEMAS

A, B = "2020-01-13", "2020-01-14"


def opened(text, name="file.csv", **options):
    files = text if isinstance(text, dict) else {name: text}
    return open_files({n: c.encode() if isinstance(c, str) else c for n, c in files.items()}, options=options)


def values(table):
    return {name: {f"{day:%Y-%m-%d}": x for day, x in column.dropna().items()} for name, column in table.items()}


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book, lambda: (book.save(content), content.getvalue())[1]


@pytest.mark.parametrize(
    "text",
    [
        f"date,X,Y\n{A},10,20\n{B},11,21",
        f"date,ticker,close\n{A},X,10\n{B},Y,21\n{A},Y,20\n{B},X,11",
        f"institution,{A},{B}\nX,10,11\nY,20,21",
        f"Price,Close,Close,Volume,Volume\nTicker,X,Y,X,Y\nDate,,,,\n{A},10,20,5,5\n{B},11,21,5,5",
        f",X,,Y,\nDate,Open,Close,Open,Close\n{A},1,10,2,20\n{B},1,11,2,21",
        "Start Date,1/1/2020,\n,,\n,X,Y\n,Last Price,Last Price\nDates,PX_LAST,PX_LAST\n"
        "1/13/2020,10,20\n1/14/2020,11,21",
        "Name,X,Y\nCode,D:X(P),D:Y(P)\nCURRENCY,E,E\n13/01/2020,10,20\n14/01/2020,11,21",
        f"X,,,Y,\nDate,PX_LAST,,Date,PX_LAST\n{A},10,,{B},21\n{B},11,,{A},20",
        f",date,X,Y\n0,{A},10,20\n1,{B},11,21",
        f"date,X,Y\n{A},10,20\ndate,X,Y\n{B},11,21\nTotal,21,41\n\nSource: the exchange, 2020",
        "Year,Month,Day,X,Y\n2020,1,13,10,20\n2020,Jan,14,11,21",
        f"DATE          X    Y\n{A}   10   20\n{B}   11   21",
    ],
)
def test_layouts_of_one_panel(text):
    assert values(opened(text, "prices.csv").tables["prices"]) == {"X": {A: 10, B: 11}, "Y": {A: 20, B: 21}}


@pytest.mark.parametrize("names", [("2330", "2882"), ("007", "1.5"), ("NA", "null")])
def test_names_that_look_like_figures_stay_names(names):
    rows = [f"{day},{name},{10 + n}" for day in (A, B) for n, name in enumerate(names)]
    table = opened("\n".join(["date,institution,cap", *rows]), "market_caps.csv").tables["market_caps"]
    assert values(table) == {names[0]: {A: 10, B: 10}, names[1]: {A: 11, B: 11}}


def test_series_are_told_apart_by_as_many_codes_as_it_takes():
    text = "freq,area,what,period,value\nQ,IT,cpi,2020Q1,1\nQ,IT,gdp,2020Q1,2\nQ,DE,cpi,2020Q1,3.5 p\nQ,DE,gdp,2020Q1,:"
    found = values(with_series(Study("", {}), "sdmx.csv", text.encode()).tables["series"])
    assert found == {
        "IT cpi": {"2020-03-31": 1},
        "IT gdp": {"2020-03-31": 2},
        "DE cpi": {"2020-03-31": 3.5},
        "DE gdp": {},
    }


@pytest.mark.parametrize(
    ("cell", "day"),
    [
        *((cell, "2020-03-13") for cell in ("2020/3/13", "13.3.2020", "3/13/2020 4:00:00 PM", "13MAR2020", "43903")),
        *((cell, "2020-03-13") for cell in ("Friday, March 13th, 2020", "13. März 2020", "13 de marzo de 2020")),
        *((cell, "2020-03-13") for cell in ("20200313", "1090313", "109/03/13", "民國109年3月13日", "2020年3月13日")),
        *((cell, "2020-03-13") for cell in ("2020-03-13T23:30:00-05:00", "Mar 13, 20", "２０２０－０３－１３")),
        *((cell, "2020-03-31") for cell in ("2020-Q1", "Q1 2020", "1Q20", "2020T1", "2020年第1季", "109Q1")),
        *(
            (cell, "2020-03-31")
            for cell in ("2020-03", "2020M03", "202003", "03/2020", "Mar-20", "mars 2020", "109/03")
        ),
        ("2020-H1", "2020-06-30"),
        ("2020-W11", "2020-03-15"),
        ("2020", "2020-12-31"),
        ("31-Dec-99", "1999-12-31"),
    ],
)
def test_spellings_of_dates(cell, day):
    series = with_series(Study("", {}), "f.csv", f"date;x\n{cell};1".encode()).tables["series"]
    assert values(series) == {"x": {day: 1}}


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        *((cell, 1234567.5) for cell in ("1,234,567.5", "1.234.567,5", "1 234 567,5", "1'234'567.5", "12,34,567.5")),
        *((cell, -2.5) for cell in ("(2.5)", "2,5-", "−2.5", "-2,5 %", "-$2.50", "-2,50 €", "-25E-1")),
        ("1.1M", 1_100_000),
        ("1,03B", 1_030_000_000),
        ("2,5 Mrd.", 2_500_000_000),
        ("2.9億", 290_000_000),
        ("0,125", 0.125),
    ],
)
def test_spellings_of_numbers(cell, number):
    series = with_series(Study("", {}), "f.csv", f"date;x\n{A};{cell}".encode()).tables["series"]
    assert series["x"].tolist() == [number]


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        (
            "date,close\n01/02/2020,5\n01/03/2020,5",
            "date_order",
            {"day_first": ("2020-02-01", 5), "month_first": ("2020-01-02", 5)},
        ),
        (
            "date,close\n20/01/13,5\n20/01/14,5",
            "date_order",
            {"day_first": ("2013-01-20", 5), "year_first": ("2020-01-13", 5)},
        ),
        (
            "日期,收盤\n99/04/01,5\n99/04/02,5",
            "date_order",
            {"year_first": ("1999-04-01", 5), "taiwan": ("2010-04-01", 5)},
        ),
        (f"date;close\n{A};1.234\n{B};1.240", "decimal_mark", {"point": (A, 1.234), "comma": (A, 1234)}),
        (f'date,close\n{A},"1,234"\n{B},"1,240"', "decimal_mark", {"point": (A, 1234), "comma": (A, 1.234)}),
        (f"date,close\n{A},5\n{A},6\n{B},5\n{B},6", "repeated_rows", {"last": (A, 6), "first": (A, 5)}),
        (f"date,X,Y\n{A},5,6\n{B},5,6", "file_column", {"X": (A, 5), "Y": (A, 6)}),
    ],
)
def test_what_cannot_be_told_is_asked(text, option, answers):
    with pytest.raises(Question, match=f"--set {option}=") as asked:
        opened(text, "market.csv")
    assert list(asked.value.choices) == list(answers)
    for answer, first in answers.items():
        assert (
            next(iter(values(opened(text, "market.csv", **{option: answer}).tables["market"])["close"].items()))
            == first
        )


def test_an_answer_for_one_file_does_not_spoil_a_plain_one_beside_it():
    files = {"market.csv": f"date,close,rate\n{A},100.5,3.125", "credit.csv": f"date;credit_to_gdp\n{A};150,125"}
    tables = opened(files, decimal_mark="comma").tables
    assert (tables["market"]["rate"].iloc[0], tables["credit"].iloc[0, 0]) == (3.125, 150.125)


def test_one_cell_or_another_column_settles_the_mark_and_the_order():
    table = opened("date;close;volume\n01/02/2020;1.234;7,5\n13/02/2020;1.240;8").tables["market"]
    assert values(table)["close"] == {"2020-02-01": 1234, "2020-02-13": 1240}
    events = opened("name,start,end\nOne,02/01/2020,03/13/2020", "events.csv").tables["events"]
    assert events["start"][0] == pd.Timestamp("2020-02-01")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("13/01/2020,1\n01/14/2020,1", "row 3.*another order"),
        ("2020-09-01,1\n2020-10-01,1\n13/01/2020,1\n14/01/2020,1", "row 2.*swapped its day and month"),
        (f"{A},100,5\n{B},101,5", "row 2 has more cells"),
        (f'{A},1.5\n{B},"1,5"', "row 3.*decimal mark"),
        (f"2020-1x-02,1\n2020-1x-03,1\n{A},1\n{B},1", "row 2.*'2020-1x-02' is not a date"),
        (f"{A},1\n,1\n,2\n{B},1", "row 3.*date is missing"),
        (f"{A},1\n{B},1\n2020-01", "row 4.*another kind of period"),
        (f'{A},"1\n{B},1\n2020-01-15,1', "row 2.*quotation mark"),
        (f"{A},1\n{B},inf", "row 3.*'inf' is not a number"),
        (f"{A},1\n{B},12¹", "row 3.*is not a number"),
        (f"{A},1\ndate,volume\n{B},500", "row 3.*breaks the table in two"),
        ("20-Jan,1\n21-Jan,1", "row 2.*not a date"),
    ],
)
def test_what_would_be_misread_is_refused_at_its_place(rows, message):
    with pytest.raises(InputError, match=message):
        opened(f"date,close\n{rows}")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1252", "Société Générale"), ("cp1250", "Bank Śląski"), ("cp1251", "Сбербанк"), ("cp950", "台灣銀行")],
)
def test_code_pages_are_recognised_and_owned_up_to(encoding, name):
    study = opened(f"institution,sector\n{name},Banks".encode(encoding), "institutions.csv")
    assert study.tables["institutions"]["institution"].tolist() == [name]
    assert name.split()[-1] in study.notes[0]


@pytest.mark.parametrize(
    ("codec", "named", "name"),
    [("mac_roman", "mac_roman", "Société"), ("cp1257", "cp1257", "Šiaulių bankas"), ("cp950", "big5", "恒碁€")],
)
def test_a_wrong_guess_is_shown_as_it_was_read_and_the_option_corrects_it(codec, named, name):
    content = f"institution,sector\n{name},Banks".encode(codec)
    guessed = opened(content, "institutions.csv")
    garbled = guessed.tables["institutions"].iloc[0, 0]
    assert garbled != name
    assert garbled[:2] in guessed.notes[0]
    assert opened(content, "institutions.csv", file_encoding=named).tables["institutions"].iloc[0, 0] == name


@pytest.mark.parametrize("named", ["auto", "cp949"])
@pytest.mark.parametrize("name", ["Müller", "台灣銀行", "A+AGE- ~{ab~}"])
def test_utf8_reads_right_however_late_its_first_accent_and_whatever_page_is_named(name, named):
    rows = "".join(f"Bank {n} {'x' * 100},Banks\n" for n in range(2500))
    study = opened(f"institution,sector\n{rows}{name},Banks".encode(), "institutions.csv", file_encoding=named)
    assert name in set(study.tables["institutions"]["institution"])
    assert not study.notes


def test_balance_sheets_in_other_words_and_as_accounts_print_them():
    plain = opened("date,institution,total_assets,total_liabilities\n2022-12-31,X,1000.5,900\n2023-03-31,X,1100,950")
    for text, name in (
        (
            "Stichtag;Bank;Bilanzsumme (Mio. EUR);Verbindlichkeiten\n31.12.2022;X;1.000,5;900\n31.03.2023;X;1.100;950",
            "a",
        ),
        ('Item,2022Q4,2023Q1\nTotal assets,"1,000.5",1100\nTotal liabilities,900,950', "X"),
    ):
        assert opened(text, f"{name}.csv").fingerprint == plain.fingerprint


def test_an_event_given_in_months_covers_them_whole():
    events = opened("Crises\n\nEvent,From,To\nOne,Sep 2008,2009Q1\n\nSource: us").tables["events"]
    assert events.astype(str).to_numpy().tolist() == [["One", "2008-09-01", "2009-03-31"]]


def test_several_files_make_one_study():
    files = {
        "jan.csv": f"Date,Close\n{A},100",
        "feb.csv": f"Date,Close\n{B},101",
        "fred.csv": "DATE,DGS3\n2020-01-11,1.5\n2020-01-14,1.6\n2020-01-15,1.7",
    }
    assert list(opened(files).tables) == ["market", "series"]
    study = opened(files, file_options={"fred.csv": {"role": "rate"}})
    assert values(study.tables["market"]) == {"close": {A: 100, B: 101}, "rate": {A: 1.5, B: 1.6}}
    rivals = opened({"X.csv": f"Date,Close\n{A},100\n{B},101", "Y.csv": f"Date,Close\n{A},50\n{B},51"})
    assert values(rivals.tables["prices"]) == {"X": {A: 100, B: 101}, "Y": {A: 50, B: 51}}
    with pytest.raises(InputError, match=r"Did you mean 'fred\.csv'"):
        opened(files, file_options={"frd.csv": {"role": "rate"}})


def test_a_stray_file_beside_a_finished_study_stays_out_of_it():
    files = {"study.toml": "name = 'Mine'", "market.csv": f"date,close\n{A},1", "market old.csv": f"date,close\n{B},9"}
    study = opened(files)
    assert (list(study.tables), len(study.tables["market"])) == (["market"], 1)
    assert "market old.csv" in study.notes[0]


def test_a_workbook_is_read_as_it_looks():
    rows = [["Our index"], [], [None, "Datum", "Schluss", "Zins"], [None, A, 1.234, 0.0425], [None, B, "1,5", 0.043]]
    book, save = workbook(About=[["Made by the statistics unit"]], Daten=rows, Old=[["date", "close"], [A, 7]])
    book["Old"].sheet_state = "hidden"
    for cell in ("D4", "D5"):
        book["Daten"][cell].number_format = "0.00%"
    content = save()
    assert values(opened(content, "b.xlsx").tables["market"]) == {
        "close": {A: 1.234, B: 1.5},
        "rate": {A: 4.25, B: 4.3},
    }
    assert values(opened(content, "b.xlsx", file_sheet="old").tables["market"]) == {"close": {A: 7}}
    with pytest.raises(InputError, match="Did you mean 'Daten'"):
        opened(content, "b.xlsx", file_sheet="Date")


def test_the_old_excel_format():
    content = Path(__file__).with_name("old_excel.xls").read_bytes()
    expected = {"close": {A: 1.234, B: 1.5}, "rate": {A: 4.25, B: 4.25}}
    assert values(opened(content, "old.xls").tables["market"]) == expected


@pytest.mark.parametrize("role", [name for name, schema in SCHEMAS.items() if schema.dated])
def test_one_series_can_play_any_dated_role(role):
    study = opened(f"DATE,DGS10\n{A},5\n{B},6", file_options={"file.csv": {"role": role}})
    assert study.tables[role].to_numpy().tolist() == [[5], [6]]
