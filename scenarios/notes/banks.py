"""What to know of the capital and survival of banks with reports."""

import numpy as np

from ews.analysis import analysis
from ews.cautions import Concern
from ews.institutions.books import complete_books, largest, slight
from ews.institutions.discount import liquidity_discount
from ews.institutions.runs import caveats
from ews.parameters import REGISTRY, Settings
from ews.study.study import Study
from ews.text import counted, percent, significant
from scenarios.engine.banks import Banks, reporting_banks
from scenarios.engine.funding import ASSUMED_SHARES, CASH_SHOCKS, FUNDING, REACHED_BY, UNINSURED_SHOCKS, Columns
from scenarios.engine.ladder import Ladder
from scenarios.notes.shocks import Hit, assuming, beyond_loans, on_support


def who(banks: Banks) -> str:
    return f"the {counted(len(banks.rows), 'bank')} with reports"


@analysis
def on_data(study: Study, settings: Settings) -> list[str]:
    """Before any shock."""
    banks = reporting_banks(study, settings)
    notes = list(complete_books(study, settings).warnings)
    notes += [note for note in caveats(banks.rows) if Concern.of(note) is Concern.DATA]
    if not slight(banks.rows, unweighted := np.isnan(banks["risk_weighted_assets"])):
        whom = counted(unweighted.sum(), "bank")
        notes += assuming([f"that only the minimum on total assets binds, for {whom} with no risk-weighted assets"])
    excess = banks["cash"] + banks["securities"] + banks["loans"] > 1.1 * banks["total_assets"]
    if not slight(banks.rows, excess):
        text = f"Cash, securities and loans exceed total assets by over a tenth for {largest(banks.rows, excess)}."
        notes.append(Concern.ODDITY.mark(text))
    return notes


def _assumed_sales(banks: Banks, settings: Settings) -> list[str]:
    items = []
    if (lacking := banks.rows["loans"].isna() & ~(banks.rows["loans_held"] > 0)).any():
        items.append(f"all other assets as loans for {counted(lacking.sum(), 'bank')}")
    unlisted = ~banks.is_listed
    if unlisted.any() and settings["unlisted_spread"] is None:
        discounts = liquidity_discount(banks.spreads, settings.fraction("discount_cap"))[banks.spread_at[unlisted]]
        ends = " to ".join(dict.fromkeys(percent(end) for end in (discounts.min(), discounts.max())))
        items.append(f"loans that sell only {ends} below value at {counted(unlisted.sum(), 'unlisted bank')}")
    return items


def on_spirals(ladder: Ladder) -> list[str]:
    """For the first scenario of a run."""
    spiral = ladder.spiral[0]
    unlisted = ~ladder.bank.is_listed
    if not spiral.any():
        return []
    whom = largest(ladder.bank.rows, spiral)
    text = f"Loans are sold at the worst discount, so figures show a direction, not a size, for {whom}."
    if unlisted.any() and not spiral[unlisted].any():
        text += " Fire sales reach only listed banks, so unlisted ones may look safer than they are."
    return [Concern.SPIRAL.mark(text)]


def on_shocks(banks: Banks, settings: Settings, shocks: Columns) -> list[str]:
    """What one scenario's shocks cannot reach, and what they fall on that is assumed."""
    hit = Hit(shocks, len(banks.rows))
    assumed = _assumed_funding(banks, hit)
    if banks["marked"].any():
        assumed.append("unrealised losses, from maturities and with no hedges")
    if hit.by(*CASH_SHOCKS).any():
        assumed += _assumed_sales(banks, settings)
    return [*_unreached(banks, hit), *beyond_loans(banks, shocks), *assuming(assumed), *on_support(banks, settings)]


def _unreached(banks: Banks, hit: Hit) -> list[str]:
    no_uninsured = np.isnan(banks["uninsured_deposits"])
    no_maturities = ~banks.rows["has_maturities"].to_numpy(bool) & (banks["securities"] + banks["loans"] > 0)
    blind = {
        "Uninsured deposits are not reported, so no run of them reaches": hit.by(*UNINSURED_SHOCKS) & no_uninsured,
        "With no maturities, the move in rates does not reach": hit.by("rates") & no_maturities,
    }
    return [
        Concern.DATA.mark(f"{text} {largest(banks.rows, flag)}. An unchanged figure is no sign of safety.")
        for text, flag in blind.items()
        if not slight(banks.rows, flag)
    ]


def on_markets(banks: Banks, shocks: Columns) -> list[str]:
    """For an answer about the banks alone, where nothing else shows these shocks."""
    named = Hit(shocks, len(banks.rows)).named(("volatility", "equity"))
    if not named:
        return []
    reach = "only through listed banks' sales of loans" if banks.is_listed.any() else "nowhere in this study"
    return [Concern.MODEL.mark(f"Shocks to markets ({named}) reach banks' capital and survival {reach}.")]


def _assumed_funding(banks: Banks, hit: Hit) -> list[str]:
    items = []
    for item in FUNDING:
        whom = hit.by(*REACHED_BY[item]) & banks.funding.assumed[item].to_numpy() & (banks[item] > 0)
        label = REGISTRY[ASSUMED_SHARES[item][0]].label.lower()
        for size, count in zip(*np.unique(banks.funding.shares[item][whom], return_counts=True), strict=True):
            items.append(f"{label} of up to {significant(size)}% of liabilities for {counted(count, 'bank')}")
    return items
