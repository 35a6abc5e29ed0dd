"""The credit gap is slow to turn, so a release is read from crises and markets."""

from dataclasses import dataclass

from ews.lights.board import light
from ews.lights.gauge import severity
from ews.outlook.standing import in_crisis
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.study.study import Study


@dataclass(frozen=True)
class Release(CompactRepr):
    """Whether a `crisis` is under way, and the study's markets are under `strain`. None is for what it cannot tell.

    Strain is an amber or red light for markets, which is `proven` if its signal's record beats chance.
    """

    crisis: bool | None
    strain: bool | None
    proven: bool

    @property
    def indicated(self) -> bool | None:
        """Only markets can say no: a crisis is listed long after it has begun."""
        return self.crisis or self.strain


def release(study: Study, settings: Settings, country: str) -> Release:
    markets = light(study, settings, "strain")
    return Release(
        crisis=in_crisis(study, country) if "crises" in study.tables else None,
        strain=None if markets.status is None else bool(severity(markets.status)),
        proven=markets.earned,
    )
