"""`python -m lpdash` is the `lpdash` command."""

import sys

from lpdash.cli import main

sys.exit(main())
