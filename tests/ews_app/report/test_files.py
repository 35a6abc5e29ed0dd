"""The three files, read back by other software."""

import csv
import datetime as dt
import io
import re
from dataclasses import replace
from html.parser import HTMLParser

import openpyxl
import pandas as pd
import pypdf
import pytest

from ews import CannotCompute, __version__
from ews_app.charts import Figure
from ews_app.outlets.briefing import drawing, fonts, jobs, note
from ews_app.outlets.briefing.compose import compose
from ews_app.outlets.briefing.formats import FORMATS, render
from ews_app.outlets.every_table import Contents, every_table
from ews_app.outlets.workbook import as_workbook
from ews_app.parts.scenario import listed_text
from ews_app.table import Column, Quantity, Table
from scenarios import stress
from tests.awkward import AS_OF, NAMES, TITLE, awkward_study
from tests.workbook import contents, tables_in

LINK = "http://localhost:8501/briefing?rates=200&haircut=10&data=0123456789ab"


@pytest.fixture(scope="module")
def study():
    return awkward_study()


@pytest.fixture(scope="module")
def settings(study):
    return study.settings.updated({"as_of": AS_OF, "rates": 200, "haircut": 10, "scenario_name": "#let x = $1$"})


@pytest.fixture(scope="module")
def briefing(study, settings):
    return compose(study, settings, LINK)


@pytest.fixture(scope="module")
def files(briefing, tmp_path_factory):
    """Made as on a machine with no fonts, from a folder that is also its home and its place for temporary files."""
    home, config = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("fonts") / "fonts.conf"
    config.write_text("<fontconfig></fontconfig>")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FONTCONFIG_FILE", str(config))
        for name in ("HOME", "TMPDIR", "XDG_CACHE_HOME"):
            patch.setenv(name, str(home))
        patch.chdir(home)
        return {**render(briefing, FORMATS), "left behind": list(home.iterdir())}


def squeezed(text):
    return "".join(text.split())


def pages(content):
    return [squeezed(page.extract_text()) for page in pypdf.PdfReader(io.BytesIO(content)).pages]


def sheets(content):
    """Each sheet by its title, which is its first cell."""
    return {sheet["A1"].value: sheet for sheet in openpyxl.load_workbook(io.BytesIO(content))}


