import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, START, Config, app
from ewars.app.cli.terminal import Terminal
from ewars.core.errors import InputError

if TYPE_CHECKING:
    from ewars.app.init.interview import OpenQuestion

_MOST_LINES = 12
_ASKED = "Answers to what a file may not say"


def _option(about: str, metavar: str | None = None) -> Any:
    return typer.Option(help=about, metavar=metavar, rich_help_panel=_ASKED, show_default=False)


@app.command(rich_help_panel=START)
def init(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Counts, and any population or weather.")],
    config: Config = DEFAULT_CONFIG,
    force: Annotated[bool, typer.Option("--force", help="Replace a settings file that is there already.")] = False,
    language: Annotated[str, typer.Option(metavar="CODE", help="Of the bulletin.")] = "en",
    disease: Annotated[str | None, _option("For a file that does not name it.", "NAME")] = None,
    district: Annotated[str | None, _option("For a file about one place.", "NAME")] = None,
    year: Annotated[int | None, _option("For a file of weeks without a year.", "YEAR")] = None,
    calendar: Annotated[Literal["iso", "mmwr", "fixed52"] | None, _option("How weeks are counted.")] = None,
    blank: Annotated[Literal["missing", "zero"] | None, _option("What an empty count means.")] = None,
    date_order: Annotated[Literal["dmy", "mdy", "ymd"] | None, _option("Of day, month and year.")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, _option("The decimal mark.")] = None,
    duplicates: Annotated[Literal["sum", "last"] | None, _option("For two rows of one district and week.")] = None,
    cases: Annotated[str | None, _option("The column with the counts.", "COLUMN")] = None,
    column: Annotated[list[str] | None, _option("Any other column, as in week=Minggu.", "ROLE=COLUMN")] = None,
    rows: Annotated[Literal["cases", "counts"] | None, _option("Whether each row is one case.")] = None,
    across: Annotated[Literal["districts", "diseases", "indicators"] | None, _option("What the columns are.")] = None,
    values: Annotated[str | None, _option("What a wide table's numbers are, if not cases.", "NAME")] = None,
    sheet: Annotated[list[str] | None, _option("Read only this sheet.", "NAME")] = None,
    encoding: Annotated[str | None, _option("Of a text file that is not UTF-8.", "NAME")] = None,
) -> None:
    """Look at your data, and write a settings file for it."""
    from ewars.app.init.draft import SettingsDraft
    from ewars.app.init.interview import Interview, relative_name, source_drafts
    from ewars.core.atomic import write_text
    from ewars.core.language import available_languages
    from ewars.ingest.completeness import say_table

    if config.is_dir() or any(config.exists() and path.exists() and config.samefile(path) for path in files):
        raise InputError(f"-c: {config} cannot be the settings file. Name a file such as ewars.yaml.")
    if config.exists() and not force:
        raise InputError(f"{config} is there already. Add --force to replace it, or name another with -c FILE.")
    if language.replace("-", "_").partition("_")[0].lower() not in available_languages():
        raise InputError(f"--language: choose from {', '.join(available_languages())}.")
    if any("=" not in pair for pair in column or ()):
        raise InputError("--column: write the role and then the column, as in --column week=Minggu.")
    columns = dict(pair.split("=", 1) for pair in column or ()) | ({"cases": cases} if cases else {})
    always: dict[str, object] = {
        "sheet": sheet,
        "columns": columns,
        "blank": blank,
        "date_order": date_order,
        "decimal": decimal,
    }
    always |= {"duplicates": duplicates, "encoding": encoding}
    needed = {"disease": disease, "district": district, "year": year, "rows": rows, "across": across, "values": values}
    folder, maps = config.absolute().parent, [path for path in files if path.suffix.lower() == ".geojson"]
    if maps == files:
        raise InputError("A map has no counts. Name the files that have them too.")
    draft = SettingsDraft(
        config, source_drafts([path for path in files if path not in maps], folder), language=language
    )
    draft.map = next((relative_name(path.absolute(), folder) for path in maps), None)
    if calendar:
        draft.calendar, draft.calendar_reason = calendar, "as you said"
    terminal = Terminal()
    table = Interview(draft, _asker(terminal), _set(always), _set(needed), calendar_given=bool(calendar)).run()
    write_text(config, draft.text())
    for source in draft.sources:
        for line in source.understood:
            terminal.say(line)
    terminal.say(f"Calendar: {draft.calendar} ({draft.calendar_reason}).")
    lines = [line for line in say_table(table) if not line.startswith(" ")]
    for line in lines[:_MOST_LINES] + (
        [f"… and {len(lines) - _MOST_LINES} more diseases."] if lines[_MOST_LINES:] else []
    ):
        terminal.say(line)
    for line in draft.methods_in_words():
        terminal.say(line)
    for finding in table.findings[:_MOST_LINES]:
        terminal.warn(finding) if finding.severity == "warning" else terminal.say(f"Note: {finding}")
    option = "" if config == DEFAULT_CONFIG else f" -c {config}"
    terminal.say(f"Wrote {config}. Next, `ewars build{option}`; `ewars check{option}` lists all the findings.")


def _set(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value}


def _asker(terminal: Terminal) -> "Callable[[OpenQuestion], str]":
    def ask(question: "OpenQuestion") -> str:
        if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
            if question.default is None:
                forms = " or ".join(f"{question.flag} {_typed(choice)}" for choice in question.choices[:6])
                raise InputError(question.text, f"Run this again with {forms or question.flag + ' …'}.")
            terminal.say(f"{question.text} Taking `{question.default}`; {question.flag} sets another.")
            return question.default
        choices = f" ({' / '.join(question.choices)})" if question.choices else ""
        terminal.say(question.text)
        while True:
            answer = str(typer.prompt(f"Your answer{choices}", default=question.default)).strip()
            if question.flag == "--year" and not re.fullmatch(r"(19|20|21)\d\d", answer):
                continue
            if answer and (not question.choices or answer in question.choices):
                return answer

    return ask


def _typed(word: str) -> str:
    return word if word.isidentifier() else f'"{word}"'
