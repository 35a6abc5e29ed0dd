"""A new study from the publishers' files, which go through the same reader as any upload."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace

import pandas as pd

from ews.errors import InputError, quoted, suggestion
from ews.fetching.publishers import COLLECTIONS, FDIC_QUARTERS, Files, Period, Request
from ews.fetching.transfer import Client, FetchError
from ews.reading.publishers.recognising import areas
from ews.reading.reader import read_files
from ews.study.schema import NO_SECTOR
from ews.study.study import Origin, Study
from ews.text import day, listed


def country_named(given: str) -> str:
    """By its name or code."""
    known = {spelt.casefold(): name for code, name in areas().items() for spelt in (code, name)}
    if given.casefold() not in known:
        advice = suggestion(given, sorted(set(areas().values())))
        raise InputError(f"The BIS publishes no credit for {quoted(given)}. {advice}")
    return known[given.casefold()]


def notice(origins: Sequence[Origin]) -> str:
    oldest = min(origin.fetched for origin in origins)
    return f"Data of the {listed(dict.fromkeys(origin.publisher for origin in origins))}, as revised by {day(oldest)}."


def _files(request: Request, client: Client, period: Period, may_be_empty: bool) -> Files:
    files = request.files(client, request, period)
    if not files and not may_be_empty:
        raise FetchError(f"The {request.publisher} has no data for '{request.name}' at {request.address}.")
    if files and request.optional:  # Read alone, so that its fault is not the whole study's.
        _read(files, [request])
    return files


def _read(files: Files, requests: Sequence[Request]) -> Study:
    # The curve is that even with no maturities beside it. Nobody is there to answer a doubt, so it becomes a note.
    reading = read_files(files, corrections={"yields.csv": {"role": "yields"}}, asking=False)
    if reading.study is None:
        raise FetchError(f"What was fetched could not be read. {reading.error}")
    for request in (request for request in requests if request.gives):
        if not any(part.source.startswith(request.name) and request.gives in part.tables for part in reading.parts):
            raise FetchError(f"The {request.publisher}'s '{request.name}' no longer holds the series that were in it.")
    return reading.study


def fetched(
    names: Sequence[str],
    since: dt.date | None = None,
    client: Client | None = None,
    *,
    quarters: int = FDIC_QUARTERS,
    may_be_empty: bool = False,
    banks: Iterable[str] = (),
) -> Study:
    """The `COLLECTIONS` of these names. Banks' reports are those `since` that day, or else of the last `quarters`.

    The failures of these `banks` are kept too, though they have no report among those fetched.
    """
    for name in (name for name in names if name not in COLLECTIONS):
        raise InputError(f"There is nothing called {quoted(name)} to fetch. {suggestion(name, COLLECTIONS)}")
    answered: list[Request] = []
    files = Files()
    origins = []
    told = []
    for name in dict.fromkeys(names):
        for request in COLLECTIONS[name].requests:
            try:
                own = _files(request, client or Client(), Period(since, quarters), may_be_empty)
            except FetchError as error:
                if not request.optional:
                    raise
                told.append(f"The {request.publisher}'s series were not fetched. {error}")
                continue
            if not own:
                told.append(f"The {request.publisher} sent nothing for '{request.name}'.")
                continue
            files |= own
            answered.append(request)
            origins.append(Origin(name, request.publisher, request.address, dt.date.today()))
    if not files:
        raise FetchError(" ".join(["Nothing was fetched.", *told]))
    study = _read(files, answered)
    if "balance_sheets" in study.tables and (
        gone := sorted(set(banks) - set(study.tables["balance_sheets"]["institution"]))
    ):
        listing = pd.DataFrame({"institution": gone, "sector": NO_SECTOR}).to_csv(index=False).encode()
        failures = {name: content for name, content in files.items() if name.startswith("fdic_failures")}
        earlier = _read(failures | {"institutions.csv": listing}, []).tables["institutions"]
        study = study.with_tables(
            institutions=pd.concat([study.tables.get("institutions"), earlier], ignore_index=True)
        )
    if "balance_sheets" in study.tables and "yields" not in study.tables:
        # Loans cannot be marked, so the loss on securities alone would pass for the whole.
        sheets = study.tables["balance_sheets"].drop(columns="unrealised_loss", errors="ignore")
        study = study.with_tables(balance_sheets=sheets)
    if "balance_sheets" in study.tables:  # Only the FDIC gives any.
        study = replace(study, settings=study.settings.updated({"currency": "USD", "money_unit": "thousands"}))
    title = listed(COLLECTIONS[name].title for name in dict.fromkeys(names))
    return replace(study, name=title, notice=notice(origins), origins=tuple(origins), notes=(*told, *study.notes))


def about_country(study: Study, country: str) -> Study:
    if country not in set(study.tables["countries"]["country"]):
        raise FetchError(f"The files that were fetched have nothing on {country}.")
    return replace(study, settings=study.settings.updated({"country": country}))
