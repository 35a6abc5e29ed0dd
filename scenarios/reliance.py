"""What the market chain's figures rest on under some shocks: what was assumed, and what the shocks cannot reach."""

from collections.abc import Mapping

import numpy as np

from ews.arrays import Array
from ews.cautions import Concern
from ews.parameters import REGISTRY, Settings
from ews.parameters.spelling import setting
from ews.text import counted, listed, significant, some, with_unit
from scenarios.engine.credit import beyond_loans
from scenarios.engine.funding import ASSUMED_SHARES, CASH_SHOCKS, REACHED_BY, SWITCHES, UNINSURED_SHOCKS, supported
from scenarios.engine.listed import STAND_INS, Baseline, changed_settings
from scenarios.engine.market_size import FEWEST_INSTITUTIONS
from scenarios.outcomes import money

NO_MARKET = Concern.DATA.mark(
    f"Fewer than {FEWEST_INSTITUTIONS} institutions are no market, so their sales move no prices here. To count that "
    "step, give the size of the market."
)
_MATTERS_UNDER = {"capital_cost": ("haircut",), **dict.fromkeys(("price_impact", "market_size", "sales"), CASH_SHOCKS)}
Hit = Mapping[str, Array]  # For each shock, the institutions that it hits.


def _reached(hit: Hit, shocks: tuple[str, ...]) -> Array:
    return np.any([hit[shock] for shock in shocks], axis=0)


def span(sizes: Array) -> str:
    return " to ".join(dict.fromkeys(significant(end) for end in (sizes.min(), sizes.max())))


def _assumed(base: Baseline, settings: Settings, hit: Hit) -> list[str]:
    """The assumed figures that the shocks fall on."""
    items, kindless = [], np.zeros(len(base.rows), dtype=bool)
    for item, name in STAND_INS.items():
        whom = _reached(hit, REACHED_BY[item]) & base.assumed[item].to_numpy()
        if not whom.any():
            continue
        if item == "duration_gap":
            size = with_unit(span(base[item][whom]), "years")
        else:
            size = f"{span(base.funding.shares[item][whom])}% of {ASSUMED_SHARES[item][1].removeprefix('total_')}"
            kindless |= whom & base.funding.taken_for_bank[item]
        some_only = "" if whom.all() else f" (for {whom.sum():,})"
        items.append(f"{REGISTRY[name].label.lower()} {size}{some_only}")
    if derived := int((hit["rates"] & base["gap_derived"]).sum()):
        stay = setting("insured_years", settings["insured_years"])
        items.append(f"duration gaps from maturities, unhedged, with insured deposits that stay {stay} (for {derived})")
    if _reached(hit, CASH_SHOCKS).any() and base.market.known and settings["market_size"] is None:
        whose = counted(base.market.institutions, "institution")
        items.append(f"a market for fire sales of {money(base.market.size)}, the illiquid assets of {whose}")
    if not items:
        return []
    text = f"These shocks fall on figures that are assumed, not reported: {'; '.join(items)}."
    if kindless.any():
        names = some(base.rows["name"][kindless])
        text += f" A firm with no kind given counts as a bank: the Data page asks for the kind of {names}."
    return [Concern.ASSUMED.mark(text)]


def _without_effect(base: Baseline, settings: Settings, hit: Hit) -> list[str]:
    """The settings that were changed, and that these shocks do not reach."""
    unreached = [name for name, under in _MATTERS_UNDER.items() if not _reached(hit, under).any()]
    for item, name in STAND_INS.items():
        reached = _reached(hit, REACHED_BY[item])
        # One institution's sales reach the illiquid assets of all, which are what is not liquid.
        felt = reached.any() if item == "liquid_assets" else (reached & base.stands_in[name]).any()
        if not felt and name not in base.idle:
            unreached.append(name)
    if (told := changed_settings(settings, unreached)) and any(whom.any() for whom in hit.values()):
        return [f"Set, but with no effect on the outcome of these shocks, which do not reach it: {told}."]
    return []


def reliance_warnings(base: Baseline, settings: Settings, shocks: Mapping[str, Array]) -> list[str]:
    """For a batch of shocks."""
    everyone = np.ones(len(base.rows), dtype=bool)
    hit = {name: np.atleast_2d(sizes).any(axis=0) & everyone for name, sizes in shocks.items()}
    warnings = []
    if _reached(hit, CASH_SHOCKS).any() and not base.market.known:
        warnings.append(NO_MARKET)
    unreported = base.rows.reindex(columns=["uninsured_deposits"]).isna().to_numpy()[:, 0]
    if (blind := _reached(hit, UNINSURED_SHOCKS) & unreported).any():
        warnings.append(
            Concern.DATA.mark(
                f"Uninsured deposits are not reported by {counted(blind.sum(), 'listed institution')}, so no run of "
                "them reaches their default probability or discount."
            )
        )
    if base.bonds is not None and (on := [REGISTRY[name].label.lower() for name in SWITCHES if base[name].any()]):
        warnings.append(
            Concern.ASSUMED.mark(f"These figures count on support for {supported(settings).whom}: {listed(on)}.")
        )
    warnings += beyond_loans(base.rows, shocks["credit_loss"])
    return [*warnings, *_assumed(base, settings, hit), *_without_effect(base, settings, hit)]
