"""Serve the dashboard: `python app.py` or `gunicorn app:server`."""

from lpdash.web import create_app

app = create_app()
server = app.server

if __name__ == "__main__":
    app.run()
