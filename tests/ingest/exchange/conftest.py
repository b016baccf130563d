import json
import threading
import time
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pytest


@dataclass
class Service:
    url: str = ""
    requests: list = field(default_factory=list)


@pytest.fixture
def serve():
    """Start a server on loopback. `answer(request)` gives a body, `(status, body, headers)`, or None to hang up.

    A body that is not text is sent as JSON.
    """
    servers = []

    def start(answer):
        service = Service()

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                url = urlsplit(self.path)
                request = SimpleNamespace(path=url.path, query=dict(parse_qsl(url.query)), headers=self.headers)
                request.number, request.time = len(service.requests), time.monotonic()
                service.requests.append(request)
                if (reply := answer(request)) is None:
                    return
                status, body, headers = reply if isinstance(reply, tuple) else (200, reply, {})
                content = (body if isinstance(body, str) else json.dumps(body)).encode()
                self.send_response(status)
                for name, value in {"Content-Length": len(content), **headers}.items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(content)

            def log_message(self, *arguments):
                pass

        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.handle_error = lambda *arguments: None
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        servers.append(server)
        service.url = f"http://127.0.0.1:{server.server_port}"
        return service

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()
