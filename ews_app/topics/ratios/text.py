"""The LCR, the NSFR and the traditional ratios."""

import pandas as pd

from ews.institutions.ratios import Ratios
from ews.institutions.traditional import RATIOS
from ews.parameters import Settings
from ews.text import absent, day, listed, number, percent

CAPS = {
    "level2b_cap": "Level 2B",
    "level2_cap": "Level 2",
    "covered_cap": "Level 1 covered and Level 2",
    "inflow_cap": "Inflows",
}


def money_digits(amounts: pd.Series) -> int:
    return 0 if amounts.abs().max() >= 1000 else 2


def ratios_sentence(rows: pd.DataFrame, result: Ratios, settings: Settings) -> str:
    """`rows` are those of `result.institutions` that are shown."""
    parts: list[str] = []
    for name in ("lcr", "nsfr", "car"):
        known = rows.dropna(subset=name)
        below = int(known["breaches"].map(lambda names, name=name: name in names).sum())
        if len(known) and (below or name != "car" or not parts):
            lowest = known.loc[known[name].idxmin()]
            label = "capital adequacy" if name == "car" else name.upper()
            parts.append(
                f"{below or 'None'} of {len(known)} {'are' if below > 1 else 'is'} under the minimum {label} of "
                f"{settings[RATIOS[name].minimum]:g}%; the lowest is {lowest['name']}, at {percent(lowest[name])}."
            )
    if not parts:
        return f"On {day(result.date)} none of these institutions has an LCR, an NSFR or a capital adequacy ratio."
    return f"On {day(result.date)}, {parts[0][0].lower()}{' '.join(parts)[1:]}"


def breakdown_sentence(row: pd.Series, caps: dict[str, float]) -> str:
    if absent(row.get("hqla")):
        return f"{row['name']} has no LCR from line items. {'' if absent(row['reason']) else row['reason']}".strip()
    places = money_digits(pd.Series([row["hqla"], row["net_outflows"]]))
    sentence = (
        f"{row['name']} holds liquid assets of {number(row['hqla'], places)} against net outflows of "
        f"{number(row['net_outflows'], places)}: an LCR of {percent(row['lcr'])}."
    )
    if (unwound := row["level1"] + row["unwind_level1"]) < 0:
        sentence += f" Unwinding its short secured deals would leave Level 1 assets of {number(unwound, places)}."
    binding = [
        f"the {percent(caps[name], 0)} cap on {'inflows' if name == 'inflow_cap' else CAPS[name] + ' assets'} "
        f"keeps {number(row[f'over_{name}'], places)} from counting"
        for name in row["caps_binding"]
    ]
    return f"{sentence} T{listed(binding)[1:]}." if binding else f"{sentence} No cap binds."
