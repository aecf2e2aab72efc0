"""Tries the rival readings of a line list's id: another column may show repeats, or the id may be none."""

import numpy as np

from ewars.core.language import msg
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Labels, combinations
from ewars.ingest.layout.key_columns import reference
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.table_layout import Layout
from ewars.ingest.parse.records import Records
from ewars.ingest.questions import Answer, Question

_SHORTEST_ID, _FEWEST_ROWS = 4, 8


def doubt_ids(layout: Layout, records: Records, alike: np.ndarray, context: Context) -> None:
    """Rows with the same number in `alike` have the same disease, district and date."""
    if context.source.duplicates == "sum" or "repeats" in context.source.accept or len(records.rows) < _FEWEST_ROWS:
        return
    table, own = layout.table, records.keys.get("id")
    person = combinations([alike, *(records.keys[role] for role in ("age", "sex") if role in records.keys)])[0]
    dropped = _repeats(own, alike) if own else 0
    if own and dropped > 2 and _repeats(own, person) < dropped / 2:
        text = (
            f"Rows with the same `{records.headings['id']}`, district and date differ in age or sex. Are they one case?"
        )
        answers = [Answer("each row counts", {"duplicates": "sum"}), Answer("they are one", {"accept": ["repeats"]})]
        context.doubt(Question(table.place, text, answers), "shared-id")
        return
    rivals = []
    for at in layout.ignored:
        cells = table.sample(at)
        long = all(len(cell) >= _SHORTEST_ID for cell in cells) and len(set(cells)) >= len(cells) / 3 > 0
        if long and not any((period := read_period(cell)) and period.days for cell in cells[:20]):
            labels = table.labels(at, records.rows)
            # An id comes again only with its own patient. A village or a clinic comes with others too.
            if (again := _repeats(labels, person)) > max(dropped, 0.9 * _repeats(labels, alike * 0)):
                rivals.append((again, reference(table, at)))
    if rivals:
        again, name = max(rivals)
        text = (
            f"In {again:,} rows, `{name}` repeats an earlier row of the same district and date. Were they sent twice?"
        )
        answers = [
            Answer(f"yes, and `{name}` tells the cases apart", {"columns": {"id": name}}),
            Answer("each row counts", {"accept": ["repeats"]}),
        ]
        what = msg("Some cases seem to be listed twice, and are counted twice.")
        context.doubt(Question(table.place, text, answers), "sent-twice", what)


def _repeats(ids: Labels, within: np.ndarray) -> int:
    """The rows whose id an earlier row with the same number has."""
    named = ids.each(map(bool, ids.names))
    return int(named.sum()) - len(combinations([ids[named], within[named]])[1])
