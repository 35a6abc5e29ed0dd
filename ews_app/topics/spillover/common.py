"""How much is common?"""

from functools import partial

import pandas as pd

from ews.parameters import Settings
from ews.spillover import commonality
from ews.spillover.components import rolling_components, summary_statistics, systemic_parts
from ews.spillover.sector_series import panel
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import percent
from ews_app import blocks as b
from ews_app.charts import Figure, lines
from ews_app.topics.spillover import charts
from ews_app.topics.spillover.tables import common as common_tables
from ews_app.topics.spillover.text import common as common_text
from ews_app.topics.spillover.text.shared import MOST_PANELS, sample_sentence, unit


def content(study: Study, settings: Settings) -> b.Blocks:
    """Each part computes its own sample, so that each of the JSON's keys is there, with a reason if need be."""
    yield b.Section("", partial(factors, study, settings), key="components", nulls=["shares"])
    yield b.Section("", partial(_series, study, settings), b.PAGE)
    yield b.Section(
        "Has that changed over time?", partial(_rolling, study, settings), key="rolling_components", nulls=["series"]
    )
    yield b.Section(
        "How much of each is systemic?", partial(_systemic, study, settings), key="systemic", nulls=["shares"]
    )
    yield b.fold("Summary statistics", partial(_statistics, study, settings), key="statistics", nulls=["sectors"])


def factors(study: Study, settings: Settings) -> b.Blocks:
    result = commonality(study, settings)
    leader = (result.loadings[1] ** 2).nlargest(1)
    data = result.panel
    yield b.Data(lambda: {"shares": result.shares, "loadings": dict(result.loadings.iterrows())})
    yield b.Cautions(*data.warnings, *result.warnings)
    yield b.Answer(f"{common_text.answer(result)} {sample_sentence(data)}", brief="How much is common?")
    yield b.Figures(
        b.KeyFigure("First common factor", percent(result.shares[0]), "of all movement", common_text.FACTOR_HELP),
        b.KeyFigure("First two factors", percent(result.shares[:2].sum()), "of all movement"),
        b.KeyFigure("Largest part in the first factor", percent(leader.iloc[0]), leader.index[0]),
    )
    yield b.fold(
        "Principal components and loadings",
        lambda: [common_tables.shares_table(result), common_tables.loadings_table(result)],
    )


def _series(study: Study, settings: Settings) -> b.Blocks:
    data = panel(study, settings)
    events = events_to_shade(study, settings)
    shown = unit(data.measure, data.scale)
    note = "" if events is None else "Periods of stress are shaded."
    yield b.Chart(lambda: lines(data.values * shown.factor, shown.level, events, value_format=".3~g", zero=False), note)


def _rolling(study: Study, settings: Settings) -> b.Blocks:
    data = panel(study, settings)
    rolling = rolling_components(study, settings)
    rows = (
        {"date": d, "shares": rolling.shares.loc[d], "loadings": dict(rolling.loadings.loc[d]), "calm": rolling.calm[d]}
        for d in rolling.shares.dropna().index
    )
    yield b.Data(lambda: {"window": rolling.window, "series": list(rows)})
    yield common_text.rolling_sentence(data, rolling)
    shares = pd.DataFrame({"First factor": rolling.shares[1], "Second factor": rolling.shares[2]})
    yield b.Chart(lambda: charts.with_gaps(shares, "Share of movement", events_to_shade(study, settings)))
    yield b.fold("Components in rolling windows", lambda: [common_tables.rolling_table(data, rolling)], b.DETAIL)


def _systemic(study: Study, settings: Settings) -> b.Blocks:
    data = panel(study, settings)
    parts = systemic_parts(study, settings)
    shown = unit(data.measure, data.scale)

    def path(name: str) -> Figure:
        both = pd.DataFrame({"Systemic": parts.systemic[name], "Non-systemic": parts.non_systemic[name]})
        return lines(both * shown.factor, "", events_to_shade(study, settings), value_format=".3~g", height=240)

    yield b.Data(lambda: {"shares": dict(parts.shares), "terms": parts.terms, "hac_lags": parts.hac_lags})
    yield common_text.systemic_sentence(data, parts)
    yield b.Chart(lambda: charts.systemic_chart(parts.shares))
    paths = b.Chart(
        lambda: {name: path(name) for name in data.names[:MOST_PANELS]},
        f"{shown.level}. The two parts add up to the series.",
    )
    yield b.fold("The two parts over time", lambda: [paths], b.PAGE)
    yield b.tables(common_tables.systemic_table(data, parts))
    yield b.fold("Regressions on the common factors", lambda: [common_tables.regressions_table(data, parts)], b.DETAIL)


def _statistics(study: Study, settings: Settings) -> b.Blocks:
    data = panel(study, settings)
    return [b.Data(lambda: {"sectors": summary_statistics(data.values)}), common_tables.statistics_table(data)]
