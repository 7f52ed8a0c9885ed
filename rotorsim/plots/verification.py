"""A convergence study: how far the main results moved with each approximation."""

from matplotlib.figure import Figure

from rotorsim.plots.style import BLUE, RED, add_title, log_axis, say
from rotorsim.verification.result import Verification

_SMALLEST, _LARGEST = 1e-3, 100.0  # per cent


def overview(figure: Figure, result: Verification, bearing: int) -> None:
    """Draw a bar for each approximation, beside the tolerance."""
    summary = result.summary()
    checks, tolerance = summary["checks"], 100 * summary["tolerance"]
    figure.set_size_inches(7, 1.5 + 0.42 * max(len(checks), 1))
    axes = figure.add_subplot()
    verdict = "converged" if summary["converged"] else "not converged"
    add_title(figure, summary["title"], f"{summary['analysis']}: {verdict} to {tolerance:g} %")
    if not checks:
        axes.set(xticks=[], yticks=[])
        say(axes, "the analysis is in closed form, so nothing can be tightened")
        return
    log_axis(axes, "x")
    for row, check in enumerate(checks):
        if check["change"] is not None:
            # A change that is too small for the axis keeps a stub, so that the check does not look missing.
            size = max(100 * check["change"], 1.1 * _SMALLEST)
            axes.barh(row, size - _SMALLEST, 0.55, left=_SMALLEST, color=BLUE if check["converged"] else RED)
    axes.axvline(tolerance, color="k", lw=0.9, ls="--")
    axes.set(xlim=(_SMALLEST, _LARGEST), ylim=(len(checks) - 0.5, -0.5))
    axes.set_xlabel(
        f"largest change of a main result (%); the dashed line is the tolerance of {tolerance:g} %"
    )
    axes.set_yticks(range(len(checks)), [check["approximation"] for check in checks])
    axes.tick_params(axis="y", length=0)
    beside = axes.secondary_yaxis("right")
    beside.set_yticks(
        range(len(checks)), [check["quantity"] or "the repeat failed" for check in checks], size=8
    )
    beside.tick_params(length=0)


FIGURES = {"overview": overview}
