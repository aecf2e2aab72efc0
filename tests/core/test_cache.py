import os
import time
from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest

from ewars.core import cache
from ewars.core.cache import Entry, caching
from ewars.core.digest import digest
from ewars.settings.season import SeasonSettings


@dataclass
class Pair:
    left: object
    right: object


def test_different_values_have_different_digests():
    zeros = np.zeros(4)
    values = [
        *(None, 0, 0.0, False, "0", b"0", (), [], {}, ("a", "b"), ("ab",), (("a",), "b"), {"a": "b"}, {"a", "b"}),
        *(zeros, zeros.reshape(2, 2), zeros.astype(int), zeros + 1e-300, np.array(["a"], dtype=object)),
        *(Pair(1, 2), Pair(2, 1), partial(max, 1), partial(min, 1), partial(max, key=1)),
        *(SeasonSettings(), SeasonSettings(seed=2)),
    ]
    assert len(set(map(digest, values))) == len(values)


def test_equal_values_have_one_digest():
    grid, used = np.arange(6.0).reshape(2, 3), Pair([1], {8, 0})
    used.worked_out = 3
    assert digest(np.asfortranarray(grid), used) == digest(grid, Pair([1], {0, 8}))


def test_another_program_finds_nothing(tmp_path, monkeypatch):
    with caching(tmp_path / "ewars.yaml"):
        Entry.of_data("a").write(b"old")
        assert Entry.of_data("a").read() == b"old"
        monkeypatch.setattr(cache, "program", lambda: "upgraded")
        assert Entry.of_data("a").read() is None


def test_an_entry_under_anothers_name_is_not_used(tmp_path):
    with caching(tmp_path / "ewars.yaml"):
        Entry.of_data("a").write(b"a")
        (path,) = tmp_path.glob(".ewars-cache/data/*")
        path.rename(path.with_name(Entry.of_data("b").name))
        assert Entry.of_data("b").get(lambda: b"b") == b"b"


def test_a_cache_that_cannot_be_written_stops_nothing(tmp_path):
    (tmp_path / ".ewars-cache").write_text("a file")
    with caching(tmp_path / "ewars.yaml"):
        assert Entry.of_data("a").get(lambda: b"a") == b"a"
    assert (tmp_path / ".ewars-cache").read_text() == "a file"


@pytest.mark.parametrize(("days", "left"), [(1, {"used", "lasting"}), (61, {"used"})])
def test_what_is_not_used_is_dropped(tmp_path, days, left):
    with caching(tmp_path / "ewars.yaml"):
        for name in ("used", "unused"):
            Entry.of_data(name).write(name.encode())
        Entry.lasting("lasting").write(b"lasting")
    (tmp_path / ".ewars-cache/data/notes.txt").write_text("not ours")
    for path in tmp_path.glob(".ewars-cache/*/*"):
        os.utime(path, (time.time() - days * 86400,) * 2)
    with caching(tmp_path / "ewars.yaml"):
        Entry.of_data("used").read()
    assert {path.read_bytes()[32:].decode() for path in tmp_path.glob(".ewars-cache/*/*")} == {*left, ""}
