"""Response bands against statsmodels' own, which refit one draw at a time."""

from collections.abc import Iterator

from benchmarks import Ratio, best_time
from ews import open_study
from ews.parameters import Settings
from ews.spillover.sector_series import panel
from ews.stats.regression import standardised
from ews.stats.var import fit_var, response_bands

LAGS = 2


def measure() -> Iterator[Ratio]:
    from statsmodels.tsa.api import VAR

    values = panel(open_study(), {"spillover_measure": "amihud"}).values
    settings = Settings()
    model = fit_var(values, LAGS)
    fitted = VAR(standardised(values.to_numpy())).fit(LAGS)
    ours = best_time(lambda: response_bands(model, model.names, settings))
    theirs = best_time(lambda: fitted.irf_errband_mc(repl=settings["bootstrap_draws"], steps=10), repeats=2)
    detail = f"{theirs:.2f} s against {ours:.3f} s"
    yield Ratio("Spillover bands: statsmodels' time over ours", theirs / ours, at_least=5, detail=detail)
