"""The record of the three views of a bank, year by year."""

from ews.institutions.failures import FEW_FAILURES
from ews.institutions.yearly_record import VIEWS, YearlyRecord
from ews.text import absent, capital, counted, number

LABELS = {"reports": "Reports", "market": "Market", "run": "Run"}
_SUBJECTS = {"reports": "the probability from reports", "market": "distance to default", "run": "the breaking run"}


def _view_sentence(record: YearlyRecord, view: str) -> str:
    if (all_years := record.pooled(view)) is None:
        return ""
    first = all_years["first"]
    last = all_years["last"]
    failures = all_years["failures"]
    when = f"in {first}" if first == last else f"from {first} to {last}"
    if not all_years["complete"]:
        when += " so far"
    plain = {"the Texas ratio": all_years["texas_auc"], "leverage": all_years["leverage_auc"]}
    beside = " and ".join(f"{number(area, 3)} for {name}" for name, area in plain.items() if not absent(area))
    said = f"{capital(_SUBJECTS[view])} has an AUC of {number(all_years['auc'], 3)}"
    if beside:
        said += f", against {beside}"
    doubt = ", too few to rely on" if failures < FEW_FAILURES else ""
    return f"{said} ({counted(failures, 'failure')} {when}{doubt})."


def record_sentence(record: YearlyRecord, *views: str) -> str:
    if told := " ".join(filter(None, (_view_sentence(record, view) for view in views or VIEWS))):
        return f"{told} An AUC of 0.5 is a coin toss."
    return f"{'This view has no' if views else 'No view has a'} record: no failure followed a year that can be judged."


def flags_sentence(record: YearlyRecord) -> str:
    rows = record.of("reports").dropna(subset="flagged")
    if not (failures := rows["failures"].sum()):
        return ""
    return (
        f"Out of sample, this rule flagged {rows['caught'].sum():,} of this study's {counted(failures, 'failure')} in "
        f"advance, with {number(rows['flagged'].mean(), 0)} banks on the list in an average year."
    )


def absent_sentence(record: YearlyRecord) -> str:
    return " ".join(f"{LABELS[view]}: no record. {reason}" for view, reason in record.absent.items())
