"""HTTP and WebSocket clients of a daemon."""

import http.client
import json
import time

from pythonosc.osc_packet import OscPacket
from websockets.sync.client import connect

from support.running import Client


def fetch(port, path, method="GET", **headers):
    """The response, with its `body`."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=10)
    connection.request(method, path, headers=headers)
    response = connection.getresponse()
    response.body = response.read()
    connection.close()
    return response


def ask(port, path):
    response = fetch(port, path)
    assert response.status == 200, response.body
    return json.loads(response.body)


class WebClient(Client):
    """The UDP client's ways, over a WebSocket."""

    def __init__(self, port, **options):
        opening = connect(f"ws://127.0.0.1:{port}", proxy=None, ping_interval=None, close_timeout=1, **options)
        self.link = opening.__enter__()
        self.frames, self._unread = [], []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.link.close()

    def raw(self, frame):
        self.link.send(frame)

    def listen(self, path, command="LISTEN"):
        self.raw(json.dumps({"COMMAND": command, "DATA": path}))

    def messages(self, seconds):
        deadline = time.monotonic() + seconds
        while True:
            while self._unread:
                yield self._unread.pop(0)
            if (left := deadline - time.monotonic()) <= 0:
                return
            try:
                self.frames.append(self.link.recv(left))
            except TimeoutError:
                return
            self._unread += [(m.message.address, m.message.params) for m in OscPacket(self.frames[-1]).messages]
