"""Times the bot on a simulated country: one report at a time, then a queue of reports over HTTP on loopback."""

import argparse
import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from ewars.core.places import Place
from tests.support.bot import ISO, Office, enrol, last_week
from tests.support.projects import EWARS, dengue_rows
from tests.support.telegram import TOKEN, Telegram

SETTINGS = """\
sources: [{{file: counts.csv, disease: dengue}}]
diseases:
  dengue: {{method: ewars, rules: graded, model: {model}, indicators: [rainfall, temperature]}}
bot: {{api_url: "{url}", remind_hours: 0, digest: false}}
"""
YEARS = 10


def report(number: int, week: str) -> str:
    return f"dengue {number % 45} rain {number % 60},5 temp 27.3 {week}"


def as_people_type(number: int, office: Office) -> str:
    """A third are terse, a third in everyday words with deaths, and a third for the running week."""
    everyday = f"Good morning, we had {1 + number % 45} cases of dengue and 1 death. Thanks"
    return (report(number, office.week()), everyday, f"dengue {number % 9} {office.week(-1)}")[number % 3]


def one_at_a_time(office: Office, districts: int, reports: int) -> None:
    """From the update to its receipt in the outbox, with the disk's flushes."""
    times = []
    for number in range(reports):
        account = 1 + number % districts
        incoming = office.incoming(account, account, text=as_people_type(number, office))
        started = time.perf_counter(), time.process_time()
        office.handler.handle([incoming])
        times.append((time.perf_counter() - started[0], time.process_time() - started[1]))
        assert "Threshold" in office.person(account).reads()
    for name, column in zip(("elapsed", "CPU"), np.array(times).T * 1000, strict=True):
        median, high, highest = np.percentile(column, [50, 95, 100])
        print(f"A report, {name} ms: median {median:.0f}, 95th percentile {high:.0f}, slowest {highest:.0f}")


def queued(office: Office, telegram: Telegram, districts: int, reports: int) -> None:
    """They wait at the stand-in when `ewars bot` is started."""

    def stored() -> int:
        return office.database.value("SELECT count(*) FROM reports")

    before, started = stored(), time.perf_counter()
    for number in range(reports):
        telegram.write(1 + number % districts, report(number, office.week(number // districts)))
    environment = os.environ | {"EWARS_BOT_TOKEN": TOKEN, "NO_PROXY": "127.0.0.1"}
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    with subprocess.Popen([*EWARS, "bot", "-c", office.config], env=environment) as bot:
        first = None
        while (count := stored() - before) < reports and bot.poll() is None and (telegram.updates or not count):
            first = first or (time.perf_counter() if count else None)
            time.sleep(0.05)
        ended = time.perf_counter()
        bot.terminate()
    now = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = now.ru_utime + now.ru_stime - used.ru_utime - used.ru_stime
    print(f"{count:,} of {reports:,} queued reports stored in {ended - started:.0f} s")
    print(f"  {(first or ended) - started:.0f} s of it to start; {seconds:.0f} CPU s; {now.ru_maxrss / 1024:.0f} MB")
    print(f"  {len(telegram.sent):,} messages sent by then, {len(telegram.refused)} refused")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--districts", type=int, default=1000)
    parser.add_argument("--queued", type=int, default=2000)
    parser.add_argument("--model", choices=["classic", "pooled"], default="classic")
    options = parser.parse_args()
    year, codes = ISO.week(last_week()).year, [str(code) for code in range(1, options.districts + 1)]
    rows = dengue_rows(codes, year - YEARS, year, "iso")
    weeks = ISO.indices(rows["year"], rows["week"])
    with tempfile.TemporaryDirectory() as folder, Telegram() as telegram:
        settings = SETTINGS.format(model=options.model, url=telegram.url)
        office = Office(Path(folder), settings, rows[(weeks < last_week()) & (weeks >= last_week() - 52 * YEARS)])
        with office.database.writing():
            for code in codes:
                enrol(office.database, int(code), Place("district", code), office.now)
        office.handler.tick()
        one_at_a_time(office, options.districts, 300)
        queued(office, telegram, options.districts, options.queued)
        office.database.close()


if __name__ == "__main__":
    main()
