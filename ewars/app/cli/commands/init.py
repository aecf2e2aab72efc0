import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, START, Config, app
from ewars.app.cli.terminal import Terminal
from ewars.core.errors import InputError
from ewars.settings.schema.beside import renew_schema

if TYPE_CHECKING:
    from ewars.app.init.interview import OpenQuestion

_ASKED = "Answers to what a file may not say"
_NOT_OF_A_SOURCE = ("files", "config", "force", "language", "timezone", "calendar", "only", "set_")
_OF_DHIS2 = ("dhis2", "level", "root", "data_set", "element", "first")
_Zero = Literal["missing", "zero"] | None


def _option(about: str, metavar: str | None = None) -> Any:
    return typer.Option(help=about, metavar=metavar, rich_help_panel=_ASKED, show_default=False)


def _of_dhis2(about: str, metavar: str, *flag: str) -> Any:
    return typer.Option(*flag, metavar=metavar, help=about, rich_help_panel="From DHIS2", show_default=False)


@app.command(rich_help_panel=START)
def init(
    context: typer.Context,
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE...", help="Counts, and any population or weather.")
    ] = None,
    config: Config = DEFAULT_CONFIG,
    force: Annotated[bool, typer.Option("--force", help="Replace a settings file that is there already.")] = False,
    language: Annotated[str, typer.Option(metavar="CODE", help="Of the bulletin.")] = "en",
    timezone: Annotated[str | None, _option("Yours, such as Europe/Berlin.", "ZONE")] = None,
    disease: Annotated[str | None, _option("For a file that does not name it.", "NAME")] = None,
    district: Annotated[str | None, _option("For a file about one place.", "NAME")] = None,
    year: Annotated[int | None, _option("For a file of weeks without a year.", "YEAR")] = None,
    calendar: Annotated[Literal["iso", "mmwr", "fixed52"] | None, _option("How weeks are counted.")] = None,
    blank: Annotated[_Zero, _option("What an empty count means.")] = None,
    date_order: Annotated[Literal["dmy", "mdy", "ymd"] | None, _option("Of day, month and year.")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, _option("The decimal mark.")] = None,
    duplicates: Annotated[
        Literal["sum", "last", "largest"] | None, _option("For two rows of one district and week.")
    ] = None,
    cases: Annotated[str | None, _option("The column with the counts.", "COLUMN")] = None,
    column: Annotated[list[str] | None, _option("Any other column, as in week=Minggu.", "ROLE=COLUMN")] = None,
    rows: Annotated[Literal["cases", "counts"] | None, _option("Whether each row is one case.")] = None,
    across: Annotated[Literal["districts", "diseases", "indicators"] | None, _option("What the columns are.")] = None,
    values: Annotated[str | None, _option("What a wide table's numbers are, if not cases.", "NAME")] = None,
    sheet: Annotated[list[str] | None, _option("Read only this sheet.", "NAME")] = None,
    ignore_sheet: Annotated[list[str] | None, _option("Leave this sheet out.", "NAME")] = None,
    header: Annotated[list[int] | None, _option("A row of the header; 0 if there is none.", "ROW")] = None,
    named_in: Annotated[list[str] | None, _option("As in week=sheet or disease=B2.", "WHAT=PLACE")] = None,
    first_year: Annotated[int | None, _option("For weeks that run over a new year.", "YEAR")] = None,
    ignore: Annotated[list[str] | None, _option("Leave this column out.", "COLUMN")] = None,
    where: Annotated[list[str] | None, _option("Keep only such rows.", "COLUMN=VALUE")] = None,
    unless: Annotated[list[str] | None, _option("Leave such rows out.", "COLUMN=VALUE")] = None,
    add_up: Annotated[list[str] | None, _option("Count the rows whatever this column says.", "COLUMN")] = None,
    latest: Annotated[str | None, _option("The date that tells versions of a count apart.", "COLUMN")] = None,
    cumulative: Annotated[bool | None, _option("Whether the counts are running totals.")] = None,
    week_53: Annotated[Literal["refuse", "merge"] | None, _option("For a week that the calendar lacks.")] = None,
    longer_periods: Annotated[Literal["skip", "keep"] | None, _option("For rows that may be months.")] = None,
    absent: Annotated[_Zero, _option("What a week without a row means.")] = None,
    blank_deaths: Annotated[_Zero, _option("What an empty count of deaths means.")] = None,
    died: Annotated[list[str] | None, _option("The outcome that means a death.", "VALUE")] = None,
    dash: Annotated[_Zero, _option("What a dash means.")] = None,
    suppressed: Annotated[list[str] | None, _option("Stands for a small count.", "MARK")] = None,
    suppressed_below: Annotated[int | None, _option("Such a count is under this.", "NUMBER")] = None,
    missing: Annotated[list[str] | None, _option("Stands for no report.", "MARK")] = None,
    total: Annotated[list[str] | None, _option("This place is the sum of others.", "NAME")] = None,
    not_total: Annotated[list[str] | None, _option("This place is a district.", "NAME")] = None,
    namesakes: Annotated[Literal["apart", "same"] | None, _option("For one name under two parents.")] = None,
    severities: Annotated[Literal["merge", "apart"] | None, _option("For a disease listed by severity.")] = None,
    only: Annotated[list[str] | None, _option("An option for one of several files.", "FILE:OPTION=VALUE")] = None,
    set_: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Any setting of a source.", rich_help_panel=_ASKED),
    ] = None,
    dhis2: Annotated[str | None, _of_dhis2("Pull the counts from this server, in the place of files.", "URL")] = None,
    level: Annotated[
        int | None, _of_dhis2("The level of the organisation units that are the districts.", "NUMBER")
    ] = None,
    root: Annotated[str | None, _of_dhis2("Pull only the districts under this unit.", "ID")] = None,
    data_set: Annotated[str | None, _of_dhis2("The weekly data set.", "ID")] = None,
    element: Annotated[list[str] | None, _of_dhis2('As in cholera=ID or "cholera deaths=ID".', "DISEASE=ID")] = None,
    first: Annotated[str | None, _of_dhis2("The first week to pull.", "2020-W01", "--from")] = None,
    encoding: Annotated[str | None, _option("Of a text file that is not UTF-8.", "NAME")] = None,
) -> None:
    """Look at your data, and write a settings file for it."""
    from ewars.app.init.dhis2 import Wanted, from_dhis2
    from ewars.app.init.draft import SettingsDraft
    from ewars.app.init.files import relative_name, source_drafts
    from ewars.app.init.flags import command_line, scoped_settings, set_settings, settings_of, words_of
    from ewars.app.init.interview import Interview
    from ewars.app.init.preview import Preview
    from ewars.core.atomic import write_text
    from ewars.core.language import available_languages
    from ewars.ingest.questions import merged

    files = files or []
    if bool(files) == bool(dhis2):
        raise InputError("Name the files that have your counts, or else a server with --dhis2 URL.")
    if config.is_dir() or any(config.exists() and path.exists() and config.samefile(path) for path in files):
        raise InputError(f"-c: {config} cannot be the settings file. Name a file such as ewars.yaml.")
    if config.exists() and not force:
        raise InputError(f"{config} is there already. Add --force to replace it, or name another with -c FILE.")
    if language.replace("-", "_").partition("_")[0].lower() not in available_languages():
        raise InputError(f"--language: choose from {', '.join(available_languages())}.")
    folder, maps = config.absolute().parent, [path for path in files if path.suffix.lower() == ".geojson"]
    if maps and maps == files:
        raise InputError("A map has no counts. Name the files that have them too.")
    draft = SettingsDraft(
        config, source_drafts([path for path in files if path not in maps], folder), language=language
    )
    draft.map = next((relative_name(path.absolute(), folder) for path in maps), None)
    draft.timezone = timezone
    if calendar:
        draft.calendar, draft.calendar_reason = calendar, "as you said"
    options = {name: value for name, value in context.params.items() if value not in (None, (), [])}
    given = {name: value for name, value in options.items() if name not in _NOT_OF_A_SOURCE}
    if misplaced := [name for name in given if (name in _OF_DHIS2) != bool(dhis2)]:
        raise InputError(f"{words_of({misplaced[0]: True})[0]} is for {'files' if dhis2 else '--dhis2'}.")
    more = set_settings(set_ or ())
    draft.alert_on_death = more.pop("alert_on_death", None)
    if dhis2 and more:
        raise InputError(f"--set: `{min(more)}` is for files.")
    usual = {"config": str(DEFAULT_CONFIG), "language": "en", "force": "False"}
    typed = words_of({name: own for name, own in options.items() if name != "files" and str(own) != usual.get(name)})
    paths = [f"./{path}" if str(path).startswith("-") else str(path) for path in files]
    terminal = Terminal()
    ask = _asker(terminal, lambda words: command_line(["ewars", "init", *paths, *typed, *words]))
    if dhis2:
        reading = from_dhis2(draft, Wanted(dhis2, level, data_set, element or (), first, root), ask, terminal)
    else:
        own = scoped_settings(only or (), [source.file for source in draft.sources])
        reading = Interview(draft, ask, merged(settings_of(given), more), own, calendar_given=bool(calendar)).run()
    write_text(config, draft.text())
    renew_schema(config)
    preview = Preview(reading, draft, plain=terminal.console.options.ascii_only)
    for title, columns, lines, words in preview.tables():
        terminal.say(f"{title}:")
        terminal.table("", columns, lines, words=words)
    for line in preview.lines():
        terminal.say(line)
    for finding in preview.findings():
        terminal.warn(finding) if finding.severity == "warning" else terminal.say(f"Note: {finding}")
    option = "" if config == DEFAULT_CONFIG else f" -c {command_line([str(config)])}"
    terminal.say(f"Wrote {config}. Next, `ewars build{option}`; `ewars check{option}` lists all the findings.")


