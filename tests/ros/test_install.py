"""Which cargo the build takes."""

import shutil
import subprocess
from pathlib import Path

import pytest

FINDER = Path(__file__).parents[2] / "scripts/lib/find_cargo.cmake"


def toolchain(folder, cargo, rustc):
    folder.mkdir(parents=True)
    for name, version in [("cargo", cargo), ("rustc", rustc)]:
        (folder / name).write_text(f"#!/bin/sh\necho {name} {version} '(0a1b2c3 2024-01-01)'\n")
        (folder / name).chmod(0o755)
    return folder


def find(home, *path):
    environment = {"HOME": str(home), "CARGO_HOME": str(home / "none"), "PATH": ":".join(map(str, path))}
    return subprocess.run([shutil.which("cmake"), "-P", FINDER], env=environment, capture_output=True, text=True)


def test_an_old_toolchain_on_the_path_gives_way_to_a_new_one(tmp_path):
    old, mixed = toolchain(tmp_path / "old", "1.75.0", "1.75.0"), toolchain(tmp_path / "mixed", "1.90.0", "1.75.0")
    new = toolchain(tmp_path / ".cargo/bin", "1.100.0", "1.100.0")
    assert find(tmp_path, old, mixed).stdout.strip() == str(new / "cargo")


@pytest.mark.skipif(any(Path("/usr/lib").glob("rust-*/bin/cargo")), reason="a packaged Rust would be found")
def test_with_only_an_old_one_a_line_says_what_to_install(tmp_path):
    done = find(tmp_path, toolchain(tmp_path / "old", "1.75.0", "1.75.0"))
    assert done.returncode and any("is 1.75.0" in line and "rustup default" in line for line in done.stderr.split("\n"))
