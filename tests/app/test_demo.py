"""The demo as a new user meets it: installed outside the checkout, and read in a real browser."""

import gzip
import os
import re
import shutil
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe

from ewars.app.init.diseases import choose_method
from ewars.core.levels import Level
from ewars.core.weeks import Calendar
from ewars.gather import gather
from ewars.ingest.opening import open_project
from tests.support.browser import DESKTOP, PHONE, check_page, one_page_of_each_kind, program, served, visitor
from tests.support.projects import page_text, read_csv

CHECKOUT = Path(__file__).parents[2]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def package_files(folder):
    return {
        path.relative_to(folder): path.read_bytes()
        for path in folder.glob("ewars*/**/*")
        if path.is_file() and ".dist-info" not in str(path) and "__pycache__" not in path.parts
    }


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder into which a wheel of the checkout was installed."""
    folder = tmp_path_factory.mktemp("installed")
    call(*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, CHECKOUT)
    call(*PIP, "install", *OFFLINE, "--no-compile", "--target", folder / "lib", *folder.glob("*.whl"))
    return folder / "lib"


def demo(installed, folder, *options):
    outside = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(installed)}}
    assert str(installed) in call(sys.executable, "-c", "import ewars; print(ewars.__file__)", **outside)
    call(sys.executable, "-m", "ewars", "demo", *options, **outside)
    return folder / "demo" / "public"


@pytest.fixture(scope="module")
def quick(installed, tmp_path_factory):
    (folder := tmp_path_factory.mktemp("demo") / "Marenia é").mkdir()
    return demo(installed, folder)


@pytest.fixture(scope="module")
def site(installed, quick, tmp_path_factory):
    """The full demo. Its settings are edited to have `percentile`, which `init` never chooses, for its pages."""
    folder = tmp_path_factory.mktemp("full")
    shutil.copytree(quick.parent, folder / "demo", ignore=shutil.ignore_patterns("*-state", "public"))
    settings = (CHECKOUT / "config/demo.yaml").read_text(encoding="utf-8")
    (folder / "demo/ewars.yaml").write_text(settings.replace("method: farrington", "method: percentile", 1), "utf-8")
    return demo(installed, folder, "--full")


def test_each_disease_has_the_method_that_init_would_choose(site):
    (shipped := site.parent / "shipped.yaml").write_bytes((CHECKOUT / "config/demo.yaml").read_bytes())
    project = open_project(shipped)
    chosen = {key: choose_method([key], panel)[0] for key, panel in gather(project).panels.items()}
    assert chosen == {key: disease.method for key, disease in project.settings.diseases.items()}


def test_only_the_full_demo_has_the_slow_analyses_and_edited_settings_are_kept(quick, site):
    assert set(read_csv(site / "data/season.csv")["status"]) == {"ok"}
    for name in ("../ewars-state/track-record.json", "data/season.csv"):
        assert ((quick / name).exists(), (site / name).exists()) == (False, True)
    assert set(read_csv(site / "data/warning_values.csv")["disease"]) == {"campylobacter"}


def test_the_installed_demo_has_the_schema_beside_its_settings(site):
    assert (site.parent / "ewars.schema.json").read_bytes() == (CHECKOUT / "config/ewars.schema.json").read_bytes()


def test_a_git_url_installs_the_same_files_as_the_wheel(installed, tmp_path):
    git = [
        program("git"),
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@localhost",
        "--git-dir",
        tmp_path / "repo.git",
    ]
    call(*git, "init", "--bare")
    call(*git, "--work-tree", CHECKOUT, "add", "--all", cwd=CHECKOUT)
    call(*git, "--work-tree", CHECKOUT, "commit", "-m", "All", cwd=CHECKOUT)
    call(
        *PIP,
        "install",
        *OFFLINE,
        "--no-compile",
        "--target",
        tmp_path / "lib",
        f"git+{(tmp_path / 'repo.git').as_uri()}",
    )
    assert package_files(tmp_path / "lib") == package_files(installed) != {}


def test_last_week_has_every_level_and_a_silent_district(quick):
    weekly, iso = read_csv(quick / "data/weekly.csv"), Calendar("iso")
    week = iso.week(iso.last_complete(datetime.now(UTC).date()))
    assert weekly[["year", "week"]].iloc[-1].tolist() == [week.year, week.week]
    assert set(weekly[(weekly["year"] == week.year) & (weekly["week"] == week.week)]["level"]) == {
        one.key for one in Level
    }
    assert "No report from: Duvany" in page_text(quick / "index.html")


def test_every_page_says_that_it_is_simulated(site):
    assert [page for page in site.rglob("*.html") if "Simulated data." not in page_text(page)] == []


def test_the_demo_leaves_a_folder_of_other_files_alone(run, tmp_path):
    (tmp_path / "ewars.yaml").write_text("mine")
    assert run("demo", tmp_path).status == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_pages_work_on_a_phone_from_a_sub_path(site, browser):
    with served(site.parent) as server, visitor(browser, base := f"{server}public/", PHONE) as page:
        for path in one_page_of_each_kind(site):
            check_page(page, base, site, path)
        page.goto(base + "index.html")
        for text in (re.compile(r"^Week \d+ of"), "No report from", "Verify and investigate now", "Port Maren"):
            assert page.locator("article").get_by_text(text).first.bounding_box()["y"] < 640, text


def test_pages_work_on_a_desktop_from_disk(site, browser):
    with visitor(browser, base := f"{site.as_uri()}/", DESKTOP) as page:
        for path in one_page_of_each_kind(site):
            check_page(page, base, site, path)


def test_charts_need_no_javascript(site, browser):
    with visitor(browser, base := f"{site.as_uri()}/", java_script_enabled=False) as page:
        page.goto(base + "districts/15.html")
        for summary in page.locator("details > summary").all():
            summary.click()
        charts = page.locator("figure.chart img").all()
        assert len(charts) >= 4
        assert all(chart.bounding_box()["height"] > 100 for chart in charts)


@pytest.mark.parametrize("screen", [PHONE, DESKTOP])
def test_pointing_at_a_week_shows_its_values(site, browser, screen):
    weekly = read_csv(site / "data/weekly.csv").query("disease == 'dengue' and district == '15'")
    with visitor(browser, base := f"{site.as_uri()}/", screen) as page:
        page.goto(base + "districts/15.html")
        chart = page.locator("figure[data-readout] img").first
        drawn, width = chart.evaluate("image => image.naturalWidth"), chart.bounding_box()["width"]
        # The plot has 52 weeks of counts and 8 of forecast, and ends 6 px from the edge.
        chart.click(position={"x": (76 + (drawn - 82) * 51.5 / 60) * width / drawn, "y": 80})
        assert f"Cases {weekly['cases'].iloc[-1]:.0f}\n" in page.locator(".readout").inner_text()
        assert width > 0.9 * page.locator("article").bounding_box()["width"]


def test_a_reader_can_find_a_district_follow_the_map_and_sort_and_filter(site, browser):
    with visitor(browser, base := f"{site.as_uri()}/") as page:
        page.goto(base + "index.html")
        page.get_by_label("Find a district").fill("MARÉN")
        page.locator(".finder a").click()
        page.wait_for_url("**/districts/15.html")
        page.goto(base + "index.html")
        page.locator(".map a[href$='13.html']").click()
        page.wait_for_url("**/districts/13.html")
        page.goto(base + "districts/index.html")
        page.get_by_role("button", name="Dengue").click()
        assert page.locator("tbody th").first.inner_text() == "Port Maren"
        page.get_by_label("Filter the rows").fill("south")
        assert page.locator("tbody tr:visible").count() == 6


def test_a_bulletin_tells_its_reader_when_it_has_grown_old(site, browser):
    with visitor(browser, base := f"{site.as_uri()}/") as page:
        page.goto(base + "index.html")
        assert not page.get_by_text("This bulletin is old.").is_visible()
        page.clock.set_fixed_time(datetime.now(UTC).timestamp() + 21 * 86400)
        page.reload()
        assert page.get_by_text("This bulletin is old.").is_visible()


@pytest.mark.parametrize("path", ["index.html", "districts/15.html"])
def test_a_first_visit_transfers_at_most_150_kb(site, browser, path):
    bodies = []
    with served(site) as base, visitor(browser, base, PHONE) as page:
        page.on("response", bodies.append)
        page.goto(base + path, wait_until="networkidle")
        assert 50_000 < sum(len(gzip.compress(response.body(), 6)) for response in bodies) <= 150_000


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_no_serious_violation(site, browser, scheme):
    """Set EWARS_AXE_ALL to try a page of every kind, which takes a minute."""
    paths = [
        "index.html",
        "districts/15.html",
        "diseases/dengue.html",
        "districts/index.html",
        "help.html",
        "track-record.html",
    ]
    with served(site) as base, visitor(browser, base, color_scheme=scheme) as page:
        for path in one_page_of_each_kind(site) if os.environ.get("EWARS_AXE_ALL") else paths:
            page.goto(base + path)
            found = [one for one in Axe().run(page).response["violations"] if one["impact"] in ("serious", "critical")]
            assert [(one["id"], one["nodes"][0]["html"]) for one in found] == [], path


@pytest.mark.parametrize(("path", "most"), [("print.html", 2), ("thresholds/dengue/north-*.html", 1)])
def test_pages_for_paper_fit_a4(site, browser, path, most):
    with visitor(browser, f"{site.as_uri()}/") as page:
        page.goto(next(site.glob(path)).as_uri())
        assert 1 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= most