def _has_terminal() -> bool:
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stdout.isatty()


def _asker(terminal: Terminal, command: Callable[[Sequence[str]], str]) -> "Callable[[OpenQuestion], int | str]":
    def ask(question: "OpenQuestion") -> int | str:
        if _has_terminal():
            return _prompt(question, terminal)
        if question.default is not None:
            default, choices = question.default, question.choices
            taken = default if isinstance(default, str) else choices[default].flags[-1].rpartition("=")[2]
            flag = question.flag or choices[0].flags[0]
            flag = " ".join(choices[-1].flags) if flag == "--set" else flag
            terminal.say(f"{question.text} Taking `{taken}`; {flag} sets another.")
            return default
        offers = [(str(choice), command(choice.flags)) for choice in question.choices]
        if question.flag:
            offers.append(
                (
                    f"{'Or give' if offers else 'Give'} your own, in the place of the capitals.",
                    command(question.template),
                )
            )
        lines = (line for text, words in offers for line in (f"  {text}", f"    {words}"))
        mend = ["  Or correct the file, and run the same command again."] * question.or_correct
        raise InputError(question.text, "Run the command that is right:", *lines, *mend)

    return ask


def _prompt(question: "OpenQuestion", terminal: Terminal) -> int | str:
    terminal.say(question.text)
    for number, choice in enumerate(question.choices, 1):
        terminal.say(f"  {number}. {choice}")
    if question.or_correct:
        terminal.say("  Or stop with Ctrl+C, correct the file, and start again.")
    by_word = {choice.flags[-1]: at for at, choice in enumerate(question.choices)}
    by_word |= {str(at + 1): at for at in range(len(question.choices))}
    own = f", or your own {question.flag}" if question.flag else ""
    default = question.default + 1 if isinstance(question.default, int) else question.default
    while True:
        answer = str(typer.prompt(f"A number{own}" if by_word else "Your answer", default, type=str)).strip()
        if answer in by_word:
            return by_word[answer]
        if question.flag and (re.fullmatch(r"(19|20|21)\d\d", answer) if question.flag.endswith("year") else answer):
            return answer
