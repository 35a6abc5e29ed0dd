"""Tables: how much is common?"""

import numpy as np
import pandas as pd

from ews.spillover.components import Commonality, RollingComponents, SystemicParts, summary_statistics
from ews.spillover.sector_series import Panel
from ews.text import counted
from ews_app.table import Column, Table
from ews_app.topics.spillover.tables.shared import estimate_columns, name_column, p_column, sized, square_table
from ews_app.topics.spillover.text.common import FACTOR_HELP
from ews_app.topics.spillover.text.shared import noun, unit


def statistics_table(data: Panel) -> Table:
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


def shares_table(result: Commonality) -> Table:
    shares = result.shares
    rows = pd.DataFrame({"factor": result.loadings.columns, "share": shares, "cumulative": np.cumsum(shares)})
    columns = [
        Column("factor", "Factor", "number", 0, FACTOR_HELP),
        Column("share", "Share of movement", "percent", 1),
        Column("cumulative", "With those before it", "percent", 1),
    ]
    return Table("Principal components", rows, columns, "Each series is first scaled to the same variability.")


def loadings_table(result: Commonality) -> Table:
    note = "Each one's weight in each factor. Its square is the share of the factor that it contributes."
    loadings = result.loadings.add_prefix("Factor ")
    return square_table("Loadings", loadings, noun(result.panel).capitalize(), Column("", "", "number", 3), note)


def rolling_table(data: Panel, rolling: RollingComponents) -> Table:
    shares = rolling.shares.iloc[:, :8].rename(columns="Share of factor {}".format)
    contributions = (rolling.loadings**2).add_prefix("Contribution to factor 1: ")
    rows = pd.concat([shares, contributions], axis=1).describe().T.rename_axis("figure").reset_index()
    labels = {"mean": "Mean", "min": "Lowest", "25%": "Lower quartile", "50%": "Median", "75%": "Upper quartile"}
    columns = [Column(key, label, "percent", 1) for key, label in (labels | {"max": "Highest"}).items()]
    note = f"Over {counted(rolling.shares[1].count(), 'window')} of {counted(rolling.window, data.step)}."
    return Table("Components in rolling windows", rows, [Column("figure", "Figure"), *columns], note)


def systemic_table(data: Panel, parts: SystemicParts) -> Table:
    rows = parts.shares.rename_axis("sector").reset_index(name="systemic").assign(own=lambda r: 1 - r["systemic"])
    columns = [
        name_column(data),
        Column("systemic", "Systemic", "percent", 1, "The R² of the regression on the factors' past."),
        Column("own", "Non-systemic", "percent", 1),
    ]
    return Table("Systemic and non-systemic shares", rows, columns)


def regressions_table(data: Panel, parts: SystemicParts) -> Table:
    shown = unit(data.measure, data.scale)
    terms = parts.terms
    rows = terms.assign(
        term=terms["term"].str.replace("component", "factor").str.capitalize(),
        **{key: terms[key] * shown.factor for key in ("coefficient", "se")},
    )
    note = f"In {shown.change}. Newey-West errors with {counted(parts.hac_lags, 'lag')}."
    columns = [name_column(data), Column("term", "Term"), *estimate_columns(rows)]
    return Table("Regressions on the common factors", rows, columns, note)
