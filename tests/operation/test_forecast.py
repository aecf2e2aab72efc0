"""The outlook in the bot, beside that of the page."""

import re

from tests.operation.data import HEADER, rows, usual

OUTLOOK = r"Forecast for the week ending [^:]+: about (\d+) cases \(90% range: \d+ to \d+\)\."


def test_the_bot_and_the_page_give_the_same_outlook_and_it_follows_a_report(ministry):
    office = ministry("sources: [{file: counts.csv}]\ndiseases:\n  dengue: {method: ewars, rules: graded}\n")
    office.save("counts.csv", HEADER, *rows("dengue", "Elm", [*usual(), None]), *rows("dengue", "Oak", usual(261)))
    office.build()
    nurse = office.person(1, "district", "Elm")
    before = re.search(OUTLOOK, nurse.says("/status"))
    nurse.says("dengue 25")
    after = re.search(OUTLOOK, nurse.says("/status"))
    assert int(after[1]) > int(before[1])
    assert after[0] in nurse.says("/chart")
    office.build()
    assert after[0] in office.page(
        next(office.folder.glob("public/districts/elm*")).relative_to(office.folder / "public")
    )
