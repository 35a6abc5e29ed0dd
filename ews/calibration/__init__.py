"""A warning threshold for any indicator, of one country or many, by the signalling approach."""

from ews.calibration.calibrating import calibrate_indicator
from ews.calibration.pairs import pair_indicators
from ews.calibration.ranking import rank_indicators

__all__ = ["calibrate_indicator", "pair_indicators", "rank_indicators"]
