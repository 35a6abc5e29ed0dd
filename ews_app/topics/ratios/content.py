"""The Basel and the traditional liquidity ratios."""

from functools import partial

import pandas as pd

from ews.institutions import liquidity_ratios
from ews.institutions.basel import basel_returns
from ews.institutions.factors import factor_table, factor_warnings
from ews.institutions.ratios import Ratios, latest_items, ratio_history
from ews.institutions.traditional import HELP, RATIOS
from ews.parameters import Settings
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import percent
from ews_app import blocks as b
from ews_app.parts.institutions import controls
from ews_app.parts.institutions.tables import standing_table
from ews_app.parts.institutions.text import MOST_INSTITUTIONS
from ews_app.topics.ratios import tables, text
from ews_app.topics.ratios.charts import ratio_chart, ratio_history_chart

BASEL = ("lcr", "nsfr")
_JUDGED = {"lcr": "LCR", "nsfr": "NSFR", "car": "capital adequacy"}
_FACTORS = ("lcr_minimum", "nsfr_minimum", "car_minimum", "liquidity_factors", "reporting_lag_days", "interbank_series")


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.fold("The factors in force", lambda: factors(study, settings), b.DETAIL, foot=True)
    yield b.adjust("Change the factors and the minimums", b.Controls(*_FACTORS))
    yield controls.sector_filter(study, settings)
    result = liquidity_ratios(study, settings)
    rows, details, left_out = (
        controls.filtered(study, settings, t) for t in (result.institutions, result.details, result.left_out)
    )
    spread = {"interbank_spread": result.interbank_spread, "interbank_source": result.interbank_source}
    lists = {"details": details.drop(columns=["name", "sector"]), "left_out": left_out[["institution", "reason"]]}
    yield b.Data(lambda: {"date": result.date, "institutions": rows, **lists, **spread})
    yield b.Cautions(*result.warnings)
    alarm = bool(rows["breaches"].map(bool).any()) if rows[list(_JUDGED)].notna().any(axis=None) else None
    yield b.Answer(text.ratios_sentence(rows, result, settings), alarm=alarm, brief="Liquidity ratios")
    yield b.Figures(
        *(
            b.KeyFigure(
                f"Median {label}", percent(rows[n].median()), f"minimum {settings[RATIOS[n].minimum]:g}%", HELP[n]
            )
            for n, label in _JUDGED.items()
        ),
        b.KeyFigure(
            "Interbank spread",
            percent(result.interbank_spread, 2),
            (result.interbank_source or "not given").replace("_", " "),
        ),
    )
    has_items = "liquidity_items" in study.tables
    table = controls.with_codes(study, tables.basel_table(rows))
    if has_items or rows[list(BASEL)].notna().any(axis=None):
        yield b.Row(*(b.Chart(partial(ratio_chart, rows, n, settings.fraction(RATIOS[n].minimum))) for n in BASEL))
        lowest = f" The {MOST_INSTITUTIONS} lowest are shown." if len(rows) > MOST_INSTITUTIONS else ""
        yield b.only(b.PAGE, b.Caption(f"The dashed line is the minimum.{lowest} {HELP['lcr']} {HELP['nsfr']}"))
        yield table
    if len(rows) or settings["watch_institution"]:
        one = partial(_one, study, settings, result, table.frame)
        yield b.Section("What is behind one institution's ratios?", one, controls.in_detail(settings))
    traditional = controls.with_codes(study, tables.traditional_table(rows))
    yield b.Section("Traditional ratios", lambda: controls.worst_few(traditional, clickable=False))
    yield controls.left_out(left_out, "Without ratios")
    yield b.Section("", lambda: study.require("Computing the LCR and the NSFR", "liquidity_items")[:0], b.PAGE)


def _one(study: Study, settings: Settings, result: Ratios, ranked: pd.DataFrame) -> b.Blocks:
    yield controls.chooser(study, settings, ranked)
    institution, name = controls.chosen(study, settings, ranked)
    yield b.Context(f"{name}.", implied=True)
    for reason in result.left_out.loc[result.left_out["institution"] == institution, "reason"]:
        yield b.Answer(f"{name} has no ratios at this date. {reason}")

    def items() -> b.Blocks:
        every = pd.concat(latest_items(study, settings, ratio) for ratio in BASEL)
        yield tables.items_table(every[every["institution"] == institution], factor_table(study, settings))

    if "liquidity_items" in study.tables:
        minimum = settings.fraction("lcr_minimum")
        events = events_to_shade(study, settings)
        chart = b.Chart(lambda: ratio_history_chart(ratio_history(study, settings, institution), minimum, events))
        own = result.institutions[result.institutions["institution"] == institution]
        for _, row in own.iterrows():
            yield b.Answer(text.breakdown_sentence(row, basel_returns(study, settings).caps))
            yield b.Row(tables.breakdown_table(row), chart, widths=[2, 3])
            yield b.fold("Its line items", items, b.DETAIL)
        yield chart if own.empty else None
    yield b.tables(standing_table(result, institution))


def factors(study: Study, settings: Settings) -> b.Blocks:
    table = factor_table(study, settings)
    return [
        b.Data(lambda: {"factors": table}),
        tables.factors_table(table),
        b.Cautions(*factor_warnings(study, settings)),
    ]
