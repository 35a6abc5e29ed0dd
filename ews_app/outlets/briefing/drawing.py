"""The pages' charts as SVG, at the size of a printed page."""

import json
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ews_app.charts import Figure
from ews_app.outlets.briefing import fonts, jobs

WIDTH = 680  # Pixels across the text block.
GUTTER = 16  # Pixels between panels.
_INK = "#39424e"
_RULE = "#e1e5ea"
_TEXT = {"labelFontSize": 11, "titleFontSize": 11, "titleFontWeight": "normal", "labelColor": _INK, "titleColor": _INK}
_CONFIG = {
    "font": fonts.CSS_FAMILIES,
    "aria": False,
    "view": {"stroke": None},
    "axis": {**_TEXT, "gridColor": _RULE, "domainColor": "#9aa3ad", "tickColor": "#9aa3ad"},
    "axisTemporal": {"grid": False},
    "legend": {**_TEXT, "offset": 6},
    "header": _TEXT,
}
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Control characters as spaces: XML cannot hold them."""
    return _UNPRINTABLE.sub(" ", text)


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """A date is written with a time and no zone, which JavaScript takes as local: so it never moves by a day."""
    rows = json.loads(frame.to_json(orient="records", date_format="iso", date_unit="s", double_precision=15))
    return [{key: printable(cell) if isinstance(cell, str) else cell for key, cell in row.items()} for row in rows]


def printed(figure: Figure, across: int = 1, height: int | None = None) -> dict[str, Any]:
    """A whole Vega-Lite spec, with its data, for one of `across` panels in a row."""
    width = (WIDTH - GUTTER * (across - 1)) // across
    spec = {
        **figure.spec,
        "datasets": {**figure.spec.get("datasets", {}), **{name: _records(f) for name, f in figure.data.items()}},
        "config": {**_CONFIG, **figure.spec.get("config", {})},
        "autosize": {"type": "fit-x", "contains": "padding"},
        "padding": 3,
        "width": width,
    }
    return spec if height is None else spec | {"height": height}


def _own_ids(svg: str, prefix: str) -> str:
    """Charts share one HTML page, so their clipping paths and gradients must not share names."""
    return re.sub("<[^>]*>", lambda tag: re.sub(r'( id="|url\(#)', rf"\1{prefix}", tag[0]), svg)


def draw(specs: Sequence[dict[str, Any]]) -> list[str]:
    drawn = json.loads(jobs.run("draw", specs=specs, folders=fonts.folders())) if specs else []
    return [_own_ids(svg, f"chart{place}-") for place, svg in enumerate(drawn)]
