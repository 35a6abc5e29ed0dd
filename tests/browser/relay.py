"""A slow line between the browser and the app."""

import queue
import socket
import threading
import time
from contextlib import suppress
from urllib.parse import urlsplit


class Relay:
    """It holds all that passes, either way, for `delay` seconds. Visit `site`."""

    def __init__(self, app):
        self.delay = 0.0
        self._port = urlsplit(app).port
        self._door = socket.create_server(("127.0.0.1", 0))
        self.site = f"http://localhost:{self._door.getsockname()[1]}"
        _start(self._accept)

    def close(self):
        self._door.close()

    def _accept(self):
        while True:
            browser, _ = self._door.accept()
            app = socket.create_connection(("127.0.0.1", self._port))
            for source, target in ((browser, app), (app, browser)):
                held = queue.Queue()
                _start(self._read, source, held)
                _start(self._write, target, held)

    def _read(self, source, held):
        with suppress(OSError):
            while data := source.recv(65536):
                held.put((time.monotonic() + self.delay, data))
        held.put(None)

    def _write(self, target, held):
        with target:
            for due, data in iter(held.get, None):
                time.sleep(max(due - time.monotonic(), 0))
                target.sendall(data)
            target.shutdown(socket.SHUT_RDWR)


def _start(work, *arguments):
    def run():
        with suppress(OSError):  # The other end has closed.
            work(*arguments)

    threading.Thread(target=run, daemon=True).start()
