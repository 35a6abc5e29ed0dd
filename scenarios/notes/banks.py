"""What to know of the capital and survival of banks with reports."""

import numpy as np

from ews.analysis import analysis
from ews.cautions import Concern
from ews.institutions.books import complete_books, largest, slight
from ews.institutions.discount import liquidity_discount
from ews.institutions.runs import caveats
from ews.parameters import REGISTRY, Settings
from ews.study.study import Study
from ews.text import counted, listed, number, percent, significant
from scenarios.engine.banks import Banks, reporting_banks
from scenarios.engine.funding import ASSUMED_SHARES, CASH_SHOCKS, FUNDING, REACHED_BY, UNINSURED_SHOCKS, Columns
from scenarios.engine.ladder import Ladder
from scenarios.notes.shocks import Hit, beyond_loans, on_support

NOTHING_SOLD = (
    "No shock calls for cash, so nothing is sold, and losses from rates stay unrealised: they move only marked "
    "capital and the number of banks under water. Add a run to see them in capital and survival."
)


def who(banks: Banks) -> str:
    return f"the {counted(len(banks.rows), 'bank')} with reports"


@analysis
def on_data(study: Study, settings: Settings) -> list[str]:
    """Before any shock."""
    banks = reporting_banks(study, settings)
    notes = [*complete_books(study, settings).warnings, *caveats(banks.rows), *_assumed_sales(banks, settings)]
    if (unweighted := np.isnan(banks["risk_weighted_assets"])).any():
        text = (
            f"Risk-weighted assets are not reported by {number(unweighted.sum(), 0)} of "
            f"{counted(len(banks.rows), 'bank')}, whose shortfall is against the minimum on total assets alone."
        )
        notes.append(Concern.MODEL.mark(text))
    excess = banks["cash"] + banks["securities"] + banks["loans"] > 1.1 * banks["total_assets"]
    if excess.any():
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
        items.append(
            f"for {counted(unlisted.sum(), 'unlisted bank')}, the spread of listed peers or else none, so that before "
            f"any shock their loans sell only {ends} below marked value"
        )
    return [Concern.ASSUMED.mark(f"Assumed in the cash ladder: {'; '.join(items)}.")] if items else []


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
    notes = _unreached(banks, hit)
    if hit.by("rates").any() and banks["marked"].any() and not hit.by(*CASH_SHOCKS).any():
        notes.append(Concern.MODEL.mark(NOTHING_SOLD))
    if of_markets := hit.named(("volatility", "equity")):
        reach = "do not reach banks' capital and survival in this study"
        if banks.is_listed.any():
            reach = "reach banks' capital and survival only through the discount at which listed banks sell loans"
        notes.append(Concern.MODEL.mark(f"Shocks to markets ({of_markets}) {reach}."))
    return [*notes, *beyond_loans(banks, shocks), *_assumed_funding(banks, hit), *on_support(banks, settings)]


def _unreached(banks: Banks, hit: Hit) -> list[str]:
    no_uninsured = np.isnan(banks["uninsured_deposits"])
    no_maturities = ~banks.rows["has_maturities"].to_numpy(bool) & (banks["securities"] + banks["loans"] > 0)
    blind = {
        "Uninsured deposits are not reported, so no run of them reaches": hit.by(*UNINSURED_SHOCKS) & no_uninsured,
        "With no maturities, the move in rates does not reach": hit.by("rates") & no_maturities,
    }
    notes = []
    for text, flag in blind.items():
        if flag.any():
            concern = Concern.ODDITY if slight(banks.rows, flag) else Concern.DATA
            notes.append(concern.mark(f"{text} {largest(banks.rows, flag)}. An unchanged figure is no sign of safety."))
    return notes


def _assumed_funding(banks: Banks, hit: Hit) -> list[str]:
    items = []
    for item in FUNDING:
        whom = hit.by(*REACHED_BY[item]) & banks.funding.assumed[item].to_numpy() & (banks[item] > 0)
        label = REGISTRY[ASSUMED_SHARES[item][0]].label.lower()
        for size, count in zip(*np.unique(banks.funding.shares[item][whom], return_counts=True), strict=True):
            items.append(f"{label} of up to {significant(size)}% of liabilities for {counted(count, 'bank')}")
    if not items:
        return []
    text = f"In the cash ladder, these shocks fall on figures that are assumed, not reported: {listed(items)}."
    return [Concern.ASSUMED.mark(text)]
