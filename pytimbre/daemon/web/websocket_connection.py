"""One open WebSocket: its frames go to the control thread in order, and the daemon's packets come back."""

import asyncio
import contextlib
import functools
from collections.abc import Callable
from typing import NamedTuple

from websockets.asyncio.server import ServerConnection
from websockets.exceptions import ConnectionClosed
from websockets.frames import CloseCode

from pytimbre.daemon.osc.clients import LEASE_S, Clients
from pytimbre.daemon.osc.error_replies import ErrorReplies
from pytimbre.daemon.osc.inbox import Inbox
from pytimbre.daemon.osc.requests import Request, Sender
from pytimbre.daemon.supervision.control_thread import ControlThread
from pytimbre.daemon.supervision.rate_limit import RateLimit
from pytimbre.daemon.web.access import is_this_computer
from pytimbre.daemon.web.oscquery_listen import Changes, ListenCommands
from pytimbre.daemon.web.websocket_sender import WebSocketSender
from pytimbre.errors import PytimbreError

FRAMES_PER_S, _BURST = 2000, 8000
_BYTES_PER_FRAME = 512  # for the rate limit, a longer frame counts as several
_PING_S = 3.0
_RETRY_S = 0.05
_BATCH_S = 0.005  # LISTENs that arrive within this time are applied together


class DaemonPorts(NamedTuple):
    """What the web server needs of the daemon."""

    control: ControlThread
    inbox: Inbox
    clients: Clients
    errors: ErrorReplies
    disconnect: Callable[[Sender], None]  # ends a sender's lease, on the control thread


class WebSocketConnection:
    def __init__(self, connection: ServerConnection, ports: DaemonPorts) -> None:
        self._connection, self._ports = connection, ports
        self._sender, self._listens = WebSocketSender(connection.remote_address[0]), ListenCommands()
        self._limit = RateLimit(FRAMES_PER_S, _BURST)
        self._batch_timer: asyncio.TimerHandle | None = None

    async def run(self) -> None:
        ports, page = self._ports, self._sender
        tasks = [asyncio.create_task(each) for each in (self._read(), self._write(), self._wait_for_timeout())]
        try:
            done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in (*tasks, self._batch_timer):
                if task:
                    task.cancel()
            page.close()
            await self._on_control(functools.partial(ports.disconnect, page))
        for task in done:
            with contextlib.suppress(ConnectionClosed):
                task.result()

    async def _on_control(self, function: Callable[[], None]) -> None:
        """Runs `function` on the control thread and waits, so that MIDI never queues behind two frames of one page."""
        loop, done = asyncio.get_running_loop(), asyncio.Event()

        def run() -> None:
            try:
                function()
            except Exception as error:
                self._refuse(error)
            finally:
                loop.call_soon_threadsafe(done.set)

        while not self._ports.control.call(run, essential=True):
            await asyncio.sleep(_RETRY_S)
        await done.wait()

    def _refuse(self, error: Exception) -> None:
        self._ports.errors.refuse(Request("WebSocket", sender=self._sender), error)

    async def _read(self) -> None:
        await self._on_control(functools.partial(self._ports.clients.connect, self._sender))
        async for frame in self._connection:
            if not self._limit.allows(max(len(frame) / _BYTES_PER_FRAME, 1)):
                # To drop frames would lose note-offs, and to queue them would play them late.
                self._connection.protocol.fail(CloseCode.POLICY_VIOLATION, f"more than {FRAMES_PER_S} frames a second")
                self._connection.send_data()
                return
            if isinstance(frame, str):
                self._apply_command(frame)
            else:
                self._apply_listens()
                await self._on_control(functools.partial(self._ports.inbox.receive, frame, self._sender))

    def _apply_command(self, command: str) -> None:
        try:
            self._listens.apply_command(command)
        except PytimbreError as error:
            self._refuse(error)
        self._batch_timer = self._batch_timer or asyncio.get_running_loop().call_later(_BATCH_S, self._apply_listens)

    def _apply_listens(self) -> None:
        if self._batch_timer:
            self._batch_timer.cancel()
            self._batch_timer = None
            self._ports.control.call(functools.partial(self._resubscribe, self._listens.take_changes()), essential=True)

    def _resubscribe(self, changes: dict[str, Changes | None]) -> None:
        clients = self._ports.clients
        clients.drop_patterns(self._sender, changes)
        try:
            for subscription in filter(None, changes.values()):
                clients.subscribe(self._sender, subscription)
        except PytimbreError as error:
            self._refuse(error)

    async def _write(self) -> None:
        with contextlib.suppress(ConnectionClosed):
            await self._sender.deliver(self._connection.send, self._resend_all)
        await asyncio.Future()  # frames sent before the close must still be read: one may be a panic

    def _resend_all(self) -> None:
        """The dropped packets may have included a setting's last change."""
        client = self._ports.clients.find(self._sender)
        for subscription in client.subscriptions if client else ():
            subscription.send_all_again()

    async def _wait_for_timeout(self) -> None:
        """Returns once the peer stops answering pings. A local peer needs none, since the system closes its socket."""
        if is_this_computer(self._sender.host):
            await asyncio.Future()
        with contextlib.suppress(TimeoutError):
            while True:
                await asyncio.sleep(_PING_S)
                # The library's own keepalive would wait for ever behind a full buffer.
                async with asyncio.timeout(LEASE_S - _PING_S):
                    with contextlib.suppress(ConnectionClosed):
                        await (await self._connection.ping())
        self._connection.transport.abort()
