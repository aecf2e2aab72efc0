"""The schema passes whatever the loader does, however an editor types the values, and stays current."""

import json
import re
from pathlib import Path
from unittest.mock import patch

import pytest
import yaml
from jsonschema import Draft7Validator

from ewars.core.errors import InputError
from ewars.settings import load
from ewars.settings.document import Document, parse_document
from ewars.settings.schema.beside import SHIPPED_SCHEMA
from ewars.settings.schema.generate import schema_text
from tests.support.projects import DENGUE, write_project

ROOT = Path(__file__).parent.parent.parent
SCHEMA = json.loads(SHIPPED_SCHEMA.read_text(encoding="utf-8"))
VALIDATOR = Draft7Validator(SCHEMA)
POINTER = "# yaml-language-server: $schema=./ewars.schema.json\n"
SERVER = "{url: 'https://dhis.example.org', level: 2, data_set: Nyh6laLdBEJ, from: 2020-W01, cases: {a: vq2qO3eTrNi}}"
VALUES = """~ | 0 | 1 | 3 | 010 | "3" | 3.0 | +3 | 1_00 | 0.3 | .5 | 1e-3 | "0.3" | 1% | 2.5 % | true | No | ON | y
    | "false" | a | 17:00 | 8:30:00 | Friday | c3 | rejected | last-row | B2 | 2020 | "2020" | 2011-2014 | 2011 – 2014
    | 202012 | 2020-w5 | 2020W05 | 2020-12 | 2020-01-05 | region | https://example.org | [] | [1, 2] | [0.1, 0.2]
    | [a, 15, NO] | [[a], [b]] | [2020, 2021-W03, {from: 2011, to: 201420}] | {} | {from: 1, to: 2} | {a: 1} | {a: [1]}
    | {from: 2011-W01, to: 2014} | [{from: 2014, to: 2015, district: 3}] | [{weeks: 2014, district: [3]}]"""


def readings(text):
    """As JSON: with all values as text, and with all that YAML 1.1 can take for numbers, dates and truth values."""
    return [json.dumps(parse_document(text, "").content), json.dumps(yaml.safe_load(text), default=str)]


def complaints(text):
    return [[error.message for error in VALIDATOR.iter_errors(json.loads(one))] for one in readings(text)]


def loads(reading):
    """Whether the loader accepts it. No settings file is written, for speed."""
    here, read = Path(__file__), load.read_document
    document = Document("", json.loads(reading))
    with patch.object(load, "read_document", lambda path: document if path == here else read(path)):
        try:
            return bool(load.load_settings(here, lambda *_: {}))
        except InputError:
            return False


def settings_in(form, around):
    """Each setting's description, and a text in which `@` stands for its value."""
    for choice in form.get("anyOf", [form]):
        for key, own in choice.get("properties", {}).items():
            yield own.get("description"), around.replace("@", f"{{{key}: @}}")
            yield from settings_in(own, around.replace("@", f"{{{key}: @}}"))


def all_settings():
    top = SCHEMA["properties"]
    yield from settings_in(SCHEMA, "@")
    for key in ("districts", "indicators"):
        yield from settings_in(top[key]["anyOf"][0]["additionalProperties"], f"{key}: {{a: @}}")
    yield from settings_in(top["sources"]["anyOf"][0]["items"], "sources: [{file: a, <<: @}]")
    server = top["sources"]["anyOf"][0]["items"]["anyOf"][0]["properties"]["dhis2"]
    yield from settings_in(server, f"sources: [{{dhis2: {{<<: [@, {SERVER}]}}}}]")
    for method, form in SCHEMA["definitions"].items():
        own = {"properties": {key: one for key, one in form["properties"].items() if "$ref" not in one}}
        graded = "rules: graded, " * (method == "ewars")
        yield from settings_in(own, f"diseases: {{a: {{method: {method}, {graded}<<: @}}}}")


def test_the_shipped_schema_is_that_of_the_settings():
    assert SHIPPED_SCHEMA.read_text(encoding="utf-8") == schema_text(), "Run `python -m ewars.settings.schema`."
    Draft7Validator.check_schema(SCHEMA)


def test_every_setting_is_described_and_takes_whatever_the_loader_does():
    descriptions, places = zip(*all_settings(), strict=True)
    assert all(text.endswith(".") for text in descriptions)
    values = [[one[1:-1] for one in readings(f"[{value}]")] for value in VALUES.split("|")]
    places = [readings(place.replace("@", "VALUE"))[0] for place in places]
    tried = ([place.replace('"VALUE"', one) for one in value] for place in places for value in values)
    accepted = {one for as_text, typed in tried if loads(as_text) for one in (as_text, typed)}
    assert len(accepted) > 2000
    assert sorted(one for one in accepted if not VALIDATOR.is_valid(json.loads(one))) == []


