"""The settings under `map:` and `publish:`."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, model_validator

from ewars.settings.base import Name, SettingsBlock


class MapSettings(SettingsBlock):
    file: Name
    key: Name | None = None
    credit: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _a_file_alone(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given


def plain_branch(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]*(/\w[\w.-]*)*", name) or ".." in name:
        raise ValueError(f"`{name}` is not a branch name. Use letters, digits and `-`.")
    return name


class PublishSettings(SettingsBlock):
    folder: Name | None = None
    remote: Name | None = None
    branch: Annotated[Name, AfterValidator(plain_branch)] = "gh-pages"
    pages: Literal["github", "gitlab"] = "github"

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if self.folder and self.remote:
            raise ValueError("give `folder` or `remote`, not both.")
        return self
