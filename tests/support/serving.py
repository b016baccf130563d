"""kinband's service on a loopback port, and a proxy to put between it and Neo4j."""

import select
import socket
import threading
from contextlib import closing, contextmanager, suppress
from urllib.parse import urlsplit

import httpx

from kinband.cypher import Graph
from kinband.publish.service import Selection, Source, create_app
from kinband.publish.service.running import web_server

TOKEN = "a-token-only-for-tests"


@contextmanager
def service(login, *selection, uri=None, **options):
    """A client of a running service. `selection` is a collection, a run and a threshold."""
    source = Source(lambda: Graph(uri or login.uri, (login.username, login.password)), Selection(*selection))
    server = web_server(create_app(source, **options))
    with closing(source), socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()


class Proxy:
    """Passes bytes to and from Neo4j while its `state` is "open". "frozen" holds them, and "cut" hangs up."""

    def __init__(self, login):
        self._target = urlsplit(login.uri)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._closed = threading.Event()
        self.uri = f"bolt://127.0.0.1:{self._listener.getsockname()[1]}"
        self.state = "open"
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self._closed.set()

    def _accept(self):
        with self._listener:
            while not self._closed.is_set():
                if select.select([self._listener], [], [], 0.05)[0]:
                    threading.Thread(target=self._pass, args=self._listener.accept()[:1], daemon=True).start()

    def _pass(self, near):
        with near, socket.create_connection((self._target.hostname, self._target.port)) as far, suppress(OSError):
            while not self._closed.is_set():
                ready = select.select([near, far], [], [], 0.05)[0]
                if self.state == "cut":
                    return
                if self.state == "frozen":
                    self._closed.wait(0.05)
                    continue
                for one in ready:
                    if not (data := one.recv(65536)):
                        return
                    (far if one is near else near).sendall(data)
