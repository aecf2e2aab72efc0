from ewars.app.demo.reports import add_simulated_reports
from ewars.ingest.opening import open_project
from ewars.settings.deadlines import deadline
from tests.support.bot import NOTIFIABLE, Office, last_week, notifiable_rows, same_numbers
from tests.support.projects import assessed, page_text, read_csv, write_project


def test_completeness_timeliness_and_alerts_without_people(tmp_path, sources):
    office = Office(tmp_path, NOTIFIABLE + "hide_counts_below: 5\n")
    early, late = office.person(918273645, "district", "1"), office.person(546372819, "district", "2")
    office.now = deadline(office.project, last_week()).timestamp() - 60
    early.says("measles 1 cholera 3")
    early.presses("Verified")
    office.now += 120
    early.says("measles 2")
    late.says("measles 25")
    late.says("measles 2")
    docs = sources(office.config)
    rows = read_csv(docs / "data" / "reporting.csv").groupby("district").tail(1).sort_values("district")
    assert same_numbers(rows[["expected", "reported", "on_time"]], [[2, 2, 1], [2, 1, 0], [2, 0, float("nan")]])
    alerts = read_csv(docs / "data" / "alert_status.csv").fillna("")
    assert alerts[["district", "level", "state", "answer"]].to_numpy().tolist() == [
        ["2", "epidemic", "withdrawn", ""],
        ["1", "alert", "open", "verified"],
    ]
    page = page_text(docs / "reporting.md")
    assert "from 1 of 3 districts" in page and "1 of 2 came on time" in page and "San_José <b>" in page
    assert f"Status of the alert of {office.week()}: Verified." in page_text(docs / "districts" / "1.md")
    everything = b"".join(path.read_bytes() for path in docs.rglob("*") if path.is_file())
    assert not any(secret in everything for secret in (b"Tester", b"918273645", b"546372819"))
    assert read_csv(sources(office.config, office.week(1)) / "data" / "alert_status.csv").empty


def test_the_demos_reports_move_no_level_and_yield_to_the_files(tmp_path, sources):
    rows = notifiable_rows({("measles", "1", 0): 25, ("cholera", "2", 3): 1}, ago=0).iloc[:-1]
    config = write_project(tmp_path, NOTIFIABLE, rows)
    before = assessed(config)
    for _ in range(2):
        add_simulated_reports(open_project(config))
    assert all(same_numbers(one.level, before.diseases[key].level) for key, one in assessed(config).diseases.items())
    docs = sources(config)
    assert read_csv(docs / "data" / "alert_status.csv")["answer"].tolist() == ["responding", "verified"]
    assert 0.5 < read_csv(docs / "data" / "reporting.csv")["on_time"].mean() < 1
    write_project(tmp_path, NOTIFIABLE, notifiable_rows(ago=0))
    assert assessed(config).table.panels["measles"].cases[0, -1] == 0