class Html(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append((self.tags[-1][0] if self.tags else "", data))

    def inside(self, tag):
        return [text for parent, text in self.texts if parent == tag]


def test_the_pdf_opens_with_the_notice_and_the_finding_and_ends_with_its_source(files, study, settings):
    first, *rest = pages(files["pdf"])
    result = stress(study, None, settings)
    sentence = squeezed(listed_text.answer(result, result.impact).whole)
    assert first.index(squeezed(study.notice)) < first.index(sentence) < first.index("1Thethreelights")
    assert 1 <= len(rest) <= 5
    assert all("FICTIONALDATA" in page for page in rest)
    assert all(study.fingerprint in page and __version__ in page for page in (first, *rest))
    assert LINK in rest[-1]
    annotations = pypdf.PdfReader(io.BytesIO(files["pdf"])).pages[-1]["/Annots"]
    assert {annotation.get_object()["/A"]["/URI"] for annotation in annotations} == {LINK}


def test_names_are_as_typed_in_the_pdf_and_its_charts(files):
    whole = "".join(pages(files["pdf"]))
    chart = whole.partition("Theinstitutionshithardest")[2].partition("Source:")[0]
    assert [
        name for name in NAMES if squeezed(name) not in chart or squeezed(name) not in whole.replace(chart, "")
    ] == []
    assert "#letx=$1$" in whole
    assert pypdf.PdfReader(io.BytesIO(files["pdf"])).metadata.title.startswith(f"Liquidity briefing: {TITLE}")


def test_the_pdf_is_set_in_the_products_own_fonts(files):
    used = set(re.findall(rb"/BaseFont ?/[A-Z]{6}\+(SourceSansPro|NotoSansCJK|[\w-]+)", files["pdf"]))
    assert used == {b"SourceSansPro", b"NotoSansCJK"}


def test_the_html_needs_nothing_else_and_keeps_names_as_text(files):
    page = Html(files["html"])
    assert set(NAMES) <= set(page.inside("td")) & set(page.inside("text"))
    assert "x" not in page.inside("b")
    assert not {tag for tag, _ in page.tags} & {"script", "link", "img", "iframe", "image"}
    assert [value for _, given in page.tags for key, value in given.items() if key.endswith(("href", "src"))] == [LINK]
    assert set(re.findall(rb"url\((#|data:|.)", files["html"])) <= {b"#", b"data:"}
    ids = [given["id"] for _, given in page.tags if "id" in given]
    assert len(ids) == len(set(ids))


def test_nothing_is_written_to_disk(files):
    assert files["left behind"] == []


def test_the_workbook_holds_the_librarys_figures_as_numbers(files, study, settings):
    book, result = tables_in(files["xlsx"]), stress(study, None, settings)
    rows = book["Baseline beside stressed"]
    wanted = dict(zip(result.impact.stressed["name"], result.impact.stressed["pd"], strict=True))
    assert {row["Institution"].value: row["PD, stressed"].value for row in rows} == pytest.approx(wanted, rel=1e-14)
    assert set(wanted) == set(NAMES)
    assert rows[0]["PD, stressed"].number_format.endswith("%")
    option = book["Signals under the scenario"][0]
    assert option["Stressed"].value == pytest.approx(result.indicators[0].stressed)
    assert book["Illiquidity option by day"][-1]["Date"].value == dt.datetime(2008, 12, 31)
    values = {row["Name in links and --set"].value: row["Value"].value for row in book["Every parameter"]}
    assert (values["rates"], values["as_of"]) == (200, dt.datetime(2008, 12, 31))


def test_every_sheet_is_listed_says_it_is_fictional_and_has_no_formula(files, study):
    book = openpyxl.load_workbook(io.BytesIO(files["xlsx"]))
    assert {row["Sheet"].value for row in contents(book)} == set(book.sheetnames[2:])
    assert all(study.notice in sheet["A3"].value and study.fingerprint in sheet["A2"].value for sheet in book)
    assert {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row} == {"s", "n", "d"}


@pytest.fixture(scope="module")
def tables(briefing):
    return [table for _, table in every_table(briefing).tables]


def test_no_table_gives_a_csv_with_a_formula(tables):
    texts = (table.csv().decode("utf-8-sig") for table in tables)
    cells = {cell for text in texts for row in csv.reader(io.StringIO(text)) for cell in row}
    assert {"'=1+1", *NAMES[1:]} <= cells
    assert [cell for cell in cells if cell.startswith(("=", "@", "+"))] == []


def test_cells_that_excel_would_refuse_or_rewrite(briefing):
    names = ["<r>x</r>", "007", "http://localhost", "{=1+1}"]
    frame = pd.DataFrame(
        {
            "name": names,
            "spread": [0.0125, float("nan"), float("inf"), -0.0001],
            "date": pd.to_datetime(["1871-01-31", "2008-02-29", None, "2200-12-31"]),
            "mixed": [Quantity(0.25, "percent"), Quantity(3.5), Quantity(None), "none"],
        }
    )
    columns = [Column("name", "Name"), Column("spread", "Spread", "bp"), Column("date", "Date", "date")]
    columns.append(Column("mixed", "Mixed"))
    titles = ["'A/B: [x]?'", "Contents", "history", "A title that is too long for a sheet, 1"]
    titles.append("a title that is too long for a sheet, 2")
    book = tables_in(as_workbook(briefing, Contents([(title, Table(title, frame, columns)) for title in titles])))
    assert set(titles) <= set(book)
    assert [[cell.value for cell in row.values()] for row in book[titles[0]]] == [
        [names[0], 125, "1871-01-31", 0.25],
        [names[1], None, dt.datetime(2008, 2, 29), 3.5],
        [names[2], "inf bp", None, None],
        [names[3], -1, dt.datetime(2200, 12, 31), "none"],
    ]


def test_only_a_long_series_has_its_own_sheet_and_no_name_is_cut(briefing):
    frame = pd.DataFrame({"date": pd.date_range("2020", periods=101), "x": 1 / 3})
    date, x = Column("date", "Date", "date"), Column("x", "X", "number")
    titles = ["Index by day", "A title that is too long for a sheet", "Another that is too long for a sheet"]
    tables = [Table("Long list", frame, [x, date]), *(Table(title, frame, [date, x]) for title in titles)]
    tables.append(Table("Same headers", frame.head(100), [date, x, x]))
    content = as_workbook(briefing, Contents([("Page: Tab", table) for table in tables]))
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book.sheetnames[2:] == ["Page", "Index by day", "Page series", "Page series 2"]
    assert [row["Table"].value for row in contents(book)] == ["Same headers", "Long list", *titles]
    assert [table.ref for table in book["Page"].tables.values()] == [contents(book)[1]["Cells"].value]
    series = pd.read_excel(io.BytesIO(content), "Index by day", header=4, engine="calamine")
    assert series["X"].tolist() == [1 / 3] * 101


def test_p_values_intervals_and_starred_figures_keep_their_full_precision(briefing):
    frame = pd.DataFrame(
        {
            "code": ["2801", "007"],
            "p": [0.0771234, 1.5e-9],
            "starred": [Quantity(-0.123456, suffix="**"), Quantity(2e-7, "p")],
            "interval": [(-0.03125, 0.24625), None],
        }
    )
    columns = [Column("code", "code"), Column("p", "p", "p"), Column("starred", "starred")]
    table = Table("Printed", frame, [*columns, Column("interval", "interval", "interval")])
    assert table.cells() == [["2801", "0.077", "-0.12**", "-0.03 to 0.25"], ["007", "<0.001", "<0.001", "–"]]
    rows = tables_in(as_workbook(briefing, Contents([("Test", table)])))["Printed"]
    assert list(rows[0])[-2:] == ["interval, low", "interval, high"]
    assert [[cell.value for cell in row.values()] for row in rows] == [
        ["2801", 0.0771234, -0.123456, -0.03125, 0.24625],
        ["007", 1.5e-9, 2e-7, None, None],
    ]
    assert rows[0]["starred"].number_format.endswith('"**"')
    assert table.csv().decode().splitlines()[1] == "2801,0.0771234,-0.123456**,-0.03125,0.24625"


def test_a_character_that_no_bundled_font_has_is_named(study, settings, briefing):
    assert fonts.lacking([*NAMES, "Łódź Ελλάδα Банк 한국은행 日本銀行の 中国银行"]) == ""
    assert "Names" not in briefing.warnings
    thai = compose(study, settings.updated({"scenario_name": "ไทย"}), LINK)
    assert "ท (U+0E17)" in thai.warnings["Names"][0]
    assert "U+0E17" in "".join(pages(note.as_pdf(note.layout(replace(thai, chapters={})))))


@pytest.mark.parametrize("zone", ["America/Los_Angeles", "Pacific/Auckland"])
def test_a_charts_dates_do_not_move_with_the_time_zone(zone, monkeypatch):
    monkeypatch.setenv("TZ", zone)
    label = {"field": "date", "type": "temporal", "format": "%Y-%m-%d %H:%M"}
    spec = {"data": {"name": "rows"}, "mark": "text", "encoding": {"text": label, "y": {"field": "name"}}}
    rows = pd.DataFrame({"date": pd.to_datetime(["2008-01-01"]), "name": ["bell\x07"]})
    (svg,) = drawing.draw([drawing.printed(Figure(spec, {"rows": rows}, ""))])
    assert "2008-01-01 00:00" in Html(svg.encode()).inside("text")
    assert "\x07" not in svg


def test_a_job_that_fails_gives_a_reason():
    with pytest.raises(CannotCompute, match="could not be laid out"):
        jobs.run("typeset", document={}, folders=[], system_fonts=False)
