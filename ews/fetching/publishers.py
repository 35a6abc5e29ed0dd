"""What is asked of each publisher. The addresses are fixed here: nothing that a visitor gives becomes part of one."""

import datetime as dt
import io
import math
import os
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from ews import progress
from ews.errors import InputError
from ews.fetching.transfer import Client, FetchError, NotFound
from ews.parameters import Settings
from ews.reading import limits
from ews.reading.files.replies import Reply, fdic_reply
from ews.reading.publishers.recognising import CISS
from ews.reading.values.providers import shipped, terms
from ews.reading.values.vocabulary import DUE

Files = dict[str, bytes]
FDIC_PAGE = 10_000
FDIC_QUARTERS = 12
# With these two, the tables of a saved study stay within the limits on a file's size and cells.
MOST_REPORTS = 540_000
MATURITY_YEARS = 8
FDIC_FIRST = dt.date(1992, 1, 1)
_TREASURY = "https://home.treasury.gov/resource-center/data-chart-center/interest-rates/daily-treasury-rates.csv"
_FDIC = "https://api.fdic.gov/banks"
_FINANCIALS = f"{_FDIC}/financials"
_CISS = f"https://data-api.ecb.europa.eu/service/data/CISS/D.U2.Z0Z.4F.EC.{'+'.join(CISS)}.CON"
_FINMARK = "https://sdmx.oecd.org/public/rest/data/OECD.SDD.STES,DSD_STES@DF_FINMARK,4.0/.Q.IRLT+IR3TIB+SHARE......"


@dataclass(frozen=True)
class Period:
    """Of banks' reports: those `since` a day, or else the last `quarters`."""

    since: dt.date | None
    quarters: int


@dataclass(frozen=True)
class Request:
    """`files(client, request, period)` gives nothing if the publisher has nothing. It `gives` that table."""

    name: str
    publisher: str
    address: str
    gives: str
    files: Callable[[Client, "Request", Period], Files]
    query: tuple[tuple[str, str], ...] = ()
    optional: bool = False


def _whole(client: Client, request: Request, period: Period) -> Files:
    """The whole history, which is small, and which the publisher may revise anywhere."""
    body = client.get(request.publisher, request.address, dict(request.query))
    packed = request.address.endswith(".zip")
    if body.strip() and not (
        body.startswith(b"PK") if packed else body.endswith(b"\n") and body.lstrip()[:1] not in b"<{"
    ):
        raise FetchError(
            f"The {request.publisher} sent something other than '{request.name}', or only a part. Try again later."
        )
    return {f"{request.name}.{'zip' if packed else 'csv'}": body} if body.strip() else {}


def _fdic_page(client: Client, address: str, query: dict[str, str]) -> Reply:
    key = {"api_key": key} if (key := os.environ.get("FDIC_API_KEY")) else {}
    page = fdic_reply("The FDIC's reply", client.get("FDIC", address, query | key | {"format": "json"}))
    if page is None:
        raise FetchError("The FDIC sent something other than its data, or only a part. Try again later.")
    return page


def _fdic_rows(client: Client, address: str, fields: list[str], order: str, filters: str = "") -> pd.DataFrame:
    """Every page, checked against the count that comes with each."""
    query = {"fields": ",".join(fields), "sort_by": order, "sort_order": "ASC", "limit": str(FDIC_PAGE)}
    rows = list[dict]()
    counts = set[int]()
    while not counts or len(rows) < max(counts):
        page = _fdic_page(
            client, address, query | {"offset": str(len(rows))} | ({"filters": filters} if filters else {})
        )
        limits.INSTITUTIONS.check("The FDIC's reply", page.total)
        rows = rows + page.rows
        counts = counts | {page.total}
        if not page.rows:
            break
    table = pd.DataFrame(rows, dtype=object)
    if counts != {len(rows)} or table.duplicated().any():
        raise FetchError(
            "The FDIC's pages do not add up to its own count, as if its data were changing. Try again later."
        )
    return table.reindex(columns=fields)


def _newest_report(client: Client, filters: str = "") -> Reply:
    query = {"fields": "REPDTE", "sort_by": "REPDTE", "sort_order": "DESC", "limit": "1"}
    with progress.listening(lambda *_: None):
        return _fdic_page(client, _FINANCIALS, query | ({"filters": filters} if filters else {}))


def _fdic_quarters(client: Client, period: Period) -> pd.DatetimeIndex:
    latest = [row.get("REPDTE", "") for row in _newest_report(client).rows]
    if not latest or pd.isna(last := pd.to_datetime(latest[0], format="%Y%m%d", errors="coerce")):
        return pd.DatetimeIndex([])
    quarters = pd.date_range(FDIC_FIRST, last, freq="QE")
    return quarters[-period.quarters :] if period.since is None else quarters[quarters >= pd.Timestamp(period.since)]


def _maturity_years(quarters: pd.DatetimeIndex) -> list[int]:
    return sorted(set(quarters.year))[-MATURITY_YEARS:]


