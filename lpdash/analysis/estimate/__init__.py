"""Step 3: the length of the filter, and each method's estimate of the trend at every date."""
