"""The lessons' charts. Their axes are fixed, so that only what a control changes moves."""