def test_the_manual_the_examples_and_the_stored_projects_pass():
    files = [*ROOT.glob("config/*.yaml"), *ROOT.glob("tests/formats/*/ewars.yaml")]
    texts = [path.read_text(encoding="utf-8") for path in files if not path.name.startswith("preset_")]
    texts += [f"preset: {json.dumps(yaml.safe_load(path.read_bytes()))}" for path in ROOT.glob("config/preset_*")]
    for page in ROOT.glob("docs/*.md"):
        for block in re.findall(r"```yaml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
            # An indented block is a part of a disease or of its season, and `# or` separates alternatives.
            above = ["diseases:\n", "  dengue:\n", "    season:\n"][: (len(block) - len(block.lstrip(" "))) // 2]
            texts += "".join([*above, block]).split("# or\n")
    texts = [text for text in texts if yaml.safe_load(text)]
    assert len(texts) > 20
    assert {text: found for text in texts if any(found := complaints(text))} == {}


@pytest.mark.parametrize(
    "text",
    [
        "districts: districts.csv",
        "districts: {010: , NO: {name: NA}}",
        "{preset: bih, diseases: {cholera: , mumps: {warning_value: 3}, dengue: {method: ewars, z: 2}}}",
        "{preset: bih, diseases: {dengue: {method: , z: 2}}}",
        "{preset: {single-case: mumps}, diseases: {mumps: {actions: {alert: Call.}}}}",
        "diseases: {a: &a {z: 2, season: , forecast: }, b: {<<: *a, by_district: {1: {z: [1, 2], surge: no}}}}",
    ],
)
def test_shorthands_pass(text):
    assert loads(readings(text)[0])
    assert complaints(text) == [[], []]


@pytest.mark.parametrize(
    "text",
    [
        "titel: a",
        "calendar: mmrw",
        "simulated: ture",
        "bot: {deadline_day: tusday}",
        "bot: {deadline_time: 5pm}",
        "map: {key: a}",
        "sources: {file: a}",
        "sources: [{file: a, blank: zeros}]",
        "sources: [{file: a, named_in: {weak: sheet}}]",
        "sources: [{dhis2: {url: 'https://dhis.example.org'}}]",
        "districts: {1: {populaton: 3}}",
        "diseases: {a: }",
        "diseases: {a: {method: farington}}",
        "diseases: {a: {alarm_treshold: 0.2}}",
        "diseases: {a: {baseline: 2015}}",
        "diseases: {a: {method: ears, z: 2}}",
        "diseases: {a: {method: ears, variant: C4}}",
        "diseases: {a: {z: high}}",
        "diseases: {a: {run_in_end: 2020-W54}}",
        "diseases: {a: {exclude: {from: 2011, to: 2012}}}",
        "diseases: {a: {exclude: [{from: 2011, until: 2012}]}}",
        "diseases: {a: {actions: {warning: Call.}}}",
        "diseases: {a: {season: {by: county}}}",
        "diseases: {a: {by_district: {1: {zz: 2}}}}",
        "diseases: {a: {by_district: {1: {rules: graded}}}}",
        "{preset: bih, diseases: {a: {z: 2}}}",
    ],
)
def test_mistakes_are_marked(text):
    assert not loads(readings(text)[0])
    assert all(complaints(text))


@pytest.mark.parametrize("setting", ["alarm_threshold: 12", "fatality_limit: 1", "forecast: {weeks: 9}", "z: [1, 11]"])
def test_numbers_out_of_range_are_marked(setting):
    assert complaints(f"diseases: {{a: {{{setting}}}}}")[1]


def test_init_and_the_examples_point_at_the_schema(tmp_path, run):
    write_project(tmp_path).unlink()
    assert run("init", *tmp_path.glob("*.csv"), "-c", tmp_path / "new.yaml").status == 0
    text = (tmp_path / "new.yaml").read_text(encoding="utf-8")
    assert text.startswith(POINTER)
    assert complaints(text) == [[], []]
    assert json.loads((tmp_path / "ewars.schema.json").read_bytes()) == SCHEMA
    for name in ("demo.yaml", "who_workbook.yaml", "bih_annexes.yaml"):
        assert run("example", name).output.startswith(POINTER)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_any_command_renews_the_copy_even_if_the_settings_are_wrong(tmp_path, run, encoding):
    config, copy = tmp_path / "ewars.yaml", tmp_path / "ewars.schema.json"
    config.write_text(DENGUE, encoding=encoding)
    run("status", "-c", config)
    assert not copy.exists()
    config.write_text(f"{POINTER}titel: a\n", encoding=encoding)
    for command in ("check", "weekly"):
        assert run(command, "-c", config).status == 2
        assert json.loads(copy.read_bytes()) == SCHEMA
        copy.write_bytes(b"from an earlier release \xff")


def test_a_copy_that_cannot_be_written_stops_nothing(tmp_path, run):
    config = write_project(tmp_path, POINTER + DENGUE)
    (tmp_path / "ewars.schema.json").mkdir()
    assert run("check", "-c", config).status == 0
