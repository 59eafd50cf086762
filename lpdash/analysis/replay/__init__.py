"""Step 2: the series as it was known, and as it would have been prepared, at each earlier date."""
