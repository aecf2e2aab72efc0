"""A project that pulls from the stand-in for DHIS2. It is Wednesday of 2025-W21."""

from datetime import date

from ewars.dhis2.pull import pull
from ewars.ingest.opening import open_settings
from tests.operation.ministry import Transcript
from tests.support.dhis2 import CASES, DATA_SET, DEATHS

MONDAY = date(2025, 5, 12)
"""Of the due week."""


def usual(name, day):
    return (8 + day.toordinal() // 7 % 5, 0, 5, 5) if day <= MONDAY else (0, 0, 0, 5)


def but(**due):
    return lambda name, day: due[name] if name in due and day == MONDAY else usual(name, day)


def settings(server, first="2021-W01", cases=CASES, more=""):
    return (
        f"sources:\n  - dhis2: {{url: '{server.url}', level: 3, data_set: {DATA_SET}, from: {first},\n"
        f"      cases: {{cholera: {cases}}}, deaths: {{cholera: {DEATHS}}}}}\n{more}"
        "diseases: {cholera: {method: farrington}}\n"
    )


def pulled(office, **options):
    pull(open_settings(office.config), said := Transcript(), **options)
    return said.text
