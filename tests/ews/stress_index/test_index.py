import numpy as np
import pandas as pd
import pytest

from ews import CannotCompute, InputError, MissingTable, Study, progress
from ews.stress_index import stress_index
from ews.stress_index.index import MODELS, reclassification, recursive_index
from ews.stress_index.inputs import index_inputs
from tests.ews.stress_index.simulated import market_study
from tests.support import shared

EWMA = {"correlation": "ewma"}


@pytest.fixture(scope="module")
def study():
    return market_study()


def with_indicators(study, **columns):
    return study.with_tables(indicators=study.tables["indicators"].assign(**columns))


def test_italy(italy):
    values = stress_index(italy, EWMA).values
    assert (round(values.max(), 3), values.idxmax()) == (0.8, pd.Timestamp("2012-01-06"))
    reference = pd.read_csv(shared("reference/probit_input.csv"))["indicator"]
    assert values.to_numpy() == pytest.approx(reference.to_numpy(), abs=1e-7)


@pytest.mark.parametrize("model", MODELS)
def test_the_us_peak_is_in_the_autumn_of_2008(us, model):
    assert f"{stress_index(us, {'correlation': model}).values.idxmax():%Y-%m}" == "2008-10"


@pytest.mark.parametrize("model", MODELS)
def test_the_parts_add_up_and_correlation_only_takes_off(study, model):
    index = stress_index(study, {"correlation": model, "segment_weights": {"Equity": 2, "Bonds": 1, "Money": 1}})
    assert index.weights.tolist() == [0.5, 0.25, 0.25]
    assert index.perfect.to_numpy() == pytest.approx((index.sub_indices @ [0.5, 0.25, 0.25]).to_numpy() ** 2)
    total = index.contributions.sum(axis=1) + index.correlation_contribution
    assert total.to_numpy() == pytest.approx(index.values.to_numpy())
    assert index.values.between(0, index.perfect + 1e-12).all()


def test_a_rank_is_the_share_not_above_and_low_indicators_are_turned_round(study):
    tied = with_indicators(study, swings=study.tables["indicators"]["swings"].round())
    table, day = tied.tables["indicators"], 700
    swings, turnover = table["swings"].to_numpy(), table["turnover"].to_numpy()
    for sample, known in (("full", len(table)), ("recursive", day + 1)):
        wanted = ((swings[:known] <= swings[day]).mean() + (turnover[:known] >= turnover[day]).mean()) / 2
        found = stress_index(tied, {**EWMA, "sample": sample}).sub_indices.loc[table.index[day], "Equity"]
        assert found == pytest.approx(wanted)


def test_a_gap_is_bridged_for_five_days_and_no_more(study):
    table = study.tables["indicators"]
    gap = table.index[300:308]
    index = stress_index(with_indicators(study, bank_spread=table["bank_spread"].drop(gap)), EWMA)
    assert table.index.difference(index.values.index).tolist() == gap[5:].tolist()
    assert index.sub_indices.loc[table.index[299] : gap[4], "Money"].nunique() == 1
    assert "whole segment has no data: 3" in " ".join(index.warnings)


@pytest.mark.parametrize("model", MODELS)
def test_later_data_never_change_a_recursive_value(study, model):
    table = study.tables["indicators"]
    late_starter = with_indicators(study, turnover=table["turnover"].iloc[300:])
    whole = recursive_index(late_starter, {"correlation": model})
    assert whole.index[0] == pd.Timestamp("2012-01-04")
    for day in ("2012-01-04", "2013-01-03", "2013-01-04", "2013-06-28"):
        pd.testing.assert_series_equal(
            recursive_index(late_starter, {"correlation": model, "as_of": day}), whole.loc[:day], check_exact=True
        )
    rewritten = late_starter.tables["indicators"].copy()
    rewritten.loc["2013-06-29":] *= -50
    other = recursive_index(study.with_tables(indicators=rewritten), {"correlation": model})
    assert other.loc[:"2013-06-28"].equals(whole.loc[:"2013-06-28"])
    assert not other.equals(whole)


def test_reclassification_is_recursive_less_full(study):
    errors = (recursive_index(study, EWMA) - stress_index(study, EWMA).values).dropna()
    result = reclassification(study, EWMA)
    assert result.mean_absolute_error > 0.001
    assert (result.mean_error, result.mean_absolute_error, result.deviation) == pytest.approx(
        (errors.mean(), errors.abs().mean(), errors.std())
    )


def test_a_fit_shows_progress_once_and_weights_do_not_repeat_it():
    study, tasks = market_study(400), []
    with progress.listening(lambda task, *_: tasks.append(task)):
        first = stress_index(study)
        assert set(tasks) == {"Fitting the BEKK correlations"}
        tasks.clear()
        other = stress_index(study, {"segment_weights": {"Equity": 3, "Bonds": 1, "Money": 0}, "ewma_decay": 0.8})
    assert (tasks, other.correlations is first.correlations) == ([], True)
    assert other.latest != first.latest


