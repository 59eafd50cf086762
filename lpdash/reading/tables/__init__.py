"""Third stage: find the series in a grid, name them and read their numbers."""
