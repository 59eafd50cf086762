"""Serve the dashboard: `python app.py` or `gunicorn app:server`."""

import sys

from lpdash import InputError
from lpdash.web import create_app
from lpdash.web.serving import serve

try:
    app = create_app()
    server = app.server

    # Your own hooks and callbacks go here, before the server starts.

    if __name__ == "__main__":
        serve(app=app)
except InputError as error:
    print(error, file=sys.stderr)
    sys.exit(2)
