"""Turns the files that the user names into sources."""

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path

from ewars.app.init.draft import SourceDraft
from ewars.core.errors import InputError
from ewars.ingest.files.grids import TABLE_SUFFIXES, matching_files
from ewars.ingest.layout.periods import WEEK_WORD

_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)")
_WEEK = re.compile(rf"((?<![a-z]){WEEK_WORD}[ _.-]?|\?{{4}}[ _.-])\d\d?(?![\d]|[_.-]\d)", re.IGNORECASE)


def source_drafts(given: Sequence[Path], folder: Path) -> list[SourceDraft]:
    """Files whose names differ only in their year or their week are one source, which takes in later ones too."""
    files = []
    for path in given:
        found = (
            [own for own in matching_files(path, "*") if own.suffix.lower() in TABLE_SUFFIXES]
            if path.is_dir()
            else matching_files(Path(), str(path))
        )
        if not found:
            raise InputError(
                f"{path} holds no CSV, TSV, XLSX, XLS, ODS, DBF or Stata file."
                if path.is_dir()
                else f"There is no file {path}."
            )
        files += [own.absolute() for own in found]
    families: dict[str, list[Path]] = {}
    for path in dict.fromkeys(files):
        own = Path(relative_name(path, folder))
        name = _WEEK.sub(r"\1[0-9]*", _YEAR.sub("????", glob.escape(own.name)))
        families.setdefault((Path(glob.escape(str(own.parent))) / name).as_posix(), []).append(path)
    names = []
    for pattern, members in families.items():
        whole = len(members) > 1 and {own.resolve() for own in matching_files(folder, pattern)} == {
            own.resolve() for own in members
        }
        names += [pattern] if whole else [relative_name(path, folder) for path in members]
    return [SourceDraft(name) for name in names]


def relative_name(path: Path, folder: Path) -> str:
    """A file far from the settings keeps its whole path, which still holds if they are moved."""
    try:
        relative = Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve()))
    except ValueError:
        return path.as_posix()
    text = (path if relative.parts.count("..") > 1 else relative).as_posix()
    return f"./{text}" if text.startswith("~") else text
