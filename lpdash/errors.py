"""The one exception that bad input raises."""


class InputError(ValueError):
    """Input that lpdash cannot use. The message names the cause and the way out."""
