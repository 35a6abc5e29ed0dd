"""Banks' figures in the wrong unit: liabilities, whole reports, market caps, and the lives of holdings."""

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.reading import notes
from ews.reading.checks.faults import Edit, Fault, Findings, Way, key_of
from ews.reading.checks.reports import PARTS_OF, previous_reports
from ews.reading.checks.units import powers, scaling
from ews.study.schema import SCHEMAS
from ews.study.study import Tables
from ews.text import significant

LONGEST_LIFE, LONG_LIFE = 100, 30  # Years.
_FIGURES = (*(c.name for c in SCHEMAS["balance_sheets"].columns if c.kind not in ("date", "text")), "total_equity")
_USUALLY_OVER = {"tier1_capital": "risk_weighted_assets", "non_performing_loans": "loans"}
_LEAST_LEVERAGE, _MOST_LEVERAGE = 0.002, 5  # Liabilities over assets.
_NEXT_TO_NOTHING = 0.0005  # Of total assets.
_A_TOTAL = r"(?i)^(?:sub)?totale? |\s(?:total|gesamt)$|^all \w* ?(?:banks|institutions)$"
_POWERS = np.array([2, 3, 6, 9])  # Between units of money.


def _reports(sheets: pd.DataFrame, rows: Array, factor: Array | float) -> list[Edit]:
    return [Edit("balance_sheets", name, rows, factor) for name in _FIGURES if name in sheets]


def _fault(kind: str, text: str, rows: pd.DataFrame, ways: dict[str, Way], plain: bool = False) -> Fault:
    """One for all these rows. The `text` has a place for their institutions, and one for the first date."""
    names, day = rows["institution"].unique(), rows["date"].min()
    return Fault(key_of(kind, names), text.format(notes.names(names), f"{day:%Y-%m-%d}"), ways, plain, day)


def liabilities(tables: Tables) -> Findings:
    if (sheets := tables.get("balance_sheets")) is None:
        return
    leverage = (sheets["total_liabilities"] / sheets["total_assets"]).to_numpy()
    capital = (sheets.get("tier1_capital", np.nan) / sheets["total_assets"]).to_numpy()
    shell = (capital > 0.5) & (capital < 2)
    if (odd := (leverage > _MOST_LEVERAGE) | ((leverage < _LEAST_LEVERAGE) & ~shell)).any():
        factor = 10 ** np.round(np.log10(leverage[odd]))
        ways = {
            name: Way(f"The {name} are put in the unit of the {other}", [Edit("balance_sheets", column, odd, change)])
            for name, other, column, change in (
                ("liabilities", "assets", "total_liabilities", 1 / factor),
                ("assets", "liabilities", "total_assets", factor),
            )
        }
        text = "The liabilities and assets of {} seem to be in different units, first on {}."
        yield _fault("unit liabilities", text, sheets[odd], ways)


def parts(tables: Tables) -> Findings:
    """No difference of definition makes an item twice the total that it is part of."""
    if (sheets := tables.get("balance_sheets")) is None:
        return
    totals_agree = (sheets["total_liabilities"] / sheets["total_assets"]).between(_LEAST_LEVERAGE, _MOST_LEVERAGE)
    total_of = {name: total for total, names in PARTS_OF.items() for name in names} | {"tier1_capital": "total_assets"}
    for name, total in total_of.items():
        if name not in sheets:
            continue
        times = (sheets[name] / sheets[total]).where(totals_agree).to_numpy()
        if (rows := times > 2).any():
            factor = 1000 ** -np.ceil(np.log10(times[rows]) / 3)
            ways = {
                "rescale": Way(
                    "It is in a smaller unit, and is converted", [Edit("balance_sheets", name, rows, factor)]
                ),
                "empty": Way("It is wrong, and is left empty", [Edit("balance_sheets", name, rows, np.nan)]),
            }
            text = f"'{name}' exceeds '{total}' more than twofold for {{}}, first on {{}}."
            yield _fault(f"part {name}", text, sheets[rows], ways)


