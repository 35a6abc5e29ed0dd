"""Tables: what it would take to breach a limit, and how likely that is."""

import numpy as np
import pandas as pd

from ews_app.parts.institutions.tables import NAME, SECTOR
from ews_app.parts.scenario.outcomes import Units
from ews_app.parts.scenario.text import shock_size
from ews_app.table import Column, Table
from ews_app.topics.reverse.text import axis_title, span
from scenarios.history.moves import History
from scenarios.questions.draws import Distribution
from scenarios.questions.grid import OutcomeMap
from scenarios.questions.plausible import PlausibleMix
from scenarios.questions.reverse import ReverseTest
from scenarios.scenario import SHOCKS


def multiples_table(result: ReverseTest, units: Units) -> Table:
    rows = result.institutions.assign(multiple=np.ceil(100 * result.institutions["multiple"] - 1e-9) / 100)
    columns = [
        NAME,
        SECTOR,
        units.column("baseline", "Baseline"),
        Column("multiple", "Multiple of the scenario", "number"),
        *([Column("reason", "Note")] if rows["reason"].any() else []),
    ]
    note = f"The smallest at which {units.own_breach(result.limit)}, rounded up."
    return Table("Who breaches first", rows, columns, note)


def _shock_rows(rows: pd.DataFrame) -> pd.DataFrame:
    shocks = [SHOCKS[name] for name in rows["shock"]]
    return rows.assign(label=[shock.label for shock in shocks], unit=[shock.unit for shock in shocks])


def _shock_columns(digits: int) -> list[Column]:
    return [Column("label", "Shock"), Column("size", "Size", "number", digits), Column("unit", "Unit")]


def mix_table(result: PlausibleMix) -> Table:
    sizes = result.quoted.shocks if result.quoted else {}
    rows = _shock_rows(result.moves.assign(size=[sizes.get(name, 0.0) for name in result.moves["shock"]]))
    digits = max(len(np.format_float_positional(size).partition(".")[2]) for size in rows["size"])
    columns = [*_shock_columns(digits), Column("deviations", "Standard deviations, alone", "number", 1)]
    return Table("The most plausible mix", rows, columns)


def map_rows(result: OutcomeMap) -> pd.DataFrame:
    across, up = np.meshgrid(result.across_sizes, result.up_sizes)
    columns = {"across": across, "up": up, "value": result.values, "breached": result.breached}
    return pd.DataFrame({name: grid.ravel() for name, grid in columns.items()})


def map_table(result: OutcomeMap, units: Units) -> Table:
    columns = [
        Column("across", axis_title(result.across), "number"),
        Column("up", axis_title(result.up), "number"),
        units.column("value", units.label),
        Column("breached", "In breach", "flag"),
    ]
    return Table("Map over two shocks", map_rows(result), columns)


def map_grid_table(result: OutcomeMap, units: Units, most: int = 6) -> Table:
    """A few rows and columns of the map, laid out as it is."""
    picked = np.unique(np.linspace(0, len(result.up_sizes) - 1, most).round().astype(int))
    rows = pd.DataFrame(result.values[picked[::-1]]).rename(columns=str).assign(up=result.up_sizes[picked[::-1]])
    columns = [
        Column("up", axis_title(result.up), "number", 1),
        *(units.column(str(j), shock_size(result.across, float(result.across_sizes[j]))) for j in picked),
    ]
    note = f"Across: {SHOCKS[result.across].label.lower()}."
    return Table(units.label, rows, columns, note)


def percentiles_table(result: Distribution, units: Units) -> Table:
    rows = result.percentiles.rename("value").rename_axis("percentile").reset_index()
    columns = [
        Column("percentile", "Percentile", "number", 0),
        units.column("value", units.label),
    ]
    return Table("Percentiles", rows, columns)


def chances_table(result: Distribution, units: Units) -> Table:
    columns = [
        NAME,
        units.column("baseline", "Baseline"),
        Column("chance", "Chance of a breach", "percent"),
    ]
    note = f"The share of draws in which {units.own_breach(result.limit)}."
    return Table("Each institution's chance of a breach", result.institutions, columns, note)


def standing_table(rows: pd.DataFrame, history: History) -> Table:
    columns = [
        *_shock_columns(1),
        Column("share", "Periods with a move this large", "percent"),
        Column("record", "Record", "number", 1),
        Column("record_end", "Record ended", "date"),
    ]
    note = f"Overlapping three-month periods, {span(history)}. A shock with a dash has no history."
    return Table("Where the shocks stand in history", _shock_rows(rows), columns, note)
