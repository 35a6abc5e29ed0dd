"""The examples of docs/architecture.md, followed to the letter."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from sklearn.metrics import roc_auc_score

from ews import catalogue
from ews.institutions import failure_record, watch_list
from ews.study.saving import study_zip
from ews.warning import assess, backtest
from ews_app import topics
from ews_app.outlets.briefing.compose import compose
from ews_app.outlets.briefing.formats import render
from ews_app.outlets.every_table import every_table
from ews_app.table import Table
from scenarios import Scenario, stress
from tests.app import Reader
from tests.awkward import AS_OF, awkward_study
from tests.support import ROOT
from tests.workbook import tables_in

_EXAMPLE = re.compile(r"```python\n# (\S+\.py)\n(.*?)```", re.DOTALL)
FILES = dict(_EXAMPLE.findall((ROOT / "docs/architecture.md").read_text(encoding="utf-8")))
NEW = {"signal": "monthly_fall"}
# The option is quiet, and the new signal is not.
ONLY_NEW = {"threshold": 900, "signal_thresholds": {"monthly_fall": {"amber": -50, "red": 90}}}


def write_examples(root):
    for name, code in FILES.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(code, encoding="utf-8")


@pytest.fixture(scope="module", autouse=True)
def added(tmp_path_factory):
    root = tmp_path_factory.mktemp("added")
    write_examples(root)
    with pytest.MonkeyPatch.context() as patch:
        for package in (catalogue, topics):
            patch.setattr(package, "__path__", [*package.__path__, str(root / package.__name__.replace(".", "/"))])
        catalogue.declared.cache_clear()
        topics.all_pages.cache_clear()
        yield
    catalogue.declared.cache_clear()
    topics.all_pages.cache_clear()


@pytest.fixture(scope="module")
def study():
    """A copy, so that no other test meets results that hold the additions."""
    return awkward_study().with_tables()


@pytest.fixture(scope="module")
def prices(study):
    return study.with_tables(**dict.fromkeys(set(study.tables) - {"market"}))


@pytest.fixture
def path(study, tmp_path):
    (tmp_path / "study.zip").write_bytes(study_zip(study, study.settings.updated({"as_of": AS_OF, **ONLY_NEW})))
    return tmp_path / "study.zip"


def test_one_file_holds_the_signal_and_the_measure():
    assert [name for name in FILES if name.startswith("ews/")] == ["ews/catalogue/example.py"]


def test_the_signal_gets_the_rules_the_record_and_the_back_test(study):
    closes, result = study.tables["market"]["close"], assess(study, NEW | {"threshold_rule": "false_alarm_cap"})
    assert result.latest.value == pytest.approx(1 - closes.iloc[-1] / closes.iloc[-22])
    scored = result.observations.dropna(subset="event")
    falls = (1 - closes / closes.shift(21)).reindex(scored.index, method="ffill")
    assert result.signal.evidence.auc.value == pytest.approx(roc_auc_score(scored["event"], falls))
    assert 0 < (falls[scored["event"] == 0] >= result.latest.threshold).mean() <= 0.1
    tested = backtest(study, NEW | {"challengers": "illiquidity_option"})
    steps = tested.option.steps.dropna(subset=["threshold", "event"])
    assert tested.option.record.auc == pytest.approx(roc_auc_score(steps["event"], falls[steps.index]))
    as_challenger = backtest(study, {"challengers": "monthly_fall"})
    assert as_challenger.entry("monthly_fall").rank in (1, 2)
    assert as_challenger.values["monthly_fall"][steps.index].tolist() == pytest.approx(falls[steps.index].tolist())


def test_the_signal_moves_in_scenarios(study):
    moves = {move.name: move for move in stress(study, Scenario({"equity": 50}), {"as_of": AS_OF}).indicators}
    assert moves["monthly_fall"].stressed == pytest.approx(1 - (1 - moves["monthly_fall"].baseline) / 2)


def test_the_briefing_warns_when_the_new_signal_alone_is_on(study, monkeypatch):
    monkeypatch.setattr("ews.evaluation.intervals.Z95", 1)  # So that its few episodes earn it the headline.
    study = study.with_tables()
    briefing = compose(study, study.settings.updated({"as_of": AS_OF, **ONLY_NEW}), "")
    assert briefing.finding.alarm is True
    (strain,) = (light for light in briefing.finding.lights if light["name"] == "strain")
    assert strain["status"] == "amber"
    assert "monthly fall" in briefing.finding.points["Markets"]
    assert "markets show signs of strain" in briefing.finding.headline.lower()
    tables = {
        block.title: block for blocks in briefing.chapters.values() for block in blocks if isinstance(block, Table)
    }
    signals = tables["Every signal, its threshold and its record"].cells()
    assert ["Monthly fall", "-50.0%", "Amber", "Yes"] in [[row[0], *row[3:6]] for row in signals]
    assert "Price to book" in [column.label for column in tables["Closest to default"].columns]


def test_the_workbook_has_the_signals_tables_and_the_new_pages(prices):
    briefing = compose(prices, prices.settings.updated({"challengers": "monthly_fall", "bootstrap_draws": 50}), "")
    titles = set(tables_in(render(briefing, ["xlsx"])["xlsx"]))
    assert {"Monthly fall by day", "Monthly fall: Every signal at the time", "Highest closes"} <= titles
    assert len(every_table(briefing).tables) == len(titles)


def test_the_measure_is_listed_and_scored(study, demo):
    rows = watch_list(study, {"as_of": AS_OF}).institutions
    book = rows["total_assets"] - rows["total_liabilities"]
    assert rows["price_to_book"].tolist() == pytest.approx((rows["market_cap"] / book).tolist())
    listed = demo.tables["institutions"]
    few = demo.with_tables(institutions=listed[listed["failed_on"].notna() | (listed.index < 3)])
    scores = failure_record(few, {"as_of": "2010-06-30"}).scores.set_index(["measure", "months"])
    assert scores.loc[("price_to_book", 3), "auc"] > 0.5  # Low is risky, and a failing bank's shares collapse.


def test_both_are_in_the_commands(cli, path):
    market = cli("banks", path, "--set", "watch_view=market").out
    assert "book" in market.partition("Watch list")[2].partition("──")[0]
    assert all(row["price_to_book"] > 0 for row in cli("banks", path, "--json").json["institutions"])
    latest = cli("warning", path, "--set", "signal=monthly_fall", "--json").json["latest"]
    assert (latest["threshold"], latest["red_threshold"], latest["status"]) == (-0.5, 0.9, "amber")
    assert cli("stress", path, "--shock", "equity=30", "--json").json["indicators"]["monthly_fall"]["stressed_signal"]


def test_both_are_on_the_pages_and_the_page_is_in_the_menu(path):
    user = Reader().open("data").upload("study.zip", path.read_bytes()).go("Today")
    assert "monthly fall is amber" in user.text
    fall = user.figures["Monthly fall"]
    assert "price_to_book" in user.go("Banks").click("Market").app.main.dataframe[0].value
    assert fall in user.go("Warning threshold").choose("Signal", "Monthly fall").text
    assert str(user.go("Peak").table("close")["date"][0].date()) == "2007-10-09"


def test_the_command_is_found(tmp_path):
    shutil.copytree(ROOT / "ews_app", tmp_path / "ews_app")
    write_examples(tmp_path)
    shutil.rmtree(tmp_path / "ews")
    command = [sys.executable, "-m", "ews_app", "peak", ROOT / "data/demo/market.csv", "--as-of", AS_OF, "--json"]
    run = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT)}, capture_output=True, check=True
    )
    assert json.loads(run.stdout)["peak"] == "2007-10-09"
