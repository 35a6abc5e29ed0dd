"""What to know of the figures of listed institutions."""

from contextlib import suppress

import numpy as np

from ews.analysis import analysis
from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import CannotCompute
from ews.institutions.books import books, has_books, slight
from ews.institutions.calibration import CAPPED, SHORT_TERM, calibrate
from ews.money import Money
from ews.parameters import REGISTRY, Settings
from ews.parameters.spelling import setting
from ews.study.study import Study
from ews.text import MOST_NAMED, counted, significant, some, with_unit
from scenarios.engine.funding import (
    ASSUMED_SHARES,
    CASH_SHOCKS,
    FUNDING,
    REACHED_BY,
    UNINSURED_SHOCKS,
    Columns,
    sale_cap_reached,
    sector_shares,
)
from scenarios.engine.listed import Listed, listed_institutions
from scenarios.engine.market import Market
from scenarios.engine.market_size import FEWEST_INSTITUTIONS
from scenarios.notes.shocks import Hit, assuming, beyond_loans, on_support
from scenarios.outcomes import SYSTEM

NO_MARKET = Concern.DATA.mark(
    f"Fewer than {FEWEST_INSTITUTIONS} institutions are no market, so their sales move no prices here. To count that "
    "step, give the size of the market."
)
_TOLD_HERE = (SHORT_TERM, CAPPED)  # The calibration's notes that are among those on assumptions and spirals.
_STAND_INS = {item: name for item, (name, _) in ASSUMED_SHARES.items()} | {"duration_gap": "duration_gap"}
_MATTERS_UNDER = {"capital_cost": ("haircut",), **dict.fromkeys(("price_impact", "market_size", "sales"), CASH_SHOCKS)}


@analysis
def who(study: Study, settings: Settings) -> str:
    """They are not the system, if there are unlisted banks with reports."""
    if has_books(study.tables):
        with suppress(CannotCompute):
            rows = books(study, settings).rows
            if (rows["complete"] & ~rows["institution"].isin(list(study.tables["market_caps"]))).any():
                return f"the {counted(len(listed_institutions(study, settings).rows), 'listed institution')}"
    return SYSTEM


def _naming(listed: Listed, flags: dict[str, Array], concern: Concern) -> list[str]:
    names = listed.rows["name"].array
    return [concern.mark(f"{text}: {some(names[flag], MOST_NAMED)}.") for text, flag in flags.items() if flag.any()]


@analysis
def on_data(study: Study, settings: Settings) -> list[str]:
    """Before any shock."""
    listed = listed_institutions(study, settings)
    rows = listed.rows
    market = listed.market
    money = Money.of(study, settings)
    notes = [note for note in calibrate(study, settings).warnings if not note.startswith(_TOLD_HERE)]
    if short := int(rows["short_term_assumed"].sum()):
        share = setting("short_term_share", settings["short_term_share"])
        notes += assuming([f"short-term debt {share} of liabilities (for {short:,})"])
    notes += _idle(listed, settings)
    if market.size < 0.99 * market.held:
        text = (
            f"The size of the market, {money.text(market.size)}, is less than the institutions' own illiquid assets, "
            f"{money.text(market.held)}. Check its unit."
        )
        notes.append(Concern.DATA.mark(text))
    funding = rows[FUNDING].sum(axis=1)
    excesses = {
        "Deposits and wholesale funding exceed total liabilities": funding > 1.001 * rows["total_liabilities"],
        "Liquid assets exceed total assets": rows["liquid_assets"] > 1.001 * rows["total_assets"],
    }
    for text, flag in excesses.items():
        if flag.any():
            notes.append(Concern.DATA.mark(f"{text} for {', '.join(rows['name'][flag])}."))
    capped = sale_cap_reached(listed["discount"], settings)
    if slight(rows, capped):
        return notes
    text = "At the worst sale discount with no shock, so never counted among a shock's spirals"
    return notes + _naming(listed, {text: capped}, Concern.SPIRAL)


def _changed(settings: Settings, names: list[str]) -> list[str]:
    changed = [name for name in names if settings[name] != REGISTRY[name].default]
    return [f"{REGISTRY[name].label.lower()} {setting(name, settings[name])}" for name in changed]


