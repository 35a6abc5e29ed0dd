"""Extend a fetched study, and say what its publishers have revised."""

from dataclasses import dataclass, replace

import pandas as pd

from ews.errors import InputError
from ews.fetching.building import fetched, notice
from ews.fetching.transfer import Client
from ews.study.merging import by_key, laid_over, revisions
from ews.study.schema import SCHEMAS
from ews.study.study import Study

REREAD_QUARTERS = 4  # Of banks' reports, which are amended for some time.
_USERS_OWN = {"institutions": ("sector",), "segments": ("segment", "stress_when")}
_COLUMNS = ["table", "column", "of", "date", "before", "now"]


@dataclass(frozen=True)
class Update:
    """`added` counts each table's new rows. `revisions` has each value that changed, `before` and `now`."""

    study: Study
    added: dict[str, int]
    revisions: pd.DataFrame
    notes: tuple[str, ...]


def _revised_figures(name: str, old: pd.DataFrame, new: pd.DataFrame) -> list[pd.DataFrame]:
    found = []
    for column, pairs in revisions(old.select_dtypes("number"), new).items():
        rows = pairs.reset_index().rename(columns={"institution": "of", "country": "of"})
        found.append(rows.assign(table=name, column=column).reindex(columns=_COLUMNS))
    return found


def _merged(name: str, old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """What the user has set stays, whatever the publisher gives."""
    whole = laid_over(name, old, new)
    if own := [column for column in _USERS_OWN.get(name, ()) if column in old]:
        whole = laid_over(name, whole, old[[*SCHEMAS[name].key, *own]])
    return whole if SCHEMAS[name].dated else whole.sort_values(list(SCHEMAS[name].key), ignore_index=True)


def _with_emptied(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """A report's maturities come whole, so a life that it no longer has is revised to nothing."""
    again = old.merge(new[["date", "institution"]].drop_duplicates())
    return laid_over("maturities", again.assign(amount=0.0), new)


def updated(study: Study, client: Client | None = None) -> Update:
    if not study.origins:
        raise InputError(f"'{study.name}' records no source, so it cannot be updated. Start one with 'ews fetch'.")
    names = list(dict.fromkeys(origin.collection for origin in study.origins))
    sheets = study.tables.get("balance_sheets")
    since = None if sheets is None else sheets["date"].drop_duplicates().nlargest(REREAD_QUARTERS).min().date()
    known = study.tables["institutions"]["institution"] if "institutions" in study.tables else ()
    new = fetched(names, since, client, may_be_empty=True, banks=known)
    tables = {}
    added = {}
    revised = []
    for name, table in new.tables.items():
        old = study.tables.get(name, table.iloc[:0])
        if name == "maturities":
            table = _with_emptied(old, table)
            tables[name] = _merged(name, old, table).query("amount > 0").reset_index(drop=True)
        else:
            tables[name] = _merged(name, old, table)
        old = by_key(name, old)
        table = by_key(name, table)
        added[name] = len(table.index.difference(old.index))
        revised += _revised_figures(name, old, table)
    origins = tuple({origin.address: origin for origin in (*study.origins, *new.origins)}.values())
    credit = notice(origins) if study.notice == notice(study.origins) else study.notice
    whole = replace(study.with_tables(**tables), origins=origins, notice=credit)
    return Update(whole, added, pd.concat(revised or [pd.DataFrame(columns=_COLUMNS)], ignore_index=True), new.notes)
