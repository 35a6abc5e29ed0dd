"""The outlook's trials use no later data, follow their rule, and give the figures of their page."""

import numpy as np
import pandas as pd
import pytest

from ews import open_study
from ews.outlook.predictors import SERIES
from scripts import outlook_trials as trials
from tests.support import ROOT, shared


def test_later_data_change_no_idea(tmp_path):
    random, dates = np.random.default_rng(0), pd.date_range("1990-03-31", periods=72, freq="QE", name="date")
    walks = {
        name: pd.DataFrame(20 * np.exp(random.normal(0, 0.02, (72, len(SERIES))).cumsum(axis=0)), dates, SERIES)
        for name in "ABCDEFGHIJKLMNO"
    }
    pd.concat(walks, names=["country"]).to_csv(tmp_path / "countries.csv")
    study = open_study(tmp_path)
    then, now = trials.ideas(study.until("2004-06-30")), trials.ideas(study)
    assert len(now) > len(then) > 300
    assert then.notna().all(axis=None)
    pd.testing.assert_frame_equal(then, now.loc[then.index])


def test_the_rule_needs_all_three_gains_and_puts_the_best_first():
    rows = {
        "plain": [0.70, 0.50, 0.80],
        "good": [0.74, 0.56, 0.79],
        "best": [0.72, 0.60, 0.80],
        "no gain overall": [0.705, 0.70, 0.80],
        "little gain early": [0.80, 0.54, 0.90],
        "loses later": [0.75, 0.70, 0.77],
        "no early crisis": [0.90, np.nan, 0.90],
    }
    assert trials.passing(pd.DataFrame(rows, trials.LEAST_GAINS.index).T) == ["best", "good"]


def test_the_split_halves_each_kind_of_country():
    countries = [f"{kind} {number}" for kind in ("early", "late", "spared") for number in range(4)]
    cases = pd.DataFrame({"country": countries, "year": [1995] * 4 + [2007] * 8, "event": [True] * 8 + [False] * 4})
    chosen = trials.for_choosing(cases, countries)
    assert [name.split()[0] for name in chosen] == ["early", "early", "late", "late", "spared", "spared"]
    assert chosen == trials.for_choosing(cases[::-1], countries[::-1])


def test_a_perfect_idea_gains_a_half_on_a_constant_in_every_resample(monkeypatch):
    monkeypatch.setattr(trials, "DRAWS", 20)
    cases = pd.DataFrame({"year": np.repeat(range(1995, 2010), 2), "event": [True, False] * 15, "plain": 0.5})
    assert trials.gain_intervals(cases.assign(idea=cases["event"]), "idea").to_numpy() == pytest.approx(0.5)


def test_the_page_gives_the_scripts_results():
    page = (ROOT / "docs/validation/outlook-trials.md").read_text(encoding="utf-8")
    parts = trials.report(open_study(shared("studies/world"))).split("\n\n")
    assert [part for part in parts if part not in page] == []