def _idle(listed: Listed, settings: Settings) -> list[str]:
    """A share for one sector may be idle while another sector's is not, so each is looked at."""
    idle = _changed(settings, [name for name in listed.idle if name != "sector_shares"])
    for sector, shares in sector_shares(settings).items():
        assumed = listed.assumed[listed.rows["sector"] == sector]
        for item, name in _STAND_INS.items():
            if name in shares and not assumed[item].any():
                idle.append(f"{REGISTRY[name].label.lower()} {setting(name, shares[name])} for {sector}")
    text = "Set, but with no effect, because each institution has a figure of its own at this date"
    return [Concern.ASSUMED.mark(f"{text}: {'; '.join(idle)}.")] if idle else []


def on_spirals(market: Market) -> list[str]:
    """For the first scenario of a run."""
    spiral = market.spiral[0]
    on_the_brink = market.driven_to_cap[0] & ~spiral
    flags = {
        "In a liquidity spiral, so their figures show a direction, not a size": spiral,
        "At the worst sale discount with nothing sold, so any sale would start a spiral": on_the_brink,
    }
    return _naming(market.listed, flags, Concern.SPIRAL)


def on_shocks(listed: Listed, settings: Settings, shocks: Columns, money: Money) -> list[str]:
    """What one scenario's shocks fall on that is assumed, and what they cannot reach."""
    hit = Hit(shocks, len(listed.rows))
    notes = []
    if hit.by(*CASH_SHOCKS).any() and not listed.market.known:
        notes.append(NO_MARKET)
    unreported = np.isnan(listed.columns.get("uninsured_deposits", np.nan))
    if (blind := hit.by(*UNINSURED_SHOCKS) & unreported).any():
        text = (
            f"Uninsured deposits are not reported by {counted(blind.sum(), 'listed institution')}, so no run of them "
            "reaches their default probability or discount."
        )
        notes.append(Concern.DATA.mark(text))
    if listed.bonds is not None:
        notes += on_support(listed, settings)
    notes += beyond_loans(listed, shocks)
    return [*notes, *_assumed(listed, settings, hit, money), *_without_effect(listed, settings, hit)]


def _span(sizes: Array) -> str:
    return " to ".join(dict.fromkeys(significant(end) for end in (sizes.min(), sizes.max())))


def _assumed(listed: Listed, settings: Settings, hit: Hit, money: Money) -> list[str]:
    items = []
    kindless = np.zeros(len(listed.rows), dtype=bool)
    assumed = listed.assumed
    for item, name in _STAND_INS.items():
        whom = hit.by(*REACHED_BY[item]) & assumed[item].to_numpy()
        if not whom.any():
            continue
        if item == "duration_gap":
            size = with_unit(_span(listed[item][whom]), "years")
        else:
            size = f"{_span(listed.funding.shares[item][whom])}% of {ASSUMED_SHARES[item][1].removeprefix('total_')}"
            kindless |= whom & listed.funding.taken_for_bank[item]
        some_only = "" if whom.all() else f" (for {whom.sum():,})"
        items.append(f"{REGISTRY[name].label.lower()} {size}{some_only}")
    if derived := int((hit.by("rates") & listed["gap_derived"]).sum()):
        items.append(f"duration gaps from maturities (for {derived})")
    if hit.by("haircut").any() and settings["capital_cost"]:
        items.append(f"a cost of capital of {setting('capital_cost', settings['capital_cost'])} on higher haircuts")
    if hit.by(*CASH_SHOCKS).any() and listed.market.known and settings["market_size"] is None:
        items.append(f"a market for fire sales of {money.text(listed.market.size)}")
    if kindless.any():
        items.append(
            f"a bank's funding, with no kind given on the Data page, for {some(listed.rows['name'][kindless])}"
        )
    return assuming(items)


def _without_effect(listed: Listed, settings: Settings, hit: Hit) -> list[str]:
    """The settings that were changed, and that these shocks do not reach."""
    unreached = [name for name, under in _MATTERS_UNDER.items() if not hit.by(*under).any()]
    for item, name in _STAND_INS.items():
        reached = hit.by(*REACHED_BY[item])
        # One institution's sales reach the illiquid assets of all, which are what is not liquid.
        felt = reached if item == "liquid_assets" else reached & listed.stands_in[name]
        if not felt.any() and name not in listed.idle:
            unreached.append(name)
    if (told := _changed(settings, unreached)) and hit.by(*hit.shocks).any():
        text = "Set, but with no effect on the outcome of these shocks, which do not reach it"
        return [Concern.ASSUMED.mark(f"{text}: {'; '.join(told)}.")]
    return []
