"""Tables: what it would take to breach a limit, and how likely that is."""

import numpy as np
import pandas as pd

from ews_app.parts.institutions.tables import NAME, SECTOR
from ews_app.parts.scenario import outcomes
from ews_app.parts.scenario.standing import span
from ews_app.parts.scenario.text import hitting
from ews_app.table import Column, Table
from ews_app.topics.reverse.text import axis_title, map_note
from scenarios.history.moves import History
from scenarios.questions.draws import Distribution
from scenarios.questions.grid import OutcomeMap
from scenarios.questions.plausible import PlausibleMix
from scenarios.questions.reverse import ReverseTest
from scenarios.scenario import SHOCKS


def multiples_table(result: ReverseTest) -> Table:
    outcome = result.limit.subject.outcome
    rows = result.institutions
    columns = [
        NAME,
        SECTOR,
        outcomes.column(outcome, "baseline", "Baseline"),
        Column("multiple", "Multiple of the scenario", "number"),
        *([Column("reason", "Note")] if rows["reason"].any() else []),
    ]
    whole = f"{'the shocks that grow' if result.held else 'the whole scenario'}{hitting(result.scenario)}"
    note = f"The smallest multiple of {whole} at which {outcomes.own_breach(result.limit)}."
    return Table("Who breaches first", rows, columns, note)


def _shock_rows(rows: pd.DataFrame) -> pd.DataFrame:
    shocks = [SHOCKS[name] for name in rows["shock"]]
    return rows.assign(label=[shock.label for shock in shocks], unit=[shock.unit for shock in shocks])


_SHOCK_COLUMNS = [Column("label", "Shock"), Column("size", "Size", "number", 1), Column("unit", "Unit")]


def mix_table(result: PlausibleMix) -> Table:
    columns = [*_SHOCK_COLUMNS, Column("deviations", "Standard deviations, alone", "number", 1)]
    note = (
        "Plausibility is the Mahalanobis distance: moves that usually come together count as less unusual. "
        "Markets have fat tails, so do not read it as a probability."
    )
    return Table("The most plausible mix", _shock_rows(result.moves), columns, note)


def map_rows(result: OutcomeMap) -> pd.DataFrame:
    across, up = np.meshgrid(result.across_sizes, result.up_sizes)
    columns = {"across": across, "up": up, "value": result.values, "breached": result.breached}
    return pd.DataFrame({name: grid.ravel() for name, grid in columns.items()})


def map_table(result: OutcomeMap) -> Table:
    outcome = result.limit.subject.outcome
    columns = [
        Column("across", axis_title(result.across), "number"),
        Column("up", axis_title(result.up), "number"),
        outcomes.column(outcome, "value", outcomes.label(outcome)),
        Column("breached", "In breach", "flag"),
    ]
    return Table("Map over two shocks", map_rows(result), columns, map_note(result))


def map_grid_table(result: OutcomeMap, most: int = 6) -> Table:
    """A few rows and columns of the map, laid out as it is."""
    outcome = result.limit.subject.outcome
    picked = np.unique(np.linspace(0, len(result.up_sizes) - 1, most).round().astype(int))
    rows = pd.DataFrame(result.values[picked[::-1]]).rename(columns=str).assign(up=result.up_sizes[picked[::-1]])
    columns = [
        Column("up", axis_title(result.up), "number", 1),
        *(
            outcomes.column(outcome, str(j), outcomes.size(result.across, float(result.across_sizes[j])))
            for j in picked
        ),
    ]
    note = f"Across: {SHOCKS[result.across].label.lower()}. {map_note(result)}"
    return Table(outcomes.label(outcome), rows, columns, note)


def percentiles_table(result: Distribution) -> Table:
    outcome = result.limit.subject.outcome
    rows = result.percentiles.rename("value").rename_axis("percentile").reset_index()
    columns = [
        Column("percentile", "Percentile", "number", 0),
        outcomes.column(outcome, "value", outcomes.label(outcome)),
    ]
    return Table("Percentiles", rows, columns, f"The baseline is {outcomes.value(outcome, result.limit.baseline)}.")


def chances_table(result: Distribution) -> Table:
    columns = [
        NAME,
        outcomes.column(result.limit.subject.outcome, "baseline", "Baseline"),
        Column("chance", "Chance of a breach", "percent"),
    ]
    note = f"The share of draws in which {outcomes.own_breach(result.limit)}."
    return Table("Each institution's chance of a breach", result.institutions, columns, note)


def standing_table(rows: pd.DataFrame, history: History) -> Table:
    columns = [
        *_SHOCK_COLUMNS,
        Column("share", "Periods with a move this large", "percent"),
        Column("record", "Record", "number", 1),
        Column("record_end", "Record ended", "date"),
    ]
    note = f"Overlapping three-month periods {span(history)}. A shock with a dash has no history in this study."
    return Table("Where the shocks stand in history", _shock_rows(rows), columns, note)