def test_edits_give_what_an_edited_table_gives(study):
    edits = {"turnover": None, "bond_spread": {"segment": "Money", "stress_when": "low"}}
    table = study.tables["segments"].drop(1)
    table.loc[2, ["segment", "stress_when"]] = ["Money", "low"]
    edited = stress_index(study, {**EWMA, "segment_edits": edits})
    assert edited.values.equals(stress_index(study.with_tables(segments=table), EWMA).values)
    assert list(edited.weights.index) == ["Equity", "Money"]


def test_a_flat_indicator_is_left_out_not_ranked_at_the_top(study):
    index = stress_index(with_indicators(study, turnover=1.0), EWMA)
    assert index.values.equals(stress_index(study, {**EWMA, "segment_edits": {"turnover": None}}).values)
    assert "turnover" not in index.ranks
    assert "turnover" in index.warnings[0]


def test_what_has_no_index_is_explained(study):
    for other, parameters, words in (
        (with_indicators(study, bank_spread=0.1), {}, "'Money' is flat"),
        (study.with_tables(segments=study.tables["segments"].assign(segment="All")), {}, "single segment"),
        (study, {"as_of": "2010-03-01"}, "too short"),
        (study, {"as_of": "2011-12-30", "sample": "recursive"}, "would begin on 2012-01-04"),
    ):
        with pytest.raises(CannotCompute, match=words):
            stress_index(other, parameters)
    with pytest.raises(MissingTable, match="'segments'"):
        stress_index(study.with_tables(segments=None))


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("segment_weights", {"Equty": 1}, "Did you mean 'Equity'"),
        ("segment_weights", {"Equity": 1}, "none for 'Bonds'"),
        ("segment_weights", {"Equity": -1, "Bonds": 1, "Money": 1}, "zero or more"),
        ("segment_weights", {"Equity": 1, "Bonds": 0, "Money": 0}, "at least two"),
        ("segment_weights", [1, 2, 3], "cannot be a list"),
        ("segment_edits", {"swing": {"segment": "Equity"}}, "Did you mean 'swings'"),
        ("segment_edits", {"swings": {"segmnt": "A"}}, "Did you mean 'segment'"),
        ("segment_edits", {"swings": {"stress_when": "up"}}, "high or low"),
        ("segment_edits", {"swings": 3}, "cannot give"),
        ("built_indicators", {"x": {"kind": "vol", "segment": "A"}}, "cannot be of the kind"),
        ("built_indicators", {"x": {"kind": "level", "inputs": ["series.y"], "segment": "A"}}, "study lacks"),
        ("built_indicators", {"x": {"kind": "spread", "inputs": ["indicators.swings"], "segment": "A"}}, "inputs"),
    ],
)
def test_bad_edits_are_refused(study, name, value, words):
    with pytest.raises(InputError, match=words):
        stress_index(study, {**EWMA, name: value})


def test_an_index_from_nothing_but_prices_volumes_quotes_and_yields():
    dates = pd.date_range("2020-01-01", periods=400, name="date", unit="ns")
    random = np.random.default_rng(0)
    price = 100 * np.exp(np.cumsum(random.normal(0, 0.01, 400)))
    series = pd.DataFrame({"price": price, "bid": price - 0.1, "ask": price + 0.1}, dates)
    series = series.assign(volume=random.uniform(1, 2, 400), bond=random.normal(3, 0.2, 400), bund=-0.5, cds=120.0)
    series.loc[dates[-2], "volume"] = 0
    inputs = {
        "volatility": ["price"],
        "yield_volatility": ["bond"],
        "return_to_volume": ["price", "volume"],
        "bid_ask": ["bid", "ask"],
        "spread": ["bond", "bund"],
        "liquidity_premium": ["bond", "bund", "cds"],
    }
    recipes = {
        kind: {
            "kind": kind,
            "inputs": [f"series.{n}" for n in names],
            "segment": "Bonds" if "bond" in names else "Shares",
        }
        for kind, names in inputs.items()
    }
    study, parameters = Study("Raw", {"series": series}), {**EWMA, "built_indicators": recipes}
    returns, bond, traded = np.diff(np.log(price)), series["bond"].to_numpy(), [-6, -5, -4, -3, -1]
    assert (
        index_inputs(study, parameters).values.iloc[-1].to_dict()
        == pytest.approx(
            {
                "volatility": 100 * returns[-20:].std(ddof=1) * 365.25**0.5,  # This market trades every day.
                "yield_volatility": np.diff(bond)[-20:].std(ddof=1) * 365.25**0.5,
                "return_to_volume": (100 * abs(returns[traded]) / series["volume"].to_numpy()[traded]).mean(),
                "bid_ask": 20 / price[-1],
                "spread": bond[-1] + 0.5,
                "liquidity_premium": bond[-1] + 0.5 - 1.2,
            }
        )
    )
    assert list(stress_index(study, parameters).weights.index) == ["Shares", "Bonds"]
    earlier = index_inputs(study, {**parameters, "as_of": "2020-09-30"}).values
    pd.testing.assert_frame_equal(earlier, index_inputs(study, parameters).values.loc[:"2020-09-30"], check_freq=False)
