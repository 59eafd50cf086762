"""Where release 1.0 kept `read_example`. It now lives in `lpdash.examples`."""

from lpdash.examples import EXAMPLE_PREFIX, read_example

__all__ = ["EXAMPLE_PREFIX", "read_example"]
