from contextlib import closing
from http.client import HTTPConnection


def ask(port, method, path, body=None, headers=None):
    """The response and its content. A body that is an iterator is sent in chunks."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=300)) as connection:
        connection.request(
            method, path, body, {"Content-Type": "application/json"} | (headers or {})
        )
        response = connection.getresponse()
        return response, response.read()
