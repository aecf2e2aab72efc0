"""`map:` and `publish:`"""

import re
from typing import Any, Self

from pydantic import field_validator, model_validator

from ewars.settings.base import Name, Section


class MapSettings(Section):
    file: Name
    key: Name | None = None
    credit: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _a_file_alone(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given


class PublishSettings(Section):
    folder: Name | None = None
    remote: Name | None = None
    branch: Name = "gh-pages"
    subfolder: Name | None = None

    @field_validator("branch", "subfolder")
    @classmethod
    def _plain_name(cls, name: str) -> str:
        if not re.fullmatch(r"\w[\w.-]*(/\w[\w.-]*)*", name) or ".." in name:
            raise ValueError(
                f"`{name}` may hold only letters, digits, `-`, `_`, `.` and `/`, and starts with a letter or digit."
            )
        return name

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if self.folder and self.remote:
            raise ValueError("give `folder` or `remote`, not both.")
        return self
