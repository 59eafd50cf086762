"""The thresholds that several rules share. A rule's own stand beside it."""

from typing import Any

from numpy.typing import NDArray

# The share of rows or cells that must obey a rule. The rest may be notes, totals or typing errors.
NEARLY_ALL, MOST, CLEAR_MAJORITY, MAJORITY = 0.9, 0.8, 0.7, 0.6
STEP_TOLERANCE = 1.2  # A step between dates may be this many times the usual one and leave no gap.
SHORTEST_MONTH, LONGEST_MONTH = 25, 31  # In days between dates, such as last working days.
FEWEST_PERIODS = 4  # Fewer labels may look like periods by chance.
FEWEST_OBSERVATIONS = 12  # A shorter column may be a list of notes, and has no trend to show.
HEADING_ROWS, LABEL_COLUMNS = 30, 20  # How far headings and labels are searched for.
# Only recent years are accepted where the numbers could also be something else.
PLAUSIBLE_YEARS, RECENT_YEARS = (1500, 2200), (1900, 2099)


def all_within(values: NDArray[Any], bounds: tuple[float, float]) -> bool:
    return bool(bounds[0] <= values.min() and values.max() <= bounds[1])
