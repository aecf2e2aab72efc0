"""Queues the alerts that follow from a built bulletin."""

from ewars.assess.run import Assessment
from ewars.progress import Progress


def queue_alerts(assessment: Assessment, progress: Progress) -> None:
    """Called once the site is in place."""
