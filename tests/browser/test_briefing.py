"""The briefing's page and files, and awkward names on the pages that show them."""

import csv
import io
import itertools

import openpyxl
import pypdf
import pytest
from playwright.sync_api import expect

from ews.files import DATA
from ews.study.saving import study_zip
from tests.awkward import AS_OF, NAMES, TITLE, awkward_study

PRICES = (DATA / "demo" / "market.csv").read_bytes()


def test_each_file_has_the_pages_figures_and_its_link(visitor):
    user = visitor().open("scenario?as_of=2008-08-31&rates=200&haircut=10")
    stressed = user.figures["Default probability"]
    assert user.go("Briefing").figures["Stressed PD"] == stressed
    name, content = user.download("PDF")
    assert name == "briefing_demo_fictional_2008-08-31.pdf"
    pdf = pypdf.PdfReader(io.BytesIO(content))
    assert stressed in pdf.pages[0].extract_text()
    assert pdf.pages[-1]["/Annots"][0].get_object()["/A"]["/URI"] == user.page.url
    user.go("Data").upload("index.csv", PRICES[: PRICES.index(b"2002-01-02")]).go("Briefing")  # Its workbook is quick.
    summary = openpyxl.load_workbook(io.BytesIO(user.download("Excel workbook")[1]))["Summary"]
    assert dict(summary.values)["Link"] == f"{user.page.url}&as_of=2001-12-31&latest=1"


@pytest.fixture
def user(visitor):
    study = awkward_study()
    content = study_zip(study, study.settings.updated({"as_of": AS_OF, "rates": 200, "haircut": 10}))
    return visitor().open("data").upload("awkward.zip", content)


def test_names_are_as_typed_on_the_pages_and_in_the_offline_note(user, visitor, tmp_path):
    cells, marks = "canvas td", "svg text"
    places = {"Banks": [cells], "What if": [marks], "Liquidity ratios": [cells, marks], "Spillovers": [marks]}
    for label, selectors in (places | {"Briefing": [cells, marks]}).items():
        expect(user.go(label).main).to_contain_text(TITLE)
        if fold := {"Briefing": "Read the rest of the note", "Liquidity ratios": "Every institution's ratios"}.get(
            label
        ):
            user.click(fold)
        for selector, name in itertools.product(selectors, NAMES):
            expect(user.main.locator(selector).get_by_text(name, exact=True).first).to_be_attached()
        assert user.main.locator("b").count() == 0
    text = user.go("Banks").download("CSV")[1].decode("utf-8-sig")
    assert {row["Institution"] for row in csv.DictReader(io.StringIO(text))} == {"'=1+1", *NAMES[1:]}

    (tmp_path / "note.html").write_bytes(user.go("Briefing").download("Web page")[1])
    reader, asked = visitor(offline=True).page, []
    reader.on("request", lambda request: asked.append(request.url))
    reader.goto((tmp_path / "note.html").as_uri())
    for name in NAMES:
        expect(reader.get_by_role("cell", name=name, exact=True).first).to_be_visible()
        expect(reader.locator("svg text").get_by_text(name, exact=True).first).to_be_visible()
    loaded = reader.evaluate("document.fonts.ready.then(fonts => [...fonts].map(font => font.status))")
    assert loaded == ["loaded"] * 3
    assert [url for url in asked if not url.startswith("data:")] == [(tmp_path / "note.html").as_uri()]


def test_the_grids_own_export_is_hidden_since_it_would_write_formulas(visitor):
    main = visitor().open("institutions").main
    main.get_by_test_id("stDataFrame").first.hover()
    expect(main.get_by_role("button", name="Fullscreen").first).to_be_visible()
    export = main.get_by_role("button", name="Download as CSV", include_hidden=True).first
    expect(export).to_be_attached()  # Under another name it would be shown, and not found.
    expect(export).to_be_hidden()
