"""Asks a DHIS2 server for one thing at a time. The token goes to that server alone, and into no message."""

import os
import re
from collections.abc import Mapping, Sequence
from time import sleep
from typing import Any, Self, TypeVar
from urllib.parse import urlsplit

import httpx
from pydantic import TypeAdapter, ValidationError
from socksio import SOCKSError

import ewars
from ewars.core.errors import InputError
from ewars.settings.dhis2 import is_loopback

T = TypeVar("T")
TOKEN = "EWARS_DHIS2_TOKEN"
PAUSES = (1, 3)
"""Seconds before the second and the third try."""
_TOO_MUCH = ("E7128", "E7131")
_ADVICE = {
    "E7120": "The token's user may not see all these districts. Give the user more rights, or name the user's own "
    "unit: by `root` in the settings, or by --root ID for `ewars init`.",
    "E7121": "The token's user may not see this data. Ask the administrator to share it.",
    "E7124": "Check the ids under `cases` and `deaths`, and the `level`.",
    "E7144": "Ask the administrator to build the analytics tables.",
}


class Absent(InputError):
    """The server has no such thing, or does not show it to this user."""


class Refused(InputError):
    """The server will not answer this request. `code` is its own reason, such as E7120."""

    code = ""


class TooMuch(InputError):
    """A smaller request may succeed."""


class _Outage(InputError):
    """The same request may succeed later."""


class Server:
    def __init__(self, url: str, timeout: float = 120) -> None:
        self.url, self.name, self._timeout = url, f"DHIS2 ({urlsplit(url).netloc})", timeout
        self.requests = 0
        self._token = os.environ.get(TOKEN, "").strip()
        if not re.fullmatch(r"[!-~]+", self._token):
            raise InputError(
                f"Set the environment variable {TOKEN} to a personal access token, which starts with d2pat_. "
                "Make one in DHIS2, under your profile, and allow it only GET."
            )
        headers = {
            "Authorization": f"ApiToken {self._token}",
            "Accept": "application/json",
            "User-Agent": f"ewars/{ewars.__version__}",
            # Without this, a request that is not logged in gets the login page.
            "X-Requested-With": "XMLHttpRequest",
        }
        try:
            # A proxy could read plain HTTP, which only loopback may use.
            self._client = httpx.Client(timeout=timeout, headers=headers, trust_env=not is_loopback(url))
        except (ValueError, ImportError, httpx.InvalidURL):
            raise InputError(
                f"{self.name} cannot be reached: the proxy in HTTPS_PROXY or ALL_PROXY is unusable."
            ) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def get(self, path: str, shape: type[T], query: Mapping[str, str | int | Sequence[str]] | None = None) -> T:
        """The reply, if it has the `shape`. An outage is tried three times, and a refusal once."""
        pauses = list(PAUSES)
        while True:
            try:
                return TypeAdapter(shape).validate_python(self._once(path, query))
            except ValidationError:
                raise InputError(f"The reply of {self.name} for {path} is not what DHIS2 sends. Check `url`.") from None
            except _Outage:
                if not pauses:
                    raise
                sleep(pauses.pop(0))

    def _once(self, path: str, query: Mapping[str, str | int | Sequence[str]] | None) -> Any:
        self.requests += 1
        try:
            reply = self._client.get(f"{self.url}/api/{path}", params=query)
        except httpx.ReadTimeout:
            raise TooMuch(
                f"{self.name} sent nothing for {self._timeout:g} seconds. Try later, or raise `timeout`."
            ) from None
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError, SOCKSError) as error:
            raise _Outage(f"{self.name} cannot be reached ({self._plain(error)}).") from None
        try:
            content = reply.json()
        except (ValueError, RecursionError):
            content = None
        if reply.status_code != httpx.codes.OK or content is None:
            raise self._refusal(reply, path, content if isinstance(content, dict) else {})
        return content

    def _refusal(self, reply: httpx.Response, path: str, body: Mapping[str, Any]) -> InputError:
        status, code = reply.status_code, str(body.get("errorCode", ""))
        answer = self._plain(": ".join(filter(None, [f"HTTP {status}", code, str(body.get("message", ""))])))
        if code in _TOO_MUCH or status in (414, 504):
            return TooMuch(f"{self.name} cannot answer even a small request ({answer}).")
        if status >= 500 or status in (408, 429):
            return _Outage(f"{self.name} is out of service ({answer}).")
        if status == 401:
            return InputError(
                f"{self.name} does not accept the token ({answer}). It may have expired, as tokens do after 30 days "
                f"by default; then put a new one in {TOKEN}. No token works while its user has two-factor login or an "
                "expired password, or is disabled. Log in as that user to check, or ask for an account for ewars alone."
            )
        if 300 <= status < 400 or (status == 200 and reply.text.lstrip().startswith("<")):
            return InputError(
                f"{self.name} answered with a login page, another web page or a redirect, and not with data. "
                f"Check `url` and the token in {TOKEN}. No redirect is followed."
            )
        if status == 200:
            return _Outage(f"The reply of {self.name} for {path} was cut short.")
        if status == 404:
            return Absent(f"{self.name} has no {path} ({answer}). Check `url`.")
        refused = Refused(f"{self.name} refused the request ({answer}). {_ADVICE.get(code, '')}".rstrip())
        refused.code = code
        return refused

    def _plain(self, text: object) -> str:
        """A server's own words may repeat the token."""
        return " ".join(str(text).replace(self._token, "…").split())[:300]
