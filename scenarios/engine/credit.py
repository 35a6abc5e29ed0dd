"""Where a credit loss falls: on those who lend, in proportion to their loans."""

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.cautions import Concern
from ews.institutions.books import largest
from ews.institutions.listing import IDENTITY
from ews.institutions.reports import latest_reports
from ews.parameters import Settings
from ews.study.study import Study
from scenarios.scenario import Scenario, as_fraction, hit_by, institution_shocks


def loan_shares(rows: pd.DataFrame) -> Array:
    """Reported loans over total assets, or NaN."""
    loans = rows.reindex(columns=["loans"])["loans"].astype(float)
    return (loans.where(loans >= 0) / rows["total_assets"]).to_numpy()


def _lenders(study: Study, settings: Settings, rows: pd.DataFrame) -> pd.DataFrame:
    """All who report loans, in these rows or not, so that a bank's loss is the same in every model."""
    columns = [*IDENTITY, "total_assets", "loans"]
    reported = latest_reports(study, settings).institutions
    everyone = pd.concat([reported[columns], rows.reindex(columns=columns)]).drop_duplicates("institution")
    return everyone[everyone["loans"] >= 0]


def credit_weights(study: Study, settings: Settings, rows: pd.DataFrame, part: Scenario) -> Array:
    """The share of its assets that each row loses, for each unit of the part's credit loss.

    Those hit lose that unit of their assets together. One that reports no loans loses it of its own.
    """
    shares, hit = loan_shares(rows), hit_by(part, rows)
    if np.isnan(shares).all():
        return hit.astype(float)
    lenders = _lenders(study, settings, rows)
    assets, loans = lenders.loc[hit_by(part, lenders), ["total_assets", "loans"]].sum()
    rate_on_loans = assets / loans if loans else 0.0
    return hit * np.where(np.isnan(shares), 1.0, shares * rate_on_loans)


def credit_losses(study: Study, settings: Settings, rows: pd.DataFrame, scenario: Scenario) -> Array:
    """Of each row's assets, from all the scenario's parts. The models stop them at its loans."""
    losses = np.zeros(len(rows))
    for part in (scenario, *scenario.parts):
        if size := part.shocks.get("credit_loss"):
            losses += as_fraction("credit_loss", np.array(size)) * credit_weights(study, settings, rows, part)
    return losses


def shocks_to(study: Study, settings: Settings, rows: pd.DataFrame, scenario: Scenario) -> dict[str, Array]:
    """Each shock as a fraction for each row, with credit losses where they fall."""
    return institution_shocks(scenario, rows) | {"credit_loss": credit_losses(study, settings, rows, scenario)}


def beyond_loans(rows: pd.DataFrame, losses: Array) -> list[str]:
    """For the first scenario of a batch: where less is lost than was asked for."""
    stopped = np.atleast_2d(losses)[0] > loan_shares(rows) * (1 + 1e-9)
    if not stopped.any():
        return []
    return [Concern.MODEL.mark(f"The credit loss stops at the whole of the loans of {largest(rows, stopped)}.")]
