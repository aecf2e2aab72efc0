"""Encodings, containers and limits."""

import io
import re
import subprocess
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ewars.core.errors import InputError
from ewars.ingest.district_list import read_districts
from ewars.ingest.files.side_tables import read_plain_table
from ewars.ingest.opening import open_project
from tests.support.browser import program
from tests.support.tables import CLEAN, finding, save, values

ROWS = [["district", "year", "week", "cases"], *([*key, count] for key, count in CLEAN.items())]
TEXT = "".join(",".join(map(str, row)) + "\r\n" for row in ROWS)
WINDOWS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(tmp_path, sheets):
    save(tmp_path / "made.xlsx", sheets)
    return (tmp_path / "made.xlsx").read_bytes()


@pytest.mark.parametrize("encoding", [*WINDOWS, "cp850", "mac_roman"])
def test_encodings(read, encoding):
    assert values(read(TEXT.encode(encoding))) == CLEAN


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ("Łódź", "Świętokrzyskie")),
        ("cp1250", ("Čapljina", "Široki Brijeg", "Bihać")),
        ("cp1251", ("Москва", "Новосибирская область", "Республика Татарстан", "Краснодарский край")),
        ("cp1254", ("Şanlıurfa", "Muğla", "İzmir")),
        ("cp1252", ("São Gonçalo", "Thüringen", "Côte-d’Or", "NUÑOA")),
    ],
)
def test_legacy_code_pages(read, encoding, names):
    table = read(("district,week,cases\n" + "".join(f"{name},202301,1\n" for name in names)).encode(encoding))
    assert table.districts == names
    assert encoding in str(finding(table, "encoding"))


def test_rows_pasted_together_from_two_encodings(read):
    head, _, tail = TEXT.partition("Río Sur,2023,3")
    assert values(read(head.encode() + f"Río Sur,2023,3{tail}".encode("cp1252"))) == CLEAN


@pytest.mark.parametrize("encoding", WINDOWS)
def test_the_settings_open_as_notepad_saves_them(tmp_path, encoding):
    save(tmp_path / "ewars.yaml", "title: Boletín año\r\ncalendar: mmwr\r\n".encode(encoding))
    assert open_project(tmp_path / "ewars.yaml").title == "Boletín año"


def test_nested_aliases_in_the_settings_are_refused(tmp_path):
    levels = "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12))
    save(tmp_path / "ewars.yaml", "a0: &a0 x\n" + levels)
    with pytest.raises(InputError, match="nested aliases"):
        open_project(tmp_path / "ewars.yaml")


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_workbooks_as_libreoffice_saves_them(read, tmp_path, suffix):
    workbook(tmp_path, {"Notes": [["Weekly counts"]], "Data": ROWS})
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program("soffice", "libreoffice"), profile, "--headless", "--convert-to", suffix, "made.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert values(read((tmp_path / f"made.{suffix}").read_bytes(), name=f"counts.{suffix}")) == CLEAN


def test_a_file_is_known_by_its_content(read, tmp_path):
    book = workbook(tmp_path, {"Data": ROWS})
    litter = {"__MACOSX/._a.csv": b"\0", "readme.txt": "Counts."}
    for name, content in {
        "text.xls": TEXT.replace(",", "\t"),
        "book.csv": book,
        "text.zip": zipped(**{"folder/a.csv": TEXT}, **litter),
        "book.zip": zipped(**{"a.xlsx": book}),
    }.items():
        assert values(read(content, name=name)) == CLEAN


@pytest.mark.parametrize("cell", ["#REF!", "=1+1"])
def test_a_formula_without_a_result_is_a_finding(read, cell):
    table = read({"Data": [*ROWS, ["North", 2023, 4, cell]]})
    assert values(table) == CLEAN
    assert finding(table, "formulas").severity == "warning"


