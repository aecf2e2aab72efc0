"""Opens a project. That may mean reading a file, since `districts:` can name a table."""

from pathlib import Path

from ewars.ingest.district_list import read_districts
from ewars.settings.project import Project


def open_project(file: Path) -> Project:
    return Project.load(file, read_districts)
