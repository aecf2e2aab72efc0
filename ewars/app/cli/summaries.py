"""What the terminal says after a build or a calibration."""

from collections import Counter
from pathlib import Path

from ewars.analysis.assessment import Assessment
from ewars.analysis.calibration.file import Calibration, calibration_path
from ewars.analysis.forecast.words import weather_in_words
from ewars.app.cli.terminal import Terminal
from ewars.core.levels import Level
from ewars.detectors import DETECTORS

MOST_NAMED = 10


def say_built(assessment: Assessment, out: Path, terminal: Terminal) -> None:
    for key, disease in assessment.diseases.items():
        statuses = disease.statuses(assessment.week).values()
        words = Counter(str(status.word).lower() for status in sorted(statuses, key=lambda status: -status.level))
        terminal.say(f"{key}: " + ", ".join(f"{count:,} {word}" for word, count in words.items()))
        if (level := disease.unplaced_level(assessment.week)).raised:
            terminal.say(f"  In an unknown district: {str(level.word).lower()}")
        if unassessed := next((s for s in statuses if s.reported and s.level is Level.NO_DATA and s.notes), None):
            terminal.say(f"  District {unassessed.district}, for one: {unassessed.notes[0]}")
        for warning in disease.warnings():
            terminal.warn(warning)
        for code, dispute in list(disease.disputes.items())[:MOST_NAMED]:
            terminal.warn(f"{key} in {code} is disputed. {disease.describe_dispute(dispute)} See `ewars overrule`.")
    for key, disease in assessment.running.items():
        running = [disease.status(code, disease.panel.last) for code in disease.panel.districts]
        raised = [f"{one.district} ({str(one.word).lower()})" for one in running if one.level.raised]
        named = ", ".join(raised[:MOST_NAMED]) + (" and others" if raised[MOST_NAMED:] else "")
        week = disease.panel.calendar.week(disease.panel.last)
        terminal.say(f"{key} in the unfinished week {week}: {named or 'no alert so far'}")
    terminal.say(f"Built the bulletin of {assessment.table.calendar.week(assessment.week)}: {out / 'index.html'}")


def say_calibrated(assessment: Assessment, before: Calibration | None, terminal: Terminal) -> None:
    for key, disease in assessment.diseases.items():
        old = before.batches.get(key, ()) if before else ()
        DETECTORS[disease.settings.method].summarise(disease, old, assessment.project, terminal)
        for warning in disease.warnings():
            terminal.warn(warning)
    for key, forecast in assessment.forecasts.items():
        terminal.say(f"Fitted the case forecast of {key}. {weather_in_words(forecast)}")
    terminal.say(f"Saved the calibration in {calibration_path(assessment.project)}.")
