"""A checked value for every parameter."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ews.parameters.kinds import PER_UNIT
from ews.parameters.registry import REGISTRY, lookup


class Settings(Mapping[str, Any]):
    """Immutable. Values are in the units that people type; `fraction` gives those that formulas take."""

    def __init__(self) -> None:
        self._values = {name: parameter.default for name, parameter in REGISTRY.items()}
        self._read: set[str] | None = None

    def __getitem__(self, name: str) -> Any:
        if self._read is not None:
            self._read.add(name)
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Settings({self.changes()})"

    def fraction(self, name: str) -> float:
        """A value typed in percent, points or basis points, as a fraction."""
        return self[name] / PER_UNIT[REGISTRY[name].unit]

    def structure(self, name: str) -> Any:
        """The list or mapping that a `Structured` parameter holds, or None."""
        return None if self[name] is None else json.loads(self[name])

    def updated(self, changes: Mapping[str, Any]) -> "Settings":
        """A copy with these changes, each checked against the registry."""
        parsed = {name: lookup(name).parse(value) for name, value in changes.items()}
        implied = [REGISTRY[name].implies for name, value in parsed.items() if value != REGISTRY[name].default]
        return self._copy({**self._values, **dict(filter(None, implied)), **parsed}, self._read)

    def overlaid(self, values: Mapping[str, Any]) -> "Settings":
        """A copy with values that the library worked out itself, and that need not lie in a parameter's range."""
        return self._copy({**self._values, **values}, self._read)

    def changes(self, base: "Settings | None" = None) -> dict[str, Any]:
        """What `base.updated` needs to give these settings; the base is the defaults unless given.

        It is for links and lists, and does not count as reading them. An analysis must not depend on it.
        """
        before = (base or Settings())._values
        names = {name for name in self if self._values[name] != before[name]}
        names |= {implies[0] for name in names if (implies := REGISTRY[name].implies)}
        return {name: self._values[name] for name in self if name in names}

    def plain(self) -> dict[str, Any]:
        return {name: REGISTRY[name].plain(self[name]) for name in self}

    # What follows serves `ews.analysis`, which learns a result's dependencies by watching what is read.

    def watched(self) -> tuple["Settings", set[str]]:
        """A copy, and a set that fills with the names read from it or from its updated copies."""
        read: set[str] = set()
        return self._copy(self._values, read), read

    def unread(self, base: "Settings") -> dict[str, Any]:
        """The values that differ from the base's and that nothing has read, if these settings are watched."""
        read = self._values if self._read is None else self._read
        return {name: value for name, value in self._values.items() if name not in read and value != base._values[name]}

    def agrees(self, values: Mapping[str, Any]) -> bool:
        return all(self._values[name] == value for name, value in values.items())

    def mark_read(self, names: Iterable[str]) -> None:
        if self._read is not None:
            self._read.update(names)

    @classmethod
    def _copy(cls, values: dict[str, Any], read: set[str] | None) -> "Settings":
        copy = cls.__new__(cls)
        copy._values = values
        copy._read = read
        return copy
