"""Finds the year, the week, the disease and the district of a table that has no column for them."""

import re

from ewars.core.language import msg
from ewars.ingest.context import Context, Undecided
from ewars.ingest.layout.find_tables import Table
from ewars.ingest.layout.periods import WEEK_WORD, YEAR, read_period
from ewars.ingest.layout.roles import key_of, measure_of
from ewars.ingest.layout.vocabulary import is_total, plain

_FULL_DATE = re.compile(rf"{YEAR}[-/._]?\d\d[-/._]?\d\d(?!\d)|\d\d?[-/._]\d\d?[-/._]{YEAR}")
_NAMED_WEEK = re.compile(
    rf"(?<![a-z]){WEEK_WORD}[ _.:#-]*(\d\d?)(?!\d| ?(?:-|to|a|al|bis) ?(?:{WEEK_WORD} ?)?\d\d?(?!\d))"
)
_NAMELESS_SHEET = re.compile(r"(sheet|hoja|planilha|plan|folha|feuil(le)?|tabelle|table|data|datos|dados) ?\d*", re.I)
_STAMP = re.compile(
    r"updat|atualiz|actualiz|generat|gerad|export|print|download|extra[ci]|stand\b|mis a jour|©|copyright"
)


def _stem(table: Table) -> str:
    return re.sub(r"\.\w{2,4}( \(.*\))?$", "", table.grid.file)


def _years(text: str) -> set[int]:
    return {int(year) for year in re.findall(rf"(?<!\d){YEAR}(?!\d)", _FULL_DATE.sub(" ", plain(text)))}


def year_of(table: Table, context: Context) -> int | None:
    """A sheet named for its year keeps it, whatever the source's `year`."""
    if len(years := _years(table.grid.sheet or "")) == 1 and _is_only_block(table):
        return min(years)
    titles = [title for title in table.titles if not _STAMP.search(plain(title))]
    labelled = [
        title for title in titles if re.match(r"(period\w*|years?|ano|annee|(melde)?jahr)\b.{0,25}:", plain(title))
    ]
    titled = set().union(*map(_years, labelled or titles))
    if given := context.source.year:
        if titled and titled != {given}:
            what = msg("The title names another year than the settings, which say {year:plain}.", year=given)
            context.report.add("year-differs", what, table.place)
        return given
    found = titled or _years(_stem(table))
    if len(found) != 1:
        return None
    what = msg("The year is taken from the title or the file's name: {year:plain}.", year=min(found))
    context.report.add("year-guessed", what, table.grid.place(), detail="`year:` sets another.", note=True)
    return min(found)


def _is_only_block(table: Table) -> bool:
    """A sheet "2024" may hold last year's table too, under a title of its own."""
    return not table.titles or _years(table.titles[0]) in (set(), _years(table.grid.sheet or "")) or table.header < 10


def week_of(table: Table) -> str | None:
    """The week of a table that holds a single week, such as one sheet of a weekly report."""
    for text in (table.grid.sheet or "", *table.titles, _stem(table)):
        period = read_period(text)
        if period and (period.days or (period.week and not period.bare)):
            return text
        if len(weeks := set(_NAMED_WEEK.findall(plain(text)))) == 1:
            return f"W{min(weeks)}"
    return None


def _own_name(text: str) -> str:
    name = " ".join(re.sub(rf"(?<!\d){YEAR}(?!\d)|_", " ", text).split()).strip(" -.,()")
    period = read_period(name)
    if _NAMELESS_SHEET.fullmatch(name) or (period and not period.bare) or key_of(name) or measure_of(name):
        return ""
    return name


def _stated(table: Table, role: str) -> str | None:
    """What the table's titles give for a role, as in "District: North"."""
    for title in table.titles:
        label, _, name = title.partition(":")
        if name.strip() and ":" not in name and (key := key_of(label)) and key.role == role and not key.is_wider:
            return name.strip()
    return None


def disease_of(table: Table, context: Context, *, among_others: bool) -> str:
    """`among_others`: the file has more tables of counts."""
    names, sheet, listed = context.diseases, _own_name(table.grid.sheet or ""), context.project.settings.diseases
    titled = _stated(table, "disease") or next(filter(None, map(names.named_in, table.titles)), None)
    if among_others and (own := sheet if names.is_disease(sheet) else titled):
        return own
    if context.source.disease:
        return context.source.disease
    filed = names.named_in(_stem(table))
    is_glob = not context.project.path(context.source.file).is_file()
    found = (sheet if names.is_disease(sheet) else None) or titled or filed
    if len(listed) == 1 and not (found and (is_glob or len(context.project.settings.sources) > 1)):
        found = next(iter(listed))
    elif found:
        what = msg("The disease is taken from the title or the name of the sheet or file: {name}.", name=found)
        context.report.add("disease-guessed", what, table.grid.place(), detail="`disease:` sets another.", note=True)
    if not found:
        raise Undecided(table.place, "No column names the disease. Which is it?", "disease")
    return found


def district_of(table: Table, context: Context, *, among_others: bool) -> str:
    if context.source.district:
        return context.source.district
    sheet, stem = _own_name(table.grid.sheet or ""), _own_name(_stem(table))
    listed = {
        plain(name) for code, own in context.project.settings.districts.items() for name in (code, own.name or code)
    }
    named = [name for name in (sheet, stem) if plain(name) in listed]
    if among_others and (is_total(sheet) or not context.diseases.is_disease(sheet)):
        named.append(sheet)
    if found := _stated(table, "district") or next(filter(None, named), None):
        what = msg("The district is taken from the title or the name of the sheet or file: {name}.", name=found)
        context.report.add("district-guessed", what, table.grid.place(), note=True)
        return found
    hint = "If a column does, name it instead, as in `columns: {district: …}`."
    raise Undecided(table.place, "No column names the district. Which place is the table about?", "district", (), hint)
