"""Shows an error to a user who has no terminal."""

import contextlib
import html
import os
import shutil
import subprocess
import sys
import webbrowser
from pathlib import Path

from pytimbre.files.atomic import write_text

_TITLE = "pytimbre"
_WINDOWS_ERROR_ON_TOP = 0x10 | 0x40000
_APPLESCRIPT = f'on run words_given\ndisplay alert "{_TITLE}" message (item 1 of words_given) as critical\nend run'


def show_error(words: str, folder: Path) -> None:
    """Where the desktop has no program for dialogs, a page is written in `folder` and opened in the browser."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, words, _TITLE, _WINDOWS_ERROR_ON_TOP)
        return
    for line in _dialogs(words):
        with contextlib.suppress(OSError):
            if shutil.which(line[0]):
                subprocess.run(line, stdin=subprocess.DEVNULL, capture_output=True)
                return
    page = folder / "error.html"
    write_text(page, f'<meta charset="utf-8"><h1>{_TITLE}</h1><p style="white-space: pre-wrap">{html.escape(words)}')
    webbrowser.open(page.as_uri())


def _dialogs(words: str) -> list[list[str]]:
    if sys.platform == "darwin":
        return [["osascript", "-e", _APPLESCRIPT, words]]
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return []
    return [
        ["zenity", "--error", "--no-markup", f"--title={_TITLE}", f"--text={words}"],
        ["kdialog", "--title", _TITLE, "--error", f"<p>{html.escape(words).replace(chr(10), '<br>')}</p>"],
    ]
