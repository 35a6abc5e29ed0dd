"""What stops the reading of one file."""

import json
import shlex
from collections.abc import Mapping
from typing import Any

from ews.errors import InputError, quoted
from ews.parameters.topics.reading import READING_PARAMETERS


class Question(InputError):
    """A file can be read in several ways. `choices` maps each value of `option` to what it would give.

    The option is a key of the file's mapping. If that is `columns`, `field` is the one whose column is in doubt.
    """

    def __init__(self, source: str, doubt: str, option: str, choices: Mapping[str, str], field: str = "") -> None:
        self.source = source
        self.doubt = doubt
        self.option = option
        self.choices = dict(choices)
        self.field = field
        ways = [self._flag(value) + (f" ({gives})" if gives else "") for value, gives in list(choices.items())[:4]]
        more = f", or another of its {len(choices):,}" if len(choices) > len(ways) else ""
        super().__init__(f"{doubt} Settle it with {' or '.join(ways)}{more}.")

    def correction(self, value: str) -> dict[str, Any]:
        return {self.option: {self.field: value} if self.field else value}

    def _flag(self, value: str) -> str:
        if self.option in READING_PARAMETERS:
            return f"--set {self.option}={value if value.isidentifier() else quoted(value)}"
        given = json.dumps({self.source: self.correction(value)}, ensure_ascii=False)
        return f"--set {shlex.quote(f'file_options={given}')}"


class NoTable(InputError):
    """Nothing like a table was found. Of a workbook's sheet this is worth a note, not a refusal."""


class NoRows(NoTable):
    """A file is empty, or is a template that was not filled in."""
