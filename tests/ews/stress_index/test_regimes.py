import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

from ews import CannotCompute, InputError
from ews.cautions import Concern
from ews.stats.hamilton import infer
from ews.stats.markov import SPECIFICATIONS, rcm
from ews.stress_index import find_regimes
from ews.stress_index.regime_fits import Candidate, fit_candidates, shortlist
from ews.stress_index.regimes import weekly_means
from ews_app.topics.regimes.text import answer, paper_sentence
from tests.ews.stress_index.simulated import regime_series, series_study
from tests.support import shared

OWN = {"regime_series": "x"}


@pytest.fixture(scope="module")
def study():
    return series_study(regime_series(0)[0])


def statsmodels_twin(result):
    x, model, switches = result.values.to_numpy(), result.paper.model, result.chosen.specification
    twin = MarkovRegression(
        x[1:],
        len(model.sigma),
        exog=x[:-1],
        switching_trend=switches.intercept,
        switching_exog=switches.slope,
        switching_variance=switches.variance,
    )
    terms = zip((model.intercept, model.slope, model.sigma**2), switches.switches, strict=True)
    parameters = [model.transitions.T[:-1].ravel(), *(term if differs else term[:1] for term, differs in terms)]
    return twin.smooth(np.concatenate(parameters), cov_type="approx")


def test_the_likelihood_is_at_least_statsmodels_best_on_the_ciss(expected):
    found = fit_candidates(pd.read_csv(shared("reference/ecb_ciss_weekly.csv"))["ciss"].to_numpy())
    for candidate, wanted in zip(found, expected["markov"]["cases"], strict=True):
        assert candidate.specification.switches == tuple(
            wanted[f"{p}_switches"] for p in ("intercept", "slope", "variance")
        )
        assert candidate.loglik >= wanted["loglik"] - 1e-6
        if candidate.loglik < wanted["loglik"] + 0.01:
            assert candidate.rcm == pytest.approx(wanted["rcm"], abs=0.01)
    assert shortlist(found)[0] is found[0]


@pytest.mark.parametrize(("name", "count"), [*((s.name, 2) for s in SPECIFICATIONS), ("all", 3)])
def test_likelihood_and_probabilities_are_statsmodels(study, name, count):
    result = find_regimes(study, {**OWN, "regime_specification": name, "regime_count": count})
    twin = statsmodels_twin(result)
    assert (result.chosen.loglik, result.chosen.aic) == pytest.approx((twin.llf, twin.aic))
    assert result.paper.smoothed.to_numpy() == pytest.approx(twin.smoothed_marginal_probabilities, abs=1e-8)
    assert result.paper.filtered.to_numpy() == pytest.approx(twin.filtered_marginal_probabilities, abs=1e-8)
    assert result.paper.summary["duration"].to_numpy() == pytest.approx(twin.expected_durations)
    assert result.paper.summary["mean"].is_monotonic_increasing


def test_errors_are_statsmodels(study):
    result = find_regimes(study, {**OWN, "regime_specification": "all"})
    errors = result.errors
    ours = [*errors.transitions[:, 0], *errors.intercept, *errors.slope, *(2 * result.paper.model.sigma * errors.sigma)]
    assert ours == pytest.approx(statsmodels_twin(result).bse, rel=0.01)


def test_a_long_unlikely_series_does_not_underflow():
    # Each period fits only the regime that the chain was not in, so all but the first cost one unlikely move.
    found = infer(np.tile([[0.0, -900.0], [-900.0, 0.0]], (2000, 1)), np.array([[0.999, 0.001], [0.001, 0.999]]))
    assert found.loglik == pytest.approx(np.log(0.5) + 3999 * np.log(0.001))
    assert found.smoothed[:, 1] == pytest.approx(np.tile([0, 1], 2000))


@pytest.mark.parametrize("seed", range(10))
def test_the_stress_regime_is_the_stressed_one(seed):
    values, stressed = regime_series(seed)
    result = find_regimes(series_study(values), {**OWN, "seed": seed})
    assert ((result.paper.smoothed["stress"] > 0.5) == stressed[1:]).mean() > 0.95
    assert result.paper.model.sigma == pytest.approx([0.02, 0.08], rel=0.25)
    assert result.paper.episodes["periods"].sum() == (result.paper.smoothed["stress"] > 0.5).sum()


def test_stress_can_be_low_and_the_unit_does_not_matter(study):
    turned = series_study(-1e9 * study.tables["series"]["x"].to_numpy())
    found, wanted = find_regimes(turned, {**OWN, "regime_stress_when": "low"}), find_regimes(study, OWN)
    assert found.paper.smoothed.to_numpy() == pytest.approx(wanted.paper.smoothed.to_numpy(), abs=1e-3)
    assert found.paper.episodes["peak"].to_numpy() == pytest.approx(-1e9 * wanted.paper.episodes["peak"].to_numpy())


def test_a_moved_value_gives_the_filter_on_the_moved_series(study):
    level = find_regimes(study, OWN).level
    earlier, latest = level.values.to_numpy()[:-1], level.values.iloc[-1]
    for value in np.linspace(*level.summary["mean"], 4):
        moved = level.model.infer(np.append(earlier, value))
        assert level.probability_if_moved(value - latest) == pytest.approx(moved.filtered[-1, -1], abs=1e-3)
    assert level.probability_if_moved(0) == level.probability
    assert level.probability_if_moved(-5) <= level.probability <= level.probability_if_moved(5)


def test_the_choice_is_the_clearest_of_those_that_fit():
    figures = [(-100, 12), (-91, 11), (-50, 2), (None, None), (-89.9, 5)]
    candidates = tuple(Candidate(s, aic=aic, rcm=r) for s, (aic, r) in zip(SPECIFICATIONS, figures, strict=True))
    assert [candidate.rcm for candidate in shortlist(candidates)] == [11, 12]
    assert (rcm(np.eye(3)), rcm(np.full((4, 3), 1 / 3))) == pytest.approx((0, 100))


