"""A few invented rows of each table, which together are a small study."""

from ews.study.format import DOCUMENT, FORMAT
from ews.study.saving import zipped
from ews.study.schema import REPORT_COLUMNS

_DAYS = ("2024-01-29", "2024-01-30", "2024-01-31")


def _dated(header: str, *rows: str, days: tuple[str, ...] = _DAYS) -> tuple[str, ...]:
    return (f"date,{header}", *(f"{day},{row}" for day, row in zip(days, rows, strict=True)))


_TEMPLATES = {
    "market": _dated("close,volume,rate", "1000.5,1200000,3.25", "1004.2,1350000,3.25", "998.7,1100000,3.3"),
    "institutions": (
        "institution,sector,name,failed_on,duration_gap,kind",
        "BANK_A,Banks,Example Bank,,1.2,bank",
        "INSURER_B,Insurers,Example Insurer,,,insurer",
    ),
    "prices": _dated("BANK_A,INSURER_B", "25.1,48.3", "25.4,48.1", "24.9,47.6"),
    "market_caps": _dated("BANK_A,INSURER_B", "10040,4830", "10160,4810", "9960,4760"),
    "traded_values": _dated("BANK_A,INSURER_B", "52.5,18.1", "61.2,16.4", "70.8,22.9"),
    "cds_spreads": _dated("BANK_A,INSURER_B", "85,62", "84,63", "88,66"),
    "balance_sheets": (
        "date,institution,total_assets,total_liabilities,short_term_liabilities,deposits,secured_funding,"
        "unsecured_wholesale,liquid_assets,loans," + ",".join(REPORT_COLUMNS),
        "2023-09-30,BANK_A,120000,111000,90000,70000,12000,9000,19000,72000" + "," * 22,
        "2023-09-30,INSURER_B,40000,35500" + "," * 28,
        "2023-12-31,BANK_A,122000,112800,91000,71500,12500,8800,19500,73000,"
        "8600,69000,6000,13500,24500,2100,4100,750,380,60,920,1100,300,500,1500,26400,15200,17100,3100,5100,320,1720",
        "2023-12-31,INSURER_B,40600,36000" + "," * 19 + ",1500,500" + "," * 7,
    ),
    "maturities": (
        "date,institution,kind,years,amount",
        "2023-12-31,BANK_A,loans,0.25,45000",
        "2023-12-31,BANK_A,loans,4,28000",
        "2023-12-31,BANK_A,securities,2,5500",
        "2023-12-31,BANK_A,securities,7,8000",
    ),
    "yields": _dated(
        "3m,1y,5y,10y",
        "3.2,3.4,3.1,3.2",
        "3.3,3.3,2.9,3.0",
        "3.3,3.3,3.0,3.1",
        days=("2023-09-29", "2023-12-29", "2024-01-31"),
    ),
    "exposures": ("date,lender,borrower,amount", "2023-12-31,BANK_A,INSURER_B,500", "2023-12-31,INSURER_B,BANK_A,1500"),
    "liquidity_items": (
        "date,institution,item,amount",
        "2023-12-31,BANK_A,level1,14000",
        "2023-12-31,BANK_A,level2a,4000",
        "2023-12-31,BANK_A,level2b,1500",
        "2023-12-31,BANK_A,outflows,19000",
        "2023-12-31,BANK_A,inflows,5000",
    ),
    "liquidity_factors": (
        "ratio,item,category,factor",
        "lcr,out_trade_finance,outflows,3",
        "lcr,my_own_deposits,deposits,15",
        "nsfr,my_own_loans,rsf,65",
    ),
    "indicators": _dated(
        "equity_volatility,bond_turnover,interbank_spread", "14.2,96,0.21", "14.6,91,0.22", "15.3,88,0.25"
    ),
    "segments": (
        "indicator,segment,stress_when,moves_with",
        "equity_volatility,Equity,high,volatility",
        "bond_turnover,Bonds,low,",
        "interbank_spread,Money,high,funding_spread",
    ),
    "events": (
        "name,start,end,rating,rating_sd",
        "Example crisis,2008-09-15,2009-03-31,2.67,0.58",
        "Example scare,2011-07-01,2011-11-30,1.5,0.71",
    ),
    "survey": ("name,respondent_1,respondent_2,respondent_3", "Example crisis,3,3,2", "Example scare,2,DK,1"),
    "series": _dated("my_series", "1.5", "1.7", "1.6"),
    "macro": _dated(
        "industrial_production,core_cpi,unemployment",
        "102.1,118.3,5.1",
        "102.4,118.6,5.1",
        "101.9,118.9,5.2",
        days=("2023-11-30", "2023-12-31", "2024-01-31"),
    ),
    "credit": _dated("credit_to_gdp", "151.2", "150.6", "149.8", days=("2023-06-30", "2023-09-30", "2023-12-31")),
    "countries": _dated(
        "country,credit_to_gdp,household_credit,business_credit,real_house_prices,share_prices,cpi,long_rate,short_rate",
        "Example country,151.2,68.4,82.8,112.5,131.2,117.1,3.6,3.1",
        "Example country,150.6,68.1,82.5,111.8,127.4,117.9,3.9,3.25",
        "Example country,149.8,67.9,81.9,111.6,135.3,118.6,3.7,3.25",
        days=("2023-06-30", "2023-09-30", "2023-12-31"),
    ),
    "country_series": _dated(
        "country,my_indicator",
        *("Example country,1.5", "Example country,1.7", "Example country,1.6"),
        days=("2023-06-30", "2023-09-30", "2023-12-31"),
    ),
    "crises": ("country,start,end", "Example country,1991-09-01,1994-12-31", "Example country,2008-09-01,2011-12-31"),
}


def template(name: str) -> bytes:
    return "".join(f"{line}\n" for line in _TEMPLATES[name]).encode()


def all_templates() -> bytes:
    document = f'format = {FORMAT}\nname = "My study"\n\n[parameters]\n# reporting_lag_days = 45\n'
    return zipped({DOCUMENT: document.encode(), **{f"{name}.csv": template(name) for name in _TEMPLATES}})
