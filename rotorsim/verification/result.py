"""The result of a convergence study."""

from dataclasses import dataclass
from typing import ClassVar

from rotorsim.analysis.result import Result
from rotorsim.storage.csv_tables import Table

_COLUMNS = ("approximation", "tightened", "change", "quantity", "before", "after", "converged", "advice")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Verification(Result):
    """How far an analysis's main results moved with each approximation. The summary holds the whole result."""

    kind: ClassVar[str] = "verification"
    _tables: ClassVar[dict[str, tuple[str, ...]]] = {"checks": ()}

    @property
    def converged(self) -> bool:
        """Whether no main result moved by more than the tolerance."""
        return self._summary["converged"]

    def _table(self, name: str) -> Table:
        return list(_COLUMNS), [[check[key] for key in _COLUMNS] for check in self._summary["checks"]]
