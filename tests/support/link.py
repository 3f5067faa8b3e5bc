"""A link between a patch and the daemon, on loopback, on which things can go wrong."""

import select
import socket
import threading


class Link:
    """Each datagram goes through `up` or `down`, which returns it, another, or None to lose it."""

    def __init__(self, port, up=bytes, down=bytes):
        self._daemon, self._up, self._down, self._open = ("127.0.0.1", port), up, down, True
        self._near, self._far = (socket.socket(socket.AF_INET, socket.SOCK_DGRAM) for _ in range(2))
        for end in (self._near, self._far):
            end.bind(("127.0.0.1", 0))
        self.port, self._thread = self._near.getsockname()[1], threading.Thread(target=self._run)

    def _run(self):
        patch = None
        while self._open:
            for ready in select.select([self._near, self._far], [], [], 0.1)[0]:
                data, sender = ready.recvfrom(65536)
                if ready is self._near:
                    patch = sender
                    if data := self._up(data):
                        self._far.sendto(data, self._daemon)
                elif data := self._down(data):
                    self._near.sendto(data, patch)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._open = False
        self._thread.join()
