"""All that a user's function can reach: the functions that it calls, and the constants that they read."""

import dis
import hashlib
import pickle
import sys
import types
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

_LIBRARIES = {*sys.stdlib_module_names, "rotorsim"}
_INSTALLED = ("site-packages", "dist-packages")
_CHOOSING = {"abs", "fabs", "min", "max", "minimum", "maximum", "sign", "copysign", "clip", "floor", "interp"}
_PLAIN = (int, float, complex, str, bytes, type(None), np.generic)


class Reach(NamedTuple):
    digest: str  # changes with any of it, but not with the file's name or its comments
    names: frozenset[str]  # every attribute and global that the code mentions
    chooses: bool  # whether it compares numbers, or calls a function that does
    plain: bool  # whether it is all code, numbers and arrays, so that the digest is sure to tell
    modules: frozenset[types.ModuleType]  # the user's own that it comes from
    functions: frozenset[types.FunctionType]  # the user's own


def python_function(value: Any) -> types.FunctionType | None:
    """If that is one, or a Numba function of one."""
    value = getattr(value, "py_func", value) if callable(value) else value
    return value if isinstance(value, types.FunctionType) else None


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)


def names_in(function: types.FunctionType) -> list[str]:
    return sorted({name for code in _codes(function.__code__) for name in code.co_names})


def closed_over(function: types.FunctionType) -> tuple[Any, ...]:
    """None for a variable that has no value yet."""
    return tuple(
        None if cell == types.CellType() else cell.cell_contents for cell in function.__closure__ or ()
    )


class _Walk:
    def __init__(self, home: str) -> None:
        self._home = home.partition(".")[0]
        self.functions: set[types.FunctionType] = set()
        self.digest, self.plain = hashlib.sha256(), True
        self.compares = False
        self.names: set[str] = set()
        self.modules: set[types.ModuleType] = set()
        self._seen: set[int] = set()

    def _is_own(self, module: str | None) -> bool:
        """Of the element's own package, or of any module that is not installed."""
        package = (module or "").partition(".")[0]
        file = getattr(sys.modules.get(package), "__file__", None) or ""
        is_library = package in _LIBRARIES or any(folder in file for folder in _INSTALLED)
        return package in (self._home, "__main__") or not is_library

    def _note(self, *facts: Any) -> None:
        self.digest.update(repr(facts).encode())

    def visit(self, value: Any, names: list[str]) -> None:
        """`names` are those that might be looked up in it."""
        if (function := python_function(value)) and self._is_own(function.__module__):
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
        if self._is_own(module.__name__) and self._is_new(module, names):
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
        self.functions.add(function)
        if function.__module__ != "__main__" and function.__module__ in sys.modules:
            self.modules.add(sys.modules[function.__module__])
        for code in _codes(function.__code__):
            self.compares |= dis.opmap["COMPARE_OP"] in code.co_code[::2]
            self._note(code.co_code, code.co_names, code.co_varnames)
            self.visit(code.co_consts, names)
        for name in names:
            self.visit(function.__globals__.get(name), names)
        self.visit(function.__defaults__, names)
        self.visit(closed_over(function), names)


def reach_of(function: types.FunctionType, *more: Any) -> Reach:
    walk = _Walk(function.__module__ or "")
    walk.visit((function, *more), [])
    return Reach(
        digest=walk.digest.hexdigest()[:16],
        names=frozenset(walk.names),
        chooses=walk.compares or not _CHOOSING.isdisjoint(walk.names),
        plain=walk.plain,
        modules=frozenset(walk.modules),
        functions=frozenset(walk.functions),
    )
