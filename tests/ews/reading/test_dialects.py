"""Seeded properties: any dialect reads back as the table that was written, and damage ends in a message."""

import csv
import datetime as dt
import io
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from ews import InputError, Study
from ews.files import DATA
from ews.reading.errors import Question
from ews.reading.opening import open_files
from ews.reading.series import with_series
from ews.reading.values import numerals
from ews.study.saving import study_workbook, study_zip
from ews.study.schema import SCHEMAS
from ews.study.templates import all_templates, template

DATES = [
    *((lambda day, form=form: day.strftime(form), "auto") for form in ("%Y-%m-%d", "%Y%m%d", "%b %d, %Y", "%Y/%m/%d")),
    *((lambda day, form=form: day.strftime(form), "day_first") for form in ("%d/%m/%Y", "%d.%m.%y", "%d-%b-%y")),
    *((lambda day, form=form: day.strftime(form), "month_first") for form in ("%m/%d/%Y %H:%M", "%m/%d/%y")),
    (lambda day: str((day - dt.date(1899, 12, 30)).days), "auto"),
    (lambda day: f"{day.year - 1911:03}/{day:%m/%d}", "auto"),
]
NAMES = {
    "cp1252": ["Société Générale", "Bank, Ltd", "Müller"],
    "cp950": ["台灣銀行", "國泰金控", "富邦金控"],
    **dict.fromkeys(("utf-8", "utf-8-sig", "utf-16", "utf-16-be"), ("台灣銀行", 'The "Old"; Bank', "Société")),
}


def written(chance):
    """A random table, a file of it in a random dialect, and the options that describe that dialect."""
    encoding, (spell, order) = chance.choice(list(NAMES)), chance.choice(DATES)
    start, step = dt.date(1995, 1, 1) + dt.timedelta(chance.randrange(8000)), chance.choice([1, 1, 7, 30])
    days = [start + dt.timedelta(step * n) for n in range(chance.randint(4, 30))]
    names, digits, size = NAMES[encoding][: chance.randint(2, 3)], chance.randint(0, 4), 10 ** chance.randint(1, 7)
    table = pd.DataFrame({name: [round(chance.uniform(-size, size), digits) for _ in days] for name in names}, days)
    table.iloc[chance.randrange(len(days)), 0] = np.nan
    mark, group = chance.choice([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " ")])
    absent = chance.choice(["", "NA", "#N/A N/A", ".", "-", "null", "n.a.", ":", "ND"])
    figure = lambda x: absent if np.isnan(x) else f"{x:,.{digits}f}".translate({44: group, 46: mark})  # noqa: E731
    date = chance.choice(["date", "DATE", "Datum", "Fecha", "observation_date"])
    lines = [(spell(day), *map(figure, row)) for day, row in zip(days, table.to_numpy(), strict=True)]
    lines = lines[:: chance.choice([1, -1])]
    layout = chance.choice(["wide", "long", "across"])
    if layout == "long":
        rows = [
            [date, "Ticker", "Value"],
            *([line[0], n, x] for line in lines for n, x in zip(names, line[1:], strict=True)),
        ]
    else:
        rows = [[date if layout == "wide" else "Series", *names], *map(list, lines)]
        rows = rows if layout == "wide" else list(map(list, zip(*rows, strict=True)))
    above = chance.choice([[], [["Prices, as published"], []], [["Exported", "2024-05-06"], ["Rows", "12"], []]])
    rows = [*above, *rows, *chance.choice([[], [[], ["Source: the exchange; all rights reserved"]]])]
    if chance.random() < 0.3:
        rows = [row + [""] * (max(map(len, rows)) + 1 - len(row)) for row in rows]
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=chance.choice(",;\t"),
        lineterminator=chance.choice(["\n", "\r\n", "\r"]),
        quoting=chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(rows)
    answers = {"date_order": order, "decimal_mark": "point" if mark == "." else "comma"}
    return table, text.getvalue().encode(encoding), answers


