"""The size of a new virtual environment with ewars in it, beside an earlier release's. It needs the package index."""

import argparse
import os
import subprocess
import tempfile
import venv
from pathlib import Path

from benchmarks.measure import RELEASE, export_release, size_mb


def installed_mb(requirement: str) -> float:
    with tempfile.TemporaryDirectory() as name:
        venv.create(name, with_pip=True, symlinks=os.name != "nt")
        python = Path(name, "Scripts" if os.name == "nt" else "bin", "python")
        # With the checkout on its path, pip would take ewars for installed.
        plain = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        subprocess.run([python, "-m", "pip", "install", "--quiet", requirement], check=True, env=plain)
        return size_mb(Path(name))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", default=RELEASE, help="The commit to compare with.")
    with tempfile.TemporaryDirectory() as name:
        release = export_release(parser.parse_args().release, Path(name))
        print(f"The release, with its season model: {installed_mb(f'{release}[season]'):,.0f} MB", flush=True)
    print(f"Today: {installed_mb(str(Path(__file__).parent.parent)):,.0f} MB")


if __name__ == "__main__":
    main()