def _check_size(client: Client, quarters: pd.DatetimeIndex) -> None:
    """By the FDIC's own counts, before any report is downloaded."""
    reports = 0
    for done, quarter in enumerate(quarters[::-1]):
        progress.report("Counting banks' reports at the FDIC", done + 1, len(quarters))
        reports += _newest_report(client, f"REPDTE:{quarter:%Y%m%d}").total
        if reports > MOST_REPORTS:
            raise InputError(
                f"The FDIC has more reports since {quarters[0].year} than the {MOST_REPORTS:,} that fit in a study, "
                f"so none was fetched. Give --since {quarter.year + 1} or later."
            )


def _fdic_fields(with_losses: bool) -> list[str]:
    """A reported loss goes with the maturities, without which it would pass for the loss on loans too."""
    entries = [entry for entry in shipped() if entry.provider == "FDIC" and entry.means != "name"]
    if not with_losses:
        entries = [entry for entry in entries if entry.means != "unrealised_loss" and not DUE.fullmatch(entry.means)]
    return list(dict.fromkeys(["NAME", *(code for entry in entries for _, code in terms(entry.name))]))


def _fdic_reports(client: Client, request: Request, period: Period) -> Files:
    quarters = _fdic_quarters(client, period)
    if len(quarters) > FDIC_QUARTERS:
        _check_size(client, quarters)
    files = Files()
    for done, quarter in enumerate(quarters):
        fields = _fdic_fields(with_losses=quarter.year in _maturity_years(quarters))
        with progress.listening(lambda *_: None):
            rows = _fdic_rows(client, request.address, fields, "CERT", f"REPDTE:{quarter:%Y%m%d}")
        if rows.empty:
            raise FetchError(
                f"The FDIC sent no reports for {quarter:%Y-%m-%d}, though it has later ones. Try again later."
            )
        name = f"{request.name}_{quarter.year}.csv"
        files[name] = files.get(name, b"") + rows.to_csv(index=False, header=name not in files).encode()
        progress.report("Fetching banks' reports from the FDIC", done + 1, len(quarters))
    return files


def _fdic_failures(client: Client, request: Request, period: Period) -> Files:
    rows = _fdic_rows(client, request.address, ["CERT", "NAME", "FAILDATE", "RESTYPE"], "FAILDATE")
    return {f"{request.name}.csv": rows.to_csv(index=False).encode()} if len(rows) else {}


def _treasury_year(client: Client, request: Request, year: int) -> pd.DataFrame:
    query = {"type": "daily_treasury_yield_curve", "field_tdr_date_value": str(year), "_format": "csv"}
    try:
        body = client.get(request.publisher, f"{request.address}/{year}/all", query)
        rows = pd.read_csv(io.BytesIO(body), dtype=str)
        return rows.drop(columns="Date").set_axis(pd.to_datetime(rows["Date"], format="%m/%d/%Y"))
    except (NotFound, pd.errors.EmptyDataError):  # As in a year's first days.
        return pd.DataFrame()
    except (KeyError, ValueError):
        raise FetchError(f"The {request.publisher} sent something other than its yields. Try again later.") from None


def _treasury_yields(client: Client, request: Request, period: Period) -> Files:
    """From the years that set the coupons of the first maturities, up to today."""
    if not (reported := _maturity_years(_fdic_quarters(client, period))):
        return {}
    first = reported[0] - math.ceil(Settings()["coupon_years"])
    years = {year: _treasury_year(client, request, year) for year in range(first, dt.date.today().year + 1)}
    if not (held := [year for year, rows in years.items() if len(rows)]):
        return {}
    if gaps := [year for year in range(held[0], held[-1]) if year not in held]:
        raise FetchError(f"The {request.publisher} sent no yields for {gaps[0]}, though it has later ones.")
    curve = pd.concat(years[year] for year in held).sort_index()
    return {f"{request.name}.csv": curve.to_csv(index_label="date").encode()}


def _bis(flow: str) -> Request:
    return Request(
        f"{flow}_csv_col", "BIS", f"https://data.bis.org/static/bulk/{flow}_csv_col.zip", "countries", _whole
    )


@dataclass(frozen=True)
class Collection:
    title: str
    requests: tuple[Request, ...]


COLLECTIONS = {
    "outlook": Collection(
        "Countries",
        (
            *map(_bis, ("WS_CREDIT_GAP", "WS_TC", "WS_SPP", "WS_LONG_CPI")),
            Request("oecd_finmark", "OECD", _FINMARK, "countries", _whole, (("format", "csvfile"),), optional=True),
        ),
    ),
    "banks": Collection(
        "US banks",
        (
            Request("fdic_financials", "FDIC", _FINANCIALS, "balance_sheets", _fdic_reports),
            Request("fdic_failures", "FDIC", f"{_FDIC}/failures", "", _fdic_failures),
            Request("yields", "US Treasury", _TREASURY, "yields", _treasury_yields, optional=True),
        ),
    ),
    "ecb": Collection(
        "Euro-area markets",
        (Request("ecb_ciss", "ECB", _CISS, "indicators", _whole, (("format", "csvdata"), ("detail", "dataonly"))),),
    ),
    "ofr": Collection(
        "US markets",
        (
            Request(
                "ofr_fsi",
                "OFR",
                "https://www.financialresearch.gov/financial-stress-index/data/fsi.csv",
                "indicators",
                _whole,
            ),
        ),
    ),
}
