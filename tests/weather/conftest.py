from datetime import date
from types import SimpleNamespace

import pytest

from ewars.settings.project import Project
from ewars.weather.clients import allowance, web
from tests.support.weather import weather_services


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """Waiting takes no time, and it is Wednesday 6 January 2021 until a test says otherwise."""
    clock = SimpleNamespace(now=1e9, pauses=[], today=date(2021, 1, 6))

    def sleep(seconds):
        clock.pauses.append(seconds)
        clock.now += seconds

    monkeypatch.setattr(web, "sleep", sleep)
    monkeypatch.setattr(allowance, "sleep", sleep)
    monkeypatch.setattr(allowance, "time", lambda: clock.now)
    monkeypatch.setattr(Project, "today", lambda _: clock.today)
    monkeypatch.delenv("EWARS_OPEN_METEO_KEY", raising=False)
    return clock


@pytest.fixture
def services():
    with weather_services() as services:
        yield services


@pytest.fixture
def project(tmp_path, services):
    """Writes a project with counts for the 53 ISO weeks of 2020. `own` gives columns of the user's, by week."""

    def project(districts, weather="", own=None, disease="method: none", more=""):
        own = own or {}
        rows = [",".join(["district,year,week,cases", *own])]
        for code in districts:
            rows += [
                ",".join([f"{code},2020,{week},3", *(str(values.get(week, "")) for values in own.values())])
                for week in range(1, 54)
            ]
        (tmp_path / "counts.csv").write_text("\n".join(rows) + "\n")
        listed = "".join(f"  '{code}': {{{block}}}\n" for code, block in districts.items())
        config = tmp_path / "ewars.yaml"
        config.write_text(
            f"districts:\n{listed}sources: [{{file: counts.csv, disease: dengue}}]\n"
            f"diseases: {{dengue: {{{disease}}}}}\n{services.settings(weather)}{more}",
            encoding="utf-8",
        )
        return config

    return project
