"""What explains distance to default."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ews.institutions.drivers import LABELS, OUTCOMES, SPREAD, Drivers
from ews.institutions.traditional import RATIOS
from ews.money import Money
from ews.parameters import Settings
from ews.parameters.spelling import setting
from ews.text import percent
from ews_app import blocks as b
from ews_app.parts.institutions.charts import dots
from ews_app.table import Column, Quantity, Table

_STATES = ("Could be chance", "Significant at 5%")
_PROBABILITIES = ("pd", "epd")
STARS = "One, two and three stars mark a p-value under 10%, 5% and 1%."
LEVEL = 0.05
SHORT = {"edd": "EDD", "distance_to_default": "TDD", "epd": "EPD", "pd": "TPD", SPREAD: "Spread"}
SHORT |= {name: name.upper() for name in RATIOS}
NAMES = {name: setting("regression_outcome", name) for name in OUTCOMES} | LABELS
SAMPLES = {"all": "All", "large": "Large", "small": "Small", "crisis": "Crisis", "calm": "Calm"}
SAMPLES |= {
    f"{when}_{size}": f"{when.capitalize()}, {size}" for when in ("crisis", "calm") for size in ("large", "small")
}
_VARIABLE = Column("label", "Variable")


def scale(outcome: str) -> tuple[float, str]:
    """The factor that puts a change in the outcome into its unit, and that unit."""
    return (100, "percentage points") if outcome in _PROBABILITIES else (1, "units of distance")


def _where(rows: pd.DataFrame, **values: str) -> pd.DataFrame:
    return rows[(rows[list(values)] == list(values.values())).all(axis=1)]


def chosen(result: Drivers, settings: Settings) -> tuple[pd.Series, pd.DataFrame]:
    """The regression on the whole sample that the settings select, and its terms with their labels."""
    case = {"sample": "all", "outcome": settings["regression_outcome"], "model": settings["regression_model"]}
    terms = _where(result.coefficients, **case)
    return _where(result.regressions, **case).iloc[0], terms.assign(label=terms["variable"].map(LABELS))


def verdict(result: Drivers, settings: Settings) -> b.Blocks:
    fit, terms = chosen(result, settings)
    if terms.empty:
        yield b.Answer(fit["reason"], lead="This regression cannot be fitted.")
        return
    outcome = SHORT[fit["outcome"]]
    terms = terms.dropna(subset="effect").sort_values("effect", key=np.abs, ascending=False)
    clear = terms[terms["p"] < LEVEL]
    if clear.empty:
        yield b.Answer("Each link could be chance.", lead="No variable clearly explains it.")
    else:
        top = clear.iloc[0]
        riskier = (top["effect"] > 0) == (fit["outcome"] in _PROBABILITIES)
        lead = (
            f"{top['label']} has the strongest clear link: more of it goes with {'more' if riskier else 'less'} risk."
        )
        yield b.Answer("These are associations, not causes.", lead=lead)
    within = "within institutions" if fit["model"] == "fixed_effects" else "over all observations"
    yield b.Figures(
        b.KeyFigure("Variation explained", percent(max(fit["r2"], 0), 0), within, NAMES[fit["outcome"]]),
        b.KeyFigure("Clear links", f"{len(clear)} of {len(terms)}", "significant at 5%"),
        b.KeyFigure("Observations", f"{fit['observations']:,}", f"quarters of {fit['institutions']:,} institutions"),
    )
    factor, unit = scale(fit["outcome"])
    marks = (factor * terms[["effect", "effect_low", "effect_high"]]).set_axis(["value", "low", "high"], axis=1)
    marks = marks.assign(label=terms["label"], state=[_STATES[int(p < LEVEL)] for p in terms["p"]])
    note = f"{NAMES[fit['outcome']]}: its change per standard deviation of each. Bars are 95% intervals."
    yield b.Chart(lambda: dots(marks, f"Change in {outcome}, {unit}", ".2~f", 0, _STATES), note)


def _errors_note(model: str, settings: Settings) -> str:
    if model == "pooled":
        return "Errors are classical, as in the paper. They take observations as independent, and are too small."
    return f"Errors are clustered by {setting('regression_clusters', settings['regression_clusters']).lower()}."


def coefficients_table(result: Drivers, settings: Settings) -> Table:
    fit, terms = chosen(result, settings)
    factor, unit = scale(fit["outcome"])
    terms = terms.assign(**terms[["coefficient", "se"]] * factor / 100, effect=terms["effect"] * factor)
    columns = [
        _VARIABLE,
        Column("effect", "Per standard deviation", "number", 2),
        Column("coefficient", "Per percentage point", "number", 4),
        Column("se", "Standard error", "number", 4, "Of the change per percentage point."),
        Column("p", "p-value", "number", 3, "The chance of so large an estimate if there were no link."),
        *([Column("reason", "Left out because")] if terms["reason"].notna().any() else []),
    ]
    note = f"The change in {SHORT[fit['outcome']]}, in {unit}. {_errors_note(fit['model'], settings)}"
    return Table(f"Regression of {SHORT[fit['outcome']]}", terms, columns, note)


def _stars(p: float) -> str:
    return "*" * sum(bool(p < level) for level in (0.1, 0.05, 0.01))


def _side_by_side(result: Drivers, settings: Settings, across: str, labels: dict[str, str], **fixed: str) -> Table:
    fixed["model"] = settings["regression_model"]
    fits = _where(result.regressions, **fixed)
    terms = _where(result.coefficients, **fixed).dropna(subset="effect")
    r2 = "Adjusted R²" if fixed["model"] == "pooled" else "R² within institutions"
    cells = {
        fit[across]: {
            **{
                LABELS[term.variable]: Quantity(term.effect * scale(fit["outcome"])[0], suffix=_stars(term.p))
                for term in terms[terms[across] == fit[across]].itertuples()
            },
            r2: Quantity(fit["r2"]),
            "Observations": Quantity(fit["observations"], digits=0),
            "Institutions": Quantity(fit["institutions"], digits=0),
        }
        for _, fit in fits.iterrows()
    }
    order = [*(LABELS[name] for name in result.variables), r2, "Observations", "Institutions"]
    frame = pd.DataFrame(cells).reindex(order).rename_axis("label").reset_index()
    failed = [f"{labels[fit[across]]}: {fit['reason']}" for _, fit in fits.dropna(subset="reason").iterrows()]
    note = " ".join([STARS, _errors_note(fixed["model"], settings), *failed])
    return Table("", frame, [_VARIABLE, *(Column(name, labels[name]) for name in cells)], note)


def outcomes_table(result: Drivers, settings: Settings) -> Table:
    table = _side_by_side(result, settings, "outcome", SHORT, sample="all")
    note = "The change per standard deviation of each variable; for EPD and TPD, in percentage points. "
    return replace(table, title="All four measures", note=note + table.note)


def splits_table(result: Drivers, money: Money, settings: Settings) -> Table:
    outcome = settings["regression_outcome"]
    table = _side_by_side(result, settings, "sample", SAMPLES, outcome=outcome)
    dated = settings["regression_crisis_start"] or settings["regression_crisis_end"]
    note = (
        f"The change in {SHORT[outcome]}, in {scale(outcome)[1]}, per standard deviation of the whole sample. Large "
        f"institutions have mean assets above {money.text(result.size_cutoff)}. "
        f"A crisis quarter ends within {'the dates given' if dated else 'an event of the study'}. "
    )
    return replace(table, title="By size and period", note=note + table.note)


def variables_tables(result: Drivers) -> list[Table]:
    return [_correlations_table(result), _vif_table(result), _descriptives_table(result)]


def _correlations_table(result: Drivers) -> Table:
    matrix = result.correlations
    columns = [_VARIABLE, *(Column(name, SHORT[name], "number") for name in matrix)]
    return Table("Correlations", matrix.assign(label=matrix.index.map(NAMES)), columns, "Over all observations.")


def _vif_table(result: Drivers) -> Table:
    wide = result.vif.pivot(index="variable", columns="sample", values="vif").reindex(result.vif["variable"].unique())
    samples = [name for name in list(SAMPLES)[:5] if name in wide]
    wide = wide.assign(label=wide.index.map(LABELS), kept=wide.index.isin(result.variables))
    columns = [
        _VARIABLE,
        *(Column(name, SAMPLES[name], "number", 1) for name in samples),
        Column("kept", "Kept", "flag"),
    ]
    note = "A variable's VIF is large when the others nearly determine it. These are before any is dropped."
    return Table("Variance inflation (VIF)", wide, columns, note)


def _descriptives_table(result: Drivers) -> Table:
    rows = result.descriptives
    statistics = {
        "mean": "Mean",
        "sd": "Std. deviation",
        "se": "Std. error",
        "min": "Least",
        "median": "Median",
        "max": "Most",
    }
    distance = rows["variable"].isin(["edd", "distance_to_default"])
    rows = rows.assign(
        **rows[list(statistics)].mul(np.where(distance, 1, 100), axis=0),
        label=rows["variable"].map(NAMES) + np.where(distance, "", ", %"),
        sample=rows["sample"].map(SAMPLES),
    )
    columns = [
        Column("sample", "Sample"),
        _VARIABLE,
        *(Column(name, label, "number") for name, label in statistics.items()),
        Column("count", "Observations", "number", 0),
    ]
    return Table("Descriptive statistics", rows, columns)
