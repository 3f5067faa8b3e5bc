"""A stand-in for Windows with Python from the Microsoft Store (python/cpython#95029).

A new folder under AppData is really made in the package's private folder. That Python still finds it by the name that
it gave, and `realpath` tells the truth; no other program sees it there. Here a link stands for the redirection.
"""

import os
from pathlib import Path
from types import SimpleNamespace

import platformdirs

from pytimbre.files import locations, patch_installer

PACKAGE = "PythonSoftwareFoundation.Python.3.12_qbz5n2kfra8p0"


class Windows:
    def __init__(self, home, monkeypatch):
        self.documents, self.local, self.roaming = home / "Documents", home / "AppData/Local", home / "AppData/Roaming"
        self.private = self.local / "Packages" / PACKAGE / "LocalCache"
        for folder in (self.documents, self.roaming, self.private / "Local", self.private / "Roaming"):
            folder.mkdir(parents=True)
        self._system, self._mkdir = SimpleNamespace(platform="win32"), os.mkdir
        self.use_store_python(True)
        monkeypatch.delenv("PYTIMBRE_LIBRARY")
        monkeypatch.setattr(os, "mkdir", self._redirected_mkdir)
        monkeypatch.setattr(platformdirs, "user_documents_dir", lambda: str(self.documents))
        monkeypatch.setattr(platformdirs, "user_data_dir", self._data_folder)
        for module in (patch_installer, locations):
            monkeypatch.setattr(module, "sys", self._system, raising=False)

    def use_store_python(self, store):
        self._store = store
        self._system.base_prefix = rf"C:\Program Files\WindowsApps\{PACKAGE}" if store else r"C:\Python312"

    def others_see(self, path):
        return path.exists() and not any(each.is_symlink() for each in (path, *path.parents))

    def _data_folder(self, name, appauthor, roaming=False):
        return str((self.roaming if roaming else self.local) / name)

    def _redirected_mkdir(self, path, *mode):
        path = Path(path)
        if self._store and path.parent in (self.local, self.roaming) and not path.exists():
            self._mkdir(real := self.private / path.parent.name / path.name, *mode)
            path.symlink_to(real)
        else:
            self._mkdir(path, *mode)
