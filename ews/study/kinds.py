"""Whose kind matters, and a study with the answer."""

from collections.abc import Mapping

import pandas as pd

from ews.study.schema import NO_SECTOR
from ews.study.study import Study

_FUNDING = ["deposits", "secured_funding", "unsecured_wholesale"]


def funded_by_kind(study: Study) -> list[str]:
    """The listed institutions whose latest balance sheet leaves some of their funding to be assumed."""
    if "balance_sheets" not in study.tables or "market_caps" not in study.tables:
        return []
    sheets = study.tables["balance_sheets"]
    listed = sheets[sheets["institution"].isin(study.tables["market_caps"].columns)]
    latest = listed.sort_values("date").drop_duplicates("institution", keep="last")
    lacking = set(latest.loc[latest.reindex(columns=_FUNDING).isna().any(axis=1), "institution"])
    if "institutions" in study.tables:  # The models leave out whoever is not in that table.
        lacking &= set(study.tables["institutions"]["institution"])
    return sorted(lacking)


def with_kinds(study: Study, kinds: Mapping[str, str | None]) -> Study:
    """The study with these institutions' kinds; None takes one away. Without a list of institutions, it gains one."""
    listed = study.tables.get("institutions")
    if listed is None:
        reports = [study.tables[name] for name in ("balance_sheets", "liquidity_items") if name in study.tables]
        codes = {code for table in reports for code in table["institution"].unique()}
        codes.update(*(study.tables.get(name, ()) for name in ("market_caps", "prices")))
        listed = pd.DataFrame({"institution": sorted(codes), "sector": NO_SECTOR}, dtype="str")
    before = listed.reindex(columns=["kind"])["kind"]
    after = [kinds.get(code, kind) for code, kind in zip(listed["institution"], before, strict=True)]
    return study.with_tables(institutions=listed.assign(kind=pd.Series(after, listed.index, dtype="str")))