def equity_in_liabilities(tables: Tables) -> Findings:
    """In many countries "total liabilities" is the whole of that side of the balance sheet."""
    if (sheets := tables.get("balance_sheets")) is None:
        return
    whole = np.isclose(sheets["total_liabilities"], sheets["total_assets"], rtol=1e-5)
    if not whole.any():
        return
    share = (sheets.get("total_equity", np.nan) / sheets["total_assets"]).to_numpy()
    # A foreign bank's branch may have no equity, but not most of a date's banks.
    usual = pd.Series(whole).groupby(sheets["date"].to_numpy()).transform("mean").to_numpy() > 0.5
    text = "The liabilities of {} equal their assets, first on {}, as if they included equity."
    if (rows := whole & (share > 0.001) & (share < 1)).any():
        way = Way("Equity is taken off", [Edit("balance_sheets", "total_liabilities", rows, 1 - share[rows])])
        yield _fault("equity", text, sheets[rows], {"subtract": way}, plain=True)
    elif (rows := whole & usual & np.isnan(share)).any():
        way = Way("They do, and are left empty", [Edit("balance_sheets", "total_liabilities", rows, np.nan)])
        yield _fault("equity", text, sheets[rows], {"empty": way})


def percentages(tables: Tables) -> Findings:
    """A ratio under the bare name of its amount."""
    sheets = tables.get("balance_sheets", pd.DataFrame())
    for name, base in _USUALLY_OVER.items():
        if name not in sheets:
            continue
        small = (sheets[name] < 100) & (sheets[name] < _NEXT_TO_NOTHING * sheets["total_assets"])
        if not (small & (sheets[name] > 0)).any():
            continue
        given = sheets[name] > 0
        rows = (given & (small | ~given).groupby(sheets["date"]).transform("all")).to_numpy()
        if rows.any():
            ways = {"empty": Way("It is, and is left empty", [Edit("balance_sheets", name, rows, np.nan)])}
            if base in sheets:
                edit = Edit("balance_sheets", name, rows, sheets[base].to_numpy()[rows] / 100)
                ways = {"percent": Way(f"It is in % of {base.replace('_', ' ')}", [edit]), **ways}
            text = f"'{name}' of {{}} is next to nothing, first on {{}}, as if it were a percentage."
            yield _fault(f"percent {name}", text, sheets[rows], ways)


def totals(tables: Tables) -> Findings:
    """A row that is the sum of three or more others on all its dates, or is called a total, would count twice."""
    if (sheets := tables.get("balance_sheets")) is None:
        return
    assets = sheets["total_assets"].fillna(0).to_numpy()
    dates = pd.factorize(sheets["date"])[0]
    owners, names = pd.factorize(sheets["institution"])
    is_sum = np.isclose(2 * assets, np.bincount(dates, assets)[dates], rtol=2e-4) & (np.bincount(dates)[dates] > 3)
    always = np.bincount(owners, is_sum & (assets > 0)) == np.bincount(owners)
    rows = (always | names.str.contains(_A_TOTAL))[owners]
    if rows.any() and not rows.all():
        way = Way("It is a total, and is left out", tables={"balance_sheets": sheets[~rows].reset_index(drop=True)})
        yield _fault("total", "{} looks like a total of other banks, first on {}.", sheets[rows], {"drop": way})


def accounts(tables: Tables) -> Findings:
    """A merger may multiply a bank's assets, but not its liabilities and capital by the same power of ten."""
    if (sheets := tables.get("balance_sheets")) is None:
        return
    owners, before = previous_reports(sheets)
    sizes = np.log10(sheets.reindex(columns=["total_assets", "total_liabilities", "tier1_capital"]).to_numpy(float))
    moves = (sizes - sizes[before]).T
    steps = powers(moves[0], 2)
    steps[(powers(moves[1], 2) != steps) | (np.abs(moves[2] - steps) > 0.3)] = 0
    if not steps.any():
        return
    levels = pd.Series(steps).groupby(owners).cumsum()
    # A new bank is in the unit of those that report beside it, if they agree.
    new = before == np.arange(len(sheets))
    beside = levels.mask(new).groupby(sheets["date"].to_numpy())
    shared = beside.transform("min").where(beside.transform("min") == beside.transform("max"), 0)
    levels += shared.groupby(owners).transform("first")
    last = levels.groupby(owners).transform("last").to_numpy()
    rows = np.isin(owners, owners[levels != 0])
    first_unit = 10 ** -levels.to_numpy()[rows]
    last_unit = 10 ** (last - levels.to_numpy())[rows]
    ways = {
        "later": Way("Later reports are put in the unit of the first", _reports(sheets, rows, first_unit)),
        "earlier": Way("Earlier reports are put in the unit of the last", _reports(sheets, rows, last_unit)),
    }
    text = "The accounts of {} jump by a power of ten, first on {}, as if their unit had changed."
    yield _fault("step accounts", text, sheets[steps != 0], ways, plain=not last.any())


