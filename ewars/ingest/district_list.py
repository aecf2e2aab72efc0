"""Reads `districts:` from a file."""

import re
from pathlib import Path
from typing import TypeAlias

from pydantic import ValidationError

from ewars.core.errors import InputError
from ewars.core.language import msg
from ewars.core.names import folded
from ewars.ingest.context import ReadingLog, quoted
from ewars.ingest.files.grids import read_grids
from ewars.ingest.files.side_tables import read_plain_table
from ewars.ingest.layout.cells import both_ways
from ewars.ingest.layout.roles import key_of, measure_of, words_of
from ewars.ingest.layout.vocabulary import is_missing, is_total
from ewars.settings.districts import District
from ewars.settings.project import Project

Block: TypeAlias = dict[str, str | list[str] | None]

_FIELDS = {
    "code": r"code|codigo|cod|id|uid|pcode|clave|schlussel",
    "name": r"name|nombre|nome?|label",
    "aliases": r"alias(es)?",
    "parent": r"parent",
    "latitude": r"lat|latitude?|latitud|breite(ngrad)?",
    "longitude": r"lon|lng|long|longitude?|longitud|lange(ngrad)?",
    "station": r"station|estacion|estacao",
    "retired": r"retired",
    "into": r"into",
}
_MOST_PROBLEMS = 10


def read_districts(path: Path, where: str) -> dict[str, Block]:
    """The same blocks that the settings file could hold, by district code. Other columns are left alone."""
    if not path.is_file():
        raise InputError(f"{where}: there is no file {path}.")
    table = read_plain_table(path)
    columns = _columns(list(table.columns))
    if "code" not in columns:
        raise InputError(f"{path.name} needs a column `code` or `district`, with the districts as the data has them.")
    blocks: dict[str, Block] = {}
    rows: dict[str, int] = {}
    problems = []
    for row, cells in zip(table.index, table[list(columns.values())].to_numpy().tolist(), strict=True):
        texts = dict(zip(columns, cells, strict=True))
        code = texts.pop("code")
        block = {name: _value(name, text) for name, text in texts.items()}
        if is_total(code) or (not folded(code) and not any(block.values())):
            continue
        if not code:
            problems.append(f"{path.name}, row {row}: the district has no `{columns['code']}`.")
        elif blocks.setdefault(code, block) != block:
            problems.append(f"{path.name}, rows {rows[code]} and {row}: `{code}` is there twice. Keep one.")
        rows.setdefault(code, row)
        try:
            District.model_validate(block)
        except ValidationError as error:
            for problem in error.errors():
                name = str(problem["loc"][0]) if problem["loc"] else None
                why = f"`{texts[name]}` cannot be a district's {name}." if name else problem["ctx"]["error"]
                problems.append(f"{path.name}, row {row}: {why}")
    if problems:
        raise InputError(
            *problems[:_MOST_PROBLEMS], *([f"There are {len(problems):,} in all."] if problems[_MOST_PROBLEMS:] else [])
        )
    return blocks


def report_encoding(project: Project, report: ReadingLog) -> None:
    """A few names are little to tell a code page by, and the table has no setting for it."""
    if isinstance(name := project.document.content.get("districts"), str):
        grid = read_grids(project.path(name))[0]
        if grid.code_page and not grid.code_page.endswith("cp1252"):
            what = msg("The file is not in UTF-8, and is read as {encoding}.", encoding=grid.code_page)
            names = quoted((text for text in grid.texts if not text.isascii()), 3)
            detail = f"It has {names}. If that looks wrong, save the file as UTF-8."
            report.add("encoding", what, grid.place(), detail=detail, subject="districts")


def _columns(headings: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for heading in headings:
        for name, pattern in _FIELDS.items():
            if re.fullmatch(pattern, words_of(heading)):
                found.setdefault(name, heading)
        if (measure := measure_of(heading)) and measure.variable == "population":
            found.setdefault("population", heading)
    places = [
        (key, heading)
        for heading in headings
        if heading not in found.values() and (key := key_of(heading)) and key.role == "district"
    ]
    places.sort(key=lambda place: (place[0].rank // 10, not place[0].is_code, place[0].rank))
    for key, heading in places:
        own_level = key.rank // 10 == places[0][0].rank // 10 and not (
            key.is_wider and {"code", "name"} <= found.keys()
        )
        if own_level and (lacking := [name for name in ("code", "name") if name not in found]):
            found[lacking[0]] = heading
        elif key.is_wider and (not key.is_code or "parent" not in found):
            found["parent"] = (
                heading if "parent" not in found or (key_of(found["parent"]) or key).is_code else found["parent"]
            )
    if "code" not in found and "name" in found:
        found["code"] = found.pop("name")
    return found


def _value(name: str, text: str) -> str | list[str] | None:
    if name in ("aliases", "into"):
        return [alias.strip() for alias in re.split("[;|]", text) if alias.strip()]
    if name in ("latitude", "longitude", "population") and is_missing(text):
        return None
    numbers = [number for number in both_ways(text) if number is not None]
    if name in ("latitude", "longitude") and numbers:
        return repr(min(numbers, key=abs))
    if name == "population" and numbers:
        return str(round(max(numbers)))
    return text or None
