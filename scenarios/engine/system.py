"""All that a scenario is applied to."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ews.errors import CannotCompute, EwsError, MissingTable
from ews.network.exposures import Network, network_if_any
from ews.parameters import Settings
from ews.study.study import Study
from scenarios.engine.banks import Banks, reporting_banks, takes_part
from scenarios.engine.batch import Batch, Targets
from scenarios.engine.funding import Columns
from scenarios.engine.group import Group
from scenarios.engine.interbank import Members
from scenarios.engine.listed import Listed, listed_institutions


class Shocks(NamedTuple):
    """Every shock as a fraction, in arrays of scenarios by each group's institutions."""

    listed: Columns
    banks: Columns


@dataclass(frozen=True)
class System:
    """The `listed` institutions are followed at market value, and `banks` with reports at book value.

    Without `market`, the listed are there only because their fire sales set the discount on listed banks' loans.
    `missing` says why the study has no market.
    """

    study: Study
    settings: Settings
    listed: Listed | None
    banks: Banks | None
    market: bool
    missing: EwsError | None = None
    _targets: dict[type, Targets] = field(default_factory=dict)  # They outlast a change of assumptions.

    @classmethod
    def of_listed(cls, study: Study, settings: Settings) -> "System":
        return cls(study, settings, listed_institutions(study, settings), None, market=True)

    @classmethod
    def of_banks(cls, study: Study, settings: Settings) -> "System":
        banks = reporting_banks(study, settings)
        listed = listed_institutions(study, settings) if banks.is_listed.any() else None
        return cls(study, settings, listed, banks, market=False)

    @classmethod
    def whole(cls, study: Study, settings: Settings) -> "System":
        """With each group that the study can give, which may be neither."""
        banks = reporting_banks(study, settings) if takes_part(study, settings) else None
        try:
            return cls(study, settings, listed_institutions(study, settings), banks, market=True)
        except (MissingTable, CannotCompute) as error:
            return cls(study, settings, None, banks, market=False, missing=error.bare_copy())

    @property
    def group(self) -> Listed | Banks:
        """Of a system that follows only one."""
        group = self.banks or self.listed
        assert group
        return group

    def or_refusal(self) -> "System":
        """The same, unless it has no institutions at all."""
        if self.missing and not self.banks:
            raise self.missing
        return self

    def shocks(self, batch: Batch) -> Shocks:
        return Shocks(*(self.shocks_to(group, batch) if group else {} for group in (self.listed, self.banks)))

    def shocks_to(self, group: Listed | Banks, batch: Batch) -> Columns:
        return self.targets(group).shocks(batch)

    def targets(self, group: Group) -> Targets:
        if type(group) not in self._targets:
            self._targets[type(group)] = Targets(self.study, self.settings, group.rows)
        return self._targets[type(group)]

    @property
    def has_lenders(self) -> bool:
        """Whether any of those followed can lose on a failed bank."""
        return bool(self.listed_lenders or self.bank_lenders)

    @cached_property
    def _network(self) -> Network | None:
        return network_if_any(self.study, self.settings)

    @cached_property
    def listed_lenders(self) -> Members | None:
        return Members.of(self._network, self.listed if self.market else None)

    @cached_property
    def bank_lenders(self) -> Members | None:
        return Members.of(self._network, self.banks)
