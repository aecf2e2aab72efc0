import html
import json
import re

import pytest

from ewars.core.errors import InputError
from ewars.core.levels import Level
from tests.support.projects import assessed, square, weekly_counts, write_project

SETTINGS = "calendar: fixed52\nsources: [{file: counts.csv, disease: cholera}]\npreset: bih\nmap: areas.geojson\n"


def mapped(folder, areas, series):
    config = write_project(folder, SETTINGS, weekly_counts(series))
    content = areas if isinstance(areas, str) else json.dumps({"type": "FeatureCollection", "features": areas})
    (folder / "areas.geojson").write_text(content, encoding="utf-8")
    return config


def test_each_area_has_its_levels_colour_and_leads_to_its_district(sources, tmp_path):
    areas = [square(at, code=f"X{at}", name=name) for at, name in enumerate(["ITAGUI", "calm", "silent"])]
    site = sources(mapped(tmp_path, areas, {"Itagüí": [0, 1], "calm": [0, 0], "silent": [0, None]}))
    shapes = re.findall(
        r'<a href="([^"]*)"><title>(.*?)</title><path d="[^"]+" fill="([^"]+)"',
        html.unescape((site / "index.md").read_text("utf-8")),
    )
    fills = {title: fill for _, title, fill in shapes}
    assert fills["Itagüí: Alert"] == Level.ALERT.colour
    assert fills["silent: No data"].startswith("url(#hatch")
    assert len(set(fills.values())) == 3
    assert all((site / link).with_suffix(".md").is_file() for link, _, _ in shapes)


def test_unmatched_names_on_either_side_are_findings(tmp_path):
    config = mapped(tmp_path, [square(0, name="a"), square(1, name="Atlantis")], {"a": [0], "unmapped": [0]})
    findings = " ".join(map(str, assessed(config).table.findings))
    assert '"Atlantis" on the map matches no district' in findings
    assert "not on the map: unmapped" in findings


@pytest.mark.parametrize(
    "content", ["", "[1]", '{"type": "Topology"}', '{"type": "FeatureCollection", "features": []}']
)
def test_a_file_that_is_no_map_is_refused(tmp_path, content):
    with pytest.raises(InputError, match=r"areas\.geojson"):
        assessed(mapped(tmp_path, content, {"a": [0]}))


def test_all_25_districts_of_sri_lanka_are_on_its_map(shared, tmp_path):
    data = shared / "data/dengue"
    settings = {
        "sources": [{"file": str(data / "sri_lanka.csv"), "disease": "dengue"}],
        "diseases": {"dengue": {"method": "none"}},
    }
    (tmp_path / "ewars.yaml").write_text(json.dumps(settings | {"map": str(data / "sri_lanka_districts.geojson")}))
    table = assessed(tmp_path / "ewars.yaml").table
    assert len(table.districts) == 25
    assert [finding for finding in table.findings if finding.kind.startswith("map")] == []


def test_a_district_to_watch_does_not_look_calm(sources, tmp_path):
    config = mapped(tmp_path, [square(0, name="a"), square(1, name="b")], {"a": [0] * 207 + [8], "b": [0] * 208})
    config.write_text(SETTINGS.replace("cholera", "nipah"))
    assert re.findall("<title>(.*?)</title>", (sources(config) / "index.md").read_text("utf-8")) == [
        "a: To watch",
        "b: No alert",
    ]
