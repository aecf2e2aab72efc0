"""The files against the bot, and the centre's last word."""

import pytest

from tests.operation.data import CHOLERA, DUE, HEADER, MEASLES, events, rows
from tests.operation.ministry import news


@pytest.fixture
def disputed(ministry):
    """The district has reported zero, and the files have five cases."""
    office = ministry(CHOLERA)
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, None]))
    office.nurse, office.manager = office.person(1, "district", "Elm"), office.person(2, "country")
    office.nurse.says("/zero")
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 5]))
    office.build()
    return office


def overrule(run, office, *more):
    return run(
        "overrule", "-c", office.config, "--disease", "cholera", "--district", "elm", "--reason", "Lab list", *more
    )


def test_a_disagreement_that_changes_a_level_is_on_the_front_page_and_goes_to_managers_once(disputed):
    assert "Disputed · Elm (Cholera): For 2025-W20 the files have 5 cases, which gives: Alert." in disputed.page()
    assert "✓" not in disputed.page() and "Cholera: Disputed" in disputed.nurse.says("/status")
    disputed.build()
    assert events(news(disputed.manager)) == [("disputed", "Elm", DUE)] and news(disputed.nurse) == []


def test_the_centre_lets_the_files_decide(disputed, run):
    news(disputed.manager)
    assert "cholera in Elm, 2025-W20: 5; alert." in overrule(run, disputed).output
    assert events(news(disputed.manager)) == [("raised", "Elm", DUE)]
    assert [one.event for one in news(disputed.nurse)] == ["overruled", "raised"]
    disputed.build()
    assert "Disputed" not in disputed.page() and "has overruled this week's count" in disputed.page()
    assert "Lab list" not in disputed.page("quality.html") and news(disputed.manager) == []
    listed = run("overrule", "-c", disputed.config, "--list").output
    assert listed == "2025-05-21: cholera in Elm, 2025-W20: 0 reported, the files decide. Lab list\n"


def test_the_centre_sets_a_count_and_the_district_may_report_again(disputed, run):
    assert overrule(run, disputed, "--cases", 0, "--week", DUE).status == 0
    assert "Cholera: No alert" in disputed.nurse.says("/status")
    disputed.build()
    assert "Disputed" not in disputed.page()
    assert "For last week I have 0" in disputed.nurse.says("cholera 2")
    assert "Cholera: 2 (corrected from 0)" in disputed.nurse.says("last week")


@pytest.mark.parametrize(
    ("more", "said"),
    [
        (["--disease", "colera"], "Did you mean `cholera`?"),
        (["--district", "Ash"], "no district `Ash`"),
        (["--week", "2025-W30"], "has not begun"),
        (["--week", "2025-W02"], "has no count"),
        (["--reason", " "], "say why"),
    ],
)
def test_a_decision_that_cannot_be_meant_is_refused(disputed, run, more, said):
    result = overrule(run, disputed, *more)
    assert result.status == 2 and said in result.output
    assert run("overrule", "-c", disputed.config, "--list").output == "Nothing has been overruled.\n"


def test_a_disagreement_that_changes_no_level_is_only_a_finding(ministry):
    office = ministry(MEASLES)
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [1, 5]))
    manager = office.person(2, "country")
    office.person(1, "district", "Elm").says("measles 3")
    assert "the files say 5 and the bot was told 3" in office.build()
    assert "Disputed" not in office.page() and news(manager) == []


def test_a_count_that_waits_for_a_yes_is_on_the_front_page(ministry):
    office = ministry(MEASLES)
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [1, None]))
    assert "Please confirm" in office.person(1, "district", "Elm").says("measles 300")
    office.build("last")
    assert "the bot questioned a count" in office.page()
