"""Finds the file that a user means by the name or path of a curve, tuning, keymap or profile."""

import enum
import os
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import NamedTuple

from pytimbre.errors import PytimbreError
from pytimbre.files.library import LibraryFolder, is_plain_name
from pytimbre.files.locations import local_path


class Place(enum.Enum):
    FOLDER = enum.auto()  # take.wav, in the lookup's folder
    FOLDER_WITH_SUFFIX = enum.auto()  # swell stands for swell.json there
    LIBRARY = enum.auto()
    LIBRARY_BY_FILE_NAME = enum.auto()  # just.scl stands for the entry just


Order = tuple[Place, ...]

# Both orders are released: a command line means a file first, and a patch means the library first.
FOLDER_FIRST: Order = (Place.FOLDER, Place.LIBRARY)
LIBRARY_FIRST: Order = (Place.LIBRARY, Place.FOLDER, Place.FOLDER_WITH_SUFFIX)
WORKING_FOLDER = Path()


class Found(NamedTuple):
    path: Path
    in_library: bool = False


@dataclass(frozen=True)
class Lookup:
    library: LibraryFolder
    order: Order
    folder: Path | None = None  # where relative paths start: the working folder, or a patch's or config file's

    def as_path(self, name: str) -> Path | None:
        """The path, if `name` can only be one. It does not look at the disk."""
        return None if is_plain_name(name) else local_path(name, self.folder)

    def search(self, name: str) -> Found | None:
        """A path is returned whether or not its file exists, since its reader can best say what is wrong."""
        if path := self.as_path(name):
            return Found(path)
        return next(filter(None, (self._look_in(place, name) for place in self.order)), None)

    def find(self, name: str) -> Found:
        found = self.search(name)
        if found and os.path.lexists(found.path):
            return found
        if why_unusable := self.library.explain(name):
            raise PytimbreError(why_unusable)
        if found:
            return found
        if Place.LIBRARY_BY_FILE_NAME in self.order:
            raise self.library.not_found(name.removesuffix(self.library.suffix))
        if not (self.folder and PurePath(name).suffix):
            raise self.library.not_found(name)
        if self.folder == WORKING_FOLDER:
            return Found(Path(name))
        raise PytimbreError(f"{name} is neither beside the patch nor in the library")

    def _look_in(self, place: Place, name: str) -> Found | None:
        suffix = self.library.suffix
        if place in (Place.LIBRARY, Place.LIBRARY_BY_FILE_NAME):
            entry = self.library.lookup(name if place is Place.LIBRARY else name.removesuffix(suffix))
            return Found(entry, in_library=True) if entry else None
        path = self.folder and self.folder / (name if place is Place.FOLDER else name + suffix)
        return Found(path) if path and os.path.isfile(path) else None  # noqa: PTH113  (pathlib raises where it may not look)
