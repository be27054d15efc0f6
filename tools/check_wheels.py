"""Check that every locked library has a wheel for each system and each supported Python.

Without a wheel, pip would try to compile the library, which fails on most users' machines.
`make lock` runs this. It asks the package index, so it is no test.
"""

import subprocess
import sys

from run import VERSIONS

# uv's name for each system.
SYSTEMS = {
    "Linux": "x86_64-manylinux_2_28",
    "Windows": "x86_64-pc-windows-msvc",
    "Windows on ARM": "aarch64-pc-windows-msvc",
    "macOS on Apple silicon": "aarch64-apple-darwin",
    "macOS on Intel": "x86_64-apple-darwin",
}
# docs/installing.md states these.
KNOWN_GAPS = {("Windows on ARM", "3.11"), ("Windows on ARM", "3.15")}


def missing_wheel(system: str, version: str) -> str | None:
    """What uv says, if it cannot install the lock from wheels alone."""
    # The book and the PDF are built on Linux. Elsewhere, users run the notebooks and the tests.
    extras = ["dev", "book", "browser", "pdf"] if system == "Linux" else ["dev", "slides"]
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--quiet"]
    command += [f"--extra={extra}" for extra in extras]
    command += ["--constraint=requirements.lock", "--only-binary=:all:"]
    command += [f"--python-platform={SYSTEMS[system]}", f"--python-version={version}"]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.stderr.strip() if done.returncode else None


def main() -> int:
    status = 0
    for system in SYSTEMS:
        for version in sorted(VERSIONS):
            problem = missing_wheel(system, version)
            is_known = (system, version) in KNOWN_GAPS
            if problem and is_known:
                finding = "lacks a wheel, as the manual says"
            elif problem:
                finding = f"LACKS A WHEEL\n{problem}"
                status = 1
            elif is_known:
                finding = "has its wheels now, so UPDATE the manual and KNOWN_GAPS"
                status = 1
            else:
                finding = "has its wheels"
            print(f"{system}, Python {version}: {finding}", flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main())
