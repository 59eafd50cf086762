"""The dashboard."""

from lpdash.web.app import create_app

__all__ = ["create_app"]
