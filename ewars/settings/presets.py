"""`preset:`, which gives diseases their method by name."""

import re
import unicodedata
from functools import cache, cached_property
from pathlib import Path
from typing import Literal

from pydantic import Field

from ewars.resources import shipped
from ewars.settings.base import Many, Name, Section
from ewars.settings.document import read_document


class Preset(Section):
    none: Many[Name] = ()
    single_case: Many[Name] = Field((), alias="single-case")
    percentile: Many[Name] = ()
    otherwise: Literal["none", "single-case", "percentile"] = "percentile"

    def listed_method(self, disease: str) -> str | None:
        """Only a whole name matches: "non-typhoid salmonella" is not typhoid."""
        return self._methods.get(_words(disease))

    def method_for(self, disease: str) -> str:
        return self.listed_method(disease) or self.otherwise

    @cached_property
    def _methods(self) -> dict[str, str]:
        groups = {"none": self.none, "percentile": self.percentile, "single-case": self.single_case}
        return {_words(name): method for method, names in groups.items() for name in names}


def _words(name: str) -> str:
    letters = "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))


def shipped_presets() -> dict[str, Path]:
    return {path.stem.removeprefix("preset_"): path for path in sorted(shipped("config").glob("preset_*.yaml"))}


def method_in_preset(preset: str, disease: str) -> str | None:
    """The method for which a shipped preset lists the disease."""
    return _shipped(preset).listed_method(disease)


@cache
def _shipped(preset: str) -> Preset:
    return Preset.model_validate(read_document(shipped_presets()[preset]).content)
