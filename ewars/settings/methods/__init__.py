"""The settings of each detection method, by the name that `method:` takes."""

from ewars.settings.disease import DiseaseSettings
from ewars.settings.methods.aberrations import EarsSettings, FarringtonSettings
from ewars.settings.methods.channel import EwarsSettings
from ewars.settings.methods.percentile import PercentileSettings, SingleCaseSettings

METHODS: dict[str, type[DiseaseSettings]] = {
    "ewars": EwarsSettings,
    "percentile": PercentileSettings,
    "farrington": FarringtonSettings,
    "ears": EarsSettings,
    "single-case": SingleCaseSettings,
    "none": DiseaseSettings,
}
DEFAULT_METHOD = "ewars"
