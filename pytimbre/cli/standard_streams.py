"""Makes the standard streams safe to print to, whatever their encoding, and when there are none."""

import io
import os
import sys

_ESCAPE = "backslashreplace"  # unlike "?", it keeps two names apart
_SAFE = ("utf-8", "surrogateescape")  # this pair prints any file name unchanged


def prepare() -> None:
    # If a launcher closed descriptors 0 to 2, our own files and sockets would take those numbers, and be printed to.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:  # as under pythonw
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8", errors=_ESCAPE))  # noqa: PTH123, SIM115
        elif mode == "w" and isinstance(stream, io.TextIOWrapper) and (stream.encoding, stream.errors) != _SAFE:
            stream.reconfigure(errors=_ESCAPE)


def as_shown(text: str) -> str:
    """`text` as standard output will show it, with what it cannot encode escaped."""
    return text.encode(sys.stdout.encoding or "utf-8", _ESCAPE).decode(sys.stdout.encoding or "utf-8")
