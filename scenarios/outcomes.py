"""The outcomes that questions are asked about, and whose they are."""

from dataclasses import dataclass

from ews.results import CompactRepr

# Of the market chain, for listed institutions.
SHARES = ("pd", "discount", "loss", "lcr")
COUNTS = ("institutions", "spirals", "buffers_exhausted", "lcr_breaches")
LCR_OUTCOMES = ("lcr", "lcr_breaches")
# Of the cash ladder, for banks with reports.
BANK_COUNTS = ("banks_insolvent", "banks_sunk", "banks_below_minimum", "banks_underwater")
BANK_OUTCOMES = (*BANK_COUNTS, "capital_ratio", "capital_shortfall", "marked_capital", "survival_days")
MARKED_OUTCOMES = ("marked_capital", "banks_underwater")
FLOORS = ("lcr", "capital_ratio", "marked_capital", "survival_days")  # Lower is worse.
MONEY = "capital_shortfall"
DAYS = "survival_days"
SYSTEM = "the system"


def is_count(outcome: str) -> bool:
    return outcome in COUNTS or outcome in BANK_COUNTS


def is_share(outcome: str) -> bool:
    return not is_count(outcome) and outcome not in (MONEY, DAYS)


@dataclass(frozen=True)
class Subject(CompactRepr):
    """An outcome, and whose it is. `column` is its place in a row of `Inquiry.values`: 0 for the system.

    `group` says who the system is, where the outcome covers only some of the study.
    """

    outcome: str
    institution: str = ""
    name: str = ""
    column: int = 0
    group: str = SYSTEM

    @property
    def counted(self) -> bool:
        """A number of institutions; for one institution, 1 if it is among them."""
        return is_count(self.outcome)
