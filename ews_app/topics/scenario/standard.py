"""Every preset in one table. With no scenario in force it is in the briefing's note, and the worst makes a point."""

import pandas as pd

from ews.parameters import Settings
from ews.signals import watched
from ews.study import Study
from ews.text import capital, counted, listed, number, percent
from ews_app import blocks as b
from ews_app.parts.scenario.bank_text import unreached
from ews_app.parts.scenario.text import describe
from ews_app.table import Column, Table
from scenarios import presets, stress
from scenarios.files import RUN_EXAMPLE
from scenarios.outcomes import BANK_OUTCOMES, SYSTEM
from scenarios.scenario import from_settings

_OF_BANKS = ("banks_insolvent", "banks_sunk", "banks_below_minimum")


def _of_banks(system: dict[str, float]) -> dict[str, float]:
    return {name: system[name] for name in _OF_BANKS if name in system}


def content(study: Study, settings: Settings) -> b.Blocks:
    sheets = study.tables.get("balance_sheets", ())
    usable = [preset for name, preset in presets().items() if name != RUN_EXAMPLE or "uninsured_deposits" in sheets]
    results = [stress(study, preset, settings) for preset in usable]
    rows = pd.DataFrame(
        {"name": result.scenario.name, "shocks": capital(describe(result.scenario))}
        | {move.name: move.stressed for move in result.indicators}
        | (result.impact.system_stressed if result.impact else {})
        | _of_banks(result.banks.system_stressed if result.banks else {})
        for result in results
    )
    columns = [Column("name", "Scenario"), Column("shocks", "Shocks")]
    calm_banks: dict[str, float] = {}
    measured = [result.impact for result in results if result.impact]
    note = ""
    finding = ""
    if measured:
        rows = rows.sort_values("pd", ascending=False)
        columns += [
            Column("pd", "System PD" if measured[0].group == SYSTEM else "PD of the listed", "percent", 1),
            Column("discount", "Liquidity discount", "percent"),
        ]
        columns.append(Column("spirals", "In a spiral", "number", 0))
        worst = rows.iloc[0]
        group = measured[0].group
        whose = "system PD" if group == SYSTEM else f"PD for {group}"
        if rows["spirals"].any():
            note = "With a liquidity spiral, figures show a direction, not a size."
        note += "".join(f" {r.scenario.name}: {r.missing}" for r in results if not r.impact)
        finding = (
            f"Of {len(measured)} standard scenarios, '{worst['name']}' gives the highest {whose}: "
            f"{percent(worst['pd'])}."
        )
        if worst["spirals"]:
            finding += " A spiral makes the size unreliable."
    if risk := results[0].banks:
        columns += [
            Column("banks_insolvent", "Insolvent", "number", 0),
            Column("banks_sunk", "Banks sunk", "number", 0),
            Column("banks_below_minimum", "Below a minimum", "number", 0),
        ]
        by_banks = rows.sort_values(list(_OF_BANKS), ascending=False, kind="stable")
        worst = by_banks.iloc[0]
        calm_banks = _of_banks(risk.system_baseline)
        hardest = (
            f"'{worst['name']}' is hardest on the {counted(len(risk.institutions), 'bank')} with reports: "
            f"{number(worst['banks_sunk'], 0)} would be sunk and {number(worst['banks_below_minimum'], 0)} below a "
            f"capital minimum, against {listed(number(calm_banks[name], 0) for name in _OF_BANKS[1:])} today."
        )
        if not measured or settings["outcome"] in BANK_OUTCOMES:
            rows = by_banks
            finding = f"Of {len(rows)} standard scenarios, {hardest}"
        else:
            finding += f" {hardest}"
        note += " Rates sink no bank until a run makes it sell."
        note += f" {unreached(name for result in results if result.banks for name in result.banks.unreached)}"
    moved = [signal for signal in watched() if signal.name in rows and rows[signal.name].notna().any()]
    columns += [Column(signal.name, signal.label, "percent" if signal.percent else "number") for signal in moved]
    calm = {"name": "Baseline", "shocks": "None", **{move.name: move.baseline for move in results[0].indicators}}
    calm_row = pd.DataFrame([calm | calm_banks | (measured[0].system_baseline if measured else {})])
    table = Table("Standard scenarios", pd.concat([calm_row, rows], ignore_index=True), columns, note.strip())
    if not from_settings(settings).empty:
        return [table]
    shared = [warning for warning in results[0].warnings if all(warning in other.warnings for other in results)]
    return [b.NoteTable(table), b.Cautions(*shared), b.BriefingSentence("What if", finding) if finding else None]
