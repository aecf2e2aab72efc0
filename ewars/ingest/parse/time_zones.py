"""Puts times that are written in UTC on the day that they fell on where the project is."""

import re
from datetime import datetime

from ewars.core.findings import Place
from ewars.core.language import msg
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Labels

_IN_UTC = re.compile(r"(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)[\d:.]* ?(?:Z|UTC|GMT|\+00:?(?:00)?)", re.IGNORECASE)


def local_days(labels: Labels, place: Place, context: Context) -> Labels:
    """A column whose every time is midnight holds plain dates, whatever zone a database has written after them."""
    matches = [_IN_UTC.fullmatch(text) for text in labels.names]
    if all(match[2] == "00:00" for match in matches if match):
        return labels
    if "timezone" not in context.project.settings.model_fields_set:
        what = msg("The times are in UTC, so some may be counted on the wrong day.")
        context.report.add("utc", what, place, detail="Set `timezone:` to yours, such as Europe/Berlin.", count=0)
        return labels

    def day(text: str, match: re.Match[str] | None) -> str:
        try:
            moment = datetime.fromisoformat(f"{match[1]}T{match[2]}Z") if match else None
            return moment.astimezone(context.project.timezone).date().isoformat() if moment else text
        except (ValueError, OverflowError):
            return text

    return labels.renamed(list(map(day, labels.names, matches)))
