"""Which of a study's series are output and conditions. Where the headers leave that open, the user is asked."""

import re
from collections.abc import Iterable

import pandas as pd

from ews.errors import CannotCompute, quoted
from ews.series_forms import words
from ews.study.columns import side_by_side
from ews.study.study import Study
from ews.text import some

PURPOSE = "Growth at risk"

STRESS_INDEX = "study"  # As `conditions_series`.
# The codes are those of FRED, Eurostat, the OECD and the IMF.
_GDP = r"gdp|gross domestic product|b1 ?gq|\b(clvm|cpmn|naex[kc]p01|a191r)"
_PRODUCTION = r"output|production|indpro"
_NOT_OUTPUT = (
    r"(\bto|\bover|(%|percent|pct|share) of) ?gdp|credit|debt|deficit|deflator|\bgap|gap\b|potential|forecast"
    r"|gdp(def|pot|ctpi|now)|price index|(output|production|gdp) prices?|\bpd\d"
)
_REAL = r"\breal|volume|chain|constant|\b(clv|cvm|naexkp|a191r[lo]|gdpc\d|ngdp ?r)|rgdp"
_NOMINAL = r"nominal|current|previous year( s)? prices|\b(cp|pyp)\b|\b(cpmn|naexcp|a191rp|ngdp(?! ?r))"
_CONDITIONS = r"fci|fsi|ciss|clifs|stress|conditions"


class Question(CannotCompute):
    """The data leave the setting `parameter` open."""

    def __init__(self, parameter: str, doubt: str, choices: Iterable[str]) -> None:
        self.parameter = parameter
        super().__init__(f"{doubt} Set '{parameter}'. Choose from: {some(choices, 12)}.")


def _says(pattern: str, name: str) -> bool:
    return bool(re.search(pattern, words(name)))


def is_nominal(name: str) -> bool:
    return _says(_NOMINAL, name)


def _outputs(names: Iterable[str], pattern: str = f"{_GDP}|{_PRODUCTION}") -> list[str]:
    found = [name for name in names if _says(pattern, name) and not _says(_NOT_OUTPUT, name)]
    return [name for name in found if not re.search(r"/\s*n?gdp", name, re.I)]


def _own_words(name: str) -> set[str]:
    """What a header says besides GDP, such as its country."""
    return {word for word in words(name).split() if not re.search(_GDP, word)}


def _of_same_place(names: list[str], conditions: str) -> list[str]:
    """Those whose words, but for the ones that all share, are all in the conditions' header. Else all of them."""
    shared = set.intersection(*map(_own_words, names))
    places = {name: _own_words(name) - shared for name in names}
    fits = {name: len(place) for name, place in places.items() if place and place <= _own_words(conditions)}
    return [name for name in fits if fits[name] == max(fits.values())] or names


def _is_foreign(output: str, conditions: str, names: list[str]) -> bool:
    """Whether the same conditions are there for the output's own country: `A gdp` and `A fci`, beside `B fci`."""
    chosen = _own_words(conditions)
    ours = _own_words(output)
    others = [_own_words(name) for name in names if not _says(_GDP, name)]
    return any(other & chosen and chosen - other - ours and set() < other - chosen <= ours for other in others)


def tables_of(study: Study) -> dict[str, pd.DataFrame]:
    """The user's own first."""
    held = {"series": side_by_side(study), "macro": study.tables.get("macro")}
    return {name: table for name, table in held.items() if table is not None}


def output_name(study: Study, conditions: str) -> str:
    """Real GDP before other output, the user's own before the study's, and of the conditions' country."""
    tables = [list(table) for table in tables_of(study).values()]
    names = [name for table in tables for name in table]
    if _outputs(tables[0], _GDP):  # Even if it will not do, the study's GDP does not stand in for the user's.
        tables = tables[:1]
    groups = (_outputs(table, pattern) for pattern in (_GDP, _PRODUCTION) for table in tables)
    found = next(filter(None, ([name for name in group if not is_nominal(name)] for group in groups)), None)
    if not found:
        why = "only output at current prices, which includes inflation" if _outputs(names) else "none by its name"
        raise Question("growth_series", f"{PURPOSE} needs a series of output in real terms, and finds {why}.", names)
    real = [name for name in found if _says(_REAL, name)]
    found = [name for name in found if name in real or not any(_own_words(name) <= _own_words(r) for r in real)]
    found = _of_same_place(found, conditions)
    if len(found) > 1:
        raise Question("growth_series", "Several series may be the output that goes with these conditions.", found)
    if _is_foreign(found[0], conditions, names):
        doubt = f"{quoted(found[0])} and {quoted(conditions)} seem to be of different countries."
        raise Question("growth_series", doubt, _outputs(names))
    return found[0]


def conditions_name(study: Study, given: str) -> str:
    """Empty for the study's stress index, which is not taken unasked for output that came with its own conditions."""
    tables = {name: list(table) for name, table in tables_of(study).items()}
    if given and (given != STRESS_INDEX or any(given in table for table in tables.values())):
        return given
    if "indicators" not in study.tables:
        names = [name for table in tables.values() for name in table if not _outputs([name])]
        doubt = f"{PURPOSE} needs financial conditions, and the study has no indicators for a stress index."
        raise Question("conditions_series", doubt, names) if names else CannotCompute(f"{doubt} Add either.")
    for role, table in tables.items():
        own = [name for name in table if _says(_CONDITIONS, name)]
        if not given and own and len(_outputs(table, _GDP)) > (0 if role == "series" else 1):
            doubt = "The output came with conditions of its own, and the stress index may be another country's."
            raise Question("conditions_series", doubt, [f"{STRESS_INDEX} (the study's own stress index)", *own])
    return ""
