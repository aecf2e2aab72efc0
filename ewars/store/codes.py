"""The 8-digit codes with which people join (guide, 2.2.1), and the limits on guessing them."""

import hashlib
import hmac
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field

from ewars.core.places import Place
from ewars.store.database import Database
from ewars.store.stored_names import among

GUESSES_AN_ACCOUNT, GUESSES_A_PLACE, WINDOW_SECONDS = 5, 20, 3600
COST = 2**13
"""The cost of scrypt. It is stored with each hash, so it can be raised."""


@dataclass(frozen=True)
class Code:
    id: int
    place: Place
    issued_at: float
    hash: str = field(repr=False)


@dataclass(frozen=True)
class NewCode:
    place: Place
    digits: str = field(repr=False)
    hash: str = field(repr=False)

    @classmethod
    def draw(cls, place: Place) -> "NewCode":
        """Draws a code with no zero in front, which a spreadsheet would drop."""
        digits = str(10_000_000 + secrets.randbelow(90_000_000))
        return cls(place, digits, _hash(digits, COST, secrets.token_hex(16)))


class TooManyGuesses(Exception):
    pass


class Codes:
    def __init__(self, database: Database) -> None:
        self._database = database

    def valid(self) -> list[Code]:
        rows = self._database.rows("SELECT id, reach, place, issued_at, hash FROM codes WHERE ended_at IS NULL")
        return [
            Code(number, Place.from_stored(reach, place), issued_at, digest)
            for number, reach, stored, issued_at, digest in rows
            for place in self._database.names.successors(stored)
        ]

    def issue(self, code: NewCode, now: float) -> int:
        """It replaces the last code of its place. Those who joined with that one stay."""
        with self._database.writing():
            self.end(code.place, now)
            values = (code.place.scope, code.place.stored_as, code.hash, now)
            return self._database.insert("INSERT INTO codes VALUES (NULL, ?, ?, ?, ?, NULL)", *values)

    def end(self, place: Place, now: float) -> bool:
        places = self._database.names.leading_to(place.stored_as)
        statement = f"UPDATE codes SET ended_at = ? WHERE reach = ? AND {among('place', places)} AND ended_at IS NULL"
        return self._database.run(statement, now, place.scope, *places).rowcount > 0

    def check(self, account: int, typed: str, candidates: Sequence[Code], digits: str, now: float) -> Place | None:
        """The place that the digits open. `candidates` are the codes of whatever the `typed` place may mean.

        A place without a code takes as long, and is throttled alike, so that a guess does not show what exists.
        """
        database = self._database
        database.run("DELETE FROM guesses WHERE at <= ?", now - WINDOW_SECONDS)
        # The typed place may be a code in the wrong position, so no more than a stub of its digest is kept.
        places = [f"code {code.id}" for code in candidates] or [hashlib.sha256(typed.encode()).hexdigest()[:3]]
        limits = {f"account {account}": GUESSES_AN_ACCOUNT} | dict.fromkeys(places, GUESSES_A_PLACE)
        if any(database.value("SELECT count(*) FROM guesses WHERE who = ?", who) >= limits[who] for who in limits):
            raise TooManyGuesses
        for code in candidates:
            _, cost, salt, _ = code.hash.split("$")
            if hmac.compare_digest(code.hash, _hash(digits, int(cost), salt)):
                return code.place
        if not candidates:
            _hash(digits, COST, "")
        for who in limits:
            database.run("INSERT INTO guesses VALUES (?, ?)", who, now)
        return None


def _hash(digits: str, cost: int, salt: str) -> str:
    digest = hashlib.scrypt(digits.encode(), salt=salt.encode(), n=cost, r=8, p=1, dklen=32)
    return f"scrypt${cost}${salt}${digest.hex()}"
