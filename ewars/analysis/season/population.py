"""Reads `season: population:`, a table of the population by age, by sex, or by both."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ewars.core.arrays import Floats, Ints
from ewars.core.errors import InputError
from ewars.core.names import folded, spelling_key
from ewars.core.table import Panel
from ewars.ingest.files.side_tables import read_plain_table
from ewars.ingest.layout.cells import both_ways
from ewars.ingest.layout.roles import key_of, measure_of
from ewars.ingest.layout.vocabulary import age_in_years, is_total, is_unknown, plain, sexes
from ewars.settings.project import Project

SEXES = ("female", "male")
MOST_GROUPS = 22
_EVERYONE = re.compile(r"all( ages)?|both( sexes)?|persons|t|ambos( sexos)?|todos|insgesamt")
_MOST_PROBLEMS = 10


@dataclass(frozen=True, eq=False)
class Population:
    people: Floats
    """The population by district, year, sex and age group; NaN where a district or its year is not in the file.

    An axis that the file does not have is of length 1.
    """
    by_district: bool
    years: Ints
    ages: Floats | None
    """The lowest age of each group."""

    @property
    def by_sex(self) -> bool:
        return self.people.shape[2] == len(SEXES)


def read_population(project: Project, panel: Panel, file: str) -> Population:
    path = project.path(file)
    if not path.is_file():
        where = project.where("diseases", panel.disease, "season", "population")
        raise InputError(f"{where}: there is no file {path}.")
    texts = _long(read_plain_table(path), path.name, project, panel)
    if "district" in texts:
        texts = texts.assign(district=_rows_of(texts["district"], project, panel)).query("district >= 0")
    for role in {"year", "age", "sex"} & set(texts):
        texts = texts.loc[~np.array([*map(_is_no_group, texts[role])], dtype=bool)]
    rows, problems = _parsed(texts, path.name)
    rows["district"] = texts["district"].to_numpy() if "district" in texts else 0
    if not problems:
        problems = [
            f"{path.name}, row {row}: an earlier row is for the same group. Keep one, or add them up."
            for row in rows.index[rows.assign(people=0).duplicated()].unique()
        ]
    if problems:
        more = [f"There are {len(problems):,} in all."] if problems[_MOST_PROBLEMS:] else []
        raise InputError(*problems[:_MOST_PROBLEMS], *more)
    if rows.empty:
        raise InputError(f"{path.name} has no row for any district of `{panel.disease}`. Name them as the data does.")
    return _as_array(rows, len(panel.districts), set(texts), path.name)


def _is_no_group(text: str) -> bool:
    return bool(text) and (is_total(text) or is_unknown(text) or bool(_EVERYONE.fullmatch(folded(text))))


def _long(table: pd.DataFrame, name: str, project: Project, panel: Panel) -> pd.DataFrame:
    """Columns named by their roles. A column for each sex becomes a row for each."""
    found: dict[str, list[str]] = {}
    for heading, sex in zip(table.columns, sexes(list(table.columns)), strict=True):
        key, measure = key_of(heading), measure_of(heading)
        role = sex or (key.role if key else measure.variable if measure else "")
        found.setdefault("population" if role == "value" else role, []).append(heading)
    if "district" in found:
        found["district"].sort(key=lambda heading: -(_rows_of(table[heading], project, panel) >= 0).sum())
    keys = pd.DataFrame(
        {role: table[found[role][0]] for role in ("district", "year", "age", "sex") if role in found}, table.index
    )
    if found.keys() >= set(SEXES):
        return pd.concat([keys.assign(sex=sex, population=table[found[sex][0]]) for sex in SEXES])
    if "population" not in found or not {"age", "sex"} & found.keys():
        raise InputError(
            f"{name} needs a column `population`, and `age` or `sex` or both. It has: {', '.join(table.columns)}."
        )
    return keys.assign(population=table[found["population"][0]])


def _parsed(texts: pd.DataFrame, name: str) -> tuple[pd.DataFrame, list[str]]:
    rows = pd.DataFrame({"people": _numbers(list(texts["population"])), "year": 0, "age": 0, "sex": 0}, texts.index)
    if "year" in texts:
        years = [re.fullmatch(r"((?:19|20|21)\d\d)([.,]0+)?", plain(text)) for text in texts["year"]]
        rows["year"] = [int(year[1]) if year else np.nan for year in years]
    if "age" in texts:
        # A spreadsheet turns the group 5-9 into a date, which is no age.
        ages = {text: age_in_years(text) for text in set(texts["age"]) if not re.search(r"\d{4}|^\d+-[a-zA-Z]", text)}
        rows["age"] = [ages.get(text, np.nan) for text in texts["age"]]
    if "sex" in texts:
        rows["sex"] = [SEXES.index(sex) if sex else np.nan for sex in sexes(list(texts["sex"]))]
    wanted = {
        "people": "a number of people",
        "year": "a year",
        "age": "an age, or a group such as 5-9 or 65+",
        "sex": "female or male",
    }
    problems = [
        f"{name}, row {row}: {f'`{text}`' if text else 'an empty cell'} is not {what}."
        for column, what in wanted.items()
        if (wrong := rows[column].isna().to_numpy()).any()
        for row, text in texts["population" if column == "people" else column][wrong].items()
    ]
    return rows, list(dict.fromkeys(problems))


def _numbers(texts: Sequence[str]) -> Floats:
    """Reads numbers with the decimal mark that reads most of the column and, where both do, gives whole people: 2.000
    is not two.
    """
    ways = np.array([both_ways(text) for text in texts], dtype=float).reshape(-1, 2).T
    best = max(ways, key=lambda way: (np.isfinite(way).sum(), (way == np.rint(way)).sum(), np.nansum(way)))
    return np.where(best >= 0, best, np.nan)


def _rows_of(names: pd.Series, project: Project, panel: Panel) -> Ints:
    """Each name's row in the panel, or -1."""
    known = {
        spelling_key(name): row
        for code, row in panel.row_of.items()
        if (district := project.settings.districts.get(code))
        for name in (district.name or code, *district.aliases)
    } | {spelling_key(code): row for code, row in panel.row_of.items()}
    return np.array([panel.row_of.get(name, known.get(spelling_key(name), -1)) for name in names], dtype=np.int64)


def _as_array(rows: pd.DataFrame, districts: int, roles: set[str], name: str) -> Population:
    years, ages = np.unique(rows["year"]).astype(np.int64), np.unique(rows["age"]).astype(float)
    groups = rows.groupby(["district", "year"]).size()
    if (groups != len(ages) * (len(SEXES) if "sex" in roles else 1)).any():
        district, year = groups.idxmin()
        row = rows.index[(rows["district"] == district) & (rows["year"] == year)].min()
        raise InputError(
            f"{name}, from row {row}: a group is missing. Give the same age groups for both sexes, "
            "and for every district and year; type 0 for an empty one."
        )
    if len(ages) > MOST_GROUPS:
        ages = ages[(ages == ages[0]) | ((ages % 5 == 0) & (ages <= 85))]
    shape = (districts if "district" in roles else 1, len(years), len(SEXES) if "sex" in roles else 1, len(ages))
    place = (rows["district"].to_numpy(), np.searchsorted(years, rows["year"]))
    people = np.full(shape, np.nan)
    people[place] = 0
    group = (rows["sex"].to_numpy(dtype=np.int64), np.searchsorted(ages, rows["age"], side="right") - 1)
    np.add.at(people, (*place, *group), rows["people"].to_numpy())
    return Population(people, "district" in roles, years, ages if "age" in roles else None)
