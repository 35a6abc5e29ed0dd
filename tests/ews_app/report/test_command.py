"""What the briefing says, through `ews report`."""

import io
import re
import subprocess
import sys
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pypdf
import pytest

from ews import open_study
from ews.files import DATA
from ews.institutions import all_banks
from ews_app.blocks import Text
from ews_app.outlets.briefing.compose import compose, finding
from ews_app.outlets.every_table import every_table
from ews_app.shell import links
from ews_app.table import Table
from ews_app.topics.reverse.text import times
from scenarios import reverse_stress, stress
from tests.awkward import AS_OF, NAMES, awkward_study
from tests.support import ROOT, shared

PRICES = DATA / "demo" / "market.csv"


def test_a_lone_price_file_gives_all_three_files_and_says_what_is_missing(cli, tmp_path):
    paths = [tmp_path / name for name in ("note.PDF", "note.html", "note.xlsx")]
    outputs = [word for path in paths for word in ("-o", path)]
    document = cli("report", PRICES, *outputs, "--shock", "volatility=100", "--json").json
    assert [file["format"] for file in document["files"]] == ["pdf", "html", "xlsx"]
    assert [path.read_bytes()[:4] for path in paths] == [b"%PDF", b"<!do", b"PK\3\4"]
    assert document["finding"]["lights"] == cli("today", PRICES, "--json").json["lights"]
    reasons = {gap["subject"]: gap["reason"] for gap in document["unavailable"]}
    assert "'market_caps'" in reasons["Institutions"]
    text = " ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(paths[0].read_bytes())).pages)
    assert "could not cover" in text
    assert "'market_caps'" in text
    assert "Duration gap" not in text  # No figure here depends on it.
    assert "fictional" not in text.lower()
    assert "study" not in parse_qs(urlsplit(document["link"]).query)


def test_the_link_restores_the_settings(cli, demo):
    arguments = [
        "--as-of",
        "2008-08-31",
        "--scenario",
        "market_turmoil",
        "--sector",
        "Regional banks",
        "--set",
        "seed=4",
    ]
    document = cli("report", DATA / "demo", *arguments, "--site", "https://ews.example.org/app/", "--json").json
    base, _, query = document["link"].partition("?")
    assert base == "https://ews.example.org/app/briefing"
    assert (parse_qs(query)["study"], parse_qs(query)["data"]) == (["demo"], [demo.fingerprint])
    settings, refused = links.read_query(parse_qs(query), demo)
    assert (settings.plain(), refused) == (document["parameters"], {})
    assert (settings["rates"], settings["sectors"]) == (200, ("Regional banks",))
    assert demo.notice in document["warnings"]


def test_the_us_briefing_gives_the_known_figures(us):
    settings = us.settings.updated({"as_of": "2008-08-31", "rates": 200, "volatility": 50, "haircut": 10})
    briefing = compose(us, settings, "")
    figures = {figure.label: figure.value for figure in briefing.finding.figures}
    assert (figures["System PD"], figures["Liquidity discount"]) == ("17.1%", "3.42%")
    stressed = stress(us, None, settings).impact.system_stressed["pd"]
    assert {"17.1%", f"{stressed:.1%}"} <= set(re.findall(r"[\d.]+%", briefing.finding.points["Scenario"]))
    assert "Freddie Mac" in briefing.finding.headline
    assert any("secured funding 5 to 50% of liabilities" in warning for warning in briefing.warnings["Scenario"])


def test_the_finding_ignores_later_data_and_a_pages_sector_filter():
    study = awkward_study()
    settings = study.settings.updated({"as_of": "2008-08-31", "rates": 100})
    earlier = replace(study, tables=study.until("2008-08-31").tables)
    assert finding(study, settings) == finding(earlier, settings) != finding(study, settings.updated({"as_of": AS_OF}))
    filtered = compose(study, settings.updated({"watch_sectors": [NAMES[0]]}), "")
    listed = next(block for block in filtered.chapters["Institutions"] if not isinstance(block, Text))
    assert set(listed.frame["name"]) == set(NAMES)


