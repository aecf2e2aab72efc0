"""`preset:`"""

from typing import TYPE_CHECKING

from ewars.settings.disease import DiseaseSettings

if TYPE_CHECKING:
    from ewars.project import Project


def preset_settings(project: "Project", disease: str) -> DiseaseSettings | None:
    """The settings that the project's preset gives a disease which has none of its own."""
    return None
