"""Opens the daemon's sockets. This comes before anything slow, so that a port in use is reported at once."""

import contextlib
import errno
import socket

from pytimbre.errors import PytimbreError

_UDP_BUFFER = 1 << 21


def bind(host: str, port: int) -> socket.socket:
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    with contextlib.suppress(OSError):
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _UDP_BUFFER)
    try:
        udp.bind((host, port))
    except OSError as error:
        udp.close()
        raise _failure(error, host, port, "port", "pytimbre") from None
    udp.setblocking(False)
    return udp


def bind_web(udp: socket.socket) -> socket.socket:
    """TCP, with the same address and number."""
    host, port = udp.getsockname()
    try:
        return socket.create_server((host, port))
    except OSError as error:
        raise _failure(error, host, port, "for --web, TCP port", "server") from None


def _failure(error: OSError, host: str, port: int, what: str, other_program: str) -> PytimbreError:
    if error.errno == errno.EADDRINUSE:
        return PytimbreError(f"{what} {port} is taken, perhaps by another {other_program}; stop it, or use --port")
    return PytimbreError(f"cannot listen on {host}:{port}: {error.strerror}; check --host and --port")
