import pytest

from tests.support.tables import read_files


@pytest.fixture
def read(tmp_path):
    """Reads one file. `source` and `settings` are more YAML, inside and beside the source."""

    def read(content, source="disease: dengue", settings="", until=None, name=None):
        name = name or ("counts.xlsx" if isinstance(content, dict) else "counts.csv")
        return read_files(tmp_path, {name: content}, f"sources:\n  - {{file: {name}, {source}}}\n{settings}", until)

    return read
