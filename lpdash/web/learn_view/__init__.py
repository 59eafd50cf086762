"""The Learn view: short live lessons."""

from lpdash.web.view import View

LEARN: tuple[View, ...] = ()
