from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.language import language
from ewars.core.weeks import Week
from ewars.ingest.opening import open_project
from ewars_bot.reading.message import MessageReader
from ewars_bot.reading.tokens import Unreadable
from ewars_bot.reading.vocabulary import Vocabulary
from tests.support.bot import ISO

SETTINGS = """\
diseases:
  dengue: {method: ewars, indicators: [rainsum, meantemperature], aliases: [df]}
  severe_dengue: {method: none}
  hepatitis_a: {method: none}
  hepatitis_e: {method: none}
  covid-19: {method: none}
  cholera: {method: single-case, name: Cólera}
  rubella: {method: none}
  meningitis_w: {method: none}
  e_coli: {method: none}
  malaria: {method: none}
  malarin: {method: none}
  डेंगू: {method: none}
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    file = tmp_path_factory.mktemp("reading") / "ewars.yaml"
    file.write_text(SETTINGS, encoding="utf-8")
    project = open_project(file)
    vocabulary = Vocabulary(project, project.settings.diseases)

    def read(text, code="en", today="2026-W11"):
        names = {"15": "North Coast", "01": "Distrito Federal", "S07": "Seven"}
        districts = {code: (code, name) for code, name in names.items()}
        return MessageReader(vocabulary, ISO, ISO.index(Week.parse(today)), language(code), districts).read(text)

    return read


def values(reading):
    return {item.name or item.kind: value for item, value in reading.values.items()}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dengue 12 rain 40,5 temp 27.3", {"dengue": 12, "rainsum": 40.5, "meantemperature": 27.3}),
        ("DENGUE: 12, COLERA=0;\nhepatitis A 3.", {"dengue": 12, "cholera": 0, "hepatitis_a": 3}),
        ("dengue 12,malaria 3", {"dengue": 12, "malaria": 3}),
        ("dengue12 severe dengue 1", {"dengue": 12, "severe_dengue": 1}),
        ("1) 12 cases of dengue\n2) no cholera, thanks", {"dengue": 12, "cholera": 0}),
        ("dengue १२", {"dengue": 12}),
        ("dengue ١٢ rain ٤٠٫٥", {"dengue": 12, "rainsum": 40.5}),
        ("\u200fdengue 12\u200c", {"dengue": 12}),
        ("ｄｅｎｇｕｅ　１２ 🦟", {"dengue": 12}),
        ("डेंगू ७", {"डेंगू": 7}),
        ("dengue - 12 casos y lluvia 40mm temperatura 27°C", {"dengue": 12, "rainsum": 40, "meantemperature": 27}),
        ("casos de dengue 4 chuva .5 população 120.000", {"dengue": 4, "rainsum": 0.5, "population": 120_000}),
        ("df 1,200 pluie 0 température -3,5", {"dengue": 1200, "rainsum": 0, "meantemperature": -3.5}),
        ("population 1\u202f250\u202f000 dengue nil", {"population": 1_250_000, "dengue": 0}),
        ("pop 1,25,000", {"population": 125_000}),
        ("covid-19 7 meningitis W 3", {"covid-19": 7, "meningitis_w": 3}),
        ("dengue 2 e coli 3 e hepatitis e 1", {"dengue": 2, "e_coli": 3, "hepatitis_e": 1}),
        ("dengue 2014", {"dengue": 2014}),
    ],
)
def test_reads_what_people_type(read, text, expected):
    assert values(read(text)) == expected
    assert read(text).week is None and not read(text).guessed


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dengeu 12 chollera 1 rian 3", {"dengue": 12, "cholera": 1, "rainsum": 3}),
        ("dengue 12 oeste 7", {"dengue": 12}),
        ("dengue 1l", {"dengue": 1}),
        ("dengue 7 3 malaria", {"dengue": 7, "malaria": 3}),
        ("dengue report for 50", {"dengue": 50}),
        ("dengue data: none", {"dengue": 0}),
        ("temp-3", {"meantemperature": -3}),
    ],
)
def test_a_guess_is_marked(read, text, expected):
    assert values(read(text)) == expected and read(text).guessed


@pytest.mark.parametrize(
    "text",
    [
        *("", "hello", "dengue", "dengue 12 13", "dengue 1 200", "dengue 12.5", "dengue 12,5", "dengue -3"),
        *(
            "dengue 10-12",
            "dengue 1/2",
            "dengue 1½",
            "dengue 12²",
            "dengue 1e3",
            "dengue >12",
            "dengue 12+",
            "dengue 1O",
        ),
        *("dengue 12 dengue 13", "dengue 12 malaria", "dengue 2014-W01", "dengue 12 2026-03-02", "covid-19"),
        *("hepatitis 3", "hepatitis b 3", "malari 3", "rubeola 1", "typhoid 1", "dengue 1 w1 w2", "not dengue 3"),
        *("dengue 1 2024-W53", "dengue 1 week 60", "16 dengue 12", "district 16 dengue 1", "dengue 1 rain 1,200"),
        "dengue " + "9" * 400,
    ],
)
def test_refuses_to_guess(read, text):
    with pytest.raises(Unreadable):
        read(text)


@pytest.mark.parametrize(
    ("text", "week"),
    [
        ("dengue 12 2014-W01", "2014-W01"),
        ("2014w1 dengue 12", "2014-W01"),
        ("dengue 12 201401", "2014-W01"),
        ("dengue 12 week 2020-W53", "2020-W53"),
        ("dengue 12 W9", "2026-W09"),
        ("week 9: dengue 12", "2026-W09"),
        ("semana 9 de 2025 dengue 12", "2025-W09"),
        ("SE 9/2025 dengue 12", "2025-W09"),
        ("dengue 12 semaine 52", "2025-W52"),
        ("dengue 12 semana epidemiológica 12", "2026-W12"),
    ],
)
def test_named_weeks(read, text, week):
    assert (str(ISO.week(read(text).week)), values(read(text))) == (week, {"dengue": 12})


@pytest.mark.parametrize(
    ("text", "district"),
    [
        ("15 dengue 2", "15"),
        ("s07 dengue 2", "S07"),
        ("north coast: dengue 2", "15"),
        ("dengue 2 district 01", "01"),
        ("Distrito Federal df 2", "01"),
    ],
)
def test_named_districts(read, text, district):
    assert (read(text).district, values(read(text))) == (district, {"dengue": 2})


def test_three_decimals_follow_the_language(read):
    assert values(read("temp 27.345")) == values(read("temp 27,345", "es")) == {"meantemperature": 27.345}


def test_unused_weather_does_not_cost_the_count(read):
    reading = read("dengue 3 humidity 80")
    assert (values(reading), reading.unused) == ({"dengue": 3}, ["humidity"])


@given(
    st.dictionaries(
        st.sampled_from(["dengue", "hepatitis_a", "covid-19", "e_coli"]), st.integers(0, 99_999), min_size=1
    ),
    st.sampled_from([" ", ": ", "="]),
    st.sampled_from([" ", ", ", "\n", "; "]),
    st.sampled_from("0०٠০๐"),
)
def test_counts_come_back_as_written(read, counts, between, after, zero):
    digits = {ord("0") + digit: ord(zero) + digit for digit in range(10)}
    text = after.join(f"{name.upper()}{between}{str(count).translate(digits)}" for name, count in counts.items())
    assert values(read(text)) == counts


@given(
    st.lists(st.sampled_from(["dengue", "rain", "week", "w", "district", "15", "-", ",", "2026"]) | st.text(max_size=4))
)
def test_any_text_is_read_or_refused(read, parts):
    with suppress(Unreadable):
        assert all(value >= 0 for item, value in read(" ".join(parts)).values.items() if item.kind == "cases")
