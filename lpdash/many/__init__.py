"""One fixed filter for many series."""
