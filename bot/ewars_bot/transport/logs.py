"""The bot's log. The token is part of every request's address, so it is cut out of whatever is written."""

import logging
import re
from urllib.parse import quote

_ANY_TOKEN = r"[0-9]{5,}(?::|%3[Aa])[\w-]{30,}"


class Redacting(logging.Formatter):
    def __init__(self, token: str) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s")
        secret = token.rpartition(":")[2]
        forms = [token, quote(token, safe=""), *([secret] if len(secret) >= 8 else [])]
        self._pattern = re.compile("|".join([*map(re.escape, filter(None, forms)), _ANY_TOKEN]))

    def format(self, record: logging.LogRecord) -> str:
        return self._pattern.sub("<token>", super().format(record))


def start_logging(token: str = "") -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(Redacting(token))
    # The libraries' own lines, below WARNING, hold the text of messages and so people's codes.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("ewars_bot").setLevel(logging.INFO)
    logging.captureWarnings(True)
