"""Finds the year, the week, the disease and the district of a table that has no column for them."""

import re
from collections.abc import Iterator, Sequence

from openpyxl.utils import column_index_from_string, get_column_letter

from ewars.core.language import Message, msg
from ewars.ingest.context import Context
from ewars.ingest.layout.candidates import columns_of_counts, district_columns, year_columns
from ewars.ingest.layout.cells import is_number
from ewars.ingest.layout.find_tables import Table
from ewars.ingest.layout.periods import WEEK_WORD, YEAR, read_period
from ewars.ingest.layout.roles import key_of, measure_of
from ewars.ingest.layout.vocabulary import is_total, plain
from ewars.ingest.questions import Answer, Question
from ewars.settings.sources import CELL, SURROUNDINGS

_FULL_DATE = re.compile(rf"{YEAR}[-/._]?\d\d[-/._]?\d\d(?!\d)|\d\d?[-/._]\d\d?[-/._]{YEAR}")
_NAMED_WEEK = re.compile(
    rf"(?<![a-z]){WEEK_WORD}[ _.:#-]*(\d\d?)(?!\d| ?(?:-|to|a|al|bis) ?(?:{WEEK_WORD} ?)?\d\d?(?!\d))"
    rf"|(?<!\d)(\d\d?)(?:(?:st|nd|rd|th) week|(?:a|e|eme) sema[in]\w+|\. ?(?:kw|\w*woche)| ?[週周])"
)
_MANY_COLUMNS = 8
_NAMELESS_SHEET = re.compile(r"(sheet|hoja|planilha|plan|folha|feuil(le)?|tabelle|table|data|datos|dados) ?\d*", re.I)
_STAMP = re.compile(
    r"updat|atualiz|actualiz|generat|gerad|export|print|download|extra[ci]|stand\b|mis a jour|©|copyright"
)


def _stem(table: Table) -> str:
    return re.sub(r"\.\w{2,4}( \(.*\))?$", "", table.grid.file)


def _texts(table: Table, role: str, context: Context) -> Iterator[tuple[str, str]]:
    """The texts in which `role` may be named, each after its place. With a `shape`, only those that are stated."""
    grid, told = table.grid, next((own for key, own in context.source.named_in.items() if key == role), None)
    for place in told or (() if context.source.shape else SURROUNDINGS):
        if cell := CELL.fullmatch(place):
            row, column = int(cell[2]) - 1, column_index_from_string(cell[1]) - 1
            texts = grid.row(row)[column : column + 1] if row < len(grid.codes) else []
        else:
            texts = {"sheet": [grid.sheet or ""], "title": list(table.titles), "file": [_stem(table)]}[place]
        yield from ((place, text) for text in texts if text)


def _taken(role: str, place: str, table: Table, context: Context, what: Message) -> None:
    if role not in context.source.named_in:
        context.guesses.append({"named_in": {role: [place]}})
        detail = f"`named_in: {{{role}: …}}` says where to look."
        context.report.add(f"{role}-guessed", what, table.grid.place(), detail=detail, note=True)


def _years(text: str) -> set[int]:
    return {int(year) for year in re.findall(rf"(?<!\d){YEAR}(?!\d)", _FULL_DATE.sub(" ", plain(text)))}


def year_of(table: Table, context: Context) -> int | None:
    """A sheet named for its year keeps it, whatever the source's `year`."""
    texts: dict[str, list[str]] = {}
    for place, text in _texts(table, "year", context):
        texts.setdefault(place, []).append(text)
    if len(years := _years(texts.pop("sheet", [""])[0])) == 1 and _is_only_block(table):
        context.guesses.append({"named_in": {"year": ["sheet"]}})
        return min(years)
    if "title" in texts:
        titles = [title for title in texts["title"] if not _STAMP.search(plain(title))]
        label = re.compile(r"(period\w*|years?|ano|annee|(melde)?jahr)\b.{0,25}:")
        # A title and the day of the export may share a row.
        shared = [_STAMP.split(plain(title))[0] for title in texts["title"] if _NAMED_WEEK.search(plain(title))]
        texts["title"] = [title for title in titles if label.match(plain(title))] or titles + shared
    found = {place: years for place, own in texts.items() if (years := set().union(*map(_years, own)))}
    if given := context.source.year:
        if found.get("title", {given}) != {given}:
            what = msg("The title names another year than the settings, which say {year:plain}.", year=given)
            context.report.add("year-differs", what, table.place)
        return given
    place, years = next(iter(found.items()), ("", set()))
    if len(years) != 1:
        return None
    what = msg("The year is taken from the title or the file's name: {year:plain}.", year=min(years))
    _taken("year", place, table, context, what)
    return min(years)


def years_around(table: Table) -> list[int]:
    text = plain(" ".join([table.grid.sheet or "", *table.titles, _stem(table)]))
    return sorted({int(year) for year in re.findall(rf"(?<!\d){YEAR}(?!\d)", text)})


def no_year(table: Table) -> Question:
    years = years_around(table)
    answers = [*year_columns(table), *(Answer(f"all are of {year}", {"year": year}) for year in years)]
    return Question(table.place, "The weeks have no year. Which is it?", answers, typed="year")


def _is_only_block(table: Table) -> bool:
    """A sheet "2024" may hold last year's table too, under a title of its own."""
    return not table.titles or _years(table.titles[0]) in (set(), _years(table.grid.sheet or "")) or table.header < 10


