"""Whether today's trend is turning, how fast it moves and how sure that is."""

from lpdash.analysis.evaluate.trend_estimate import TrendEstimate


class Outlook(TrendEstimate):
    """The part of `Analysis` that looks ahead to the final trend."""
