"""Awkward samples give a result or a plain explanation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from ews import CannotCompute, InputError
from ews.institutions.calibration import discount_history
from ews.spillover import commonality, connectedness, network, persistence
from ews.spillover.components import rolling_components
from ews.spillover.granger_network import sector_responses
from ews.spillover.long_run import cointegration, error_correction
from ews.spillover.sector_series import CALM_RANGE, panel, period_around
from ews_app.topics.spillover import links
from tests.ews.spillover.systems import chain, simulate, study_of


def test_a_sector_is_the_mean_of_its_institutions(demo):
    rows = discount_history(demo).institutions.query("sector == 'Regional banks'")
    np.testing.assert_allclose(panel(demo).values["Regional banks"], rows.groupby("date")["discount"].mean())


@pytest.mark.parametrize("measure", ["discount", "amihud"])
def test_a_sector_that_ends_early_is_left_out_and_shortens_nothing(us, measure):
    whole = panel(us, {"spillover_measure": measure})
    assert "ends on 2008-08-31" in whole.left_out["GSEs"]
    assert whole.values.index[-1] == pd.Timestamp("2019-12-31")
    before, known = (panel(us, {"spillover_measure": measure, end: "2008-08-31"}) for end in ("spillover_end", "as_of"))
    assert "GSEs" in before.names
    pd.testing.assert_frame_equal(before.values, known.values)


def test_late_gappy_and_flat_series_are_named():
    data = chain(200).assign(late=chain(200, 1)["A"].iloc[50:], sparse=chain(200, 2)["A"].iloc[1::3], flat=0.0103)
    data.iloc[20, 0] = data.iloc[-1, 1] = np.nan
    data["flat"] += 1e-17 * np.arange(200)
    result = panel(study_of(data))
    assert result.values.shape == (199, 4)
    assert result.values["A"].iloc[20] == data["A"].iloc[19]
    assert [reason.split()[1] for reason in result.left_out.values()] == ["begins", "lacks", "does"]
    assert len(result.warnings) == 5


def test_calm_discounts_are_flagged(demo):
    quiet = panel(demo, {"as_of": "2006-12-31"})
    assert quiet.calm == [name for name in quiet.names if np.ptp(quiet.values[name]) < CALM_RANGE] != []
    assert any(all(name in warning for name in quiet.calm) for warning in quiet.warnings)
    early, whole = (network(demo, {"as_of": date}) for date in ("2006-12-31", None))
    assert "hardly moved" in links.answer(early.panel, early.links).whole
    assert "hardly moved" not in links.answer(whole.panel, whole.links).whole
    calm = rolling_components(demo).calm
    assert calm["2006-12-31"]
    assert not calm["2009-12-31"]


def test_collinear_series_have_components_but_no_links():
    study = study_of(chain().assign(E=lambda rows: rows["A"] - 2 * rows["C"] + 1))
    assert len(commonality(study).shares) == 4
    for analysis in (network, connectedness, cointegration):
        with pytest.raises(CannotCompute, match=r"lockstep.*: A, C, E\. Leave one out"):
            analysis(study)
    assert network(study, {"spillover_sectors": "A,B,C"}).panel.names == ["A", "B", "C"]


def test_a_single_series_has_unit_roots_only():
    study = study_of(chain()[["A"]])
    assert persistence(study).sectors["verdict"][0] == "fades"
    for analysis in (commonality, network, connectedness, cointegration):
        with pytest.raises(CannotCompute, match="needs two series or more, and there is only A"):
            analysis(study)


def test_thirteen_series_lack_only_johansens_verdict():
    study = study_of(simulate(0.5 * np.eye(13), 200, np.random.default_rng(0)))
    assert len(network(study).links.tests) == 13 * 12
    assert cointegration(study).trace_rank is None
    assert cointegration(study).tests["trace_critical"].isna().tolist() == [True] + [False] * 12
    with pytest.raises(CannotCompute, match="critical values for up to 12 series"):
        error_correction(study)
    assert error_correction(study, {"cointegration_rank": 3}).model.rank == 3


@pytest.mark.parametrize(("measure", "scale"), [("discount", "changes"), ("amihud", "logs")])
def test_links_are_modelled_in_the_form_that_is_most_often_stable_and_the_rest_in_levels(demo, measure, scale):
    given = {"spillover_measure": measure}
    for basis in ("whole", "non_systemic"):
        usual, chosen = (network(demo, given | {"link_basis": basis, "spillover_scale": s}) for s in ("auto", scale))
        pd.testing.assert_frame_equal(usual.links.tests, chosen.links.tests)
    assert connectedness(demo, given).panel.scale == scale
    assert network(demo, given | {"spillover_scale": "levels"}).panel.scale == "levels"
    assert commonality(demo, given).panel.scale == network(study_of(chain())).panel.scale == "levels"


def test_tentative_links_name_no_leader():
    result = network(study_of(chain()))
    tests = result.links.tests.assign(link=result.links.tests["source"] == "C", firm=False)
    assert " C " not in links.answer(result.panel, replace(result.links, tests=tests)).whole
    firm = replace(result.links, tests=tests.assign(firm=tests["link"]))
    assert "from C " in links.answer(result.panel, firm).lead


def test_an_unstable_var_is_reported_and_has_no_responses():
    study = study_of(simulate(np.array([[1.04, 0], [0.3, 0.5]]), 60, np.random.default_rng(0)))
    result = network(study)
    assert not result.stable
    assert result.links.tests["p"].min() < 0.001
    for found in (result.links, error_correction(study).links):
        assert found.found.empty
        assert found.sectors.drop(columns="sector").isna().all(axis=None)
    for analysis in (sector_responses, connectedness):
        with pytest.raises(CannotCompute, match=r"unstable.*root is 1\.0[34]"):
            analysis(study)
    assert not error_correction(study).model.stable


@pytest.mark.parametrize(
    ("rows", "parameters", "error", "message"),
    [
        (23, {}, CannotCompute, "at least 24 observations, and this sample has 23"),
        (40, {"var_lags": 8}, CannotCompute, "4 series with 8 lags needs 51 observations"),
        (99, {"spillover_start": "2030-01-01"}, CannotCompute, "this sample has 0"),
        (99, {"spillover_start": "1995-01-01", "spillover_end": "1994-01-01"}, InputError, "cannot exceed"),
        (99, {"spillover_sectors": "A,b"}, InputError, "Did you mean 'B'"),
        (99, {"spillover_scale": "logs"}, CannotCompute, "above zero"),
        (99, {"spillover_sectors": "A,B", "link_basis": "non_systemic"}, CannotCompute, "takes out every link"),
    ],
)
def test_refusals_say_why(rows, parameters, error, message):
    with pytest.raises(error, match=message):
        network(study_of(chain(rows)), parameters)


def test_scales():
    data = np.exp(chain())
    np.testing.assert_allclose(panel(study_of(data), {"spillover_scale": "logs"}).values, chain())
    np.testing.assert_allclose(panel(study_of(data), {"spillover_scale": "changes"}).values, data.diff().iloc[1:])
    assert persistence(study_of(data), {"spillover_scale": "changes"}).panel.scale == "levels"


@pytest.mark.parametrize(
    ("event", "period"),
    [
        (("2007-06-20", "2009-03-10"), ("2006-11-01", "2009-10-31")),
        (("2001-03-13", "2002-10-10"), ("2002-06-01", "2005-05-31")),
        (("2019-08-01", "2019-08-02"), ("2017-01-01", "2019-12-31")),
        (("2005-01-15", "2010-01-15"), ("2005-01-01", "2010-01-31")),
    ],
)
def test_an_event_is_widened_to_three_years(event, period):
    dates = pd.date_range("2002-06-30", "2019-12-31", freq="ME")
    assert period_around(*pd.to_datetime(event), dates) == tuple(pd.to_datetime(period))
