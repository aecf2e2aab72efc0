"""`ewars init --dhis2`: lists what a server has, and makes a source of the user's choice."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from ewars.app.init.diseases import disease_drafts
from ewars.app.init.draft import SettingsDraft, SourceDraft
from ewars.app.init.elements import proposal
from ewars.app.init.interview import Choice, OpenQuestion
from ewars.app.init.reading import Reading
from ewars.core.errors import InputError
from ewars.core.progress import Progress
from ewars.dhis2 import metadata
from ewars.dhis2.analytics import may_read_level
from ewars.dhis2.client import Server
from ewars.dhis2.metadata import CALENDARS, DataSet
from ewars.dhis2.pull import pull
from ewars.ingest.context import quoted
from ewars.ingest.diseases import exact
from ewars.ingest.files.grids import read_grids
from ewars.ingest.layout.roles import beside_deaths
from ewars.settings.dhis2 import identifier, server_address
from ewars.store.dhis2 import FormRows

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
        url = server_address(wanted.url)
        chosen, root = (given and identifier(given) for given in (wanted.data_set, wanted.root))
    except ValueError as error:
        raise InputError(f"--dhis2: {error}") from None
    timeline = draft.project().timeline()
    with Server(url) as server:
        metadata.tables_built(server, timeline.now)
        level = wanted.level or _level(server, ask)
        data_set = metadata.data_set(server, chosen or _data_set(server, ask))
        if not root and not may_read_level(
            server, level, FormRows.of(data_set.id).completed, f"{timeline.today.year}W1"
        ):
            root = _root(server, ask, progress)
    block = {"url": url, "level": level, "data_set": data_set.id} | ({"root": root} if root else {})
    block["from"] = wanted.first or f"{timeline.today.year - YEARS}-W01"
    items = _items(wanted.elements or _elements(data_set, ask))
    used = {item.partition(".")[0] for own in items.values() for item in own.values()}
    if left := [one.name for one in data_set.elements if one.id not in used]:
        progress.say(f"Left out of `{data_set.name}`: {quoted(left, len(left))}.")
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


def _root(server: Server, ask: Callable[[OpenQuestion], int | str], progress: Progress) -> str | None:
    """For a user who may not see the whole country."""
    if len(units := metadata.own_units(server)) > 1:
        choices = [Choice(one.name or one.id, ["--root", one.id]) for one in units]
        return units[int(ask(OpenQuestion("The token's user may see only these units. Which is yours?", choices)))].id
    for unit in units:
        progress.say(f"The token's user may see only {unit.name or unit.id}, so only its districts are pulled.")
    return units[0].id if units else None


def _elements(data_set: DataSet, ask: Callable[[OpenQuestion], int | str]) -> list[str]:
    elements = proposal(data_set.elements)
    taken = sorted((one for one in elements if not one.left_out), key=lambda one: (one.disease, one.deaths))
    lines = [f"`{data_set.name}` has these data elements."]
    for why in dict.fromkeys(one.left_out for one in (*taken, *elements)):
        lines.append(f"Left out, since {why}:" if why else "Proposed:")
        lines += [f"  {one.id}  {one.name}" for one in (elements if why else taken) if one.left_out == why]
    lines.append(
        "Which have the cases? Name each as in `cholera=ID`, and its deaths as in `cholera deaths=ID`. "
        "An indicator's id will do too."
    )
    pairs = [one.pair for one in taken]
    choices = [Choice(", ".join(pairs), [word for pair in pairs for word in ("--element", pair)])] * bool(pairs)
    reply = ask(OpenQuestion("\n".join(lines), choices, "--element", ["--element", "DISEASE=ID"]))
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
