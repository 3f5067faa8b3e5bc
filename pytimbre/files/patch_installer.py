"""Copies the shipped patches to where Pd and Max look, sparing every file that the user has changed."""

import hashlib
import json
import sys
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs

from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import replacing, write_text
from pytimbre.files.locations import is_store_python

FOLDER = "pytimbre"
_RECORD, _VERSION = ".installed.json", 1


@dataclass
class Outcome:
    written: int = 0
    spared: list[Path] = field(default_factory=list)


def pd_folders() -> list[Path]:
    """The folder that Pd offers to make on its first run, and Pd's standard folder for the user."""
    documents = Path(platformdirs.user_documents_dir()) / "Pd" / "externals"
    if sys.platform == "win32":
        return [documents, Path(platformdirs.user_data_dir("Pd", appauthor=False, roaming=True))]
    return [documents, Path.home() / ("Library/Pd" if sys.platform == "darwin" else ".local/lib/pd/extra")]


def pd_folder() -> Path:
    documents, standard = pd_folders()
    return documents if documents.is_dir() or is_store_python() else standard


def max_folders() -> list[Path]:
    return [folder / "Packages" for folder in sorted(Path(platformdirs.user_documents_dir()).glob("Max [89]"))]


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _installed(target: Path) -> dict[str, str]:
    """Each file's digest when it was installed. With no record, any file that differs counts as the user's."""
    try:
        return dict(json.loads((target / _RECORD).read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def compare(source: Path, target: Path) -> tuple[list[str], list[str]]:
    """The files that are missing or come from another version, and those of this version that the user has changed."""
    stale, changed, record = list[str](), list[str](), _installed(target)
    for path in sorted(each for each in source.rglob("*") if each.is_file()):
        name, shipped = path.relative_to(source).as_posix(), _digest(path.read_bytes())
        try:
            if _digest((target / name).read_bytes()) != shipped:
                (changed if record.get(name) == shipped else stale).append(name)
        except OSError:
            stale.append(name)
    return stale, changed


def install(source: Path, target: Path) -> Outcome:
    outcome, record = Outcome(), _installed(target)
    for path in sorted(each for each in source.rglob("*") if each.is_file()):
        name, data = path.relative_to(source).as_posix(), path.read_bytes()
        copy = target / name
        try:
            present = _digest(copy.read_bytes()) if copy.exists() else None
        except OSError as error:
            raise PytimbreError(f"cannot read {copy}: {error.strerror}") from None
        if present not in (None, record.get(name), _digest(data)):
            outcome.spared.append(copy)
            continue
        if present != _digest(data):
            with replacing(copy) as scratch:
                scratch.write_bytes(data)
            outcome.written += 1
        record[name] = _digest(data)
    write_text(target / _RECORD, json.dumps({"version": _VERSION, "files": record}, indent=1))
    return outcome
