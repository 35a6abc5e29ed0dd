"""What stands beside every band and tail: how often such a one was passed."""

from ews.money import Money
from ews.parameters import Settings
from ews.study import Study
from ews.text import counted, percent
from ews_app import blocks as b
from ews_app.parts.scenario.document import subject_json
from ews_app.parts.scenario.outcomes import Units
from ews_app.table import Column, Table
from scenarios.outcomes import Subject
from scenarios.questions.band_record import TAILS, PathRecord, TailRecord, path_record, tail_record

_ENOUGH_QUARTERS = 40


def tail_sentence(record: TailRecord, asked: Subject) -> str:
    count = len(record.quarters)
    common, rare = (len(record.passed(tail)) for tail in TAILS)
    told = (
        f"Since {record.quarters['date'].iloc[0]:%Y}, the one-in-a-hundred figure was passed in {rare or 'none'} of "
        f"{counted(count, 'quarter')}, and the one-in-twenty figure in {common or 'none'}."
    )
    if record.subject != asked:
        told = f"This outcome is never observed, so the record is the default probability's. {told}"
    return f"{told} That is too few to vouch for a tail." if count < _ENOUGH_QUARTERS else told


def tail(study: Study, settings: Settings, asked: Subject) -> b.Section:
    def body() -> b.Blocks:
        record = tail_record(study, settings, asked)
        rows = record.quarters
        units = Units(record.subject.outcome, Money())
        passed = {str(tail): len(record.passed(tail)) for tail in TAILS}
        yield b.Data(lambda: {**subject_json(record.subject), "quarters": len(rows), "passed": passed, "rows": rows})
        yield b.Text(tail_sentence(record, asked), brief="Its record")
        columns = [
            Column("date", "Drawn on", "date"),
            *(units.column(f"p{tail}", f"{tail}th percentile") for tail in TAILS),
            units.column("outcome", "Three months later"),
        ]
        yield b.only(b.WORKBOOK, Table("The tail, quarter by quarter", rows, columns))

    nulls = ("quarters", "passed")
    return b.Section("", body, b.EVERYWHERE, late="Back-testing the tail", key="coverage", nulls=nulls)


def path_sentence(record: PathRecord) -> str:
    count = len(record.cases)
    above = int(record.above.sum())
    dates = record.cases["date"]
    held = count - above - int(record.below.sum())
    year, passed, of = record.worst_year
    worst = f"In {year} it was passed in {passed} of {of}." if above else "That past holds no crisis to test it."
    return (
        f"Since {dates.iloc[0]:%Y}, the band held a sector's discount of a year later in {held} of "
        f"{counted(count, 'case')} ({percent(held / count, 0)}). {worst}"
    )


def band(study: Study, settings: Settings) -> b.Section:
    def body() -> b.Blocks:
        record = path_record(study, settings)
        worst = dict(zip(("year", "above", "cases"), record.worst_year, strict=True))
        counts = {"cases": len(record.cases), "above": record.above.sum(), "below": record.below.sum()}
        yield b.Data(lambda: {**counts, "worst_year": worst})
        yield path_sentence(record)

    return b.Section("", body, b.EVERYWHERE, late="Back-testing the band", key="band_coverage", nulls=("cases",))