def test_a_sheet_is_chosen_by_name_or_position(read):
    sheets = {"Old": [ROWS[0], ["North", 2023, 1, 99]], "New": ROWS}
    assert values(read(sheets, "disease: dengue, sheet: new")) == CLEAN
    assert values(read(sheets, "disease: dengue, sheet: 2")) == CLEAN
    with pytest.raises(InputError, match="Did you mean `New`"):
        read(sheets, "disease: dengue, sheet: Neww")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"%PDF-1.4\n\x00\x01\x02", "not a text file"),
        (b"<html>\n<table><tr><td>1</td></tr></table>", "web page"),
        (zipped(**{"a.csv": TEXT})[:-30], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (zipped(**{"a.pdf": "x"}), "must hold"),
        (b"a," * 20_000, "columns, and the limit"),
        (b"\n" * 13_000_000 + b"a", "rows, and the limit"),
    ],
    ids=range(8),
)
def test_what_is_no_table_is_refused(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_a_zip_is_measured_before_it_is_unpacked(read, monkeypatch):
    monkeypatch.setattr("ewars.core.text.MAX_BYTES", 1_000_000)
    with pytest.raises(InputError, match="unpacks to 3 MB"):
        read(zipped(**{"a.csv": "0" * 3_000_000}), name="a.zip")


def test_a_value_in_the_far_corner_of_a_sheet_is_refused(read, tmp_path):
    with zipfile.ZipFile(io.BytesIO(workbook(tmp_path, {"Data": ROWS}))) as book:
        members = {name: book.read(name).replace(b'"D7"', b'"XFD1048576"') for name in book.namelist()}
    with pytest.raises(InputError, match="cells, and the limit"):
        read(zipped(**members), name="a.xlsx")


CELLS = [
    *("district", "year", "week", "cases", "date", "onset", "report", "sex", "age", "population", "rain", "disease"),
    *("", "", "A", "B", "Total", "Unknown", "Male", "Female", "Dengue", "Malaria", "-", "Source: x"),
    *("0", "1", "2", "3", "53", "-1", "1.5", "2023", "2024", "W1", "2023W1", "2023W2", "2023-01-02", "13/01/2023"),
]


@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(
        [
            TEXT,
            "district,2023W1,2023W2\nA,1,2\nB,3,4\nTotal,4,6\n",
            "onset,report,district\n" + "2023-01-02,2023-01-09,A\n" * 3,
        ]
    ),
    st.data(),
)
def test_a_damaged_table_is_read_or_refused_and_never_crashes(read, text, data):
    parts = re.split("(,|\r?\n)", text)
    for _ in range(data.draw(st.integers(1, 6))):
        parts[2 * data.draw(st.integers(0, len(parts) // 2))] = data.draw(st.sampled_from(CELLS))
    try:
        table = read("".join(parts))
    except InputError as refusal:
        assert "counts.csv" in str(refusal)
    else:
        assert not any((panel.cases < 0).any() for panel in table.panels.values())


def test_a_plain_table_is_text_without_its_title_and_footnote(tmp_path):
    save(
        tmp_path / "a.csv", "Census\n\ncode;Age;people\n01;0-4;1.200\n\n02;;3\n\nSource: the census\n".encode("utf-16")
    )
    table = read_plain_table(tmp_path / "a.csv")
    assert table.to_dict("index") == {
        4: {"code": "01", "Age": "0-4", "people": "1.200"},
        6: {"code": "02", "Age": "", "people": "3"},
    }


def test_a_list_of_districts_in_other_words(tmp_path):
    save(
        tmp_path / "d.csv",
        "Código;Municipio;Departamento;Latitud;Población;Área km2\n05360;Itagüí;Antioquia;6,172;276.744;21\n",
    )
    assert read_districts(tmp_path / "d.csv", "here") == {
        "05360": {"name": "Itagüí", "parent": "Antioquia", "latitude": "6.172", "population": "276744"}
    }


def test_faults_in_a_list_of_districts_name_their_rows(tmp_path):
    save(tmp_path / "d.csv", "code,name,latitude\n1,A,95\n2,B,5\n2,C,5\n")
    with pytest.raises(InputError, match=r"row 2: `95`.*\n.*rows 3 and 4"):
        read_districts(tmp_path / "d.csv", "here")
