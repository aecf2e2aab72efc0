"""`preset:`, which gives diseases their method by name."""

from functools import cache, cached_property
from pathlib import Path
from typing import Literal

from pydantic import Field

from ewars.core.disease_names import names_of
from ewars.core.names import folded
from ewars.core.resources import shipped
from ewars.settings.base import Many, Name, SettingsBlock
from ewars.settings.document import read_document
from ewars.settings.schema import forms


class Preset(SettingsBlock):
    shorthand = forms.TEXT

    none: Many[Name] = ()
    """The diseases that are counted, and raise no alerts."""
    single_case: Many[Name] = Field((), alias="single-case")
    """The diseases of which one case is an alert."""
    percentile: Many[Name] = ()
    """The diseases that get warning and epidemic values."""
    otherwise: Literal["none", "single-case", "percentile"] = "percentile"
    """The method of every disease that is not listed."""

    def listed_method(self, disease: str) -> str | None:
        """Only a whole name matches: "non-typhoid salmonella" is not typhoid."""
        return self._methods.get(folded(disease)) or self._methods.get(folded(names_of(disease).get("en", "")))

    def method_for(self, disease: str) -> str:
        return self.listed_method(disease) or self.otherwise

    @cached_property
    def _methods(self) -> dict[str, str]:
        groups = {"none": self.none, "percentile": self.percentile, "single-case": self.single_case}
        return {folded(name): method for method, names in groups.items() for name in names}


def shipped_presets() -> dict[str, Path]:
    return {path.stem.removeprefix("preset_"): path for path in sorted(shipped("config").glob("preset_*.yaml"))}


def method_in_preset(preset: str, disease: str) -> str | None:
    """The method for which a shipped preset lists the disease."""
    return _shipped(preset).listed_method(disease)


@cache
def _shipped(preset: str) -> Preset:
    return Preset.model_validate(read_document(shipped_presets()[preset]).content)
