"""Memory that the daemon shares with the device's process. It has no name on disk, so a kill leaves nothing behind."""

import ctypes
import mmap
import os
import secrets
import sys
from collections.abc import Iterable, Sequence

_MCL_CURRENT, _MCL_ONFAULT, _MFD_CLOEXEC = 1, 4, 1


class SharedMemory:
    def __init__(self, size: int) -> None:
        name = f"pytimbre-{secrets.token_hex(8)}"
        self.handle: int | str  # a descriptor to inherit; on Windows, a name
        if sys.platform == "win32":
            self.handle = name
        else:
            if sys.platform == "linux":
                # Through libc: a Python that was built for old systems, as conda's is, has no os.memfd_create.
                descriptor = ctypes.CDLL(None, use_errno=True).memfd_create(name.encode(), _MFD_CLOEXEC)
                if descriptor < 0:
                    raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()), "shared memory")
            else:
                import _posixshmem

                descriptor = _posixshmem.shm_open(f"/{name}", os.O_CREAT | os.O_EXCL | os.O_RDWR, 0o600)
                _posixshmem.shm_unlink(f"/{name}")
            os.ftruncate(descriptor, size)
            self.handle = descriptor
        self.memory = attach(self.handle, size)


def attach(handle: int | str, size: int) -> mmap.mmap:
    if sys.platform == "win32":
        return mmap.mmap(-1, size, tagname=str(handle))
    return mmap.mmap(int(handle), size)


def page_in(memory: mmap.mmap, spans: Iterable[Sequence[int]]) -> None:
    """Read each page once. Otherwise the system finds memory for it at its first use, on the audio thread."""
    for start, end in spans:
        _ = memory[start - start % mmap.PAGESIZE : end : mmap.PAGESIZE]


def keep_resident() -> None:
    """Keep what this process has touched from being swapped out over idle days, where the system allows it."""
    if sys.platform == "linux":
        ctypes.CDLL(None).mlockall(_MCL_CURRENT | _MCL_ONFAULT)
