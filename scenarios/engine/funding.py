"""How each institution is funded, with what had to be assumed, and the cash that shocks call for."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.arrays import Array, Values
from ews.errors import InputError, quoted, suggestion
from ews.institutions.listing import listing
from ews.parameters import REGISTRY, Settings
from ews.parameters.topics.chain import FUNDING_BY_KIND
from ews.study.study import Study
from scenarios.scenario import Scenario, hit_by

# Item: (the parameter that stands in for it, the total that it is a share of).
ASSUMED_SHARES = {
    "deposits": ("deposit_share", "total_liabilities"),
    "secured_funding": ("secured_share", "total_liabilities"),
    "unsecured_wholesale": ("wholesale_share", "total_liabilities"),
    "liquid_assets": ("liquid_share", "total_assets"),
}
FUNDING = ["deposits", "secured_funding", "unsecured_wholesale"]
SHARE_NAMES = [name for name, _ in ASSUMED_SHARES.values()]
FUNDING_SHARES = [ASSUMED_SHARES[item][0] for item in FUNDING]
SWITCHES = ("central_bank_lending", "deposit_guarantee")
UNINSURED_SHOCKS = ("uninsured_runoff", "loss_runoff")
CASH_SHOCKS = ("haircut", "deposit_runoff", "wholesale_runoff", *UNINSURED_SHOCKS)
REACHED_BY = {  # The shocks that fall on each item.
    "deposits": ("deposit_runoff",),
    "secured_funding": ("haircut", "funding_spread"),
    "unsecured_wholesale": ("wholesale_runoff", "funding_spread"),
    "liquid_assets": CASH_SHOCKS,
    "duration_gap": ("rates",),
}
Columns = Mapping[str, Array]


@dataclass(frozen=True)
class Funding:
    """The `amounts` of each item, and where they are `assumed`, at which `shares` of their total, in percent.

    `stands_in` says, for each parameter that stands in for a figure of the study, for which institutions it does.
    `taken_for_bank` says, for each item, whose share is a bank's only because the study gives no kind.
    """

    amounts: pd.DataFrame
    assumed: pd.DataFrame
    shares: dict[str, Array]
    stands_in: dict[str, Array]
    taken_for_bank: dict[str, Array]


def sector_shares(settings: Settings) -> dict[str, dict[str, float]]:
    """The parameter of that name, checked."""
    given = settings.structure("sector_shares") or {}
    if not isinstance(given, dict) or not all(isinstance(shares, dict) for shares in given.values()):
        raise InputError(f"'sector_shares' must hold {REGISTRY['sector_shares'].allowed}.")
    for name in (name for shares in given.values() for name in shares if name not in SHARE_NAMES):
        raise InputError(f"'sector_shares' has no share {quoted(name)}. {suggestion(name, SHARE_NAMES)}")
    return {sector: {n: REGISTRY[n].parse(share) for n, share in shares.items()} for sector, shares in given.items()}


def check_shares(study: Study, settings: Settings) -> None:
    known = list(listing(study)["sector"].unique())
    by_sector = sector_shares(settings)
    for sector in (sector for sector in by_sector if sector not in known):
        raise InputError(f"'sector_shares': the study has no sector {quoted(sector)}. {suggestion(sector, known)}")
    for whose, own in {"": {}, **{f" for {sector}": own for sector, own in by_sector.items()}}.items():
        if sum(own.get(name, settings[name]) or 0 for name in FUNDING_SHARES) > 100 + 1e-9:
            raise InputError(
                "Deposits, secured funding and wholesale funding add up to more than 100% of liabilities"
                f"{whose}. Lower one."
            )


def funding(study: Study, rows: pd.DataFrame, settings: Settings) -> Funding:
    """What a balance sheet lacks is the sector's share if one is set, else the general one, else that of its kind.

    Where a bank reports cash and securities, they are its liquid assets. Assumed funding takes only the liabilities
    that are left, and the shares that were set come first.
    """
    amounts = rows.reindex(columns=[*ASSUMED_SHARES, "cash", "securities", "uninsured_deposits"]).astype(float)
    amounts["liquid_assets"] = amounts["liquid_assets"].fillna(amounts.pop("cash") + amounts.pop("securities"))
    uninsured = amounts.pop("uninsured_deposits")
    assumed = amounts.isna()
    by_sector = sector_shares(settings)
    kinds = study.kinds(rows["institution"], default="")
    shares = {}
    is_set = {}
    taken_for_bank = {}
    stands_in = {"sector_shares": np.zeros(len(rows), dtype=bool)}
    for item, (name, _) in ASSUMED_SHARES.items():
        own = rows["sector"].map({sector: s.get(name, np.nan) for sector, s in by_sector.items()}).to_numpy(float)
        lacking = assumed[item].to_numpy()
        stands_in[name] = lacking & np.isnan(own)
        stands_in["sector_shares"] |= lacking & ~np.isnan(own)
        is_set[item] = ~np.isnan(own) | (settings[name] is not None)
        taken_for_bank[item] = lacking & ~is_set[item] & (kinds == "").to_numpy()
        general = settings[name]
        if general is None:
            general = kinds.replace("", "bank").map(FUNDING_BY_KIND[name]).to_numpy(float)
        shares[item] = np.where(np.isnan(own), general, own)

    amounts["liquid_assets"] = amounts["liquid_assets"].fillna(shares["liquid_assets"] / 100 * rows["total_assets"])
    for set_ones in (True, False):
        for item in FUNDING:
            room = (rows["total_liabilities"] - amounts[FUNDING].sum(axis=1)).clip(lower=0)
            amount = np.minimum(shares[item] / 100 * rows["total_liabilities"], room)
            if item == "deposits":
                amount = np.fmax(amount, uninsured)
            amounts[item] = amounts[item].fillna(amount.where(is_set[item] == set_ones))
    amounts["deposits"] = np.fmax(amounts["deposits"], uninsured)
    return Funding(amounts, assumed, shares, stands_in, taken_for_bank)


def general_share(name: str, settings: Settings) -> float:
    """The share that was set, or else a bank's."""
    return FUNDING_BY_KIND[name]["bank"] if settings[name] is None else settings[name]


