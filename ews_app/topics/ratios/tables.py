"""Tables: the LCR, the NSFR and the traditional ratios."""

import numpy as np
import pandas as pd

from ews.institutions.ratios import Ratios
from ews.institutions.traditional import HELP, RATIOS
from ews.money import Money
from ews.text import absent
from ews_app.parts.institutions.tables import SECTOR
from ews_app.table import Column, Table, money_column
from ews_app.topics.ratios.text import CAPS

_LABEL = Column("label", "Institution")
LCR, NSFR = (Column(name, name.upper(), "percent", 1, HELP[name]) for name in ("lcr", "nsfr"))
_LCR_STEPS = [
    ("level1", "Level 1 assets", 1),
    ("level2a", "Level 2A assets, after haircuts", 1),
    ("level2b", "Level 2B assets, after haircuts", 1),
    ("over_level2b_cap", "Less: over the cap on Level 2B", -1),
    ("over_level2_cap", "Less: over the cap on Level 2", -1),
    ("over_covered_cap", "Less: over the EU's cap on covered bonds and Level 2", -1),
    ("hqla", "= Liquid assets that count", 1),
    ("outflows", "Outflows", 1),
    ("inflows", "Less: inflows", -1),
    ("over_inflow_cap", "Plus: inflows over their cap", 1),
    ("add_on", "Plus: the US add-on for maturity mismatch", 1),
    ("net_outflows", "= Net outflows", 1),
]
_NATIONAL = ("over_covered_cap", "add_on")  # Steps that are shown only where they count.
_NSFR_STEPS = [("asf", "Available stable funding", 1), ("rsf", "Required stable funding", 1)]


def basel_table(rows: pd.DataFrame, money: Money) -> Table:
    rows = rows.reindex(columns=rows.columns.union(["hqla", "net_outflows"], sort=False))
    rows = rows.sort_values(["lcr", "nsfr"]).assign(
        caps=rows["caps_binding"].map(lambda names: ", ".join(CAPS[name] for name in names)),
        under=rows["breaches"].map(lambda names: ", ".join(name.upper() for name in names)),
    )
    columns = [
        _LABEL,
        SECTOR,
        LCR,
        NSFR,
        Column("under", "Under the minimum"),
        money_column("hqla", "Liquid assets", money, "After haircuts and caps."),
        money_column("net_outflows", "Net outflows", money, "Over 30 days of stress."),
        Column("caps", "Cap that binds", help="A cap binds when it keeps assets or inflows from counting."),
        *([Column("reason", "Why a ratio is missing")] if rows["reason"].notna().any() else []),
    ]
    return Table("LCR and NSFR", rows, columns)


def traditional_table(rows: pd.DataFrame) -> Table:
    names = [name for name in list(RATIOS)[2:] if rows[name].notna().any()]
    columns = [Column(name, name.upper(), "percent", 1, HELP[name]) for name in names]
    if names:
        rows = rows.sort_values(names[0], ascending=RATIOS[names[0]].safer > 0, kind="stable")
    note = "; ".join(RATIOS[name].label for name in names) + "."
    return Table("Traditional ratios", rows if names else rows.iloc[:0], [_LABEL, SECTOR, *columns], note)


def standing_table(result: Ratios, institution: str) -> Table:
    """One institution's ratios against their minimums and its sector."""
    rows = result.details[result.details["institution"] == institution]
    standing = np.where(rows["breach"], "Below it", np.where(rows["minimum"].notna(), "Meets it", ""))
    rows = rows.assign(
        label=rows["ratio"].map(lambda name: RATIOS[name].label),
        safer=rows["ratio"].map(lambda name: "Higher" if RATIOS[name].safer > 0 else "Lower"),
        standing=rows["reason"].fillna(pd.Series(standing, rows.index)),
        source=rows["source"].str.capitalize().where(rows["value"].notna()),
    )
    columns = [
        Column("label", "Ratio"),
        Column("value", "Value", "percent", 1),
        Column("sector_median", "Sector's median", "percent", 1),
        Column("safer", "Safer when"),
        Column("report_date", "Report of", "date"),
        Column("source", "Source"),
        Column("minimum", "Minimum", "percent", 1),
        Column("standing", "Standing"),
    ]
    return Table("Ratios against minimums and the sector", rows, columns)


def breakdown_table(row: pd.Series, money: Money) -> Table:
    steps = [
        (label, sign * row[key] + 0.0)
        for key, label, sign in _LCR_STEPS + _NSFR_STEPS
        if not absent(row.get(key)) and (row[key] or key not in _NATIONAL)
    ]
    frame = pd.DataFrame(steps, columns=["step", "amount"])
    columns = [Column("step", "Step"), money_column("amount", "Amount", money)]
    return Table("From items to ratios", frame, columns)


def items_table(items: pd.DataFrame, factors: pd.DataFrame, money: Money) -> Table:
    rows = factors[["ratio", "item", "description"]].merge(items)
    columns = [
        Column("ratio", "Ratio"),
        Column("description", "Item"),
        Column("item", "Code"),
        money_column("amount", "Amount", money),
        Column("factor", "Factor", "percent", 0),
        money_column("weighted", "Weighted", money),
    ]
    return Table("Line items", rows.assign(ratio=rows["ratio"].str.upper()), columns)


def factors_table(factors: pd.DataFrame) -> Table:
    """Its download is a valid `liquidity_factors` table."""
    columns = [Column(name, name.capitalize(), "number" if name == "factor" else "text", 1) for name in factors]
    note = "In percent. To change any, edit the download and add it to your study as liquidity_factors.csv."
    return Table("Liquidity factors", factors, columns, note)
