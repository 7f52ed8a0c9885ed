"""Writing a file so that it is either whole or absent, and replaces nothing unasked."""

import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rotorsim.support.errors import InputError


def check_writable(path: Path, force: bool) -> None:
    """Refuse an output that cannot or must not be written. Makes its folder."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder; give the name of a file.")
        if path.exists() and not force:
            raise InputError(
                f"{path} already exists. Replace it with --force (force=True in Python), "
                "or choose another name with -o."
            )
        path.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


@contextmanager
def atomic_write(path: Path, force: bool) -> Iterator[Path]:
    """Yields a scratch path, which becomes `path` once the block has ended well."""
    check_writable(path, force)
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}.part{path.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        check_writable(path, force)
        scratch.replace(path)
    except (OSError, RuntimeError) as error:  # h5py raises the latter when it cannot close a file
        raise InputError(f"Cannot write {path}: {getattr(error, 'strerror', None) or error}.") from None
    finally:
        scratch.unlink(missing_ok=True)
