"""The forms that an economic series may be in, by its header and its values: a level, a logarithm or a growth rate."""

import re

import numpy as np
import pandas as pd

RATES = ("rate", "change", "yearly")
_LOG = r"\b(ln|log|logs|logged|logarithm\w*)\b|\b(l|ln|log)(r|real)?gdp|\blog ?10"
_GROWTH = r"growth|change|%|percent|\bpct\b|\bdiff|\bd(ln|log)|Δ"
_PERIODS = {  # The first that fits, since "q/q, annualised" is a yearly rate. The codes are FRED's and Eurostat's.
    "yearly": r"\by ?y\b|y ?o ?y|(year|yr) (on|over|to) (year|yr)|year (ago|earlier|before)"
    r"|(previous|preceding|prior|last) year|(same|corresponding) (quarter|period|month)|\b(4|four) ?q|\b(12|twelve) ?m"
    r"|\bpc1\b|\bpch sm\b|a191ro|659s|\blr gy\b",
    "rate": r"annuali[sz]|(annual|yearly) rate(?!s? of)|(q|pch) (% )?(ar\b|ann)|\b(saar|pca|cca)\b|a191r[lp]",
    "change": r"\b(q ?q|m ?o? ?m)\b|q ?o ?q|\b(on|over|to|previous|preceding|prior|last) (quarter|month|period)"
    r"|(quarter|month|period) (before|earlier)|\b(pch|cch|lr g1)\b|657s",
}
# Sizes of growth are mean absolute values, in percent a year but for the first.
_FAST_QUARTER = 2.5
_TOO_STILL = 0.7
_SLOW_YEAR = 1.5
_TOO_FAST = 15
_LOGS = (3, 40)  # Those of an index, and of any economy's output in any money.


def words(header: object) -> str:
    """In lower case, with spaces for punctuation: `lnGDP_q/q` is `ln gdp q q`."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=GDP)(?=[A-Z][a-z])", " ", str(header))
    return " ".join(re.findall(r"[^\W_]+|%", parted)).lower()


def _levels(values: pd.Series) -> tuple[str, ...]:
    """A logarithm read as a level hardly grows, and a level read as a logarithm grows absurdly."""
    size = 400 * np.log(values.resample("QE").mean()).diff().abs().mean()
    middle = values.median()
    if _LOGS[0] < middle < _LOGS[1] and size * middle < _TOO_FAST:
        return ("log",) if size < _TOO_STILL else ("log", "level")
    return ("level", "log") if size < _TOO_STILL else ("level",)


def _rates(percent: pd.Series, header: str, period: tuple[str, ...], monthly: bool) -> tuple[str, ...]:
    """Where the header names no period, only growth as large and as jumpy as a quarter's yearly rate is taken."""
    size = percent.abs().mean()
    if period == ("change",) and size > _FAST_QUARTER:  # America's "q/q" is often annualised without saying so.
        return ("change", "rate")
    if period:
        return period
    if monthly or "quarterly" in header or size < _SLOW_YEAR or (size < _FAST_QUARTER and percent.std() < 1):
        return RATES
    # Growth on a year before shares three quarters with the last figure, and undoes a step four quarters later.
    overlaps = percent.autocorr() - percent.diff().autocorr(4) > 0.9
    return ("rate", "yearly") if overlaps or re.search(r"annual|yearly", header) else ("rate",)


def scales(changes: pd.Series) -> tuple[int, ...]:
    """What may turn these changes into percent: 100 for fractions, or 1."""
    large = changes.abs().quantile(0.9)
    if large < 0.2:
        return (100,)
    return (1, 100) if large < 0.4 else (1,)


def forms(values: pd.Series, monthly: bool) -> tuple[str, ...]:
    """Those of `level`, `log`, `log10` and `RATES` that the header and the values leave open, the likeliest first."""
    header = words(values.name)
    period = tuple(form for form, pattern in _PERIODS.items() if re.search(pattern, header))[:1]
    says_growth = re.search(_GROWTH, header, re.I) or period in (("change",), ("yearly",))  # A level may be "SAAR".
    large = values.median() > 25
    if large and says_growth:  # Perhaps an index with the period before as 100.
        return ("level", *(period or RATES))
    if not says_growth and re.search(_LOG, header):
        return ("log10",) if re.search(r"\blog ?10\b|base 10", header) else ("log",)
    steady = values.diff().abs().mean() < 0.05 * values.median()
    if not says_growth and values.min() > 0 and (large or steady):
        return _levels(values)
    return _rates(values * scales(values)[0], header, period, monthly)
