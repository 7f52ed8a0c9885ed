"""The users' elements that this process knows, and how they travel to another."""

import functools
import pickle
import re
import sys
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from rotorsim.support.errors import InputError

if TYPE_CHECKING:
    from rotorsim.plugins.plugin import Plugin

Function = TypeVar("Function", bound=Callable[..., Any])

PLUGINS: "dict[str, Plugin]" = {}
_PLUGIN_MODULE = "rotorsim_plugin"  # no such module can be imported, so its functions are pickled whole


def element(
    name: str,
    /,
    *,
    states: Mapping[str, str] | None = None,
    period: str | Callable[..., str] | None = None,
    **keys: str,
) -> Callable[[Function], Function]:
    """Make a function a type of `[[element]]`, which models may then name.

    The function takes `state` and then its keys, and returns the force (fx, fy) on the rotor. All are floats in SI.
    `state` has x, y, vx and vy where the element acts, the time, and the shaft's angle, speed and acceleration.

    Args:
        name: The element's `type`. A later function of that name replaces this one.
        states: Its own states by name, each with its unit, or with its starting value as in "300 K". They are
            fields of `state` too, and the function returns their rates after the force.
        period: For one that reads the time or the angle: a shaft angle, a time or a frequency, as in "120 deg"; the
            name of such a key; a function of some keys that returns one; or "never".
        **keys: The unit of each further argument, or "" for a number. One with a default may be left out.

    Raises:
        InputError: If the function and its declaration do not agree.

    Example:
        Ten newtons on a spring of 10⁴ N/m beside a bearing as stiff deflect it by half a millimetre:

        >>> @rotorsim.element("spring", stiffness="N/m")
        ... def spring(state, stiffness):
        ...     return -stiffness * state.x, -stiffness * state.y
        >>> model = rotorsim.Model(
        ...     speed="100 rpm",
        ...     load="10 N",
        ...     bearing=[{"type": "linear", "stiffness": 1e4, "damping": 100}],
        ...     element=[{"type": "spring", "stiffness": "10 N/mm"}],
        ...     run={"revolutions": 10},
        ... )
        >>> print(f"{rotorsim.simulate(model).y[-1, 0] * 1e3:.3f} mm")
        -0.500 mm
    """
    from rotorsim.inputs.schema import folded
    from rotorsim.plugins.plugin import Plugin

    if not isinstance(name, str) or not re.fullmatch(r"\w[\w -]{0,59}", name):
        found = f"the function {name.__name__}" if hasattr(name, "__name__") else repr(name)
        raise InputError(
            f'rotorsim.element needs a name of up to 60 letters first, as in @rotorsim.element("seal"), not {found}.'
        )

    def register(function: Function) -> Function:
        plugin = Plugin(folded(name), function, keys, states or {}, period)
        PLUGINS[plugin.name] = plugin
        return function

    return register


def load_plugin(path: Path) -> None:
    """Run a file of elements. As for a script, it may import modules from its own folder."""
    if not path.is_file():
        raise InputError(f"--plugin {path}: no such file.")
    before = dict(PLUGINS)
    sys.path.insert(0, str(path.resolve().parent))
    try:
        exec(
            compile(path.read_bytes(), str(path), "exec"), {"__name__": _PLUGIN_MODULE, "__file__": str(path)}
        )
    except InputError as error:
        raise InputError(f"--plugin {path}: {error}") from None
    except (Exception, SystemExit) as error:  # the user's own code
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
        ]
        where = f", line {lines[-1]}" if lines else ""
        raise InputError(f"--plugin {path}{where}: {type(error).__name__}: {error}") from None
    if before == PLUGINS:
        raise InputError(
            f"--plugin {path}: it defines no element. Put @rotorsim.element(...) above a function."
        )


@functools.lru_cache(maxsize=32)
def packed(plugin: "Plugin", digest: str) -> bytes | str:
    """Its declaration for another process, with the code of the user's own modules; or why that cannot be sent."""
    import cloudpickle

    modules = [module for module in plugin.law.reach.modules if sys.modules.get(module.__name__) is module]
    modules = [m for m in modules if m.__name__ not in cloudpickle.list_registry_pickle_by_value()]
    try:
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        return cloudpickle.dumps(plugin.declaration)
    except Exception as error:  # an object may raise anything while it is pickled
        return f"{plugin.label} cannot be sent to a worker: {error}."
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


@functools.lru_cache(maxsize=32)
def unpacked(name: str, digest: str, declaration: bytes | str) -> "Plugin":
    """A forked worker has it already, compiled."""
    from rotorsim.plugins.plugin import Plugin

    if name in PLUGINS and PLUGINS[name].law.reach.digest == digest:
        return PLUGINS[name]
    if isinstance(declaration, str):
        raise InputError(declaration)
    return Plugin(*pickle.loads(declaration))
