"""How much is common?"""

from functools import partial

import pandas as pd

from ews.parameters import Settings
from ews.spillover import commonality
from ews.spillover.components import (
    Commonality,
    RollingComponents,
    rolling_components,
    summary_statistics,
    systemic_parts,
)
from ews.spillover.sector_series import Panel, panel
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import counted, percent, some
from ews_app import blocks as b
from ews_app.charts import lines
from ews_app.table import Column, Table
from ews_app.topics.spillover import charts
from ews_app.topics.spillover.columns import estimate_columns, name_column, p_column, sized, square_table
from ews_app.topics.spillover.text import calm_note, noun, sample_sentence, unit, unless_calm

FACTOR_HELP = "A common factor, or principal component, is the blend of the series that tracks them best."


def content(study: Study, settings: Settings) -> b.Blocks:
    """Each part computes its own sample, so that each of the JSON's keys is there, with a reason if need be."""

    def part(title: str, body: b.Content, key: str, null: str) -> b.Section:
        return b.Section(
            title, partial(body, study, settings), b.DETAIL | b.JSON, folded=bool(title), key=key, nulls=[null]
        )

    yield b.Section("", partial(factors, study, settings), key="components", nulls=["shares"])
    yield b.Row(
        b.Section("", partial(series, study, settings), b.PAGE), part("", _rolling, "rolling_components", "series")
    )
    yield part("How much of each is systemic?", _systemic, "systemic", "shares")
    yield part("The factors, and the series in figures", _statistics, "statistics", "sectors")


def factors(study: Study, settings: Settings) -> b.Blocks:
    result = commonality(study, settings)
    data = result.panel
    first = result.loadings[1]
    leader = (first**2).nlargest(1)
    against = list(first.index[first < -0.1])
    yield b.Data(lambda: {"shares": result.shares, "loadings": dict(result.loadings.iterrows())})
    yield b.Cautions(*data.warnings, *result.warnings)
    told = f"Unrelated ones would share at least {percent(1 / len(data.names), 0)}."
    yield b.Answer(
        unless_calm(data, f"Moving against it: {some(against, 2)}." if against else told),
        lead=f"One common factor accounts for {percent(result.shares[0], 0)} of the movement in {len(data.names)} "
        f"{data.nouns}.",
        brief="How much is common?",
    )
    yield b.Figures(
        b.KeyFigure("First common factor", percent(result.shares[0]), "of all movement", FACTOR_HELP),
        b.KeyFigure("First two factors", percent(result.shares[:2].sum()), "of all movement"),
        b.KeyFigure("Largest part in the first factor", percent(leader.iloc[0]), leader.index[0]),
    )
    yield b.only(~b.PAGE, b.Context(sample_sentence(data)))


def series(study: Study, settings: Settings) -> b.Blocks:
    data = panel(study, settings)
    events = events_to_shade(study, settings)
    shown = unit(data.measure, data.scale)
    draw = partial(lines, data.values * shown.factor, shown.level, events, value_format=".3~g", zero=False)
    yield b.Card("Illiquidity over time", b.Chart(draw, sample_sentence(data)))


def _rolling(study: Study, settings: Settings) -> b.Blocks:
    data = panel(study, settings)
    rolling = rolling_components(study, settings)
    rows = (
        {"date": d, "shares": rolling.shares.loc[d], "loadings": dict(rolling.loadings.loc[d]), "calm": rolling.calm[d]}
        for d in rolling.shares.dropna().index
    )
    yield b.Data(lambda: {"window": rolling.window, "series": list(rows)})
    shares = pd.DataFrame({"First factor": rolling.shares[1], "Second factor": rolling.shares[2]})
    note = f"In windows of {counted(rolling.window, data.step)}. {calm_note(rolling.shares[1], rolling.calm)}"
    chart = b.Chart(lambda: charts.with_gaps(shares, "Share of movement", events_to_shade(study, settings)), note)
    yield b.Card("The common share over time", chart)
    yield b.Section("", lambda: [_rolling_table(data, rolling)], b.WORKBOOK)


def _systemic(study: Study, settings: Settings) -> b.Blocks:
    data = panel(study, settings)
    parts = systemic_parts(study, settings)
    shown = unit(data.measure, data.scale)
    yield b.Data(lambda: {"shares": dict(parts.shares), "terms": parts.terms, "hac_lags": parts.hac_lags})
    yield Table.of(
        "Systemic shares",
        parts.shares.items(),
        [name_column(data), Column("systemic", "Systemic", "percent", 1)],
        f"What the common factors of the two {data.step}s before explain. The rest is non-systemic.",
    )
    terms = parts.terms
    rows = terms.assign(
        term=terms["term"].str.replace("component", "factor").str.capitalize(),
        **terms[["coefficient", "se"]] * shown.factor,
    )
    columns = [name_column(data), Column("term", "Term"), *estimate_columns(rows)]
    yield Table("Regressions on the common factors", rows, columns, f"In {shown.change}, with Newey-West errors.")


def _statistics(study: Study, settings: Settings) -> b.Blocks:
    data = panel(study, settings)
    yield b.Data(lambda: {"sectors": summary_statistics(data.values)})
    yield _statistics_table(data)
    yield b.Section("", lambda: [_factors_table(commonality(study, settings))], b.DETAIL)


def _factors_table(result: Commonality) -> Table:
    shares = zip(result.loadings.columns, result.shares, strict=True)
    rows = pd.concat([pd.DataFrame(dict(shares), ["Share of movement"]), result.loadings]).add_prefix("Factor ")
    note = "Each one's weight in each factor, after scaling all to the same variability."
    return square_table(
        "Principal components and loadings", rows, noun(result.panel).capitalize(), Column("", "", "number", 3), note
    )


def _statistics_table(data: Panel) -> Table:
    shown = unit(data.measure, data.scale)
    rows = summary_statistics(data.values * shown.factor)
    labels = {"mean": "Mean", "median": "Median", "min": "Lowest", "max": "Highest", "std": "Standard deviation"}
    columns = [
        name_column(data),
        *(sized(rows, key, label) for key, label in labels.items()),
        Column("skewness", "Skewness", "number", 2, "Above zero, the extremes are on the high side."),
        Column("kurtosis", "Kurtosis", "number", 1, "3 for a bell curve; more means rarer, larger extremes."),
        Column("jarque_bera", "Jarque-Bera", "number", 1),
        p_column(about="Below 0.05, the series does not follow a bell curve."),
    ]
    return Table("Summary statistics", rows, columns, f"{shown.level}.")


def _rolling_table(data: Panel, rolling: RollingComponents) -> Table:
    shares = rolling.shares.iloc[:, :8].rename(columns="Share of factor {}".format)
    contributions = (rolling.loadings**2).add_prefix("Contribution to factor 1: ")
    rows = pd.concat([shares, contributions], axis=1).describe().T.rename_axis("figure").reset_index()
    labels = {"mean": "Mean", "min": "Lowest", "25%": "Lower quartile", "50%": "Median", "75%": "Upper quartile"}
    columns = [Column(key, label, "percent", 1) for key, label in (labels | {"max": "Highest"}).items()]
    note = f"Over {counted(rolling.shares[1].count(), 'window')} of {counted(rolling.window, data.step)}."
    return Table("Components in rolling windows", rows, [Column("figure", "Figure"), *columns], note)
