"""Step 5: the sentences that the page, the command line and the report share."""
