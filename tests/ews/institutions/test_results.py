import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from ews import CannotCompute, InputError
from ews.institutions import calibrate, failure_record, history, liquidity_index, liquidity_ratios, watch_list
from ews.institutions.amihud import amihud
from ews.institutions.index import amihud_index
from ews.institutions.watch import institution_history

AUGUST = {"as_of": "2008-08-31"}


def test_the_us_watch_list_leads_with_those_that_failed(us):
    rows = watch_list(us, AUGUST).institutions
    assert rows["institution"][:4].tolist() == ["FMCC", "FNMA", "LEH", "AIG"]
    assert rows["flags"][:5].tolist() == [["pd", "fall"]] * 4 + [["pd"]]


def test_the_change_and_the_trend_are_what_was_known_then(small):
    now = watch_list(small, {"as_of": "2008-10-15"}).institutions.set_index("institution")
    then = calibrate(small, {"as_of": "2008-07-15"}).institutions.set_index("institution").loc[now.index]
    np.testing.assert_allclose(now["distance_change"], now["distance_to_default"] - then["distance_to_default"])
    trends = np.array(now["trend"].tolist())
    assert trends.shape == (6, 25)
    np.testing.assert_allclose(trends[:, [-4, -1]].T, [then["distance_to_default"], now["distance_to_default"]])


def test_a_sector_keeps_its_ranks_and_carries_its_ratios(small):
    whole = watch_list(small, AUGUST).institutions.set_index("institution")
    part = watch_list(small, AUGUST | {"watch_sectors": "Mortgage lenders"}).institutions.iloc[0]
    lcr = liquidity_ratios(small, AUGUST).institutions.set_index("institution")["lcr"]["YEW"]
    assert (part["institution"], part["rank"], part["lcr"], part["flags"]) == (
        "YEW",
        whole["rank"]["YEW"],
        lcr,
        ["lcr"],
    )
    with pytest.raises(InputError, match="Did you mean 'Regional banks'"):
        watch_list(small, {"watch_sectors": "Regional bank"})


def test_one_institutions_history_is_its_part_of_the_whole(small):
    whole, one = history(small).institutions, institution_history(small, None, "KAURI")
    pd.testing.assert_frame_equal(one.institutions, whole[whole["institution"] == "KAURI"].reset_index(drop=True))
    assert set(one.left_out["reason"]) == {"Failed on 2009-01-20."}


def test_the_index_averages_one_less_the_discount(small):
    rows, index = calibrate(small, {"as_of": "2008-12-31"}).institutions, liquidity_index(small)
    for found, members in (
        (index.chosen.system, rows),
        (index.chosen.sectors.query("sector == 'Investment banks'"), rows.query("sector == 'Investment banks'")),
    ):
        kept = 1 - members["discount"]
        expected = [kept.mean(), np.average(kept, weights=members["market_cap"]), kept.median(), len(kept)]
        assert found.set_index("date").loc["2008-12-31", "equal":].tolist() == pytest.approx(expected)
    pd.testing.assert_frame_equal(index.market.system, liquidity_index(small, {"spread_basis": "market"}).chosen.system)


def test_in_the_us_the_senior_spread_hardly_moves_and_others_lead_the_history(us):
    def low(**parameters):
        system = liquidity_index(us, parameters | {"equity_volatility": "historical"}).chosen.system.set_index("date")[
            "equal"
        ]
        return system.idxmin(), system.loc[:"2008"].min()

    assert low(spread_basis="market")[0] < low()[0]
    assert low(spread_basis="senior")[1] > 0.985 > low()[1]


def test_amihuds_averages_need_no_balance_sheets(small):
    month, caps = amihud(small).loc["2008-10-31"], small.tables["market_caps"].loc["2008-10-31"]
    found = amihud_index(small.with_tables(balance_sheets=None)).system.set_index("date").loc["2008-10-31"]
    assert found.tolist() == pytest.approx([month.mean(), np.average(month, weights=caps), month.median(), 6])
    assert amihud_index(small.with_tables(market_caps=None)).system["value"].isna().all()


def test_auc_for_failure_against_scikit_learn(small):
    rows = history(small).institutions.query("date <= '2009-06-30'")
    months = {"KAURI": ("2008-07-31", "2008-12-31"), "GINKGO": ("2008-09-30", "2009-02-28")}
    failing = sum((rows["institution"] == name) & rows["date"].between(*span) for name, span in months.items())
    scores = failure_record(small).scores.set_index(["months", "measure"]).loc[6]
    for measure, values in {"distance_to_default": rows["pd"], "cds": rows["cds"]}.items():
        assert scores.loc[measure, "auc"] == pytest.approx(roc_auc_score(failing, values))
    by_month = [
        (roc_auc_score(failing[month.index], month["cds"]), failing[month.index].sum())
        for _, month in rows[rows["date"].between("2008-07-31", "2009-02-28")].groupby("date")
    ]
    areas, counts = zip(*by_month, strict=True)
    assert scores.loc["cds", "same_month_auc"] == pytest.approx(np.average(areas, weights=counts))
    assert scores.loc["cds", ["failures", "events", "observations"]].tolist() == [2, 12, len(rows)]
    assert scores.loc["cds", ["lowest", "highest"]].mean() == pytest.approx(scores.loc["cds", "auc"])


def test_later_failures_are_unknown_and_unfinished_horizons_unscored(small):
    with pytest.raises(CannotCompute, match="No listed institution had failed"):
        failure_record(small, AUGUST)
    record = failure_record(small, {"as_of": "2009-01-31"})
    assert record.failures["institution"].tolist() == ["KAURI"]
    assert record.scores.query("measure == 'edd'")["events"].tolist() == [1, 1, 1]
