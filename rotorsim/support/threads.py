"""BLAS threads gain little on matrices of a few hundred rows, and wait on each other when the cores are busy."""

from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_controller = cache(ThreadpoolController)


def one_blas_thread(wanted: bool = True) -> AbstractContextManager[Any]:
    return _controller().limit(limits=1) if wanted else nullcontext()
