"""The user's folder of curves, presets, profiles and tunings, backed by those that are shipped."""

import os
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from pytimbre.errors import PytimbreError, suggest
from pytimbre.files.locations import default_library, shipped

Entry = TypeVar("Entry")

MAX_NAME_LENGTH = 60  # of a name that we give a file
MAX_NAME_BYTES = 240  # of one that it came with; file systems stop at 255
MAX_ENTRIES = 1000
_SUFFIXES = {"curve": ".json", "preset": ".toml", "profile": ".toml", "tuning": ".scl", "keymap": ".kbm"}
NOTHING = "none"  # over OSC, it stands for no curve, preset, tuning or keymap
REPLACED = "replaced"  # the subfolder that keeps what has been saved over
_FOLDERS = {"keymap": "tunings"}
_SYSTEM_FILES = re.compile(r"(?i)\..*|.*~|thumbs\.db|desktop\.ini|icon\r", re.DOTALL)
_FAULTS = {
    r"^$": "it is empty",
    r"[/\\]|^[.~]|^[A-Za-z]:": "it would be taken for a path",
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]": "it holds a control character",
    r"[\ud800-\udfff]": "it is in an old code page",
    r"[{}$;]": "Pd and Max take { } $ and ; for code",
    r"^\s|[\s.]$": "it starts with a space, or ends with a space or a dot",
    r"^\([^()]*\)$|^[-|,]$": "the patches keep such names for themselves",  # (drawn), and their separators
    r"(?i)^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)": "Windows keeps it for a device",
} | ({r'[<>:"|?*]': 'Windows forbids < > : " | ? and *'} if os.name == "nt" else {})


def name_fault(name: str) -> str | None:
    """Why a name cannot be used. A name is no path, and stays text in OSC, a menu and a saved patch."""
    if len(unicodedata.normalize("NFC", name).encode(errors="replace")) > MAX_NAME_BYTES:
        return f"it is longer than {MAX_NAME_BYTES} bytes"
    return next((fault for pattern, fault in _FAULTS.items() if re.search(pattern, name)), None)


def is_plain_name(name: str) -> bool:
    return name_fault(name) is None


def require_new_name(name: str) -> None:
    too_long = len(unicodedata.normalize("NFC", name)) > MAX_NAME_LENGTH
    if fault := f"it is longer than {MAX_NAME_LENGTH} characters" if too_long else name_fault(name):
        raise PytimbreError(f"{name[:80]!r} is not a plain name: {fault}")


def as_typed(name: str) -> str:
    """The name without the differences that users do not see: case, a curled apostrophe, a narrow space."""
    return unicodedata.normalize("NFKC", name).casefold().translate(str.maketrans("\u2018\u2019\u201c\u201d", "''\"\""))


def in_order(name: str) -> list[str | int]:
    """A key for sorting names, with 2 before 10."""
    parts = re.split(r"([0-9]+)", as_typed(name))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def named(entries: Mapping[str, Entry], name: str) -> Entry | None:
    """The entry that a name stands for. Of two that differ only as `as_typed` ignores, the exact one."""
    exact = entries.get(unicodedata.normalize("NFC", name))
    return exact or {as_typed(key): entry for key, entry in entries.items()}.get(as_typed(name))


def _contents(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not _SYSTEM_FILES.fullmatch(path.name))
    except OSError:
        return []


@dataclass(frozen=True)
class LibraryFolder:
    """The entries of one kind, by name. The user's own hide shipped ones of the same name."""

    kind: str
    library: Path | None = None

    @property
    def folder(self) -> Path:
        return (self.library or default_library()) / _FOLDERS.get(self.kind, f"{self.kind}s")

    @property
    def suffix(self) -> str:
        return _SUFFIXES[self.kind]

    def entries(self) -> dict[str, Path]:
        built_in, own = map(self._usable, (shipped("library") / self.folder.name, self.folder))
        hidden = set(map(as_typed, own))
        return dict(
            sorted(({name: path for name, path in built_in.items() if as_typed(name) not in hidden} | own).items())
        )

    def _usable(self, folder: Path) -> dict[str, Path]:
        usable = (path for path in _contents(folder) if path.suffix.lower() == self.suffix and is_plain_name(path.stem))
        return {unicodedata.normalize("NFC", path.stem): path for path in usable}

    def left_out(self) -> dict[Path, str]:
        """The files in the user's folder that are not entries, each with a sentence that says why."""
        entries = set(self.entries().values())
        neighbours = {
            suffix for kind, suffix in _SUFFIXES.items() if LibraryFolder(kind).folder.name == self.folder.name
        }
        others = neighbours - {self.suffix}
        entries.add(self.folder / REPLACED)
        strays = (path for path in _contents(self.folder) if path not in entries and path.suffix.lower() not in others)
        return {path: f"{path.name!r} in {self.folder.name}/ cannot be used: {self._why(path)}" for path in strays}

    def _why(self, path: Path) -> str:
        if os.path.isdir(path):  # noqa: PTH112  (pathlib raises where it may not look)
            return "folders are not searched"
        if path.suffix.lower() != self.suffix:
            convert = "; `pytimbre curve FILE --save NAME` makes one" * (self.kind == "curve")
            return f"a {self.kind}'s file ends in {self.suffix}{convert}"
        return f"{name_fault(path.stem) or 'another file has the same name'}, so rename it"

    def lookup(self, name: str) -> Path | None:
        return named(self.entries(), name)

    def explain(self, name: str) -> str | None:
        """If the folder holds a file of this name that cannot be used, the reason."""
        return next((why for path, why in self.left_out().items() if as_typed(path.stem) == as_typed(name)), None)

    def find(self, name: str) -> Path:
        if path := self.lookup(name):
            return path
        raise self.not_found(name)

    def not_found(self, name: str) -> PytimbreError:
        missing = f"no {self.kind} is named {name[:80]!r}; {suggest(name, self.entries())}"
        return PytimbreError(self.explain(name) or missing)

    def path_to_save(self, name: str, *, replace: bool = True) -> Path:
        """An entry that the name would find is replaced, and keeps its own spelling."""
        if name == NOTHING:
            raise PytimbreError(f"{NOTHING} stands for no {self.kind}; choose another name")
        entries = self.entries()
        path = named(entries, name)
        if path is None or path.parent != self.folder:
            require_new_name(name)
            path = self.folder / f"{unicodedata.normalize('NFC', name)}{self.suffix}"
        if path.is_symlink():
            raise PytimbreError(f"{path.name} is a link, and could lead out of the library")
        if path.exists() and not replace:
            raise PytimbreError(f"the library already has a {self.kind} named {path.stem!r}; add --force to replace it")
        if not path.exists() and len(entries) >= MAX_ENTRIES:
            raise PytimbreError(f"the library already holds {MAX_ENTRIES} {self.kind}s")
        return path


def names_in(folders: Iterable[LibraryFolder]) -> list[str]:
    """Each folder's entries, with presets as they are stepped through. One that an earlier folder hides is left out."""
    names: dict[str, str] = {}
    for folder in folders:
        hidden = set(names.values())
        names |= {
            name: as_typed(name)
            for name in sorted(folder.entries(), key=in_order if folder.kind == "preset" else str)
            if as_typed(name) not in hidden
        }
    return list(names)
