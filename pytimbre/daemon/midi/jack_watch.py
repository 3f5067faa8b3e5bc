"""Lists JACK's MIDI ports without joining its graph, and notices when its server has gone.

Even an idle RtMidi client is woken every block, which is one more thing that can make a block late.
"""

import ctypes
import ctypes.util
import functools
import itertools
from typing import Any

_NO_START_SERVER, _IS_OUTPUT = 1, 2


@functools.cache
def system_jack() -> Any:
    """None without JACK. Its names are made global, so that libraries loaded later call it too."""
    try:
        library = ctypes.CDLL(ctypes.util.find_library("jack") or "libjack.so.0", ctypes.RTLD_GLOBAL)
    except OSError:
        return None
    library.jack_client_open.restype = ctypes.c_void_p
    library.jack_get_ports.restype = ctypes.POINTER(ctypes.c_char_p)
    return library


class JackWatch:
    def __init__(self, client: int) -> None:
        self._client, self.gone = ctypes.c_void_p(client), False
        self._on_shutdown = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda _: setattr(self, "gone", True))
        system_jack().jack_on_shutdown(self._client, self._on_shutdown, None)

    @classmethod
    def connect(cls) -> "JackWatch | None":
        client = system_jack() and system_jack().jack_client_open(b"pytimbre-watch", _NO_START_SERVER, None)
        return cls(client) if client else None

    def get_ports(self) -> list[str]:
        found = system_jack().jack_get_ports(self._client, None, b"midi", ctypes.c_ulong(_IS_OUTPUT))
        if not found:
            return []
        names = [name.decode(errors="replace") for name in itertools.takewhile(bool, found)]
        system_jack().jack_free(found)
        return names
