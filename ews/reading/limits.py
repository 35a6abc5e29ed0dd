"""How much a study may hold. Each limit is far above real use, and is checked before the work that it bounds."""

from dataclasses import dataclass

from ews.errors import InputError

MB = 2**20


class OverLimit(InputError):
    """Reading stops at once, whatever else the study holds."""


@dataclass(frozen=True)
class Limit:
    most: int
    what: str
    remedy: str
    unit: int = 1

    def check(self, source: str, count: int) -> None:
        if count > self.most * self.unit:
            raise self.refusal(source)

    def refusal(self, source: str) -> "OverLimit":
        return OverLimit(f"{source} is over the limit of {self.most:,} {self.what}. {self.remedy}")


_LESS = "Keep only the period and the series that you need."
FILE_SIZE = Limit(100, "MB in one file", _LESS, MB)
UNPACKED_SIZE = Limit(250, "MB in one study, unpacked", _LESS, MB)
FILES = Limit(500, "files and sheets in one study", "Leave out those that are not data.")
ROWS = Limit(4_000_000, "rows in one table", _LESS)
COLUMNS = Limit(20_000, "columns or series in one table", _LESS)
CELLS = Limit(20_000_000, "cells in one table", _LESS)
STUDY_CELLS = Limit(40_000_000, "cells in one study", _LESS)
DATES = Limit(150_000, "different dates in one table", "Give one row a day at most.")
INSTITUTIONS = Limit(20_000, "institutions", "Keep those that matter to the system.")
LISTED = Limit(5_000, "rows in a list of events, indicators or factors", "Keep those that you need.")
TEXT = Limit(2_000, "characters in one name or cell of text", "Shorten it.")
CELL_SIZE = Limit(100_000, "characters in any cell", f"Shorten it: a name may have {TEXT.most:,} characters.")
DOCUMENT_SIZE = Limit(1, "MB in a TOML file", "It should hold settings only.", MB)
WORKBOOK_MEMORY = Limit(1_000, "MB of memory to read one workbook", "Save its sheets as CSV.", MB)
WORKBOOK_SECONDS = Limit(120, "seconds to read a study's workbooks", "Save its sheets as CSV.")


def for_list(table: str) -> Limit:
    """The limit on the rows of a table without dates."""
    return INSTITUTIONS if table == "institutions" else LISTED
