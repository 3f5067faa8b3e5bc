"""Takes personal paths and names out of text that is to be made public."""

import contextlib
import ctypes
import getpass
import os
import re
import socket
import sys
import unicodedata
from collections.abc import Iterable
from pathlib import Path

_NAME = "<name>"
# These names identify nobody, and also occur as words in findings and in devices' names.
_COMMON_NAMES = {
    "root",
    "user",
    "admin",
    "pi",
    "audio",
    "default",
    "localhost",
    "mac",
    "macbook",
    "pc",
    "de",
    "van",
    "von",
}
_OWNER = re.compile(r"(?<![\w<])(?!pytimbre|driver|file)[^\W\d][\w.-]*(?=['\u2019]s\b)")
# A folder's name may hold spaces, so a path runs to its last separator. One slash is an OSC address, or "and/or".
_FOLDERS = re.compile(r"""(?<![\w~>.)])(?:[A-Za-z]:[\\/]|\\\\|/(?!(?:clarinet|daemon|input)\d*\b))[^\n"<>|:]*[\\/]""")
_STANDARD_FOLDERS = (
    r"Documents|Pd|externals|Max [89]|Packages|Library|AppData|Local|Roaming|LocalCache|PythonSoftwareFoundation[\w.]*"
)
_UNDER_HOME = re.compile(rf"""(~[\\/](?:(?:{_STANDARD_FOLDERS}|\.local|lib|pd|extra)[\\/])*+)[^\n"<>|:]*[\\/]""")


def _full_name() -> str:
    if sys.platform == "win32":
        name, display_format = ctypes.create_unicode_buffer(256), 3
        ctypes.windll.secur32.GetUserNameExW(display_format, name, ctypes.byref(ctypes.c_ulong(len(name))))
        return name.value
    import pwd

    return pwd.getpwuid(os.getuid()).pw_gecos.partition(",")[0]


def own_names() -> list[str]:
    """The computer's name, and the user's names, whole and word by word."""
    host, people = socket.gethostname(), [Path.home().name]
    for source in (getpass.getuser, _full_name):
        with contextlib.suppress(OSError, KeyError, ImportError):
            people.append(source())
    words = [word for name in people for word in re.findall(r"[^\W\d_]{2,}", unicodedata.normalize("NFC", name))]
    return [host, host.partition(".")[0], *people, *words]


def scrub(text: str, home: str, names: Iterable[str]) -> str:
    text = unicodedata.normalize("NFC", text)
    if len(home) > len("C:\\"):
        text = re.sub(rf"{re.escape(unicodedata.normalize('NFC', home))}(?![\w.-])", "~", text, flags=re.IGNORECASE)
    text = _FOLDERS.sub(".../", _UNDER_HOME.sub(r"\1.../", text))
    for name in sorted({unicodedata.normalize("NFC", name) for name in names}, key=len, reverse=True):
        if len(name) > 1 and name.lower() not in _COMMON_NAMES:
            # German writes "Annas AirPods", and Japanese leaves no space after a name.
            text = re.sub(rf"(?<![a-z<]){re.escape(name)}s?(?![a-z])", _NAME, text, flags=re.IGNORECASE)
    return _OWNER.sub(_NAME, text)
