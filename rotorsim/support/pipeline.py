"""Numba's compiler, told not to unroll loops.

The loops of kernels on working tables are short, and each turn is already several vectors wide. Unrolled, they take
several times as long to compile, and run slower.
"""

from typing import Any

from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering


class _CompactLower(Lower):  # type: ignore[misc]
    def setup_function(self, description: Any) -> None:
        super().setup_function(description)
        self.function.attributes.add("optsize")


@register_pass(mutates_CFG=True, analysis_only=False)
class _CompactLowering(NativeLowering):  # type: ignore[misc]
    _name = "rotorsim_compact_lowering"
    lowering_class = _CompactLower


class CompactCompiler(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_CompactLowering if step is NativeLowering else step, label) for step, label in manager.passes
        ]
        manager.finalize()
        return [manager]
