"""The settings of each detection method, by the name that `method:` takes."""

from ewars.settings.disease import DiseaseSettings
from ewars.settings.methods.channel import EwarsSettings
from ewars.settings.methods.percentile import PercentileSettings, SingleCaseSettings

METHODS: dict[str, type[DiseaseSettings]] = {
    "ewars": EwarsSettings,
    "percentile": PercentileSettings,
    "single-case": SingleCaseSettings,
    "none": DiseaseSettings,
}
