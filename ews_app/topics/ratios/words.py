"""The LCR, the NSFR and the traditional ratios."""

import numpy as np
import pandas as pd

from ews.institutions.ratios import Ratios
from ews.institutions.traditional import HELP, RATIOS
from ews.parameters import Settings
from ews.text import absent, day, listed, number, percent
from ews_app.table import Column, Table
from ews_app.topics.institutions.words import MOST_INSTITUTIONS, NAME, SECTOR

LCR, NSFR = (Column(name, name.upper(), "percent", 1, HELP[name]) for name in ("lcr", "nsfr"))
MONEY_NOTE = "Amounts are in the study's money unit."
_CAPS = {
    "level2b_cap": "Level 2B",
    "level2_cap": "Level 2",
    "covered_cap": "Level 1 covered and Level 2",
    "inflow_cap": "Inflows",
}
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


def _digits(amounts: pd.Series) -> int:
    return 0 if amounts.abs().max() >= 1000 else 2


def ratios_sentence(rows: pd.DataFrame, result: Ratios, settings: Settings) -> str:
    """`rows` are those of `result.institutions` that are shown."""
    parts: list[str] = []
    for name in ("lcr", "nsfr", "car"):
        known = rows.dropna(subset=name)
        below = int(known["breaches"].map(lambda names, name=name: name in names).sum())
        if len(known) and (below or name != "car" or not parts):
            lowest, label = known.loc[known[name].idxmin()], "capital adequacy" if name == "car" else name.upper()
            parts.append(
                f"{below or 'None'} of {len(known)} {'are' if below > 1 else 'is'} under the minimum {label} of "
                f"{settings[RATIOS[name].minimum]:g}%; the lowest is {lowest['name']}, at {percent(lowest[name])}."
            )
    if not parts:
        return f"On {day(result.date)} none of these institutions has an LCR, an NSFR or a capital adequacy ratio."
    return f"On {day(result.date)}, {parts[0][0].lower()}{' '.join(parts)[1:]}"


def basel_table(rows: pd.DataFrame) -> Table:
    rows = rows.reindex(columns=rows.columns.union(["hqla", "net_outflows"], sort=False))
    rows = rows.sort_values(["lcr", "nsfr"]).assign(
        caps=rows["caps_binding"].map(lambda names: ", ".join(_CAPS[name] for name in names)),
        under=rows["breaches"].map(lambda names: ", ".join(name.upper() for name in names)),
    )
    digits = _digits(rows["hqla"])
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


def breakdown_sentence(row: pd.Series, caps: dict[str, float]) -> str:
    if absent(row.get("hqla")):
        return f"{row['name']} has no LCR from line items. {'' if absent(row['reason']) else row['reason']}".strip()
    places = _digits(pd.Series([row["hqla"], row["net_outflows"]]))
    sentence = (
        f"{row['name']} holds liquid assets of {number(row['hqla'], places)} against net outflows of "
        f"{number(row['net_outflows'], places)}: an LCR of {percent(row['lcr'])}."
    )
    if (unwound := row["level1"] + row["unwind_level1"]) < 0:
        sentence += f" Unwinding its short secured deals would leave Level 1 assets of {number(unwound, places)}."
    binding = [
        f"the {percent(caps[name], 0)} cap on {'inflows' if name == 'inflow_cap' else _CAPS[name] + ' assets'} "
        f"keeps {number(row[f'over_{name}'], places)} from counting"
        for name in row["caps_binding"]
    ]
    return f"{sentence} T{listed(binding)[1:]}." if binding else f"{sentence} No cap binds."


def breakdown_table(row: pd.Series) -> Table:
    steps = [
        (label, sign * row[key] + 0.0)
        for key, label, sign in _LCR_STEPS + _NSFR_STEPS
        if not absent(row.get(key)) and (row[key] or key not in _NATIONAL)
    ]
    frame = pd.DataFrame(steps, columns=["step", "amount"])
    columns = [Column("step", "Step"), Column("amount", "Amount", "number", _digits(frame["amount"]))]
    return Table("From items to ratios", frame, columns, MONEY_NOTE)


def items_table(items: pd.DataFrame, factors: pd.DataFrame) -> Table:
    rows = factors[["ratio", "item", "description"]].merge(items)
    digits = _digits(rows["amount"])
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
