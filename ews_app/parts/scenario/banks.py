"""What a scenario does to banks' capital and survival: the worst few, the rest on demand, and one bank's ladder."""

from functools import partial

import pandas as pd

from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions.tables import left_out_table
from ews_app.parts.scenario import bank_tables, bank_text, charts
from scenarios.questions.survival import RunRisk, daily_ladder

ON_PAGE = 10
IN_TERMINAL = 20
IN_NOTE = 5
_LADDER_KEY = (
    "Shaded: what the bank can raise by each day. Solid line: the cash needed so far. Dashed line: its tier 1. It is "
    "sunk when the solid line leaves the shading, or the dashed one reaches zero."
)


def details(study: Study, settings: Settings, risk: RunRisk) -> b.Blocks:
    def worst() -> b.Blocks:
        table = bank_tables.worst_table(risk, settings["largest_banks"], ON_PAGE)
        yield b.Custom("parts.scenario", "quick_table", table, ON_PAGE, instead=table)

    def printed() -> b.Blocks:
        yield bank_tables.worst_table(risk, settings["largest_banks"], IN_TERMINAL)
        yield b.Caption("--set largest_banks=0 ranks banks of every size, and --json lists them all.")

    def every() -> b.Blocks:
        yield b.Controls(
            "largest_banks",
            b.Widget("ladder_bank", _offered(risk.institutions), label="Draw the ladder of", place="all"),
            typed=True,
        )
        yield bank_tables.every_table(risk)
        yield left_out_table(risk.left_out, "Banks left out")

    yield b.Section("Which banks are worst off?", worst, b.DETAIL)
    yield b.Section("", printed, b.TERMINAL)
    yield b.Section("How long would one bank last?", partial(_ladder, study, settings, risk), b.DETAIL | b.TERMINAL)
    yield b.fold("Every bank, and who was left out", every, b.DETAIL)


def briefed(study: Study, settings: Settings, risk: RunRisk, *, drawn: bool) -> b.Blocks:
    """For the briefing's note."""
    yield b.Text(bank_text.sentence(risk), brief="Capital and survival")
    yield b.NoteTable(bank_tables.worst_table(risk, settings["largest_banks"], IN_NOTE))
    if drawn or settings["ladder_bank"]:
        bank, days = _chosen(settings, risk)
        note = f"{bank_text.ladder_sentence(risk, bank, days)} {_LADDER_KEY}"
        yield b.Chart(lambda: charts.ladder_chart(bank, days), note, f"The cash ladder of {bank['name']}", 130)


def _offered(rows: pd.DataFrame) -> dict[str, str]:
    names = rows["name"] + " (" + rows["institution"] + ")"
    return {"": "The worst off", **dict(zip(rows["institution"], names, strict=True))}


def _chosen(settings: Settings, risk: RunRisk) -> tuple[pd.Series, pd.DataFrame]:
    rows = risk.institutions
    code = settings["ladder_bank"] or bank_text.among_largest(risk, settings["largest_banks"])["institution"].iloc[0]
    days = daily_ladder(risk, code)
    return rows[rows["institution"] == code].iloc[0], days


def _ladder(study: Study, settings: Settings, risk: RunRisk) -> b.Blocks:
    """The list beside a slider is short, since it is sent on every move. The folded one has every bank."""
    rows = risk.institutions
    few = bank_text.among_largest(risk, settings["largest_banks"]).head(ON_PAGE)
    yield b.Controls(
        b.Widget("ladder_bank", _offered(pd.concat([few, rows[rows["institution"] == settings["ladder_bank"]]]))),
        across=2,
    )
    bank, days = _chosen(settings, risk)
    yield b.Text(bank_text.ladder_sentence(risk, bank, days))
    yield b.Chart(lambda: charts.ladder_chart(bank, days), _LADDER_KEY)
    yield b.only(
        b.WORKBOOK | b.TERMINAL if settings["ladder_bank"] else b.WORKBOOK, bank_tables.ladder_table(bank, days)
    )
