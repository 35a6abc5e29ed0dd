"""Each check names the place of a planted fault, and changes nothing that it does not own up to."""

import numpy as np
import pandas as pd
import pytest

from ews.reading.opening import open_files

DAYS = pd.bdate_range("2020-01-01", periods=200, name="date")
DAY = "2020-05-20"


def clean():
    walks = 50 * np.exp(np.random.default_rng(0).normal(0, 0.01, (200, 3)).cumsum(axis=0))
    prices = pd.DataFrame(walks[:, :2], DAYS, ["ALDER", "BIRCH"])
    dates = pd.date_range("2019-12-31", periods=4, freq="QE")
    sheets = pd.DataFrame({"date": dates.repeat(2), "institution": ["ALDER", "BIRCH"] * 4})
    return {
        "market": pd.DataFrame({"close": walks[:, 2], "rate": 2.5}, DAYS),
        "prices": prices,
        "market_caps": prices * 20,
        "cds_spreads": prices * 2,
        "institutions": pd.DataFrame({"institution": ["ALDER", "BIRCH"], "sector": "Banks"}),
        "balance_sheets": sheets.assign(total_assets=10_000.0, total_liabilities=9_000.0),
    }


def opened(**changes):
    tables = clean()
    tables |= {name: change(tables[name]) for name, change in changes.items()}
    return open_files({f"{n}.csv": t.to_csv(index=t.index.name == "date").encode() for n, t in tables.items()})


def changed(column, rows, change):
    def apply(table):
        table.loc[rows, column] = change(table.loc[rows, column])
        return table

    return apply


def test_clean_data_raise_no_note():
    assert opened().notes == ()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"market": lambda t: pd.concat([t, t.loc[[DAY]]])}, ["market.csv, row 202", DAY, "same values"]),
        ({"market": lambda t: pd.concat([t, t.loc[[DAY]] * 1.01])}, ["row 202", DAY, "row 102", "last was kept"]),
        ({"prices": changed("BIRCH", slice(DAY, "2020-06-30"), lambda x: np.nan)}, ["Gap", "'BIRCH'", "2020-07-01"]),
        ({"prices": changed("BIRCH", slice(DAY, "2020-06-10"), lambda x: 45.0)}, ["Stale", "'BIRCH'", DAY]),
        ({"prices": changed("ALDER", DAY, lambda x: 0.0)}, ["prices.csv, row 102, column 'ALDER'", "left empty"]),
        ({"balance_sheets": lambda t: t.assign(deposits=[0, 9500, *[0] * 6])}, ["'BIRCH'", "'deposits' exceeds"]),
        ({"prices": lambda t: t.rename(columns={"BIRCH": "Bir ch"})}, ["'Bir ch' and 'BIRCH'", "case"]),
        ({"prices": lambda t: t.rename(columns={"BIRCH": "BRICH"})}, ["'prices' but not in 'institutions': 'BRICH'"]),
        ({"prices": lambda t: t.iloc[::5]}, ["Sparse", "'ALDER' and 'BIRCH'", "7 days"]),
        ({"market": changed("rate", DAY, lambda x: -999.0)}, ["'rate'", DAY, "missing"]),
    ],
)
def test_a_planted_fault_gets_one_note_that_names_its_place(changes, words):
    (note,) = opened(**changes).notes
    assert all(word in note for word in words), note


def test_names_that_differ_in_case_give_the_same_study():
    respelt = opened(
        prices=lambda t: t.rename(columns=str.lower), balance_sheets=changed("institution", 2, lambda _: "Alder.")
    )
    assert respelt.fingerprint == opened().fingerprint


def test_a_note_tells_nothing_of_the_future():
    study = opened(prices=changed("ALDER", slice(DAY, None), lambda x: x / 2))
    assert len(study.notes) == 1
    assert (study.until("2020-05-19").notes, study.until(DAY).notes) == ((), study.notes)
