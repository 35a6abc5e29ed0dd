"""What a header or a title says of its figures' unit and period."""

import re

SIZES = {"hundredths": 0.01, "units": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9}
PERIODS = ("year", "quarter", "year_to_date")
_PERIODS = {
    "year_to_date": r"ytd|year[ _-]to[ _-]date|cumul\w*|kumuliert|acumulado|累[計计]"
    r"|(?:6|9|six|nine)[ _-]?m(?:onths?)?|h1",
    "quarter": r"quarterly|(?:for |in |of )?(?:the |this )?quarter|qtr|qtd|(?:3|three)[ _-]months?"
    r"|q[1-4]?|quartal|trimestre",
    "year": r"annuali[sz]ed|annual|yearly|ttm|ltm",
}
_PERIOD = re.compile(
    rf"(?<![^\W_])(?:{'|'.join(f'(?P<{name}>{said})' for name, said in _PERIODS.items())})(?![^\W_])", re.IGNORECASE
)
_SYMBOLS = {"$": "USD", "€": "EUR", "£": "GBP"}
_CURRENCY = r"(?:eur|usd|gbp|chf|twd|jpy|cny|sek|nok|dkk|pln|czk|huf|cad|aud|brl|mxn|inr|krw|lcu|[$€£¥])"
_SAID = {
    "hundredths": r"gbx|pence|cents|zac",
    "thousands": r"thousands?|tsd|tausend|teur|milliers|migliaia|miles de|milhares|'?000s|'000|千元|仟元",
    "millions": r"millions?|millionen|milioni|millones|milhões|mn|mln|mio|meur|百萬元?|百万元?",
    "billions": r"billions?|milliards?|milliarden|miliardi|bn|bln|mrd|mld|十億元?|十亿元?",
}
_SHORT = {"thousands": "th|k|000", "millions": "m|mm|mil", "billions": "b"}  # Only beside a currency, or in brackets.


def _pattern(unit: str) -> re.Pattern[str]:
    ways = [rf"(?<![^\W_])(?:{_CURRENCY})?(?:{_SAID[unit]})(?![^\W_])"]
    if short := _SHORT.get(unit):
        ways.append(rf"(?<![^\W_])(?:{_CURRENCY}[ _]?(?:{short})|(?:{short})[ _]?{_CURRENCY})(?![^\W_])")
        ways.append(rf"[(\[](?:{short})[)\]]")
    return re.compile("|".join(ways), re.IGNORECASE)


_UNITS = {unit: _pattern(unit) for unit in _SAID}
_RATIO = re.compile(
    r"%|(?<![^\W_])(?:per ?cent(?:age)?|pct|prozent|growth|change|chg|yoy|y/y|qoq|q/q|ratio|share of|per share|log|ln"
    r"|index|bps?|delta)(?![^\W_])"
    r"|(?:/|\bto |\bover )\s*(?:total )?(?:assets|liabilities|gdp|rwa|loans|deposits|equity)"
    r"|[(\[](?:of which|davon|dont|prior|previous|vorjahr|average|avg"
    r"|(?:un)?insured|non.?performing|impaired|past.due)\b",
    re.IGNORECASE,
)
_RATE = re.compile(
    r"^[(\[]?(?:in |en )?(?:%|per ?cent|prozent|pourcentage|pcpa|bps?|basis points)"
    r"(?: ?p\.? ?a\.?| per (?:annum|year))?[)\]]?$"
    r"|[(\[](?:in )?(?:%|percent|bps?)[^)\]]*[)\]]"
    r"|(?<![^\W_])(?:yields?|spreads?|(?<!exchange )rates?|cds|oas|rendite|rendement|rendimento|殖利率|利差)(?![^\W_])",
    re.IGNORECASE,
)


def stated_unit(text: str) -> float | None:
    """The size of the one unit that a text names: "EUR m" gives a million. A currency alone says nothing."""
    text = text[:300]
    found = {SIZES[name] for name, pattern in _UNITS.items() if pattern.search(text)}
    found |= {SIZES["hundredths"]} if "GBp" in text else set()
    return found.pop() if len(found) == 1 else None


def stated_currency(text: str) -> str:
    found = re.findall(rf"(?<![^\W_]){_CURRENCY}(?=os?\b(?!.area)|[kmb]n?\b|[\W\d_]|$)", text[:300], re.IGNORECASE)
    codes = {_SYMBOLS.get(one, one.upper()) for one in found} - {"LCU", "¥"}
    return codes.pop() if len(codes) == 1 else ""


def stated_period(header: str) -> tuple[str, str]:
    """The period that an income's header names, if any, and the header without it."""
    named = {found.lastgroup for found in _PERIOD.finditer(header[:300])}
    period = next((name for name in ("year", "year_to_date", "quarter") if name in named), "")
    return period, _PERIOD.sub("", header[:300]).strip(" ,_-")


def unit_name(size: float) -> str:
    return next(name for name, known in SIZES.items() if known == size)


def is_ratio(header: str) -> bool:
    """Whether a header makes a share or a change of what it names, as "Deposits (% of liabilities)" does."""
    return bool(_RATIO.search(header[:300]))


def is_rate(text: str) -> bool:
    """Whether a header, or a cell above a column, speaks of a yield or a spread."""
    return bool(_RATE.search(text[:300]))
