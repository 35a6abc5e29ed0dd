"""The Basel guide to the countercyclical buffer, beside the outlook and the release reading."""

from typing import Any

from ews.buffer import buffer_guide
from ews.buffer.guide import BufferGuide
from ews.errors import EwsError
from ews.outlook import outlook
from ews.outlook.assessment import Outlook, chosen_country
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.country import country_widgets
from ews_app.table import Column, Table
from ews_app.topics.buffer import charts, text


def content(study: Study, settings: Settings) -> b.Blocks:
    try:
        country = chosen_country(study, settings)
    except EwsError:  # The choice must be there to be mended.
        country = None
    yield b.Controls(*country_widgets(study, settings, country), across=4)
    result = buffer_guide(study, settings)
    beside = _outlook(study, settings)
    yield b.Cautions(*result.warnings)
    yield b.Data(lambda: _document(result))
    yield text.answer(result)
    if result.guide is not None:
        yield b.Figures(*text.figures(result, beside))
    yield b.Card("The guide through time", b.Chart(lambda: charts.guide_chart(result, beside), text.caption(result)))
    yield b.fold("The credit gap behind it", lambda: _gap(result), b.DETAIL)


def _outlook(study: Study, settings: Settings) -> Outlook | None:
    """Its own page says why there is none."""
    try:
        return outlook(study, settings)
    except EwsError:
        return None


def _gap(result: BufferGuide) -> b.Blocks:
    yield b.Text(text.METHOD)
    yield b.Chart(lambda: charts.gap_chart(result))
    columns = [
        Column("date", "Quarter", "date"),
        Column("credit_to_gdp", "Credit, % of GDP", "number", 1),
        Column("credit_gap", "Gap, points of GDP", "number", 1),
        Column("guide", "Guide, % of risk-weighted assets", "number"),
    ]
    yield Table("The buffer guide by quarter", result.history[::-1], columns, f"For {result.country}.")


def _document(result: BufferGuide) -> dict[str, Any]:
    found = {name: getattr(result, name) for name in ("country", "date", "credit_gap", "guide", "reason", "history")}
    return found | {"release": result.release and {"indicated": result.release.indicated, **vars(result.release)}}
