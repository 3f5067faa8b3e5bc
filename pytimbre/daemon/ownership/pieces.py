"""The open pieces: the folders of saved patches, which keep presets of their own."""

import contextlib
from collections.abc import Container
from pathlib import Path

from pytimbre.daemon.osc.clients import Client
from pytimbre.files.library import LibraryFolder

PATCH_SUFFIXES = (".pd", ".maxpat")
_SHIPPED_MARKS = ("pytimbre-meta.pd", "javascript/pt.object.js")
_SHIPPED_SUBFOLDERS = ("examples", "help", "extras")


def _has_presets(folder: Path) -> bool:
    with contextlib.suppress(OSError):
        return LibraryFolder("preset", folder).folder.is_dir()
    return False


def is_piece(folder: Path) -> bool:
    """Our own help patches and examples are no piece, unless they come with presets."""
    with contextlib.suppress(OSError):
        if _has_presets(folder):
            return True
        top = folder.parent if folder.name in _SHIPPED_SUBFOLDERS else folder
        is_shipped = any((top / mark).exists() for mark in _SHIPPED_MARKS)
        return not is_shipped and any(path.suffix in PATCH_SUFFIXES for path in folder.iterdir())
    return False


class Pieces:
    def __init__(self) -> None:
        self._by_patch_object: dict[tuple[Client, str], Path] = {}
        self.open: tuple[Path, ...] = ()  # the one that was opened or used last comes last

    def __len__(self) -> int:
        return len(self._by_patch_object)

    @property
    def newest(self) -> Path | None:
        return self.open[-1] if self.open else None

    def of(self, client: Client | None, name: str) -> Path | None:
        return self._by_patch_object.get((client, name)) if client else None

    def set_folder(self, client: Client, name: str, folder: Path) -> None:
        """A patch with no scenes, opened in the middle of a show, must not take the foot switch from it."""
        self._by_patch_object.pop((client, name), None)
        if folder in self.open or is_piece(folder):
            self._by_patch_object[client, name] = folder
            if folder not in self.open and not _has_presets(folder):
                self.open = (folder, *self.open)
        self._update()

    def keep_only(self, client: Client, names: Container[object]) -> None:
        self._by_patch_object = {
            key: piece for key, piece in self._by_patch_object.items() if key[0] is not client or key[1] in names
        }
        self._update()

    def drop_lapsed(self) -> None:
        for client in {client for client, _ in self._by_patch_object if not client.lease}:
            self.keep_only(client, ())

    def notice_used(self, piece: Path) -> None:
        self.open = (*(each for each in self.open if each != piece), piece)

    def _update(self) -> None:
        present = dict.fromkeys(self._by_patch_object.values())
        self.open = tuple(piece for piece in dict.fromkeys((*self.open, *present)) if piece in present)
