"""The outlook's tables."""

from typing import Any

from ews.outlook.assessment import Outlook
from ews.outlook.predictors import LABELS
from ews.outlook.record import OutlookRecord
from ews.outlook.standing import Standing
from ews.parameters import Settings
from ews.text import listed
from ews_app.table import Column, Quantity, Table
from ews_app.topics.outlook.text import AUC_HELP, SCORE_HELP, horizon

_SCORE = Column("score", "Score", "number", help=SCORE_HELP)
_STATUS = Column("status", "Colour")
_THRESHOLDS = [Column("amber", "Amber from", "number", 3), Column("red", "Red from", "number", 3)]
_RANKS = [Column(key, label, "percent", 0) for key, label in LABELS.items()]
_RANKED = "A rank is the share of all countries' earlier values that lie below."


def predictors_table(result: Outlook, settings: Settings) -> Table:
    change = f"over {settings['outlook_change']} quarters"
    measures = {
        "credit_gap": "Above its trend, in points of GDP",
        **dict.fromkeys(("household_credit", "business_credit"), f"Change {change}, in points of GDP"),
        **dict.fromkeys(("house_prices", "share_prices"), f"Real log change {change}"),
        "yield_curve": "Short less long rate, in points",
    }
    latest = result.latest
    rows = [
        (
            label,
            measures[key],
            None if (x := latest.values[key]) is None else Quantity(x, "percent" if "prices" in key else "number", 1),
            latest.predictors[key],
            latest.missing.get(key),
        )
        for key, label in LABELS.items()
    ]
    columns = [
        Column("predictor", "Predictor"),
        Column("measure", "Measure"),
        Column("value", "Value"),
        Column("rank", "Rank", "percent", 0),
        Column("missing", "Why it is missing"),
    ]
    late = f"Credit and house prices are those of {settings['outlook_lag']} quarters earlier, since they come out late."
    table = Table.of("The outlook's predictors", rows, columns, f"{_RANKED} {late}")
    return table if latest.missing else Table(table.title, table.frame, columns[:-1], table.note)


def _remark(one: Standing) -> str | None:
    remarks = [
        "A crisis is under way." if one.in_crisis else None,
        one.reason,
        f"Its warning of {one.warned_on:%B %Y} still runs." if one.still_warned else None,
    ]
    if one.missing and not one.reason:
        remarks.insert(1, f"Lacks {listed(LABELS[key].lower().replace('gdp', 'GDP') for key in one.missing)}.")
    return " ".join(filter(None, remarks)) or None


def countries_table(result: Outlook) -> Table:
    rows = [{**vars(one), **one.predictors, "remark": _remark(one)} for one in result.countries]
    columns = [Column("country", "Country"), _SCORE, _STATUS, *_THRESHOLDS, *_RANKS, Column("remark", "Remark")]
    return Table.of(
        "Each country's outlook", rows, columns, f"Thresholds depend on the predictors that a country has. {_RANKED}"
    )


def _records(result: Outlook) -> dict[str, OutlookRecord]:
    return (
        {"Known then": result.record, "With hindsight": result.hindsight} if result.hindsight else {"": result.record}
    )


def _labelled(result: Outlook, title: str, rows: list[dict[str, Any]], columns: list[Column], note: str) -> Table:
    return Table.of(title, rows, [Column("record", "Record"), *columns] if result.hindsight else columns, note)


def followed(record: OutlookRecord) -> dict[str, dict[str, float | None]]:
    """What followed each colour, and a warning of either."""
    found = {}
    for colours in (["green"], ["amber"], ["red"], ["amber", "red"]):
        before_crisis, quarters = record.cases(*colours)
        share = record.frequency(*colours)
        found["_or_".join(colours)] = {"quarters": quarters, "before_crisis": before_crisis, "share": share}
    return found


def followed_table(result: Outlook) -> Table:
    rows = [
        {"record": name, "colour": colour.replace("_", " ").capitalize(), **figures}
        for name, record in _records(result).items()
        if record.colours_start is not None
        for colour, figures in followed(record).items()
    ]
    columns = [
        Column("colour", "Colour"),
        Column("quarters", "Quarters", "number", 0),
        Column("before_crisis", "Followed by a crisis", "number", 0),
        Column("share", "Share", "percent", 0),
    ]
    note = f"Within {horizon(result)}. Each crisis follows many quarters, so the evidence is thinner than it looks."
    return _labelled(result, "What followed each colour", rows, columns, note)


def periods_table(result: Outlook) -> Table:
    rows = [
        {"record": name, **row}
        for name, record in _records(result).items()
        for periods in ([record.decades, record.eras] if len(record.eras) > 1 else [record.decades])
        for row in periods.to_dict("records")
    ]
    columns = [
        Column("period", "Period"),
        Column("quarters", "Quarters", "number", 0),
        Column("crises", "Crises that followed", "number", 0),
        Column("auc", "AUC", "number", help=AUC_HELP),
        Column("credit_gap_auc", "Credit gap alone", "number", help="Its AUC, on the quarters that have a gap."),
        Column("hit_rate", "Warned before a crisis", "percent", 0),
        Column("false_alarm_rate", "False alarms", "percent", 0),
    ]
    return _labelled(result, "The outlook's record by decade", rows, columns, "A period without a crisis has no AUC.")


def history_table(result: Outlook) -> Table:
    columns = [Column("country", "Country"), Column("date", "Known on", "date"), _SCORE, _STATUS, *_THRESHOLDS, *_RANKS]
    return Table("The outlook by quarter", result.history, columns, f"The last six columns are ranks. {_RANKED}")
