"""Each light, and what has changed, in a few words."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ews.lights.board import Change, Gauge, Light
from ews.lights.reported import MINIMUMS
from ews.lights.weakest import MARKET
from ews.outlook import outlook
from ews.outlook.predictors import noun
from ews.parameters import Settings
from ews.signals import signals
from ews.study import Study
from ews.text import capital, listed, percent, some
from ews_app.blocks import KeyFigure
from ews_app.parts.lights.text import flagged_share, record_line, whose_assets

TOPICS = {"fragility": "Fragility", "strain": "Markets", "weakest": "Banks"}
HIGH_RANK = 0.75  # From here a predictor is named as a driver.
_NEEDS = {
    "fragility": "This needs credit, house prices and interest rates.",
    "strain": "This needs a stock index, or indicators of market stress.",
    "weakest": "This needs balance sheets, with share prices or supervisory figures.",
}
_FLAGGED_BY = {MARKET: "share prices flag", "reports": "reports flag", "run": "a run flags", MINIMUMS: "minimums flag"}
_RATIOS = {"lcr": "LCR", "nsfr": "NSFR", "car": "capital ratio", "leverage": "leverage ratio", "tier1": "tier 1 ratio"}


def colour(light: Light) -> str:
    if light.status is None:
        return "No data" if light.shown is None else "No all-clear"
    return light.status.capitalize() + ("" if light.earned else ", unproven")


def in_percent(gauge: Gauge) -> bool:
    return gauge.name not in signals() or signals()[gauge.name].percent


def _spelt(gauge: Gauge, value: float | None) -> str:
    return signals()[gauge.name].text(value) if gauge.name in signals() else flagged_share(value)


def figure(gauge: Gauge) -> KeyFigure:
    """With its value of a year before."""
    label = gauge.label if gauge.name in signals() else f"Flagged share of {whose_assets(gauge)}"
    now = gauge.reading
    earlier = gauge.values.loc[: now.date - pd.DateOffset(years=1)]
    note = f"{_spelt(gauge, earlier.iloc[-1])} a year ago" if len(earlier) else ""
    return KeyFigure(label, _spelt(gauge, now.value), note)


def lacks_data(light: Light) -> bool:
    return all(gauge.lacking for gauge in light.gauges)


def why(light: Light, study: Study, settings: Settings) -> str:
    """What lies behind the colour, or why there is none."""
    if lacks_data(light):
        return _NEEDS[light.name]
    if (gauge := light.shown) is None or (light.name == "fragility" and gauge.reading.status is None):
        reason = next(gauge.reading.reason or "" for gauge in light.gauges if not gauge.lacking)
        return reason.partition(". ")[0].removesuffix(".") + "."
    if light.name == "fragility":
        return _drivers(study, settings)
    return _strain(light) if light.name == "strain" else _flagged(light, gauge)


def summary(light: Light, study: Study, settings: Settings) -> str:
    """A card in one line."""
    said = [f"{colour(light)}.", why(light, study, settings)]
    if gauge := light.shown:
        shown = figure(gauge)
        said.insert(1, f"{shown.label}: {shown.value}" + (f" ({shown.note})." if shown.note else "."))
        said.append(f"Record: {record_line(gauge)}.")
    return " ".join(said)


def _drivers(study: Study, settings: Settings) -> str:
    latest = outlook(study, settings).latest
    if latest.in_crisis:
        return "A crisis is under way, which the score does not measure."
    if latest.still_warned:
        return f"It warned until {latest.warned_on:%B %Y}, and scores fall before a bust."
    ranks = sorted(((rank, key) for key, rank in latest.predictors.items() if rank is not None), reverse=True)
    high = listed(noun(key) for rank, key in ranks[:2] if rank >= HIGH_RANK)
    if not high:
        return "No predictor stands out."
    return f"Worth watching: {high}." if latest.status == "green" else f"Driven by {high}."


def _strain(light: Light) -> str:
    def told(gauge: Gauge) -> str:
        unproven = " (unproven)" if light.earned and not gauge.qualifies else ""
        now = gauge.reading
        under = now.value is not None and now.threshold is not None and now.value < now.threshold
        cause = " by its regime" if under and now.status != "green" and gauge.name == "stress_index" else ""
        return f"{signals()[gauge.name].noun} is {now.status}{cause}{unproven}"

    coloured = sorted((g for g in light.gauges if g.reading.status), key=lambda gauge: gauge is not light.lead)
    return f"{capital(listed(map(told, coloured)))}." if coloured else "There is too little history for a threshold."


def _flagged(light: Light, shown: Gauge) -> str:
    """The view behind the colour, and any other that warns."""
    warning = [gauge for gauge in light.gauges if gauge is not shown and gauge.reading.status in ("amber", "red")]
    counts = [
        f"{_FLAGGED_BY[gauge.name]} {len(found.rows):,} of {len(found.seen):,}"
        for gauge in (shown, *warning[:1])
        if (found := gauge.reading.flagged)
    ]
    failure = "Red for a recent failure. " if any(gauge.reading.after_failure for gauge in light.gauges) else ""
    return f"{failure}{capital('; '.join(counts))}."


def reasons(bank: pd.Series) -> str:
    """Why a bank of the watch list is flagged."""
    said = []
    if "market" in bank["flagged_by"]:
        fell = "pd" not in bank["flags"] and "fall" in bank["flags"]
        said.append("sharp fall in distance to default" if fell else f"default probability {percent(bank['pd'], 0)}")
    if "reports" in bank["flagged_by"]:
        said.append("weak reports" if said else f"reports give a {percent(bank['probability'], 0)} risk of failure")
    if "run" in bank["flagged_by"]:
        run = bank["breaking_run"]
        said.append(f"a run of {percent(run, 0)} would break it" if 0 < run <= 1 else "open to a run")
    if bank["breaches"]:
        said.append(f"under the minimum {_RATIOS[bank['breaches'][0]]}")
    stale = "" if pd.isna(bank["last_seen"]) else ", when last seen"
    return capital("; ".join(said[:2])) + stale


def changes(moved: Sequence[Change]) -> list[str]:
    """What has worsened comes first."""
    said = [sentence for one in sorted(moved, key=lambda one: not one.worsened) for sentence in _changes(one)]
    return said or ["No light has changed colour."]


def _changes(change: Change) -> Iterator[str]:
    if change.before != change.now:
        yield f"{TOPICS[change.name]} went from {change.before or 'no colour'} to {change.now or 'no colour'}."
    if len(change.failed):
        yield f"{some(change.failed['label'], 3)} failed."
    if len(change.newly_flagged):
        yield f"Large and newly flagged: {some(change.newly_flagged['label'], 3)}."
    if len(change.dropped):
        yield f"No longer counted, for want of data: {some(change.dropped['label'], 3)}."
