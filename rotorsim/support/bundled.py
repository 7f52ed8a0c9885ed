"""The example files: inside the package when installed from a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def bundled_folder(name: str) -> Path:
    installed = _PACKAGE / "bundled" / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled_folder("models").glob("*.toml"))}


def studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled_folder("runs").glob("*.toml"))}
