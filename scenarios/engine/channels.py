"""Which parts of the engine a run uses."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Channels:
    """`sellers` says whose sales an institution feels, and `defaults` whether it loses on banks that fail.

    Fire sales have settled once a round changes no loss by more than `tolerance` of book assets. A search closes in
    on tipping points by design, so it turns off `must_settle` and takes the last round.
    """

    sellers: Literal["nobody", "own", "all"] = "all"
    defaults: bool = True
    must_settle: bool = True
    tolerance: float = 1e-10


ALL = Channels()
SEARCH = Channels(must_settle=False)
