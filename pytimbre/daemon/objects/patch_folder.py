"""The folder of the patch that holds a voice or follower, and which senders may use files in it."""

from pathlib import Path

from pytimbre.daemon.osc.requests import Request
from pytimbre.errors import PytimbreError
from pytimbre.files.library import is_plain_name
from pytimbre.files.locations import local_path


class PatchFolder:
    def __init__(self) -> None:
        self._path: Path | None = None

    def set(self, path: str, request: Request) -> None:
        if request.sender and request.sender.may_name_files:
            self._path = local_path(path)

    def forget(self) -> None:
        self._path = None

    def to_read(self, name: str, request: Request) -> Path | None:
        """Where `name` may be looked for, besides the library. A path from another computer is refused."""
        if _may_name_files(request):
            return self._path
        if not is_plain_name(name):
            raise PytimbreError("only a sender on this computer may name a file, and not from a page; use the library")
        return None

    def to_write(self, request: Request) -> Path:
        if not (self._path and _may_name_files(request)):
            raise PytimbreError("only a patch on this computer can have a curve written beside it")
        return self._path


def _may_name_files(request: Request) -> bool:
    return not request.sender or request.sender.may_name_files
