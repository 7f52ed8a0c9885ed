"""The summary of `verify` as text."""

from collections.abc import Iterator
from typing import Any

from rotorsim.model.display import Display
from rotorsim.reports.layout import columns, line


def verification_report(summary: dict[str, Any], display: Display) -> Iterator[str]:
    """Yield the table of changes, the verdict, and the advice of each check that failed."""
    checks, tolerance = summary["checks"], f"{100 * summary['tolerance']:g} %"
    yield line("analysis", summary["analysis"])
    if summary["compared"] == "statistics":
        yield line("compared", "statistics, as the orbit is chaotic")
    if not checks:
        yield "Converged: this analysis of this model is in closed form, with no grid, step or mode to tighten."
        return
    body = [
        (check["approximation"], _shortened(check["tightened"]), _change(check), check["quantity"] or "-")
        for check in checks
    ]
    yield from columns(("approximation", "repeated with", "change", "largest in"), body, left=(0, 1, 3))
    if summary["converged"]:
        yield f"Converged: no main result moved by more than {tolerance}."
    else:
        yield f"Not converged to {tolerance}."
        yield from (
            f"  {check['approximation']}: {check['advice']}" for check in checks if not check["converged"]
        )


def _shortened(tightened: str) -> str:
    first, _, more = tightened.partition(", ")
    return f"{first}, ..." if more else first


def _change(check: dict[str, Any]) -> str:
    if check["change"] is None:
        return "failed"
    if check["quantity"] in ("status", "motion", "period", "stable", "verdict", "margins_pass"):
        return f"from {check['before']} to {check['after']}".lower()
    return f"{100 * check['change']:.2f} %" if check["change"] >= 5e-5 else "< 0.01 %"
