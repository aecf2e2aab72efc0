"""The settings under `map:` and `publish:`."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, model_validator

from ewars.settings.base import Name, SettingsBlock
from ewars.settings.schema import forms


class MapSettings(SettingsBlock):
    shorthand = forms.TEXT

    file: Name
    """A GeoJSON file with the districts' boundaries."""
    key: Name | None = None
    """The property that holds each district's code or name. By default it is the one that matches the most."""
    credit: Name | None = None
    """Whom the boundaries come from. It is printed under the map."""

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
    """The folder to publish to, such as a web server's."""
    remote: Name | None = None
    """The git repository to publish to, in the place of a folder."""
    branch: Annotated[Name, AfterValidator(plain_branch)] = "gh-pages"
    """The branch of that repository."""
    pages: Literal["github", "gitlab"] = "github"
    """Whether the branch is laid out for GitHub Pages or for GitLab Pages."""

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if self.folder and self.remote:
            raise ValueError("give `folder` or `remote`, not both.")
        return self
