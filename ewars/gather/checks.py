"""Compares the settings with the finished table."""

from ewars.core.errors import InputError
from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.table import WeeklyTable
from ewars.settings.project import Project
from ewars.weather.join import weather_hint


def check_indicators(table: WeeklyTable, project: Project) -> None:
    problems = []
    for key, disease in project.settings.diseases.items():
        panel = table.panels.get(key)
        if panel is None or panel.counted_span is None:
            continue
        blocks = {(key,): disease} | {
            (key, "by_district", code): disease.for_district(code) for code in disease.by_district
        }
        absent = {
            name: at
            for at, own in reversed(blocks.items())
            for name in own.indicators_used()
            if name not in panel.indicators
        }
        for name, at in absent.items():
            unknown = project.unknown(name, "indicator", list(panel.indicators), "diseases", *at, "indicators")
            problems.append(f"{unknown.rstrip()} {weather_hint(project, name)}".rstrip())
    if problems:
        raise InputError(*problems)


def unwatched_findings(table: WeeklyTable, project: Project) -> list[Finding]:
    """A misspelt disease shows up twice here: as settings without counts, and as counts without settings."""
    findings = []
    named = [key for key in project.settings.diseases if key in table.panels]
    if project.settings.sources and (empty := [key for key in named if table.panels[key].counted_span is None]):
        findings.append(
            Finding(
                "no-counts", msg("The settings name {diseases}, but no source has counts for that.", diseases=empty)
            )
        )
    if project.settings.preset is None and (unset := [key for key in table.panels if key not in named]):
        what = msg("No method is set for {diseases}: the counts are shown, but raise no alerts.", diseases=unset)
        findings.append(Finding("no-method", what))
    return findings
