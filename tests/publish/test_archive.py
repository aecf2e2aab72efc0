from xml.etree import ElementTree

from tests.support.projects import page_text, read_csv

ATOM = "{http://www.w3.org/2005/Atom}"


def editions(folder):
    return {path.name: path.read_bytes() for path in (folder / "ewars-state/archive").iterdir()}


def test_a_published_week_keeps_its_numbers_and_shows_what_came_later(counts, run, tmp_path):
    assert run("weekly", "-c", counts({"North": [0, 3], "South": [0, None]})).status == 0
    first = editions(tmp_path)
    assert run("weekly", "-c", counts({"North": [0, 0, 0], "South": [0, 9, 0]})).status == 0

    published, revisions = page_text(tmp_path / "www/archive/2015-W02.html").split("Revisions", 1)
    assert "North ◆ Alert Cholera 3" in published
    assert "South ? No data Cholera –" in published
    assert "North ✓ No alert 0 Cholera ◆ Alert 3" in revisions
    assert "South ◆ Alert 9 Cholera ? No data –" in revisions
    assert read_csv(tmp_path / "www/archive/2015-W02.1.csv")["level"].tolist() == ["alert", "no-data"]
    assert first.items() < editions(tmp_path).items()


def test_publishing_again_adds_an_edition_only_when_something_changed(counts, run, tmp_path):
    for series in ([0, 3], [0, 3], [0, 4]):
        assert run("weekly", "-c", counts({"North": series})).status == 0
    assert sorted(editions(tmp_path)) == ["2015-W02.1.json", "2015-W02.2.json"]
    assert "Published again" in page_text(tmp_path / "www/archive/2015-W02.html")

    entries = ElementTree.parse(tmp_path / "www/feed.xml").findall(f"{ATOM}entry")
    titles = ["Revised bulletin of 2015-W02", "Bulletin of 2015-W02", "Alert: Cholera in North"]
    assert [entry.findtext(f"{ATOM}title") for entry in entries] == titles
    assert len({entry.findtext(f"{ATOM}id") for entry in entries}) == 3
    assert entries[0].find(f"{ATOM}link").get("href") == "https://health.example/bulletin/archive/2015-W02.html"


def test_a_draft_never_enters_the_archive(counts, run, tmp_path):
    run("build", "-c", counts({"North": [0, 300]}))
    run("weekly", "-c", counts({"North": [0, 3]}))
    assert list(editions(tmp_path)) == ["2015-W02.1.json"]
    assert "300" not in page_text(tmp_path / "www/archive/2015-W02.html")


def test_a_site_built_for_an_earlier_week_cannot_take_later_pages_down(counts, run, tmp_path):
    config = counts({"North": [0, 3]})
    run("weekly", "-c", config)
    run("build", "--week", "2015-W01", "-c", config)
    result = run("publish", "-c", config)
    assert result.status == 2
    assert "lacks the published bulletin of 2015-W02" in result.output
    assert (tmp_path / "www/archive/2015-W02.html").is_file()


def test_a_comment_is_markdown_without_html_and_stays_with_its_week(counts, run, tmp_path):
    (tmp_path / "comments").mkdir()
    comment = "**Cólera** <script>x()</script> ![a](https://elsewhere.example/a.png) [b](javascript:x()) {{ 7*7 }}"
    (tmp_path / "comments/2015-W01.md").write_text(comment, encoding="utf-16")
    run("weekly", "-c", counts({"North": [1]}))
    assert "Cólera" in page_text(tmp_path / "www/index.html")
    (tmp_path / "comments/2015-W01.md").unlink()
    run("weekly", "-c", counts({"North": [1, 0]}))
    page = (tmp_path / "www/archive/2015-W01.html").read_text("utf-8")
    assert "<strong>Cólera</strong> &lt;script&gt;" in page
    assert "{{ 7*7 }}" in page
    assert not any(text in page for text in ('src="https:', 'href="javascript'))
    assert "Cólera" not in page_text(tmp_path / "www/index.html")


def test_a_small_count_rule_that_comes_later_covers_the_archive_too(counts, run, tmp_path):
    run("weekly", "-c", counts({"North": [3]}))
    run("weekly", "-c", counts({"North": [3, 0]}, "hide_counts_below: 5\n"))
    assert "North ◆ Alert Cholera <5" in page_text(tmp_path / "www/archive/2015-W01.html")
    assert read_csv(tmp_path / "www/archive/2015-W01.1.csv")["cases"].isna().all()


def test_a_late_alert_and_a_withdrawn_one_are_this_weeks_news(counts, run, tmp_path):
    run("weekly", "-c", counts({"North": [3], "South": [0]}))
    run("weekly", "-c", counts({"North": [0, 0, 0], "South": [6, 0, 0]}))
    front = page_text(tmp_path / "www/index.html")
    assert "Late reports have raised 1 alert in an earlier week." in front
    assert "2015-W01 South (Cholera) ◆ Alert Cases 6 was: No alert" in front
    assert "2015-W01 North (Cholera) ✓ No alert Cases 0 was: Alert" in front
    titles = [title.text for title in ElementTree.parse(tmp_path / "www/feed.xml").iter(f"{ATOM}title")]
    assert titles[1:3] == ["2015-W01: Alert: Cholera in South", "2015-W01: No alert: Cholera in North"]


def test_a_site_that_predates_the_small_count_rule_or_the_comment_is_not_published(counts, run, tmp_path):
    run("build", "-c", counts({"North": [3]}))
    assert "now hides" in run("publish", "-c", counts({"North": [3]}, "hide_counts_below: 5\n")).output
    (tmp_path / "comments").mkdir()
    (tmp_path / "comments/2015-W01.md").write_text("Late words")
    assert "comment has changed" in run("publish", "-c", counts({"North": [3]})).output
    assert not (tmp_path / "www").exists()


def test_the_archive_follows_a_change_of_language(counts, run, tmp_path):
    run("weekly", "-c", counts({"North": [3], "South": [0]}))
    run("weekly", "-c", counts({"North": [3, 0], "South": [0, 0]}, "language: fr\n"))
    assert "1 district sur 2 demande une action." in page_text(tmp_path / "www/archive/2015-W01.html")
    assert "Choléra" in page_text(tmp_path / "www/index.html")
