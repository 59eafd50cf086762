"""Step 1: check the series, take logs, adjust for the season and set shocks aside."""

from lpdash.analysis.prepare.prepared import PRESETS, HolidaySetting, Prepared, prepare_series
from lpdash.analysis.prepare.shocks import SHOCK_KINDS, Shock, ShockSetting, effects

__all__ = [
    "PRESETS",
    "SHOCK_KINDS",
    "HolidaySetting",
    "Prepared",
    "Shock",
    "ShockSetting",
    "effects",
    "prepare_series",
]
