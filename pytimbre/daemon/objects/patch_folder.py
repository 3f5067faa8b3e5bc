"""The folder of the patch that holds a voice or follower, and which senders may use files in it."""

from pathlib import Path

from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import Values
from pytimbre.errors import PytimbreError
from pytimbre.files.library import is_plain_name
from pytimbre.files.locations import local_path


class PatchFolder:
    def __init__(self, instance: str, values: Values) -> None:
        self._instance, self._values = instance, values
        self._given: Path | None = None

    @property
    def _path(self) -> Path | None:
        return self._given or self._values.holding(self._instance).piece

    def shortened(self, name: str) -> str:
        """A path starts from this folder if it can, since a patch saves what it is told, and may be moved."""
        folder, path = self._path, Path(name)
        return path.relative_to(folder).as_posix() if folder and path.is_relative_to(folder) else name

    def set(self, path: str, request: Request) -> None:
        if request.sender and request.sender.may_name_files:
            self._given = local_path(path)

    def forget(self) -> None:
        self._given = None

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
