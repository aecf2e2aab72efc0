"""A build that finds an earlier site draws less, and gives the same files."""

from ewars.bulletin.charts import gallery
from tests.support.projects import weekly_counts, write_project

SETTINGS = "calendar: fixed52\nsources: [{file: counts.csv, disease: mumps}]\ndiseases: {mumps: {method: none}}\n"


def test_only_the_changed_charts_are_drawn_again(run, tmp_path, monkeypatch):
    drawn, draw_files = [], gallery.draw_files
    monkeypatch.setattr(gallery, "draw_files", lambda batch: (drawn.extend(batch), draw_files(batch)))

    def build(count, out):
        drawn.clear()
        config = write_project(tmp_path, SETTINGS, weekly_counts({"a": [3, 4], "b": [5, count]}))
        assert run("build", "-c", config, "--out", out).status == 0
        return len(drawn), {path.name: path.read_bytes() for path in (out / "charts").iterdir()}

    build(6, tmp_path / "kept")
    (again, kept), (whole, clean) = build(7, tmp_path / "kept"), build(7, tmp_path / "clean")
    assert 0 < again < whole and kept == clean
