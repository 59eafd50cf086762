"""Results to Plotly figures. Pure functions that return plain dicts, and no Dash."""
