"""Follows docs/tutorial.md as its reader would, and finds what the page says that they will see."""

import io
import os
import re
import sys
from functools import partial
from pathlib import Path

import pytest
from openpyxl import load_workbook

from ewars_bot.handler import UpdateHandler
from tests.support.clock import Clock
from tests.support.projects import page_text

PAGE = (Path(__file__).parent.parent / "docs/tutorial.md").read_text(encoding="utf-8")
STEP = re.compile(
    r"```sh\n(?P<commands>.*?)```|```yaml\n(?P<settings>.*?)```|```text\n(?P<chat>> .*?)```|```text\n(?P<shown>.*?)```"
    r"|Open `(?P<page>\S+\.html)`|^> (?P<quoted>[^\n]+)|change cell (?P<cell>`\w+` to `\d+`)",
    re.DOTALL | re.MULTILINE,
)


def assert_shows(seen, lines):
    """The lines come in this order, and `…` stands for any part of one."""
    for line in filter(None, lines):
        found = re.search(".*?".join(map(re.escape, line.split("…"))), seen)
        assert found, f"{line!r} is not in:\n{seen}"
        seen = seen[found.end() :]


@pytest.mark.parametrize("moment", ["2027-01-04 00:30", "2031-07-20 23:30"], ids=["after week 53", "on a Sunday"])
def test_the_tutorial_can_be_followed(moment, tmp_path, monkeypatch, run, undrawn):
    clock, seen, code, typed, done = Clock(moment), "", "", [], set()
    for module in ("ewars.core.timeline", "ewars.store.outbox", "ewars_bot.console"):
        monkeypatch.setattr(f"{module}.time", clock)
    monkeypatch.setattr("ewars_bot.console.UpdateHandler", partial(UpdateHandler, clock=clock.time))
    monkeypatch.chdir(tmp_path)

    def command(words, keyboard=""):
        for file in Path().glob("*.xlsx"):
            os.utime(file, (clock.now, clock.now))
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(keyboard.encode())))
        result = run(*words[1:])
        assert (words[0], result.status) == ("ewars", 0), result.output
        return result.output

    for step in STEP.finditer(PAGE):
        done.add(step.lastgroup)
        text = step[step.lastgroup]
        match step.lastgroup:
            case "commands":
                for typed in map(str.split, text.splitlines()):
                    assert all(re.fullmatch(r"[\w.-]+", word) for word in typed), "Not every shell reads this alike."
                    if typed[0] == "cd":
                        monkeypatch.chdir(typed[1])
                    else:
                        seen = command(typed)
                        code = "".join(re.findall(r"(?m)^\d{8}$", seen)) or code
            case "chat":
                for message, *reply in map(str.splitlines, re.split(r"(?m)^> ", text)[1:]):
                    assert_shows(command(typed, message.replace("12345678", code)), reply)
            case "settings":
                with Path("ewars.yaml").open("a", encoding="utf-8") as file:
                    file.write(text)
            case "cell":
                cell, count = re.findall("`(.*?)`", text)
                book = load_workbook(path := next(Path().glob("*.xlsx")))
                book.active[cell] = int(count)
                book.save(path)
            case "page":
                seen = page_text(Path(text))
                assert "Simulated data" in seen
            case "shown" | "quoted":
                assert_shows(seen, text.splitlines())
    assert done == set(STEP.groupindex)


def test_the_spreadsheet_says_that_it_is_simulated_and_replaces_none(tmp_path, run):
    assert run("demo", tmp_path, "--spreadsheet").status == 0
    (path,) = tmp_path.iterdir()
    assert load_workbook(path).active["A1"].value.startswith("Simulated data")
    path.write_text("edited")
    assert (run("demo", tmp_path, "--spreadsheet").status, path.read_text()) == (2, "edited")