def test_weeks_include_saturdays_and_are_dated_no_later_than_their_data():
    days = pd.Series([1.0, 2, 6, 10], pd.to_datetime(["2024-01-01", "2024-01-05", "2024-01-06", "2024-01-09"]))
    assert weekly_means(days).to_dict() == {pd.Timestamp("2024-01-06"): 3, pd.Timestamp("2024-01-09"): 10}
    assert find_regimes(series_study(regime_series(1, 120)[0], "ME"), OWN).level.period == "month"


def test_noise_gets_no_verdict():
    result = find_regimes(series_study(np.random.default_rng(0).normal(size=300)), OWN)
    assert (result.regime, result.probability, result.level.distinct) == (None, None, False)
    assert "no clear sign" in answer(result.level).lead


def test_the_high_spells_of_one_persistent_process_are_no_regime():
    values = pd.Series(np.random.default_rng(0).normal(size=400)).ewm(alpha=0.1).mean().to_numpy()[50:]
    assert find_regimes(series_study(values), OWN).regime is None


def test_a_quiet_spell_at_crisis_level_is_no_all_clear():
    steps = np.random.default_rng(0).normal(size=260)
    calm, crisis, plateau = 0.1 + 0.003 * steps[:160].cumsum(), 0.6 + 0.1 * steps[160:240], 0.8 + 0.002 * steps[240:]
    result = find_regimes(series_study(np.concatenate([calm, crisis, plateau])), OWN)
    assert (result.regime, answer(result.level).lead[:3]) == ("stress", "Yes")
    assert result.probability > 0.99
    assert (result.paper.regime, answer(result.paper).lead[:7]) == ("calm", "Unclear")
    assert "its level is typical of stress" in paper_sentence(result.paper)
    assert result.paper.at_odds_with_level
    assert "no all-clear" in result.warnings[-1]
    assert Concern.of(result.warnings[-1]) is Concern.MODEL
    assert result.summary().figures["regime"] == "'stress'"
    chosen = find_regimes(series_study(result.values.to_numpy()), {**OWN, "regime_specification": "variance"})
    assert (chosen.chosen.specification.name, chosen.probability) == ("variance", result.probability)


@pytest.mark.parametrize("count", [2, 3])
def test_the_model_of_the_level_is_statsmodels(study, count):
    level = find_regimes(study, {**OWN, "regime_count": count}).level
    x, model = level.values.to_numpy(), level.model
    twin = MarkovRegression(x[1:], count, switching_variance=True)
    ours = twin.smooth(np.concatenate([model.transitions.T[:-1].ravel(), model.intercept, model.sigma**2]))
    assert level.filtered.to_numpy() == pytest.approx(ours.filtered_marginal_probabilities, abs=1e-8)
    assert level.smoothed.to_numpy() == pytest.approx(ours.smoothed_marginal_probabilities, abs=1e-8)
    if count == 2:
        assert ours.llf == pytest.approx(twin.fit().llf, abs=1e-3)


@pytest.mark.parametrize(
    ("day", "regime"),
    [*((day, "stress") for day in ("2007-08-31", "2007-12-31", "2008-05-31", "2008-08-31")), ("2017-06-30", "calm")],
)
def test_the_year_before_lehman_was_stress(us, day, regime):
    result = find_regimes(us, {"as_of": day})
    twin = MarkovRegression(result.values.to_numpy()[1:], 2, switching_variance=True).fit()
    assert result.regime == regime
    assert result.probability == pytest.approx(
        twin.filtered_marginal_probabilities[-1, twin.params[2:4].argmax()], abs=1e-3
    )


def test_a_rate_that_moves_in_steps_is_not_called_jumpy(cli, tmp_path):
    steps = np.repeat([1.0, 1.25, 1.5, 1.5, 1.25, 0.5, 0.25, 0.25, 0, 0], 30)
    series_study(steps).tables["series"].to_csv(tmp_path / "steps.csv")
    run = cli("regimes", "--series", tmp_path / "steps.csv")
    assert cli("regimes", "--series", tmp_path / "steps.csv", "--json").json["latest"]["regime"] == "calm"
    assert "jumpy" not in run.out + run.err


def test_without_a_fit_of_the_level_no_regime_is_named(cli, tmp_path):
    """A rate that is pinned at zero leaves the calm regime no variance."""
    values = np.concatenate([3 + np.random.default_rng(0).normal(0, 0.1, 100), np.zeros(100)])
    values[:100:10] += 1
    result = find_regimes(series_study(values), OWN)
    assert (result.regime, result.probability, result.summary().reasons[0]) == (None, None, result.reason)
    series_study(values).tables["series"].to_csv(tmp_path / "zero.csv")
    latest = cli("regimes", "--series", tmp_path / "zero.csv", "--json").json["latest"]
    assert (latest["regime"], latest["reason"]) == (None, result.reason)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (np.full(200, 0.1), "flat"),
        (np.zeros(200), "flat"),
        (np.linspace(0, 1, 200), "fixed path"),
        (np.sin(np.arange(20)), "too short"),
        (np.full(200, np.nan), "too short"),
        (np.repeat([1.0, 2.0], 100), "no fit"),
    ],
)
def test_a_series_without_regimes_is_explained(values, words):
    with pytest.raises(CannotCompute, match=words):
        find_regimes(series_study(values), OWN)


def test_an_unknown_series_is_refused(study):
    with pytest.raises(InputError, match="no column 'y'"):
        find_regimes(study, {"regime_series": "y"})
