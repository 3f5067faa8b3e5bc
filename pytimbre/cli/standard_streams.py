"""Makes the standard streams safe to print to, whatever their encoding, and when there are none."""

import io
import os
import sys

_ESCAPE = "backslashreplace"  # unlike "?", it keeps two names apart
_SAFE = ("utf-8", "surrogateescape")  # gives any file's name back as it was


def prepare() -> None:
    # If a launcher closed them, our own files and sockets would take their numbers, and be printed to.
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
    """What standard output makes of it."""
    return text.encode(sys.stdout.encoding or "utf-8", _ESCAPE).decode(sys.stdout.encoding or "utf-8")
