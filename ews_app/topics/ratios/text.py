"""The LCR, the NSFR and the traditional ratios."""

import pandas as pd

from ews.institutions.ratios import Ratios
from ews.institutions.traditional import HELP, RATIOS
from ews.money import Money
from ews.parameters import Settings
from ews.text import absent, capital, counted, listed, percent
from ews_app.blocks import Answer, KeyFigure

CAPS = {
    "level2b_cap": "Level 2B",
    "level2_cap": "Level 2",
    "covered_cap": "Level 1 covered and Level 2",
    "inflow_cap": "Inflows",
}
_JUDGED = {"lcr": "LCR", "nsfr": "NSFR", "car": "capital adequacy"}
_BY_IMPORTANCE = (*_JUDGED, "blr", "ldr", "lpc", "lrr", "cr", "gmcor")


def known(rows: pd.DataFrame) -> list[str]:
    """The ratios that anyone has."""
    return [name for name in _BY_IMPORTANCE if rows[name].notna().any()]


def weakest(rows: pd.DataFrame, ratio: str) -> pd.DataFrame:
    return rows.dropna(subset=ratio).sort_values(ratio, ascending=RATIOS[ratio].safer > 0, kind="stable")


def answer(rows: pd.DataFrame) -> Answer:
    if not (names := known(rows)):
        return Answer("", lead="No institution has a ratio at this date.", brief="Liquidity ratios")
    first = weakest(rows, names[0]).iloc[0]
    label = RATIOS[names[0]].label
    worst = f"{first['label']} is weakest on {label[0].lower()}{label[1:]}, at {percent(first[names[0]])}."
    if not (judged := [name for name in names if name in _JUDGED]):
        unknown = "The data give no LCR, NSFR or capital adequacy, so no minimum is tested."
        return Answer(unknown, lead=worst, brief="Liquidity ratios")
    under = int(rows["breaches"].map(bool).sum())
    among = counted(int(rows[judged].notna().any(axis=1).sum()), "institution")
    which = "the minimum " + listed(_JUDGED[name] for name in judged).replace(" and ", " or ")
    lead = f"{f'{under:,}' if under else 'None'} of {among} {'are' if under > 1 else 'is'} under {which}."
    if lacking := [label for name, label in _JUDGED.items() if name not in judged]:
        worst += f" The data give no {' or '.join(lacking)}."
    return Answer(worst, lead=lead, brief="Liquidity ratios")


def figures(rows: pd.DataFrame, result: Ratios, settings: Settings) -> list[KeyFigure]:
    found = []
    for name in known(rows)[:3]:
        median = percent(rows[name].median(), 0 if rows[name].median() >= 0.1 else 1)
        if name in _JUDGED:
            under = f"{sum(name in names for names in rows['breaches']):,} of {rows[name].count():,}"
            note = f"under {settings[RATIOS[name].minimum]:g}%; the median is {median}"
            found.append(KeyFigure(RATIOS[name].label, under, note, HELP[name]))
        else:
            found.append(KeyFigure(RATIOS[name].label, median, f"median of {rows[name].count():,}", HELP[name]))
    if not absent(result.interbank_spread):
        source = (result.interbank_source or "").replace("_", " ")
        found.append(KeyFigure("Interbank spread", percent(result.interbank_spread, 2), source))
    return found


def breakdown_sentence(row: pd.Series, caps: dict[str, float], money: Money) -> str:
    if absent(row.get("hqla")):
        return f"{row['name']} has no LCR from line items. {'' if absent(row['reason']) else row['reason']}".strip()
    sentence = (
        f"{row['name']} holds liquid assets of {money.text(row['hqla'])} against net outflows of "
        f"{money.text(row['net_outflows'])}: an LCR of {percent(row['lcr'])}."
    )
    if (unwound := row["level1"] + row["unwind_level1"]) < 0:
        sentence += f" Unwinding its short secured deals would leave Level 1 assets of {money.text(unwound)}."
    binding = [
        f"the {percent(caps[name], 0)} cap on {'inflows' if name == 'inflow_cap' else CAPS[name] + ' assets'} "
        f"keeps {money.text(row[f'over_{name}'])} from counting"
        for name in row["caps_binding"]
    ]
    return f"{sentence} {capital(listed(binding))}." if binding else f"{sentence} No cap binds."
