"""Force maps on disk, shared between processes."""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rotorsim.support.arrays import Array
from rotorsim.support.cache import cache_folder
from rotorsim.support.errors import InputError
from rotorsim.support.files import atomic_write
from rotorsim.support.progress import notice


class ForceMap(NamedTuple):
    table: Array
    error: float


@functools.cache
def _source_digest() -> bytes:
    """A map made by other film code is never used."""
    return hashlib.sha256(
        b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    ).digest()


def cached_map(key: str, build: Callable[[], ForceMap]) -> ForceMap:
    from filelock import FileLock, Timeout

    folder = cache_folder("maps")
    if folder is None:
        return build()
    path = folder / f"{hashlib.sha256(_source_digest() + key.encode()).hexdigest()[:24]}.npz"
    if found := _read(path):
        return found
    lock = FileLock(path.with_suffix(".lock"))
    # The lock only saves work. Where the file system has none, the atomic write still keeps the map whole.
    with contextlib.suppress(OSError, NotImplementedError):
        try:
            lock.acquire(timeout=1)
        except Timeout:
            notice("Waiting for another process that is building the same force map...")
            lock.acquire()
    try:
        if found := _read(path):
            return found
        built = build()
        with contextlib.suppress(InputError), atomic_write(path, force=True) as scratch:
            np.savez(scratch, table=built.table, error=built.error)
        return built
    finally:
        lock.release()


def _read(path: Path) -> ForceMap | None:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
            return ForceMap(saved["table"], float(saved["error"]))
    except Exception:  # absent, or damaged in any way that the archive's checksums show
        return None
