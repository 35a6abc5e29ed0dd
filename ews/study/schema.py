"""The tables that a study may hold, and their columns."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["date", "text", "number", "positive", "amount", "rating"]
NO_SECTOR = "No sector"  # Of institutions that no list gives one.
INSTITUTION_KINDS = ("bank", "dealer", "agency", "insurer")


@dataclass(frozen=True)
class Column:
    """`positive` is a number above zero; `amount` may also be zero; `rating` is 1, 2, 3 or DK (missing)."""

    name: str
    kind: Kind
    required: bool = False
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Schema:
    """`key` identifies a row. `others` is the kind of any further column.

    A table keyed by date alone is held with a sorted `DatetimeIndex`; the rest have their keys as columns.
    A `panel` has a column per institution, and may be given long.
    """

    name: str
    about: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]
    others: Kind = "text"
    panel: bool = False

    @property
    def dated(self) -> bool:
        return self.key == ("date",)


_DATE = Column("date", "date", required=True)
_INSTITUTION = Column("institution", "text", required=True)
_NAME = Column("name", "text", required=True)
_COUNTRY = Column("country", "text", required=True)
_AMOUNTS = (
    "short_term_liabilities",
    "deposits",
    "secured_funding",
    "unsecured_wholesale",
    "liquid_assets",
    "loans",
)
INTERBANK = {"lender": "interbank_assets", "borrower": "interbank_liabilities"}  # Each side of `exposures`, in total.
INCOMES = ("net_income", "provisions", "pre_provision_income")  # Each at a yearly rate.
# A supervisory report's columns. Saved studies may hold any number under these names, so none is refused for its sign.
SIGNED_REPORT_COLUMNS = ("tier1_capital", "unrealised_loss", *INCOMES)
REPORT_COLUMNS = (
    "tier1_capital",
    "risk_weighted_assets",
    "cash",
    "securities",
    "uninsured_deposits",
    "brokered_deposits",
    "construction_loans",
    "non_performing_loans",
    "past_due_loans",
    "foreclosed_assets",
    "loss_reserves",
    "net_income",
    "unrealised_loss",
    *INTERBANK.values(),
    "mortgage_loans",
    "property_loans",
    "business_loans",
    "card_loans",
    "consumer_loans",
    "provisions",
    "pre_provision_income",
)


def _panel(name: str, about: str, kind: Kind) -> Schema:
    return Schema(name, about, ("date",), (_DATE,), kind, panel=True)


SCHEMAS = {
    schema.name: schema
    for schema in (
        Schema(
            "market",
            "Daily closes of a market index, with volume and a rate (% a year) if you have them",
            ("date",),
            (
                _DATE,
                Column("close", "positive", required=True),
                Column("volume", "amount"),
                Column("rate", "number"),
            ),
        ),
        Schema(
            "institutions",
            "Each institution, its sector, and its kind: bank, dealer, agency or insurer",
            ("institution",),
            (
                _INSTITUTION,
                Column("sector", "text", required=True),
                Column("name", "text"),
                Column("failed_on", "date"),
                Column("duration_gap", "number"),
                Column("kind", "text"),
            ),
        ),
        _panel("prices", "Daily share prices, adjusted for splits", "positive"),
        _panel("market_caps", "Market value of equity, in the balance sheets' money unit", "positive"),
        _panel("traded_values", "Daily value of shares traded", "amount"),
        _panel("cds_spreads", "CDS premiums in basis points", "amount"),
        Schema(
            "balance_sheets",
            "Assets and liabilities by reporting date",
            ("date", "institution"),
            (
                _DATE,
                _INSTITUTION,
                Column("total_assets", "positive", required=True),
                Column("total_liabilities", "positive", required=True),
                *(Column(name, "amount") for name in _AMOUNTS),
                *(Column(name, "number") for name in REPORT_COLUMNS),
            ),
            "number",
        ),
        Schema(
            "maturities",
            "Each bank's securities and loans by expected life, or time to repricing, in years",
            ("date", "institution", "kind", "years"),
            (
                _DATE,
                _INSTITUTION,
                Column("kind", "text", required=True, choices=("securities", "loans")),
                Column("years", "amount", required=True),
                Column("amount", "amount", required=True),
            ),
        ),
        Schema("yields", "Yields (% a year), with a column for each term: 3m, 1y, 10y", ("date",), (_DATE,), "number"),
        Schema(
            "exposures",
            "What each bank has lent to each other bank, in the balance sheets' money unit",
            ("date", "lender", "borrower"),
            (
                _DATE,
                *(Column(side, "text", required=True) for side in INTERBANK),
                Column("amount", "amount", required=True),
            ),
        ),
        Schema(
            "liquidity_items",
            "Line items of the Basel liquidity ratios",
            ("date", "institution", "item"),
            (
                _DATE,
                _INSTITUTION,
                Column("item", "text", required=True),
                Column("amount", "amount", required=True),
            ),
        ),
        Schema(
            "liquidity_factors",
            "Your own Basel factors (%) for the line items of each ratio",
            ("ratio", "item"),
            (
                Column("ratio", "text", required=True, choices=("lcr", "nsfr")),
                Column("item", "text", required=True),
                Column("category", "text", required=True),
                Column("factor", "number", required=True),
            ),
        ),
        Schema("indicators", "Daily indicators of market liquidity", ("date",), (_DATE,), "number"),
        Schema(
            "segments",
            "Each indicator's market segment and direction",
            ("indicator",),
            (
                Column("indicator", "text", required=True),
                Column("segment", "text", required=True),
                Column("stress_when", "text", required=True, choices=("high", "low")),
                Column("moves_with", "text"),
            ),
        ),
        Schema(
            "events",
            "Periods of stress, with experts' mean rating if you have it",
            ("name",),
            (
                _NAME,
                Column("start", "date", required=True),
                Column("end", "date", required=True),
                Column("rating", "number"),
                Column("rating_sd", "amount"),
            ),
        ),
        Schema("survey", "Each respondent's rating of each event: 1, 2, 3 or DK", ("name",), (_NAME,), "rating"),
        Schema("series", "Any further series, to test or to model", ("date",), (_DATE,), "number"),
        Schema("macro", "Monthly macroeconomic series", ("date",), (_DATE,), "number"),
        Schema(
            "credit",
            "Credit as a percentage of GDP",
            ("date",),
            (_DATE, Column("credit_to_gdp", "positive", required=True)),
        ),
        Schema(
            "countries",
            "Each country's credit (% of GDP), prices and interest rates (%) by quarter",
            ("date", "country"),
            (
                _DATE,
                _COUNTRY,
                Column("credit_to_gdp", "positive"),
                *(Column(name, "amount") for name in ("household_credit", "business_credit")),
                *(Column(name, "positive") for name in ("real_house_prices", "share_prices", "cpi")),
                *(Column(name, "number") for name in ("long_rate", "short_rate")),
            ),
            "number",
        ),
        Schema(
            "country_series",
            "Any further series for several countries, at any frequency",
            ("date", "country"),
            (_DATE, _COUNTRY),
            "number",
        ),
        Schema(
            "crises",
            "Each country's banking crises; one without an end is still under way",
            ("country", "start"),
            (_COUNTRY, Column("start", "date", required=True), Column("end", "date")),
        ),
    )
}
