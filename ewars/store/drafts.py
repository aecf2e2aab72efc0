"""Conversations that are under way, kept so that they survive a restart."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from pydantic import BaseModel

from ewars.store.database import Database
from ewars.store.stored_names import StoredNames


class Content(BaseModel):
    def follow(self, names: StoredNames) -> None:
        """Changes the districts and diseases that it names to their present names."""


T = TypeVar("T", bound=Content)


@dataclass(frozen=True)
class Draft(Generic[T]):
    id: int
    """Never used twice, so a button that carries it cannot act on a later draft."""
    person: int
    at: float
    content: T


class Drafts(Generic[T]):
    """The stored drafts of one kind. The content is JSON, whose shape is part of the file's format."""

    def __init__(self, database: Database, kind: str, shape: type[T]) -> None:
        self._database, self._kind, self._shape = database, kind, shape

    def add(self, person: int, content: T, now: float) -> Draft[T]:
        values = (self._kind, person, now, content.model_dump_json())
        return Draft(
            self._database.insert("INSERT INTO drafts VALUES (NULL, ?, ?, ?, ?)", *values), person, now, content
        )

    def remove(self, draft: Draft[T]) -> bool:
        """Removes the draft, and returns False if it was gone already."""
        return self._database.run("DELETE FROM drafts WHERE id = ?", draft.id).rowcount > 0

    def rewrite(self, draft: Draft[T]) -> None:
        self._database.run("UPDATE drafts SET content = ? WHERE id = ?", draft.content.model_dump_json(), draft.id)

    def of(self, person: int) -> list[Draft[T]]:
        return self._select("person = ?", person)

    def until(self, moment: float) -> list[Draft[T]]:
        return self._select("at <= ?", moment)

    def _select(self, condition: str, value: object) -> list[Draft[T]]:
        query = f"SELECT id, person, at, content FROM drafts WHERE kind = ? AND {condition} ORDER BY id"
        rows = self._database.rows(query, self._kind, value)
        drafts = [Draft(row[0], row[1], row[2], self._shape.model_validate_json(row[3])) for row in rows]
        for draft in drafts:
            draft.content.follow(self._database.names)
        return drafts
