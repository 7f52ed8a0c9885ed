"""Numba compilation with a disk cache that cannot go stale or stop a run.

Numba's own cache misses a change to a callee in another file, and fails at import when it has no
writable folder. Ours is keyed on the source of every kernel, and is optional.
"""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import config
from numba.core.caching import FunctionCache

from rotorsim.support.cache import cache_folder
from rotorsim.support.progress import notice

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-adds only. The other fastmath flags would let the compiler drop NaN checks or
# reorder sums, and then results would depend on how a loop was vectorised.
FASTMATH = {"contract"}
_CONSTANTS = (("film", "base.py"), ("film", "bore.py"), ("dynamics", "system.py"))


@functools.cache
def _kernel_folder() -> Path | None:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        # Kernels also bake in constants from their neighbours.
        if (
            path.parent.name == "integrate"
            or path.parts[-2:] in _CONSTANTS
            or b"support.jit import" in source
        ):
            digest.update(source)
    return cache_folder(f"kernels-{digest.hexdigest()[:16]}")


@functools.cache
def _announce() -> None:
    kept = "only this once" if _kernel_folder() else "each time, as ROTORSIM_CACHE is not writable"
    notice(f"Compiling the numerical kernels ({kept})...")


class _Cache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:  # a damaged file can raise anything while it is unpickled
            found = None
            with contextlib.suppress(OSError):
                self.flush()
        if found is None:
            _announce()
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)


class _NoCache(numba.core.caching.NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        _announce()


def _compile(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(
        error_model="numpy", fastmath=FASTMATH, nogil=True, no_cfunc_wrapper=True, **options
    )(function)
    # Numba would compile a callee again for each constant that it is called with.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, keywords: template(
        tuple(map(numba.types.unliteral, args)), keywords
    )
    folder = _kernel_folder()
    if folder is None:
        dispatcher._cache = _NoCache()
    else:
        # Numba reads its cache folder once, here; the user's own kernels keep theirs.
        theirs, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            dispatcher._cache = _Cache(function)
        finally:
            config.CACHE_DIR = theirs
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function on its first call."""
    return _compile(function)


def plain_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to its arrays."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A kernel that allocates nothing and is merged into its callers, so that their loops vectorise."""
    return _compile(function, forceinline=True, _nrt=False)


def entry_point(function: Callable[..., Any], *example: Any) -> Callable[..., Any]:
    """The kernel compiled for arguments like these, without Numba's type dispatch on each call."""
    return cast(Any, function).compile(tuple(numba.typeof(argument) for argument in example))