def week_of(table: Table, context: Context) -> str | None:
    """The week of a table that holds a single week, such as one sheet of a weekly report."""
    for place, text in _texts(table, "week", context):
        period = read_period(text)
        weeks = {before or after for before, after in _NAMED_WEEK.findall(plain(text))}
        if not weeks and "week" in context.source.named_in:
            weeks = _week_numbers(text)
        whole = period and (period.days or (period.week and not period.bare))
        if whole or len(weeks) == 1:
            _taken(
                "week", place, table, context, msg("The week is taken from the title or the name of the sheet or file.")
            )
            return text if whole else f"W{min(weeks)}"
    return None


def _week_numbers(text: str) -> set[str]:
    """The numbers that could be a week, whatever the language of the words around them."""
    numbers = re.findall(r"(?<![\da-z])\d\d?(?!\d)", _FULL_DATE.sub(" ", plain(text)))
    return {number for number in numbers if 1 <= int(number) <= 53}


def week_places(table: Table) -> list[Answer]:
    """Where a week may be named in words that are not known."""
    grid = table.grid
    texts = {"sheet": grid.sheet or "", "file": _stem(table)}
    for row in range(min(table.header, 20) if table.titles else 0):
        texts |= {f"{get_column_letter(at + 1)}{row + 1}": text for at, text in enumerate(grid.row(row)[:26])}
    return [
        Answer(f"the week is in `{text[:60]}`", {"named_in": {"week": [place]}})
        for place, text in texts.items()
        if len(_week_numbers(text)) == 1 and not is_number(text)
    ]


def first_weeks(table: Table) -> list[Answer]:
    """Many columns of counts under no heading that says anything may be one week after another."""
    if len(columns_of_counts(table)) < _MANY_COLUMNS:
        return []
    weeks = (f"{year}-W01" for year in years_around(table))
    return [Answer(f"the columns are one week after another, from {week}", {"first_week": week}) for week in weeks]


def _own_name(text: str) -> str:
    name = " ".join(re.sub(rf"(?<!\d){YEAR}(?!\d)|_", " ", text).split()).strip(" -.,()")
    period = read_period(name)
    if _NAMELESS_SHEET.fullmatch(name) or (period and not period.bare) or key_of(name) or measure_of(name):
        return ""
    return name


def _labelled(text: str, role: str) -> str | None:
    """What a title gives for a role, as in "District: North"."""
    label, _, name = text.partition(":")
    key = key_of(label) if name.strip() and ":" not in name else None
    return name.strip() if key and key.role == role and not key.is_wider else None


def _as_told(place: str, text: str, role: str, context: Context) -> str | None:
    """A name in any language, from a sheet or a cell that the settings point at."""
    told = role in context.source.named_in and place != "title"
    return _own_name(text.rpartition(":")[2]) if told else None


def disease_of(table: Table, context: Context, *, among_others: bool) -> str:
    """`among_others`: the file has more tables of counts."""
    names, listed, source = context.diseases, context.project.settings.diseases, context.source
    texts = list(_texts(table, "disease", context))
    candidates = [
        *((place, own) for place, text in texts if place == "sheet" and names.is_disease(own := _own_name(text))),
        *((place, _labelled(text, "disease")) for place, text in texts),
        *((place, names.named_in(text)) for place, text in texts if place in ("title", "file")),
        *((place, _as_told(place, text, "disease", context)) for place, text in texts),
    ]
    place, found = next(((place, name) for place, name in candidates if name), ("", ""))
    if source.disease and not (among_others and found and place != "file"):
        return source.disease
    alone = context.project.path(source.file).is_file() and len(context.project.settings.sources) == 1
    its_own = (among_others and place != "file") or "disease" in source.named_in
    if len(listed) == 1 and not source.shape and (not found or (alone and not its_own)):
        return next(iter(listed))
    if not found:
        sheet = _own_name(table.grid.sheet or "") if among_others else ""
        answers = [Answer(f"each sheet is a disease, such as `{sheet}`", {"named_in": {"disease": ["sheet"]}})]
        raise Question(
            table.place, "No column names the disease. Which is it?", answers[: bool(sheet)], typed="disease"
        )
    what = msg("The disease is taken from the title or the name of the sheet or file: {name}.", name=found)
    _taken("disease", place, table, context, what)
    context.guesses.append({"disease": found})
    return found


def district_of(table: Table, timed: Sequence[int], context: Context, *, among_others: bool) -> str:
    if context.source.district:
        return context.source.district
    districts, texts = context.project.settings.districts, list(_texts(table, "district", context))
    listed = {plain(name) for code, own in districts.items() for name in (code, own.name or code)}
    named = [(place, _own_name(text)) for place, text in texts if place != "title"]
    sheets = [(place, name) for place, name in named if place == "sheet" and among_others]
    candidates = [
        *((place, _labelled(text, "district")) for place, text in texts),
        *((place, name) for place, name in named if plain(name) in listed),
        *((place, name) for place, name in sheets if is_total(name) or not context.diseases.is_disease(name)),
        *((place, _as_told(place, text, "district", context)) for place, text in texts),
    ]
    columns = district_columns(table, timed)
    for place, found in candidates:
        if found:
            if columns and place == "sheet" and "district" not in context.source.named_in:
                answers = [*columns, Answer("each sheet is a district", {"named_in": {"district": ["sheet"]}})]
                context.doubt(
                    Question(table.place, "Where is the district named?", answers), "district-from", note=True
                )
            what = msg("The district is taken from the title or the name of the sheet or file: {name}.", name=found)
            _taken("district", place, table, context, what)
            return found
    whole = Answer("the whole table is about one place", {"district": "Whole area"})
    text = "No column is known to name the district. Which does, or which place is the table about?"
    raise Question(table.place, text, [*columns, whole], typed="district", default=None if columns else whole)
