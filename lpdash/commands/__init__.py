"""The commands that `lpdash` runs. Only `serve` loads Dash."""
