"""Progress bars and notices on standard error. ROTORSIM_QUIET=1 turns them off."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from tqdm import tqdm

_DELAY = 1.5  # seconds of work before a bar appears
_SHOWING = ContextVar("showing", default=False)


def _quiet() -> bool:
    return os.environ.get("ROTORSIM_QUIET", "0") not in ("", "0") or sys.stderr is None


def notice(text: str) -> None:
    if not _quiet():
        tqdm.write(text, file=sys.stderr)


@contextmanager
def without_progress() -> Iterator[None]:
    token = _SHOWING.set(True)
    try:
        yield
    finally:
        _SHOWING.reset(token)


@contextmanager
def progress(label: str, total: float, done: float = 0) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes how much of `total` is done. Inside another bar it shows nothing."""
    if _quiet() or _SHOWING.get():
        yield lambda _: None
        return
    with (
        without_progress(),
        tqdm(
            desc=label,
            total=total,
            initial=done,
            delay=_DELAY,
            leave=False,
            miniters=0,
            mininterval=0.2 if sys.stderr.isatty() else 2.0,
            bar_format="{desc} {percentage:3.0f}%|{bar:30}| {elapsed} gone, {remaining} left",
        ) as bar,
    ):
        yield lambda reached: bar.update(min(reached, total) - bar.n)
