"""`lpdash serve`."""

from argparse import ArgumentParser, Namespace

ABOUT = "Serve the dashboard."


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--host", metavar="H", help="the address to listen on (default: 127.0.0.1)")
    add("--port", type=int, metavar="P", help="0 takes any free port (default: 8050)")
    add("--workers", type=int, metavar="N", help="how many processes answer requests")
    add("--debug", action="store_true", help="one process, no caching, and errors logged in full")


def run(options: Namespace) -> None:
    from lpdash.web.serving import serve

    serve(host=options.host, port=options.port, workers=options.workers, debug=options.debug)
