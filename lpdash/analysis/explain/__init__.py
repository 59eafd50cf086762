"""The sentences that the page, the command line and the report share."""
