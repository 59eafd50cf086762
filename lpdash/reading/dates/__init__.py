"""Second stage: find the time axis of a grid, and put a series on a regular calendar."""
