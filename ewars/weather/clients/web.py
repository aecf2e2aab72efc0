"""Asks a weather service for one thing at a time, and tries again after a passing fault."""

import json
import re
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import sleep
from typing import Self, TypeVar
from urllib.parse import urlsplit

import httpx
from socksio import SOCKSError

import ewars
from ewars.core.progress import Progress
from ewars.weather.clients.ghcn_text import MAX_BYTES, UnreadableFile

T = TypeVar("T")

_PAUSES = (1, 3)
"""Seconds before the second and the third try."""
_LONGEST_PAUSE = 120
BAD_PROXY = (
    "The proxy in HTTPS_PROXY, HTTP_PROXY or ALL_PROXY cannot be used. "
    "Write it as http://HOST:PORT or socks5://HOST:PORT, or unset it."
)


class Failure(Exception):
    """A request that came to nothing. The text is a sentence for the user, and never holds the query."""


class Absent(Failure):
    """The service works, but has no such file."""


class Garbled(Failure):
    """A reply that came whole, and cannot be read."""


class Outage(Failure):
    """The service cannot answer now."""


class Forbidden(Outage):
    """The service, or something on the way to it, does not let the request through."""


class LimitReached(Outage):
    """Further requests would be refused too."""


class _Passing(Exception):
    def __init__(self, failure: Failure, pause: float | None = None, *, slow: bool = False) -> None:
        self.failure, self.pause, self.slow = failure, pause, slow


class WebService:
    def __init__(self, name: str, url: str, timeout: float, progress: Progress) -> None:
        self.url, self._timeout, self._progress = url, timeout, progress
        self.name = f"{name} ({urlsplit(url).netloc.rpartition('@')[2]})"
        self._client: httpx.Client | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._client:
            self._client.close()

    def get(
        self,
        path: str,
        read: Callable[[bytes], T],
        query: Mapping[str, str] | None = None,
        before_each_try: Callable[[], None] = lambda: None,
    ) -> T:
        """What `read` makes of a complete reply. A fault that takes long to show is tried twice, others three times."""
        pauses = list(_PAUSES)
        while True:
            before_each_try()
            try:
                return read(self._once(path, query))
            except UnreadableFile as error:
                # Without a stated length, a dropped connection looks like a complete reply.
                fault = _Passing(Garbled(f"The reply of {self.name} for {path} {error}."), slow=True)
            except _Passing as passing:
                fault = passing
            if not pauses or (fault.slow and len(pauses) < len(_PAUSES)):
                raise fault.failure
            pause = max(pauses.pop(0), fault.pause or 0)
            if pause > max(_PAUSES):
                self._progress.say(f"{self.name} is busy. Waiting {pause:.0f} seconds …")
            sleep(pause)

    def _once(self, path: str, query: Mapping[str, str] | None) -> bytes:
        try:
            self._client = self._client or httpx.Client(
                timeout=self._timeout, follow_redirects=True, headers={"User-Agent": f"ewars/{ewars.__version__}"}
            )
        except (ValueError, ImportError, httpx.InvalidURL):
            raise LimitReached(f"{self.name} cannot be reached. {BAD_PROXY}") from None
        content = bytearray()
        try:
            with self._client.stream("GET", f"{self.url}/{path}", params=query) as reply:
                for part in reply.iter_bytes():
                    content += part
                    if len(content) > MAX_BYTES:
                        raise Garbled(f"The reply of {self.name} for {path} is too large to be weather data.")
        except httpx.TimeoutException:
            late = Outage(f"{self.name} timed out: it sent nothing for {self._timeout:g} seconds.")
            raise _Passing(late, slow=True) from None
        except (httpx.RemoteProtocolError, httpx.ReadError, httpx.DecodingError):
            raise _Passing(Outage(f"The reply of {self.name} was cut short.")) from None
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError, SOCKSError) as error:
            raise _Passing(Outage(f"{self.name} cannot be reached ({_plain(str(error))}).")) from None
        if reply.status_code != httpx.codes.OK:
            raise self._refusal(reply, path, _reason(bytes(content)))
        return bytes(content)

    def _refusal(self, reply: httpx.Response, path: str, reason: str) -> Exception:
        status, pause = reply.status_code, _retry_after(reply.headers.get("Retry-After", ""))
        answer = f"HTTP {status}: {reason}" if reason else f"HTTP {status}"
        if status == 403:
            return Forbidden(
                f"{self.name} refused the request ({answer}). A firewall, a proxy or the service may be blocking this "
                "machine. Some mirrors also answer so for a file that they lack."
            )
        if status in (404, 410):
            return Absent(f"{self.name} has no {path} ({answer}).")
        if status == 429:
            failure: Failure = LimitReached(f"{self.name} refuses more requests for now ({answer}).")
            if pause is None and re.search("hourly|daily|monthly", reason, re.IGNORECASE):
                return failure
            if pause is None and "minutely" in reason.lower():
                return _Passing(failure, 60, slow=True)
        elif status >= 500 or status == 408:
            failure = Outage(f"{self.name} is out of service ({answer}).")
        else:
            return Outage(f"{self.name} refused the request ({answer}).")
        return LimitReached(str(failure)) if (pause or 0) > _LONGEST_PAUSE else _Passing(failure, pause)


def _reason(content: bytes) -> str:
    try:
        return _plain(str(json.loads(content)["reason"]))
    except (ValueError, KeyError, TypeError, RecursionError):
        return ""


def _plain(text: str) -> str:
    """Another machine's words, made fit for a terminal."""
    return "".join(filter(str.isprintable, text[:200])).rstrip(". ")


def _retry_after(header: str) -> float | None:
    if re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", header):
        return float(header)
    try:
        return (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds()
    except (ValueError, TypeError):
        return None
