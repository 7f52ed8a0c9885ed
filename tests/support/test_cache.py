import os
import subprocess
import sys

CODE = "from rotorsim.film.short import full_film_force as f; print(round(f(0.0, 0.0, -0.25, 0.0)[0], 6))"


def compiles(cache):
    environment = {**os.environ, "ROTORSIM_CACHE": str(cache), "ROTORSIM_QUIET": "0"}
    done = subprocess.run(
        [sys.executable, "-c", CODE], env=environment, capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "0.785398"  # π/4
    return "Compiling" in done.stderr


def test_kernels_compile_once_and_a_damaged_cache_is_rebuilt(tmp_path):
    assert compiles(tmp_path)
    assert not compiles(tmp_path)
    for file in tmp_path.rglob("*.nb?"):
        file.write_bytes(b"rubbish")
    assert compiles(tmp_path)
    assert not compiles(tmp_path)


def test_it_runs_without_a_cache(tmp_path):
    (tmp_path / "file").touch()
    assert compiles(tmp_path / "file" / "cache")
