"""Issues access codes, as a command to type, a link, and a printable sheet."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import segno
from jinja2 import Environment, StrictUndefined

from ewars.alerts.wording import Wording, template_loader
from ewars.core.atomic import replacing
from ewars.core.errors import InputError, did_you_mean
from ewars.core.language import msg
from ewars.core.names import folded, natural_order
from ewars.core.places import Place
from ewars.core.table import WeeklyTable
from ewars.gather import gather
from ewars.settings.project import Project
from ewars.store.codes import Codes, NewCode
from ewars.store.database import opened


@dataclass(frozen=True)
class Invitation:
    place: Place
    digits: str = field(repr=False)
    link: str | None = field(repr=False)
    """The link to join by, or None until the bot's name is known."""

    @property
    def scope(self) -> Place:
        """The name by which `sheet.html`, and users' copies of it, know the place."""
        return self.place

    @property
    def command(self) -> str:
        return f"/join {self.place.name or 'country'} {self.digits}"

    @property
    def picture(self) -> str:
        return segno.make_qr(self.link or "").svg_data_uri(border=2, omitsize=True)


def all_districts(project: Project) -> list[Place]:
    return [Place("district", code) for code in sorted(gather(project).districts, key=natural_order)]


def district_place(project: Project, given: str, table: WeeklyTable | None = None) -> Place:
    """Finds a district by its code, or by a name that only one district has or had."""
    if (
        code := project.identities().whole(given)
    ) in project.settings.districts and code not in project.parents.values():
        return Place("district", code)
    codes, given = list((table or gather(project)).districts), code
    named = [code for code in codes if folded(given) in (folded(code), folded(project.district_name(code)))]
    if given not in codes and len(named) != 1:
        raise InputError(f"--district: the project has no district `{given}`. {did_you_mean(given, codes)}")
    return Place("district", given if given in codes else named[0])


def all_facilities(project: Project) -> list[Place]:
    """Those that have not closed, district by district."""
    week = gather(project).timeline.running
    places = [one for one in project.facilities.values() if (last := one.stays[-1].last) is None or last >= week]
    if not places:
        raise InputError("--all-facilities: the project has none. List them under `facilities:`.")
    return [
        one.place for one in sorted(places, key=lambda one: (natural_order(one.district(week)), natural_order(one.key)))
    ]


def facility_place(project: Project, given: str) -> Place:
    """Finds a facility by its code, or by a name that only one has."""
    if (place := Place.of(project.identities().district(Place("facility", given).code))).name in project.facilities:
        return place
    # The data files may name the facilities.
    gather(project)
    named = [key for key, one in project.facilities.items() if folded(given) in (folded(key), folded(one.name))]
    if len(named) > 1:
        raise InputError(f"--facility: several are called `{given}`. Name one of these: {', '.join(named[:20])}.")
    if not named:
        hint = did_you_mean(given, project.facilities) or "List it under `facilities:`."
        raise InputError(f"--facility: the project has no facility `{given}`. {hint}")
    return Place("facility", named[0])


def region_place(project: Project, given: str) -> Place:
    if given not in project.parents.values() and project.settings.sources:
        # The data files may name the regions.
        gather(project)
    regions = sorted(set(project.parents.values()))
    if given not in regions:
        hint = did_you_mean(given, regions) or "Give the districts a `parent` in the settings, or use --country."
        raise InputError(f"--region: the project has no region `{given}`. {hint}")
    return Place("region", given)


def issue(project: Project, places: Sequence[Place], now: float, sheet: Path | None = None) -> list[Invitation]:
    """If the sheet cannot be written, no code changes."""
    if sheet and sheet.exists():
        raise InputError(f"--sheet: {sheet} exists, and may hold codes that are in use. Name a new file.")
    if sheet and sheet.resolve().is_relative_to(project.site_folder.resolve()):
        raise InputError(f"--sheet: {project.site_folder} is published. Keep the codes somewhere else.")
    with ThreadPoolExecutor(4) as threads:
        drawn = list(threads.map(NewCode.draw, places))
    with opened(project) as database, database.writing():
        username, invitations = project.settings.bot.username or database.fact("username"), []
        for code in drawn:
            number = Codes(database).issue(code, now)
            link = f"https://t.me/{username}?start={number}-{code.digits}" if username else None
            invitations.append(Invitation(code.place, code.digits, link))
        if sheet:
            _write_sheet(project, invitations, username, sheet)
    return invitations


def _write_sheet(project: Project, slips: Sequence[Invitation], username: str | None, path: Path) -> None:
    environment = Environment(
        loader=template_loader(project.own_templates),
        autoescape=True,
        finalize=lambda value: project.language.say(value),
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    context = {"project": project, "words": Wording(project), "msg": msg, "slips": slips, "username": username}
    text = environment.get_template("sheet.html").render(context)
    with replacing(path) as draft:
        draft.touch(mode=0o600)
        draft.write_text(text, encoding="utf-8")
