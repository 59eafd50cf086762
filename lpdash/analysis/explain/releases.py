"""What a replay on real releases found, in figures and in words."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.replay.alignment import AlignedReleases
from lpdash.formatting import counted, html_summary

# By the data's share of the revision: from this much on, the answer is this.
_ANSWERS = (
    (0.85, "a better filter would hardly help"),
    (0.6, "a better filter could help only in part"),
    (0.0, "most of it is the filter's, and a better one could help"),
)


@dataclass(frozen=True, eq=False, repr=False)
class ReleaseReport:
    """The releases that an analysis was replayed on, and their part in its revisions.

    Attributes
    ----------
    count, rebasings : int
        How many releases there are from the first used to the last, and how many changed the base.
    first, last : str
        The labels of those two.
    names : Series
        By date, the label of the first release that held it.
    split : DataFrame
        By date, the revision of the method in use: data, filter and total. In per cent if the
        analysis is in logs, else in the series' own units.
    data_share : float
        The RMS of the data's part over that of the total, on the scored dates.
    summary : str
        One line on the releases.
    sentence : str
        Whether a better filter would help.

    References
    ----------
    docs/vintages.md

    Examples
    --------
    >>> import lpdash
    >>> y = lpdash.read_example("gdp")
    >>> never_revised = pd.DataFrame({date: y[:date] for date in y.index[100:]})
    >>> lpdash.analyze(y, vintages=never_revised).releases.data_share
    0.0
    """

    count: int
    first: str
    last: str
    rebasings: int
    names: "pd.Series[str]"
    split: pd.DataFrame
    data_share: float
    summary: str
    sentence: str

    def __repr__(self) -> str:
        return f"<ReleaseReport: {self.summary} {self.sentence}>"

    def _repr_html_(self) -> str:
        return html_summary(self.summary, {"Revisions": self.sentence})


def report_releases(findings: Findings, aligned: AlignedReleases) -> ReleaseReport:
    releases, index = aligned.releases, findings.frame.index
    start, stop = int(aligned.used[0]), int(aligned.used[-1]) + 1
    first, last = releases.names[start], releases.names[stop - 1]
    rebasings = int(np.count_nonzero(np.diff(releases.linked.bases[start:stop])))
    summary = f"Replayed on {counted(stop - start, 'release')}, {first} to {last}"
    if rebasings:
        summary += f", rescaled at {counted(rebasings, 'change')} of base"
    if releases.dropped:
        summary += f"; {releases.dropped:,} older ones were left out, to stay within the limits"
    names = pd.Series(np.array(releases.names, dtype=object)[aligned.used], index, name="release")
    split, (share, ordinarily) = findings.revision_split
    scale = 100 if findings.log else 1
    return ReleaseReport(
        stop - start,
        first,
        last,
        rebasings,
        names.where(np.arange(len(index)) >= aligned.first_released),
        scale * pd.DataFrame(split._asdict(), index),
        share,
        f"{summary}.",
        _sentence(share, ordinarily),
    )


def _sentence(share: float, ordinarily: float) -> str:
    if math.isnan(share):
        return "No revision of the trend is known, so there is none to split."
    if not share:
        return "These releases never revised the data, so all of the revision is the filter's."
    lead = "revisions of the data alone come to {:.0%} of the trend's revision"
    if math.isnan(ordinarily) or _answer(ordinarily) == _answer(share):
        return f"{lead.format(share).capitalize()}, so {_answer(share)}."
    return (
        f"In ordinary times {lead.format(ordinarily)}, so {_answer(ordinarily)} ({share:.0%} "
        "with the largest revisions counted in)."
    )


def _answer(share: float) -> str:
    return next(answer for least, answer in _ANSWERS if share >= least)
