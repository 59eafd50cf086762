"""Design, compare and choose real-time trend filters."""

from lpdash.errors import InputError

__all__ = ["InputError"]
