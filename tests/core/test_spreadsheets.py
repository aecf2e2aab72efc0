import numpy as np
import pandas as pd
import pytest

from ewars.core.atomic import replacing
from ewars.core.spreadsheets import sheet_title, write_csv


def test_csv_has_1_0_and_empty_and_no_formula(tmp_path):
    frame = pd.DataFrame({"name": ["=1+1", 'a,"b"'], "yes": [True, False], "x": [np.nan, -0.25]})
    write_csv(tmp_path / "a.csv", ["name", "yes", "x", "absent"], [frame])
    assert (tmp_path / "a.csv").read_text() == 'name,yes,x,absent\n\'=1+1,1,,\n"a,""b""",0,-0.25,\n'


def test_sheet_titles_are_legal_and_differ():
    titles = []
    for name in ["a/b", "A?B", "x" * 40, "x" * 41, "History", "[]"]:
        titles.append(sheet_title(name, titles))
    assert titles == ["a b", "A B~2", "x" * 31, "x" * 29 + "~2", "History~2", "_"]


def test_a_write_that_fails_leaves_the_old_file_and_no_draft(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(OSError, match="disk full"), replacing(tmp_path / "a") as draft:
        draft.write_text("half")
        raise OSError("disk full")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}