def moved_share(own: Values, general: float, new: float) -> Values:
    """A share of one's own when the general one moves to `new`: in proportion, or from nothing by as much."""
    return own * new / general if general else own + new


def at_share(bank: Columns, funded: Funding, item: str, general: float, new: float) -> Array:
    """An item of funding if the general share were `new`, as far as the other items leave room."""
    liabilities = bank["total_liabilities"]
    room = np.maximum(liabilities - sum(bank[other] for other in FUNDING if other != item), 0)
    amount = np.minimum(moved_share(funded.shares[item], general, new) / 100 * liabilities, room)
    if item == "deposits":
        amount = np.fmax(amount, bank.get("uninsured_deposits", np.nan))
    return np.where(funded.assumed[item], amount, bank[item])


def supported(settings: Settings) -> Scenario:
    return Scenario(sectors=settings["supported_sectors"], institutions=settings["supported_institutions"])


def switched(rows: pd.DataFrame, settings: Settings) -> dict[str, Array]:
    """For each of `SWITCHES`, the rows for which it is on."""
    nobody = np.zeros(len(rows), dtype=bool)
    return {name: hit_by(supported(settings), rows) if settings[name] else nobody for name in SWITCHES}


def sale_cap_reached(discount: Array, settings: Settings) -> Array:
    return discount >= min(settings.fraction("max_sale_discount"), settings.fraction("discount_cap"))


def written_off(bank: Columns, shocks: Columns) -> Array:
    """Credit losses as a share of assets. Nobody who reports loans loses more than those."""
    return np.fmin(shocks["credit_loss"], bank["loan_share"])


def book_loss(bank: Columns, shocks: Columns) -> Array:
    """What credit losses and a year's dearer funding take from book capital."""
    wholesale = bank["secured_funding"] + bank["unsecured_wholesale"]
    return written_off(bank, shocks) * bank["total_assets"] + shocks["funding_spread"] * wholesale


def added_spread(shocks: Columns, settings: Settings) -> Array:
    return shocks["funding_spread"] + settings.fraction("capital_cost") * shocks["haircut"]


def further_run(bank: Columns, shocks: Columns, underwater: Array) -> Array:
    """The uninsured deposits that leave beyond the run-off of all deposits. Under a guarantee, none do."""
    share = np.maximum(shocks["uninsured_runoff"], shocks["deposit_runoff"]) + shocks["loss_runoff"] * underwater
    exposed = np.where(bank["deposit_guarantee"], 0, np.nan_to_num(bank["uninsured_deposits"]))
    return (np.minimum(share, 1) - shocks["deposit_runoff"]) * exposed


def cash_needed(bank: Columns, shocks: Columns) -> Array:
    """Collateral calls and the run-offs, without the `further_run`."""
    return (
        shocks["haircut"] * bank["secured_funding"]
        + shocks["deposit_runoff"] * bank["deposits"]
        + shocks["wholesale_runoff"] * bank["unsecured_wholesale"]
    )
