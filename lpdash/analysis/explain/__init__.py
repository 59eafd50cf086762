"""Step 4: the sentences that the page, the command line and the report share."""
