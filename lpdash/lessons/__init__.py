"""The mathematics behind the lessons. No figures and no Dash."""

from lpdash.filters import design

# Every lesson but the last ends in Henderson's 13-term filter, the one that X-11 uses most.
H = 6
FINAL = design("DAF", H, H)
# The length of the business cycle in the lessons that make one up.
CYCLE_MONTHS = 36
