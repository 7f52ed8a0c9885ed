"""Whole sweeps from the command line: time, scaling and memory."""

from timing import command, show, watched

FINITE = ("--set", 'bearing=[{type="plain", film="finite", length_ratio=0.5}]')


def sweep(rows: int, workers: int, *more: str) -> tuple[float, float]:
    size = f"sweep.dimensionless.eccentricity.points={rows}"
    return watched("sweep", "stability_map", "--no-plot", "--set", size, "--workers", str(workers), *more)


def main() -> None:
    for more in ((), FINITE):
        command(
            "sweep", "stability_map", "--no-plot", "--set", "sweep.dimensionless.eccentricity.points=1", *more
        )
    two, one = sweep(100, 2), sweep(100, 1)
    show("100 × 100 map, two workers", "{:.1f} s, {:.0f} MB".format(*two))
    show("one worker", f"{one[0]:.1f} s: two give {one[0] / two[0]:.2f} times")
    show("finite film, two workers", "{:.1f} s, {:.0f} MB".format(*sweep(100, 2, *FINITE)))
    show("10 × 100 map, two workers", "{:.1f} s, {:.0f} MB".format(*sweep(10, 2)))
    show("1000 × 100 map, two workers", "{:.1f} s, {:.0f} MB".format(*sweep(1000, 2)))


if __name__ == "__main__":
    main()