@pytest.mark.parametrize("seed", range(4))
def test_a_table_reads_back_from_any_dialect_or_names_the_option_that_it_needs(seed):
    chance, asked = random.Random(seed), 0
    for _ in range(100):
        table, content, answers = written(chance)
        options = {}
        for _ in range(4):
            try:
                study = with_series(Study("", {}), "file.csv", content, options)
                # 835.625 in a comma-separated file is read by convention, and a note names the option.
                if not any("set 'decimal_mark'" in note for note in study.notes):
                    break
                options["decimal_mark"] = answers["decimal_mark"]
            except Question as question:
                assert answers.get(question.option) in question.choices, content
                options[question.option] = answers[question.option]
        read = study.tables["series"]
        asked += bool(options)
        assert list(read.index.date) == list(table.index), content
        np.testing.assert_array_equal(read[list(table)].to_numpy(), table.to_numpy(), str(content))
    assert asked < 20


def damaged(chance, content):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(content) + 1)
        piece = chance.choice(
            [b"", b'"', b",", b";", b"\n", b"\0", b"\xff", b"-", b"9" * 400, b"e999", chance.randbytes(3)]
        )
        content[start : start + chance.choice([0, 1, 1, 5, 40, len(content)])] = piece
    return bytes(content)


def outcomes(chance, samples, count):
    refused = 0
    for _ in range(count):
        name, content = chance.choice(samples)
        try:
            assert open_files({name: damaged(chance, content)}).fingerprint
        except InputError as error:
            assert "\n" not in str(error) and len(str(error)) < 1000
            refused += 1
    return refused


@pytest.mark.parametrize("seed", range(3))
def test_damaged_text_ends_in_a_study_or_a_message(seed):
    chance = random.Random(seed)
    samples = [(f"{stem}.csv", template(name)) for name in SCHEMAS for stem in (name, "file")]
    samples += [("file.csv", written(chance)[1]) for _ in range(20)]
    assert 50 < outcomes(chance, samples, 300) < 290


def test_damaged_zips_and_workbooks_end_in_a_study_or_a_message():
    study = open_files({"templates.zip": all_templates()})
    assert outcomes(random.Random(0), [("a.zip", study_zip(study))], 100) > 50
    assert outcomes(random.Random(0), [("a.xlsx", study_workbook(study))], 20) > 10
    assert outcomes(random.Random(0), [("a.xls", Path(__file__).with_name("old_excel.xls").read_bytes())], 20) > 3


def test_the_quick_way_of_reading_numbers_agrees_with_the_general_one():
    chance, quick = random.Random(0), 0
    for _ in range(1000):
        text = pa.array(["".join(chance.choices("0123456789.-+e_xnaif", [9] * 11 + [2] * 9, k=chance.randint(1, 18)))])
        if (values := numerals.plain_numbers(text, np.array([bool(text[0].as_py())]))) is not None:
            quick += 1
            assert numerals.read_general(text, np.zeros(1, bool)).point[0] == values[0] == float(text[0].as_py()), text
    assert quick > 200
    cells = [
        f"{chance.choice(['', '-', '0'])}{chance.randrange(10 ** chance.randint(1, 5))}"
        + chance.choice(["", *(f"{mark}{chance.randrange(10_000)}"[: chance.randint(2, 5)] for mark in ".,")])
        for _ in range(3000)
    ]
    text, stored = pa.array([*cells, ""]), np.array([chance.random() < 0.2 and "," not in c for c in [*cells, ""]])
    simple, general = numerals.read_simple(text, stored), numerals.read_general(text, stored)
    np.testing.assert_equal(vars(simple), vars(general))
    assert simple.doubtful.sum() > 100


@pytest.mark.parametrize("name", ["market", "prices", "balance_sheets", "institutions"])
def test_the_general_way_gives_the_demos_tables_too(demo, name):
    text = io.StringIO()
    rows = list(csv.reader((DATA / "demo" / f"{name}.csv").read_text(encoding="utf-8").splitlines()))
    rows = [[cell.replace("-", "/") if cell[4:5] == "-" else cell for cell in row] for row in rows]
    csv.writer(text, delimiter=";", quoting=csv.QUOTE_ALL).writerows([["A title"], *rows])
    table = open_files({f"{name}.csv": text.getvalue().encode("utf-16")}).tables[name]
    pd.testing.assert_frame_equal(table, demo.tables[name], check_exact=True)
