"""A WebSocket client, most often a page in a browser, as a sender of OSC."""

import asyncio
import time
from collections import deque
from collections.abc import Awaitable, Callable
from typing import NoReturn

from pytimbre.errors import PytimbreError

MAX_WAITING = 8192  # packets; listening to every address starts with some 3,000
STALE_S = 1.0


class WebSocketSender:
    may_name_files = False

    def __init__(self, host: str) -> None:
        """Create it on the thread that will call `deliver`."""
        self.host = host
        self._loop, self._wakeup = asyncio.get_running_loop(), asyncio.Event()
        self._waiting: deque[tuple[float, bytes]] = deque(maxlen=MAX_WAITING)
        self._is_awake = self._lost = self._closed = False

    def send(self, packet: bytes) -> None:
        """May be called from any thread."""
        if self._closed:
            return
        self._lost |= len(self._waiting) == MAX_WAITING
        self._waiting.append((time.perf_counter(), packet))
        if not self._is_awake:
            self._is_awake = True
            self._loop.call_soon_threadsafe(self._wakeup.set)

    def at_port(self, port: int) -> NoReturn:
        raise PytimbreError("a WebSocket has no reply port; replies come back on the same connection")

    async def deliver(self, write: Callable[[bytes], Awaitable[None]], catch_up: Callable[[], None]) -> None:
        """Runs until cancelled. If a page reads too slowly, stale packets are dropped and `catch_up` is called."""
        while True:
            await self._wakeup.wait()
            self._wakeup.clear()
            self._is_awake = False
            for _ in range(len(self._waiting)):
                sent_at, packet = self._waiting.popleft()
                if time.perf_counter() - sent_at < STALE_S:
                    await write(packet)
                else:
                    self._lost = True
            if self._lost:
                self._lost = False
                catch_up()
            await asyncio.sleep(0)  # lets other pages run: a write that does not block never yields

    def close(self) -> None:
        self._closed = True
        self._waiting.clear()
