"""The former home of `against_musgrave`."""

from lpdash.analysis.explain.phrases import against_musgrave

__all__ = ["against_musgrave"]
