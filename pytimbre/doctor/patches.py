"""Checks that the installed patches match this version's, and that the library folder can be found."""

from collections.abc import Iterator
from pathlib import Path

from pytimbre.doctor.findings import Finding, Verdict
from pytimbre.files import locations, patch_installer

_INSTALL = "Run pytimbre patches --install."


def _judge(topic: str, source: Path, target: Path) -> Finding:
    if locations.is_redirected(target):
        return Finding(Verdict.FAIL, topic, f"{target} is hidden from other programs by Store Python", _INSTALL)
    stale, changed = patch_installer.compare(source, target)
    if stale:
        remedy = f"{_INSTALL} If it keeps a file that you changed, move that file away and run it again."
        return Finding(Verdict.FAIL, topic, f"{target}: {len(stale)} of its files missing or stale", remedy)
    return Finding(
        Verdict.OK, topic, f"{target} is current" + f"; you changed {len(changed)} of its files" * bool(changed)
    )


def check() -> Iterator[Finding]:
    for kind, folders in (("pd", patch_installer.pd_folders()), ("max", patch_installer.max_folders())):
        topic = kind.capitalize()
        copies = [each / patch_installer.FOLDER for each in folders if (each / patch_installer.FOLDER).is_dir()]
        copies = [each for each in copies if not locations.is_redirected(each)] or copies
        for copy in copies:
            yield _judge(topic, locations.shipped("patches") / kind, copy)
        if not folders:
            yield Finding(Verdict.SKIP, topic, "its folder is not in Documents")
        elif not copies:
            yield Finding(Verdict.WARN, topic, "the patches are not installed", _INSTALL)
    if locations.is_in_store_folder(library := locations.visible_path(locations.default_library())):
        remedy = f'Move what is in it to a new folder "{locations.OPEN_LIBRARY}" in Documents.'
        yield Finding(Verdict.WARN, "Library", f"{library} is deleted if Store Python is uninstalled", remedy)
