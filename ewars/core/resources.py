"""Finds the files that ship with the package."""

from pathlib import Path
from typing import Literal


def shipped(folder: Literal["config", "site", "templates"]) -> Path:
    """The folder inside an installed wheel, or at the top of a checkout."""
    package = Path(__file__).parent.parent
    installed = package / "_shipped" / folder
    return installed if installed.is_dir() else package.parent / folder
