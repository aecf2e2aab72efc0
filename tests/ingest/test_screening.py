"""What is typed into the wrong cell of a line list reaches no page, message or log. The patients are invented."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from ewars.core.errors import InputError
from ewars.ingest.opening import open_project
from ewars.ingest.sources import SourceReader
from tests.support.tables import finding, save

HEADER = "id,name,district,province,disease,onset,outcome,status,age\n"
LISTED = "districts: {Ash: {}, Birch: {}}"


def row(
    at, district="Ash", province="Upper", disease="Measles", onset="2024-03-05", outcome="alive", status="confirmed"
):
    return f'{at},Zora Quill{"x" * at},"{district}","{province}","{disease}",{onset},{outcome},{status},{at}\n'


USUAL = "".join(row(at, district) for at, district in enumerate(["Ash", "Birch"] * 4, 1))


@pytest.fixture
def build(tmp_path):
    """Reads the list with these further rows, and notes its places as a build does."""

    def build(more="", settings="", source=""):
        save(tmp_path / "list.csv", HEADER + USUAL + more)
        save(tmp_path / "ewars.yaml", f"sources: [{{file: list.csv, rows: cases, {source}}}]\n{settings}")
        project = open_project(tmp_path / "ewars.yaml")
        reader = SourceReader(project, project.timeline())
        table = reader.read()
        reader.known.note()
        state = "".join(path.read_text("utf-8") for path in project.state.glob("*.json"))
        shown = repr([table.districts, list(table.panels), project.parents, list(map(str, table.findings)), state])
        assert "quill" not in shown.lower()
        return table

    return build


def unplaced(table):
    return np.nansum(table.panels["Measles"].unplaced)


@pytest.mark.parametrize("text", ["Zora Quill, 4 Kiln Road", "Zora Quill", "Quill 0788123456", "4 Quill Road"])
@pytest.mark.parametrize("settings", ["", LISTED])
def test_an_odd_place_is_a_case_of_unknown_district(build, text, settings):
    table = build(row(0, text), settings)
    assert (table.districts, unplaced(table)) == (("Ash", "Birch"), 1)
    found = finding(table, "unknown-place")
    assert (found.urgent, found.places[0].row, "`district`" in found.detail) == (True, 10, True)
    assert "row" not in str(found.public(0))


def test_with_a_list_even_a_plain_name_is_no_place(build):
    assert unplaced(build(row(9, "Quill"), LISTED)) == 1


def test_a_lone_longer_name_among_busy_places_is_odd(build):
    assert unplaced(build(row(9, "Ash") + row(10, "Birch") + row(11, "Ida Quill"))) == 1


def test_a_few_entries_under_districts_are_no_list(build):
    more = "".join(row(at, name) for at, name in enumerate(["Cove", "Dale"] * 2, 9))
    assert len(build(more, "districts: {Ash: {population: 900}}").districts) == 4


def test_the_first_build_takes_a_rare_place_and_a_later_one_waits_for_the_users_word(build):
    first = row(9, "Cove")
    assert build(first).districts == ("Ash", "Birch", "Cove")
    assert unplaced(build(first + row(10, "Quill"))) == 1
    assert unplaced(build(first + row(10, "Dale") + row(11, "COVE"))) == 1
    assert len(build(first + row(10, "Dale"), "districts: {Dale: {}}").districts) == 4
    assert len(build(first + row(10, "Elm"), source="accept: places").districts) == 4


def test_a_known_name_under_a_new_province_waits_too(build):
    build()
    assert unplaced(build(row(9, "Ash", "Lower"))) == 1


@pytest.mark.parametrize("cell", ["province", "disease", "onset", "outcome", "status"])
@pytest.mark.parametrize("later", [False, True])
def test_a_name_in_any_other_cell_is_never_quoted(build, cell, later):
    if later:
        build()
    table = build(row(0, **{cell: "Zora Quill"}) + row(9, status="discarded"))
    assert np.nansum(table.panels["Measles"].national_cases()) >= 9


def test_a_well_known_disease_needs_nobodys_word(build):
    build()
    table = build(row(9, disease="Cholera") + row(10, disease="Quill has fever"))
    assert (list(table.panels), finding(table, "unknown-disease").count) == (["Measles", "Cholera"], 1)


def test_an_error_quotes_only_categories(build):
    with pytest.raises(InputError, match=r"It has `confirmed`\.$"):
        build(row(9, status="Zora Quill"), source="where: {status: probable}")


def test_the_frozen_places_open_and_damaged_ones_are_refused(build, tmp_path):
    (tmp_path / "ewars-state").mkdir()
    path = shutil.copy(Path(__file__).parent / "formats/places-1.json", tmp_path / "ewars-state/places.json")
    assert build(row(9, "Río Sur") + row(10, "Cove")).districts == ("Ash", "Birch", "Río Sur")
    path.write_text("[", encoding="utf-8")
    with pytest.raises(InputError, match="damaged"):
        build()
