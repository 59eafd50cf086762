"""The former home of these names."""

from lpdash.analysis.prepare.labels import Index, Series, between

__all__ = ["Index", "Series", "between"]
