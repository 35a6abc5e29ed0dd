"""What does it say about the economy?"""

from functools import partial

import pandas as pd

from ews.parameters import Settings
from ews.spillover import macro, macro_links, predictive_regressions
from ews.study import Study
from ews.text import MISSING, capital, number, some
from ews_app import blocks as b
from ews_app.parts.macro import series_name
from ews_app.topics.spillover import charts
from ews_app.topics.spillover import economy_tables as tables
from ews_app.topics.spillover.columns import FIRM_HELP
from ews_app.topics.spillover.controls import pick
from ews_app.topics.spillover.link_charts import macro_matrix
from ews_app.topics.spillover.text import BAND


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Section("", partial(_pairs, study, settings), key="macro", nulls=["series", "tests"])
    forecasts = [
        b.Section("", partial(_predictive, study, settings), key="predictive", nulls=["models"]),
        b.Section("", partial(_contest, study, settings), key="diebold_mariano", nulls=["series"]),
    ]
    yield b.fold("Does it foretell production, prices or jobs?", lambda: forecasts, b.DETAIL | b.JSON)


def _closest(result: macro.MacroLinks) -> pd.Series:
    return result.pairs.loc[result.pairs["correlation"].abs().idxmax()]


def _answer(result: macro.MacroLinks) -> b.Answer:
    measure = macro.MEASURES[result.measure]
    leads = result.tests.query("stable and direction == 'leads'")
    if leads.empty:
        lead = f"{capital(measure)} moves most closely with {series_name(_closest(result)['series'])}."
        return b.Answer("Every model is unstable in this period, so none can say what it predicts.", lead=lead)
    firm = [series_name(name) for name in leads["series"][leads["firm"]]]
    tentative = [series_name(name) for name in leads["series"][leads["link"] & ~leads["firm"]]]
    if firm:
        lead = f"There is firm evidence that {measure} helps to predict {some(firm, 2)}."
        told = "That is prediction, not cause."
    else:
        lead = f"There is no firm evidence that {measure} helps to predict the economy."
        told = f"There are tentative signs for {some(tentative, 2)}." if tentative else ""
    calm = macro.HARDLY_MOVED in result.warnings
    return b.Answer("But it hardly moved in this period, so this says little." if calm else told, lead=lead)


def _figures(result: macro.MacroLinks) -> b.Figures:
    figures = []
    for direction, label in tables.DIRECTIONS.items():
        tests = result.tests[result.tests["stable"] & (result.tests["direction"] == direction)]
        note = f"series, firmly; {(tests['link'] & ~tests['firm']).sum()} more tentatively"
        counted = b.KeyFigure(label, f"{tests['firm'].sum()} of {len(tests)}", note, FIRM_HELP)
        figures.append(counted if len(tests) else b.KeyFigure(label, MISSING, "no stable model"))
    closest = _closest(result)
    strongest = b.KeyFigure("Strongest correlation", number(closest["correlation"]), series_name(closest["series"]))
    return b.Figures(*figures, strongest)


def _pairs(study: Study, settings: Settings) -> b.Blocks:
    result = macro_links(study, settings)

    def paths(name: str) -> b.Blocks:
        rows = macro.macro_responses(study, settings, name)
        return [b.Data(lambda: {"paths": rows.drop(columns="series")}), tables.responses_table(result, rows, name)]

    each = [
        b.Section(f"Responses with {name}", partial(paths, name), b.JSON | b.WORKBOOK, key=name, nulls=["paths"])
        for name in result.pairs["series"]
    ]
    about = {"measure": result.measure, "series": result.pairs, "tests": result.tests}
    yield b.Data(lambda: about | {"responses": b.merged(b.walk(each, b.JSON))})
    yield b.Cautions(*result.warnings)
    yield _answer(result)
    yield _figures(result)
    yield b.Row(
        b.Card("What helps to predict what?", b.Chart(lambda: macro_matrix(result))),
        b.Card("What moves with illiquidity?", b.Chart(lambda: charts.correlations_chart(result))),
    )
    months = result.liquidity.dropna().index
    yield b.Context(
        f"The institutions' mean of {macro.MEASURES[result.measure]}, {months[0]:%B %Y} to {months[-1]:%B %Y}."
    )
    yield b.fold(
        "Correlations and tests", lambda: [tables.pairs_table(result), b.only(b.DETAIL, tables.tests_table(result))]
    )
    yield b.fold("How does each respond to the other?", partial(_responses, study, settings, result), b.PAGE)
    yield b.only(b.WORKBOOK, *each)


def _responses(study: Study, settings: Settings, result: macro.MacroLinks) -> b.Blocks:
    labels = {name: tables.label_of(name, result.growth) for name in result.tests["series"]}
    yield b.Controls(pick("macro_series", labels, settings["macro_series"] or macro.shown_series(result, settings)))
    name = macro.shown_series(result, settings)
    paths = macro.macro_responses(study, settings, name)
    titles = {
        "leads": f"{labels[name]}, after illiquidity rises",
        "follows": f"Illiquidity, after a rise in {labels[name]}",
    }
    yield b.Chart(
        lambda: {
            titles[direction]: charts.response_chart(paths[paths["direction"] == direction], factor, unit, "month")
            for direction, (factor, unit) in tables.response_units(result, name).items()
        },
        BAND,
    )
    yield tables.responses_table(result, paths, name)


def _predictive(study: Study, settings: Settings) -> b.Blocks:
    fits = predictive_regressions(study, settings)
    yield b.Data(lambda: {"models": fits.models, "terms": fits.terms})
    yield b.Cautions(*fits.warnings)
    yield b.Context("These are associations, not effects. A discount that peaks late can seem to herald recovery.")
    yield tables.models_table(fits)
    yield tables.terms_table(fits)


def _contest(study: Study, settings: Settings) -> b.Blocks:
    contest = macro.forecast_contest(study, settings)
    yield b.Data(lambda: {"series": contest})
    yield tables.contest_table(contest, settings["macro_growth"])