def market_caps(tables: Tables) -> Findings:
    """Equity is between about 1% and a few times total assets, in good times."""
    if "balance_sheets" not in tables or not len(caps := tables.get("market_caps", pd.DataFrame())):
        return
    sheets = tables["balance_sheets"]
    owners, names = pd.factorize(sheets["institution"])
    columns = caps.columns.get_indexer(names)[owners]
    rows = caps.index.searchsorted(sheets["date"], side="right") - 1
    worth = np.where(columns >= 0, caps.ffill().to_numpy()[rows.clip(0), columns], np.nan)
    assets = sheets["total_assets"].to_numpy()
    shares = pd.DataFrame({"cap": worth / assets, "equity": 1 - sheets["total_liabilities"].to_numpy() / assets})
    good_times, equity = shares.groupby(owners).quantile(0.75).to_numpy().T
    # Pence for pounds is only a hundredfold, which shows against book equity, and against the others.
    to_book = np.where(equity > 0, good_times / equity, np.nan)
    to_peers = good_times / pd.Series(good_times).median()
    high = (good_times > 12) | ((to_book > 20) & (equity < 0.25) & ((good_times > 1) | (to_peers > 20)))
    low = (good_times < 0.003) | ((to_book < 0.03) & (to_peers < 1 / 30))
    if not (high | low).any():
        return
    off = pd.Series(np.log10(good_times / np.fmax(equity, 0.03)), names)[high | low].sort_values()
    for _, group in off.groupby((off.diff() > 0.75).cumsum()):
        way, sign = ("divide", -1) if group.median() > 0 else ("multiply", 1)
        nearest = _POWERS[np.argsort(np.abs(_POWERS - abs(group.median())))[:2]]
        factors = 10.0 ** (sign * nearest)
        ways = {
            f"{way}_{10**power}": Way(
                scaling("The market caps are in another unit", factor),
                [Edit("market_caps", name, slice(None), factor) for name in group.index],
            )
            for power, factor in zip(nearest, factors, strict=True)
        }
        if len(group) < np.isfinite(good_times).sum():
            edits = _reports(sheets, sheets["institution"].isin(group.index).to_numpy(), 1 / factors[0])
            ways["accounts"] = Way(scaling("The accounts are in another unit", 1 / factors[0]), edits)
        text = (
            f"The market caps and the accounts seem to be in different units for {notes.names(sorted(group.index))}: "
            f"the cap is typically {significant(np.median(good_times[names.isin(group.index)]), 2)} times total assets."
        )
        yield Fault(key_of("unit caps", group.index), text, ways)


def lives(tables: Tables) -> Findings:
    """Where half of a date's reports have long lives, the rest are taken to be in the same unit."""
    if (held := tables.get("maturities")) is None or not held["years"].max() > LONGEST_LIFE:
        return
    longest = held.groupby(["date", "institution"])["years"].transform("max")
    beyond, long = longest > LONGEST_LIFE, longest > LONG_LIFE
    rows = beyond | (
        beyond.groupby(held["date"]).transform("any") & (long.groupby(held["date"]).transform("mean") >= 0.5)
    )
    ways = {
        unit: Way(scaling(f"They are in {unit}", 1 / count), [Edit("maturities", "years", rows.to_numpy(), 1 / count)])
        for unit, count in (("months", 12), ("days", 365))
    }
    text = f"The lives of securities and loans go up to {significant(longest.max())} years, like months or days."
    yield Fault("unit lives", text, ways)
