"""What stands beside every band and tail: how often such a one was passed."""

from ews.parameters import Settings
from ews.study import Study
from ews.text import counted, percent, some
from ews_app import blocks as b
from ews_app.parts.scenario import outcomes
from ews_app.parts.scenario.document import subject_json
from ews_app.table import Column, Table
from scenarios.outcomes import Subject
from scenarios.questions.band_record import TAILS, PathRecord, TailRecord, path_record, tail_record

LEAD = "How far to trust it."
_ENOUGH_QUARTERS = 40


def tail_sentence(record: TailRecord, asked: Subject) -> str:
    count = len(record.quarters)
    dates = record.quarters["date"]
    common, rare = (record.passed(tail) for tail in TAILS)
    when = f" (after {some(f'{date:%B %Y}' for date in rare['date'])})" if len(rare) else ""
    told = (
        f"Drawn in the same way at each quarter's end from {dates.iloc[0]:%Y} to {dates.iloc[-1]:%Y}, with no shock "
        f"held, {outcomes.phrase(record.subject)} passed the one-in-a-hundred figure in {len(rare) or 'none'} of "
        f"{counted(count, 'quarter')}{when}, and the one-in-twenty figure in {len(common) or 'none'} "
        f"({percent(len(common) / count, 0)})."
    )
    if record.subject != asked:
        told = f"This outcome is never observed, so its own tail cannot be back-tested. {told}"
    if count < _ENOUGH_QUARTERS:
        told += " That is too few quarters to vouch for a tail."
    return told


def tail(study: Study, settings: Settings, asked: Subject) -> b.Section:
    def body() -> b.Blocks:
        record = tail_record(study, settings, asked)
        rows = record.quarters
        outcome = record.subject.outcome
        passed = {str(tail): len(record.passed(tail)) for tail in TAILS}
        yield b.Data(lambda: {**subject_json(record.subject), "quarters": len(rows), "passed": passed, "rows": rows})
        yield b.Text(tail_sentence(record, asked), lead=LEAD, brief="How far to trust that tail")
        columns = [
            Column("date", "Drawn on", "date"),
            *(outcomes.column(outcome, f"p{tail}", f"{tail}th percentile") for tail in TAILS),
            outcomes.column(outcome, "outcome", "Three months later"),
        ]
        yield b.tables(Table("The tail, quarter by quarter", rows, columns), outlets=b.DETAIL)

    nulls = ("quarters", "passed")
    return b.Section("", body, b.EVERYWHERE, late="Back-testing the tail", key="coverage", nulls=nulls)


def path_sentence(record: PathRecord) -> str:
    count = len(record.cases)
    above = int(record.above.sum())
    dates = record.cases["date"]
    held = count - above - int(record.below.sum())
    year, passed, of = record.worst_year
    worst = (
        f" The outcome was above it in {above}, and in {passed} of the {of} that started in {year}."
        if above
        else " That past holds no surprise, so it does not show that the band would hold in a crisis."
    )
    return (
        f"Drawn in the same way for each sector at each quarter's end from {dates.iloc[0]:%Y} to {dates.iloc[-1]:%Y}, "
        f"with no shock, the 90% band held the discount of a year later in {held} of {counted(count, 'case')} "
        f"({percent(held / count, 0)}).{worst}"
    )


def band(study: Study, settings: Settings) -> b.Section:
    def body() -> b.Blocks:
        record = path_record(study, settings)
        worst = dict(zip(("year", "above", "cases"), record.worst_year, strict=True))
        counts = {"cases": len(record.cases), "above": record.above.sum(), "below": record.below.sum()}
        yield b.Data(lambda: {**counts, "worst_year": worst})
        yield b.Text(path_sentence(record), lead=LEAD, brief="How far to trust that band")

    return b.Section("", body, b.EVERYWHERE, late="Back-testing the band", key="band_coverage", nulls=("cases",))
