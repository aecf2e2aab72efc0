"""An outbreak that only a region's or the country's sum shows, from the reports to the managers."""

from tests.operation.data import DUE, HEADER, RUNNING, events, rows, usual
from tests.operation.ministry import news
from tests.support.clock import DAY

CODES = [f"d{at}" for at in range(12)]
SETTINGS = (
    "sources: [{file: counts.csv}]\n"
    "diseases: {mumps: {method: farrington, also_watch: [region, country]}}\ndistricts:\n"
    + "".join(f"  {code}: {{parent: {'North' if at < 8 else 'South'}}}\n" for at, code in enumerate(CODES))
)


def save(office, *later):
    series = ([*usual(mean=10, seed=at), *(week[at] for week in later)] for at in range(len(CODES)))
    lines = (line for code, own in zip(CODES, series, strict=True) for line in rows("mumps", code, own))
    office.save("counts.csv", HEADER, *lines)


def test_a_build_tells_the_managers_of_that_level_and_nobody_else(ministry):
    office = ministry(SETTINGS)
    save(office, [15] * 8 + [10] * 4)
    people = [
        office.person(at, *scope)
        for at, scope in enumerate([("country",), ("region", "North"), ("region", "South"), ("district", "d0")], 1)
    ]
    office.build()
    office.build()
    north, country = ("raised", "North, as a whole", DUE), ("raised", "Whole country", DUE)
    assert [events(news(one)) for one in people] == [[country, north], [north], [], []]
    assert "Recorded for Mumps in North, as a whole" in people[1].says("/verified")
    assert "North, as a whole" in people[1].says("/status") and "Whole country" not in people[1].says("/status")
    assert "No report from" not in office.page() and len(office.rows().index.unique("district")) == len(CODES)


def test_the_bot_raises_it_as_the_reports_come_in_and_a_correction_takes_it_back(ministry):
    office = ministry(SETTINGS.replace("[region, country]", "region"))
    save(office, [None] * 12)
    office.build()
    manager, nurses = (
        office.person(99, "region", "North"),
        [office.person(at + 1, "district", CODES[at]) for at in range(8)],
    )
    for nurse in nurses[:3]:
        nurse.says("mumps 16")
    assert news(manager) == []
    for nurse in nurses[3:]:
        nurse.says("mumps 16")
    assert events(news(manager)) == [("raised", "North, as a whole", DUE)]
    for nurse in nurses:
        nurse.says("mumps 9")
    office.build()
    assert events(news(manager)) == [("withdrawn", "North, as a whole", DUE)]


def test_a_sum_that_is_no_longer_watched_is_closed(ministry):
    office = ministry(SETTINGS.replace("[region, country]", "country"))
    save(office, [15] * 12)
    manager = office.person(1, "country")
    office.build()
    office.configure(SETTINGS.replace(", also_watch: [region, country]", ""))
    office.build()
    assert [one.event for one in news(manager)] == ["raised", "closed"]


def test_an_export_without_some_districts_ends_no_level_of_their_sum(ministry, clock):
    office = ministry(SETTINGS.replace("[region, country]", "country"))
    save(office, [15] * 12)
    manager = office.person(1, "country")
    office.weekly()
    assert events(news(manager)) == [("raised", "Whole country", DUE)]
    clock.now += 7 * DAY
    left = (rows("mumps", code, [*usual(mean=10, seed=at), 15, 8], RUNNING) for at, code in enumerate(CODES[:6]))
    office.save("counts.csv", HEADER, *(line for lines in left for line in lines))
    office.build()
    assert office.rows("sums.csv").loc[("mumps", "all", RUNNING), ["level", "incomplete"]].tolist() == ["warning", 1]
    assert news(manager) == []