def test_the_limit_and_a_comparison_reach_the_note():
    study = awkward_study()
    compared = [{"name": NAMES[1], "shocks": {"rates": 300}}, {"name": "Mild", "shocks": {"rates": 50}}]
    changes = {"as_of": "2008-08-31", "rates": 100, "outcome_limit": 37, "compared": compared}
    briefing = compose(study, study.settings.updated(changes), "")
    said = {
        block.lead: block.text for blocks in briefing.chapters.values() for block in blocks if isinstance(block, Text)
    }
    assert f"{times(reverse_stress(study, None, changes).multiple)} times" in said["What would it take?"]
    assert "37%" in said["What would it take?"]
    assert NAMES[1] in said["Scenarios compared."]
    (table,) = (
        block.frame
        for blocks in briefing.chapters.values()
        for block in blocks
        if isinstance(block, Table) and "pd" in block.frame and "Mild" in list(block.frame.get("name", []))
    )
    assert table.set_index("name")["pd"].idxmax() == NAMES[1]


def test_a_changed_assumption_is_shown_with_its_default():
    study = open_study(PRICES)
    briefing = compose(study, study.settings.updated({"miss_weight": 0.8, "price_impact": 2}), "")
    shown = {label: value for label, value, _ in briefing.assumptions.cells()}
    assert shown["Weight on missed crises"] == "0.8 (default: 0.5)"
    assert shown["Price impact of sales"].endswith("No effect: nothing in this note uses it.")
    assert "Cost of capital" not in shown


def test_a_study_with_no_signal_does_not_pass_for_calm(demo):
    study = demo.with_tables(**{name: None for name in demo.tables if name != "macro"})
    briefing = compose(study, study.settings, "")
    assert briefing.finding.alarm is None
    assert "'market'" in briefing.unavailable["Back-test of the illiquidity option"]
    assert [table.title for _, table in every_table(briefing).tables][-1] == "Every parameter"


@pytest.mark.parametrize("name", ["taiwan", "italy"])
def test_real_studies_without_institutions(cli, tmp_path, name):
    run = cli("report", shared(f"studies/{name}"), "-o", tmp_path / "note.html", "--notes")
    assert run.code == 0, run.err
    assert re.search("Not covered: .*Institutions.*'balance_sheets'", run.err)
    assert "<svg" in (tmp_path / "note.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "note.docx"], ".pdf, .html or .xlsx"),
        (["-o", "nowhere/note.pdf"], "no folder nowhere"),
        (["study.xlsx", "-o", "./study.xlsx"], "would be lost"),
        ([".", "-o", "tables.xlsx"], "outside the study's folder"),
        (["-o", "note.pdf", "--site", "javascript:void(0)"], "--site"),
        (["-o", "note.pdf", "--shock", "rates=100", "--sector", "Regional bank"], "Did you mean 'Regional banks'"),
        (["-o", "note.pdf", "--sector", "Regional bank"], "Did you mean 'Regional banks'"),
        ([PRICES, "-o", "folder.xlsx"], "Cannot write folder.xlsx"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "folder.xlsx").mkdir()
    run = cli("report", *arguments)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err
    assert [path.name for path in tmp_path.iterdir()] == ["folder.xlsx"]


def test_the_typesetter_and_the_chart_engine_stay_out_of_the_products_process(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "ews_app", "report", PRICES, "-o", tmp_path / "note.pdf"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", errors="replace", check=True)
    loaded = {line.rsplit("|", 1)[-1].strip() for line in run.stderr.splitlines()}
    assert "pandas" in loaded
    assert not loaded & {"typst", "vl_convert", "streamlit"}


def test_the_finding_names_the_weakest_and_says_why_a_low_index_is_amber(cli, demo):
    found = cli("report", "--as-of", "2008-08-31", "--json").json["finding"]
    assert all_banks(demo, {"as_of": "2008-08-31"}).institutions["label"][0] in found["headline"]
    assert "amber by its regime" in str(found["points"])
