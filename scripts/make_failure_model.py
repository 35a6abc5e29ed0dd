"""Write the shipped coefficients of the failure model: `python -m scripts.make_failure_model STUDY`.

STUDY holds the FDIC's reports of all insured banks from December 2006 to December 2011, and their failures to 2012.
"""

import sys
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from ews import Study, open_study
from ews.institutions.failure_model import FOLDER, SHIPPED_HORIZONS, FailureModel, failure_model
from ews.parameters import Settings

AS_OF = "2012-12-31"
SOURCE = "all US banks' reports of 2006 to 2011"
CREDIT = "Reports and the list of failed banks: Federal Deposit Insurance Corporation (FDIC)."
QUANTILES = {True: 200, False: 1000}  # Of failures and of survivors. The threshold rules need only their shares.


def _rounded(value: float) -> float:
    return float(f"{value:.7g}")


def _described(model: FailureModel) -> dict[str, Any]:
    terms = model.terms.map(_rounded).to_dict("index")
    return {
        "reports": model.reports,
        "failures": model.failures,
        "intercept": _rounded(model.intercept),
        "terms": terms,
    }


def files(study: Study) -> dict[str, str]:
    settings = Settings().updated({"as_of": AS_OF})
    models = {
        months: failure_model(study, settings.updated({"failure_horizon": months})) for months in SHIPPED_HORIZONS
    }
    if any(model.source for model in models.values()):
        raise SystemExit("The study has too few failures to fit to.")
    about = {
        "source": SOURCE,
        "credit": CREDIT,
        "as_of": AS_OF,
        "fingerprint": study.fingerprint,
        "parameters": {"reporting_lag_days": settings["reporting_lag_days"]},
        "months": {str(months): _described(model) for months, model in models.items()},
    }
    scores = [
        (months, int(failed), score)
        for months, model in models.items()
        for failed, count in QUANTILES.items()
        for score in np.quantile(model.scores[model.events == failed], (np.arange(count) + 0.5) / count)
    ]
    table = pd.DataFrame(scores, columns=["months", "failed", "probability"])
    return {
        "model.toml": "# Written by scripts/make_failure_model.py.\n" + tomli_w.dumps(about),
        "scores.csv": table.to_csv(index=False, float_format="%.5g", lineterminator="\n"),
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    FOLDER.mkdir(exist_ok=True)
    for name, text in files(open_study(sys.argv[1])).items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")
