"""`ewars init --dhis2`: lists what a server has, and makes a source of the user's choice."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from ewars.app.init.diseases import disease_drafts
from ewars.app.init.draft import SettingsDraft, SourceDraft
from ewars.app.init.interview import Choice, OpenQuestion
from ewars.app.init.reading import Reading
from ewars.core.errors import InputError
from ewars.core.progress import Progress
from ewars.dhis2 import metadata
from ewars.dhis2.client import Server
from ewars.dhis2.metadata import CALENDARS, DataSet
from ewars.dhis2.pull import pull
from ewars.ingest.diseases import DiseaseNames, exact
from ewars.ingest.files.grids import read_grids
from ewars.ingest.layout.roles import beside_deaths, measure_of
from ewars.settings.dhis2 import identifier, server_address

YEARS = 6
"""The years that are pulled unless the user says, beside the present one."""


@dataclass(frozen=True)
class Wanted:
    """What the flags have answered already."""

    url: str
    level: int | None = None
    data_set: str | None = None
    elements: Sequence[str] = ()
    first: str | None = None
    root: str | None = None


def from_dhis2(
    draft: SettingsDraft, wanted: Wanted, ask: Callable[[OpenQuestion], int | str], progress: Progress
) -> Reading:
    try:
        url, chosen = server_address(wanted.url), wanted.data_set and identifier(wanted.data_set)
    except ValueError as error:
        raise InputError(f"--dhis2: {error}") from None
    timeline = draft.project().timeline()
    with Server(url) as server:
        metadata.tables_built(server, timeline.now)
        level = wanted.level or _level(server, ask)
        data_set = metadata.data_set(server, chosen or _data_set(server, ask))
    block = {"url": url, "level": level, "data_set": data_set.id}
    block |= {"root": wanted.root} if wanted.root else {}
    block["from"] = wanted.first or f"{timeline.today.year - YEARS}-W01"
    items = _items(wanted.elements or _elements(data_set, ask))
    draft.calendar, draft.calendar_reason = CALENDARS[data_set.period_type], "as the data set has it"
    draft.sources = [SourceDraft("", {"dhis2": block | items})]
    pull(draft.project(), progress)
    reading = Reading.of(draft, cache(read_grids))
    if reading.table.last_counted is None:
        raise InputError(f"The data set `{data_set.name}` has no report since {block['from']}, at level {level}.")
    draft.diseases = disease_drafts(reading.table, reading.reader.diseases.spellings)
    return reading


def _level(server: Server, ask: Callable[[OpenQuestion], int | str]) -> int:
    levels = metadata.levels(server)
    choices = [Choice(f"level {one.level}: {one.name}", ["--level", str(one.level)]) for one in levels]
    return levels[int(ask(OpenQuestion("Which organisation units are your districts?", choices)))].level


def _data_set(server: Server, ask: Callable[[OpenQuestion], int | str]) -> str:
    if not (found := metadata.weekly_data_sets(server)):
        raise InputError(f"{server.name} shows no weekly data set to the token's user.")
    choices = [Choice(f"{one.name} ({one.period_type})", ["--data-set", one.id]) for one in found]
    return found[int(ask(OpenQuestion("Which data set is the weekly report?", choices)))].id


def _elements(data_set: DataSet, ask: Callable[[OpenQuestion], int | str]) -> list[str]:
    """A disease with several elements, such as one for each age group, is not proposed: none is its whole count."""
    names, found = DiseaseNames.of({}), dict[str, list[str]]()
    for element in data_set.elements:
        deaths, measure = beside_deaths(element.name), measure_of(element.name)
        about = deaths or (
            measure.about if measure and measure.variable == "cases" else "" if measure else element.name
        )
        if about and (disease := names.named_in(about)):
            found.setdefault(exact(disease) + " deaths" * (deaths is not None), []).append(element.id)
    single = {name: ids[0] for name, ids in found.items() if len(ids) == 1}
    pairs = [f"{name}={item}" for name, item in single.items() if name.removesuffix(" deaths") in single]
    flags = [word for pair in pairs for word in ("--element", pair)]
    listed = "".join(f"\n  {element.id}  {element.name}" for element in data_set.elements)
    text = f"`{data_set.name}` has these data elements:{listed}\nWhich have the cases? Name each as in `cholera=ID`, "
    text += "and its deaths as in `cholera deaths=ID`. An indicator's id will do too."
    choices = [Choice(", ".join(pairs), flags)] * bool(pairs)
    reply = ask(OpenQuestion(text, choices, "--element", ["--element", "DISEASE=ID"]))
    return pairs if isinstance(reply, int) else re.split(r"\s*[,;]\s*", reply)


def _items(pairs: Sequence[str]) -> dict[str, dict[str, str]]:
    items: dict[str, dict[str, str]] = {}
    for pair in pairs:
        name, _, item = (text.strip() for text in pair.rpartition("="))
        if not (disease := (deaths := beside_deaths(name)) or name) or deaths == "":
            raise InputError('--element: write it as in --element cholera=ID, or --element "cholera deaths=ID".')
        own = items.setdefault("deaths" if deaths else "cases", {})
        if own.setdefault(exact(disease).replace(" ", "_"), item) != item:
            raise InputError(f"--element: `{name}` is given twice. To add elements up, make an indicator in DHIS2.")
    return items
