"""Tables: the LCR, the NSFR and the traditional ratios."""

import pandas as pd

from ews.institutions.traditional import HELP, RATIOS
from ews.text import absent
from ews_app.parts.institutions.tables import MONEY_NOTE, NAME, SECTOR
from ews_app.parts.institutions.text import MOST_INSTITUTIONS
from ews_app.table import Column, Table
from ews_app.topics.ratios.text import CAPS, money_digits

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


def basel_table(rows: pd.DataFrame) -> Table:
    rows = rows.reindex(columns=rows.columns.union(["hqla", "net_outflows"], sort=False))
    rows = rows.sort_values(["lcr", "nsfr"]).assign(
        caps=rows["caps_binding"].map(lambda names: ", ".join(CAPS[name] for name in names)),
        under=rows["breaches"].map(lambda names: ", ".join(name.upper() for name in names)),
    )
    digits = money_digits(rows["hqla"])
    columns = [
        NAME,
        SECTOR,
        LCR,
        NSFR,
        Column("under", "Under the minimum"),
        Column("hqla", "Liquid assets", "number", digits, "After haircuts and caps."),
        Column("net_outflows", "Net outflows", "number", digits, "Over 30 days of stress."),
        Column("caps", "Cap that binds", help="A cap binds when it keeps assets or inflows from counting."),
        *([Column("reason", "Why a ratio is missing")] if rows["reason"].notna().any() else []),
    ]
    return Table("LCR and NSFR", rows, columns, MONEY_NOTE)


def traditional_table(rows: pd.DataFrame) -> Table:
    names = [name for name in list(RATIOS)[2:] if rows[name].notna().any()]
    columns = [Column(name, name.upper(), "percent", 1, HELP[name]) for name in names]
    note = "; ".join(RATIOS[name].label for name in names) + "."
    if len(rows) > MOST_INSTITUTIONS and names:  # Only the first are shown.
        rows = rows.sort_values(names[0], ascending=RATIOS[names[0]].safer > 0, kind="stable")
        note += f" The weakest by {names[0].upper()} come first."
    return Table("Traditional ratios", rows if names else rows.iloc[:0], [NAME, SECTOR, *columns], note)


def breakdown_table(row: pd.Series) -> Table:
    steps = [
        (label, sign * row[key] + 0.0)
        for key, label, sign in _LCR_STEPS + _NSFR_STEPS
        if not absent(row.get(key)) and (row[key] or key not in _NATIONAL)
    ]
    frame = pd.DataFrame(steps, columns=["step", "amount"])
    columns = [Column("step", "Step"), Column("amount", "Amount", "number", money_digits(frame["amount"]))]
    return Table("From items to ratios", frame, columns, MONEY_NOTE)


def items_table(items: pd.DataFrame, factors: pd.DataFrame) -> Table:
    rows = factors[["ratio", "item", "description"]].merge(items)
    digits = money_digits(rows["amount"])
    columns = [
        Column("ratio", "Ratio"),
        Column("description", "Item"),
        Column("item", "Code"),
        Column("amount", "Amount", "number", digits),
        Column("factor", "Factor", "percent", 0),
        Column("weighted", "Weighted", "number", digits),
    ]
    return Table("Line items", rows.assign(ratio=rows["ratio"].str.upper()), columns, MONEY_NOTE)


def factors_table(factors: pd.DataFrame) -> Table:
    """Its download is a valid `liquidity_factors` table."""
    columns = [Column(name, name.capitalize(), "number" if name == "factor" else "text", 1) for name in factors]
    note = (
        "Factors are in percent; sources are paragraphs of the standards, or of the EU's and US rules. To change any, "
        "edit the download and add it to your study as liquidity_factors.csv."
    )
    return Table("Liquidity factors", factors, columns, note)
