"""All that a user's function can reach: the functions that it calls, and the constants that they read."""

import hashlib
import pickle
import sys
import types
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

_LIBRARIES = {*sys.stdlib_module_names, "numpy", "scipy", "numba", "rotorsim"}
_PLAIN = (int, float, complex, str, bytes, type(None), np.generic)


class Reach(NamedTuple):
    digest: str  # changes with any of it, but not with the file's name or its comments
    names: frozenset[str]  # every attribute and global that the code mentions
    plain: bool  # whether it is all code, numbers and arrays, so that the digest is sure to tell
    modules: frozenset[types.ModuleType]  # the user's own that it comes from
    modules: frozenset[types.ModuleType]  # the user's own that it comes from


def own_function(value: Any) -> types.FunctionType | None:
    """The user's Python function, if that is one or a Numba function of one."""
    value = getattr(value, "py_func", value) if callable(value) else value
    is_own = isinstance(value, types.FunctionType) and not _of_library(value.__module__)
    return value if is_own else None


def _of_library(module: str | None) -> bool:
    return module != "__main__" and (module or "").partition(".")[0] in _LIBRARIES


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)


def names_in(function: types.FunctionType) -> list[str]:
    return sorted({name for code in _codes(function.__code__) for name in code.co_names})


class _Walk:
    def __init__(self) -> None:
        self.digest, self.plain = hashlib.sha256(), True
        self.names: set[str] = set()
        self.modules: set[types.ModuleType] = set()
        self.modules: set[types.ModuleType] = set()
        self._seen: set[int] = set()

    def _note(self, *facts: Any) -> None:
        self.digest.update(repr(facts).encode())

    def visit(self, value: Any, names: list[str]) -> None:
        """`names` are those that might be looked up in it."""
        if function := own_function(value):
            self._function(function)
        elif isinstance(value, _PLAIN):
            self._note(value)
        elif isinstance(value, tuple | frozenset):
            self._note(len(value), getattr(value, "_fields", None))
            for entry in value if isinstance(value, tuple) else sorted(value, key=repr):
                self.visit(entry, names)
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            self._note(value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest())
        elif isinstance(value, types.ModuleType):
            self._module(value, names)
        elif isinstance(value, np.ufunc | types.BuiltinFunctionType | types.CodeType):
            self._note(getattr(value, "__name__", None))
        else:
            self.plain = False
            try:
                self.digest.update(pickle.dumps(value))
            except Exception:  # an object may raise anything while it is pickled
                self._note(type(value).__name__)

    def _module(self, module: types.ModuleType, names: list[str]) -> None:
        self._note(module.__name__)
        if not _of_library(module.__name__) and self._is_new(module, names):
            self.modules.add(module)
            self.modules.add(module)
            for name in names:
                self.visit(vars(module).get(name), names)

    def _is_new(self, value: Any, names: list[str]) -> bool:
        key = hash((id(value), *names))
        new = key not in self._seen
        self._seen.add(key)
        return new

    def _function(self, function: types.FunctionType) -> None:
        self._note(function.__name__)
        if not self._is_new(function, []):
            return
        names = names_in(function)
        self.names.update(names)
        if function.__module__ != "__main__" and function.__module__ in sys.modules:
            self.modules.add(sys.modules[function.__module__])
        if function.__module__ != "__main__" and function.__module__ in sys.modules:
            self.modules.add(sys.modules[function.__module__])
        for code in _codes(function.__code__):
            self._note(code.co_code, code.co_names, code.co_varnames)
            self.visit(code.co_consts, names)
        for name in names:
            self.visit(function.__globals__.get(name), names)
        self.visit(function.__defaults__, names)
        self.visit(tuple(cell.cell_contents for cell in function.__closure__ or ()), names)


def reach_of(*values: Any) -> Reach:
    walk = _Walk()
    walk.visit(values, [])
    return Reach(walk.digest.hexdigest()[:16], frozenset(walk.names), walk.plain, frozenset(walk.modules))
