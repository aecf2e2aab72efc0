"""Finds the rows of regions and countries that stand among the districts without being called totals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.language import Message, msg
from ewars.core.names import spelling_key
from ewars.ingest.books import Reason
from ewars.ingest.clean.multiples import ODDS, TIMES, by_busiest_weeks, common_factor, sums_of_others, surprise
from ewars.ingest.clean.near_sums import near_sums
from ewars.ingest.context import Context, quoted
from ewars.ingest.files.grid import combinations
from ewars.ingest.layout.vocabulary import is_country
from ewars.ingest.parse.readings import GROUP_SEPARATOR, UNPLACED, Readings, sums
from ewars.ingest.questions import Answer, Question

_SEARCHED, _SEARCHED_ON_SUSPICION = 150, 1200
"""Up to so many places, sums are looked for in any order."""
_NEARLY_HALF = 0.475
"""The share of all cases that a full set of regions has. Cases of unknown place are in none."""
_DOUBTFUL_SHARE = 0.3
"""Sums that hold fewer of the cases, and are not proven, are taken for chance."""
_LEAST_CASES = 30
"""A national row that is not exactly the sum is recognised only from this many cases on."""


def without_regions(readings: Readings, filed_parents: Mapping[str, str], context: Context) -> Readings:
    """Leaves out a row named for a region or the country, which shows by being the sum of other districts."""
    source, listed, names = context.source, context.project.settings.districts, readings.district.names
    parent_of = {code: own.parent for code, own in listed.items() if own.parent}
    if len(names) < 3 and not parent_of and not source.totals:
        return readings
    order, value = readings.district.order(), np.nan_to_num(readings.value)
    parents = set(map(spelling_key, parent_of.values())) if any(names[code] in parent_of for code in order) else set()
    totals, kept = (set(map(spelling_key, own)) for own in (source.totals, source.not_totals))
    stated = [
        code
        for code in order
        if spelling_key(names[code]) in totals
        or (
            spelling_key(names[code]) in parents
            and names[code] not in parent_of
            and (names[code] not in listed or names[code] in parent_of.values())
        )
    ]

    def unsettled(codes: Iterable[int]) -> list[int]:
        return [code for code in codes if names[code] not in listed and spelling_key(names[code]) not in kept]

    column = readings.week.astype(np.int64) - readings.week.min()
    if len(readings.disease.names) > 1:
        column = column * len(readings.disease.names) + readings.disease.codes
    series = _Series(readings, value, column)
    rest, proven = [code for code in order if code not in stated], list[int]()
    suspected = common_factor(np.bincount(column, value).astype(float), value)
    searched = len(rest) <= (_SEARCHED_ON_SUSPICION if suspected else 0 if source.shape else _SEARCHED)
    scattered = unsettled(series.in_any_order(rest)) if searched else []
    if series.share(scattered, rest) >= _DOUBTFUL_SHARE:
        proven += scattered
    # A stated total stays in at first, since the country may be the sum of it and others.
    rest = [code for code in order if code not in proven]
    for left_out in ([code for code in stated if spelling_key(names[code]) not in totals], stated):
        rest = [code for code in rest if code not in left_out]
        while found := unsettled(series.proven(rest)):
            proven += [code for code in found if code not in stated]
            rest = [code for code in rest if code not in found]
        if not totals:
            break
    proven += unsettled(_sum_of_all(readings, rest, value, series.cases, column))
    rest, regions = [code for code in rest if code not in proven], stated + proven

    def question(text: str, *choices: list[int]) -> Question:
        """Each choice has the rows that are totals under one answer."""
        asked = [code for choice in choices for code in choice]
        answers = [
            Answer(
                f"{quoted(_shown(names, choice))} left out" if choice else "all are districts",
                {
                    key: own
                    for key, is_total in (("totals", True), ("not_totals", False))
                    if (own := [names[code] for code in asked if (code in choice) == is_total])
                },
            )
            for choice in (*choices, [])
        ]
        place = readings.first(readings.district.codes == asked[0])
        return Question(place, text.format(quoted(_shown(names, asked))), answers)

    def placed(codes: Iterable[int]) -> list[int]:
        return [code for code in unsettled(codes) if not names[code].startswith(UNPLACED)]

    if source.shape and placed(proven):
        raise question("the counts of {} are now the sum of other districts. Are they totals?", placed(proven))
    context.guesses.append({"totals": [names[code] for code in placed(proven)]})
    exact = placed(series.matches(rest))
    exact = exact if series.share(exact, rest) >= _DOUBTFUL_SHARE else []
    if few := placed(code for code in scattered if code in rest):
        if all(names[code].isdecimal() for code in few):
            # So it is in WHO's demonstration data, whose districts are numbered and all count.
            what = _about_the_sum(_shown(names, few))
            place, detail = readings.first(readings.district.codes == few[0]), "`totals:` leaves a place out."
            context.report.add("possible-total", what, place, detail=detail, note=True)
        else:
            exact += few
    near = placed(near_sums(readings.district, rest, value, series.cases, column, filed_parents))
    doubts = [[list(dict.fromkeys(exact + near))]] if exact or near else []
    if len(regions) > 1:
        # A region with cases in one district alone looks just like that district.
        pairs = set(pairwise(code for code in rest if series.cases[code] > 0))
        telling = (code for code in rest if series.evidence[code] > np.log(ODDS * len(rest) ** 2))
        pairs |= set(pairwise(sorted(telling, key=series.prints.__getitem__)))
        doubts += [
            [[a], [b]] for a, b in sorted(pairs) if series.prints[a] == series.prints[b] and placed([a, b]) == [a, b]
        ]
    for choices in doubts:
        what = _about_the_sum(_shown(names, [code for choice in choices for code in choice]))
        context.doubt(
            question("Is {} a region or the country, whose cases are in other rows too?", *choices),
            "possible-total",
            what,
        )
    if not regions:
        return readings
    dropped = np.isin(readings.district.codes, regions)
    shown = _shown(names, regions)
    what = msg("The counts of {names} are the sum of other districts, and are not counted again.", names=shown)
    detail = "To keep one as a district, list it under `not_totals:`." if proven else ""
    told = all(spelling_key(names[code]) in totals for code in regions)
    context.report.add("unlabelled-total", what, readings.first(dropped), detail=detail, note=told)
    context.books.totals.append(readings[dropped])
    return context.books.step(Reason.TOTALS, readings, readings[~dropped])


def _about_the_sum(names: list[str]) -> Message:
    return msg(
        "The counts of {names} are about the sum of other districts, perhaps by chance. They are counted too.",
        names=names,
    )


def _shown(names: Sequence[str], codes: list[int]) -> list[str]:
    return [names[code].removeprefix(UNPLACED).replace(GROUP_SEPARATOR, " ").strip() or "–" for code in codes[:10]]


@dataclass(eq=False)
class _Series:
    """The counts of each district, by its code."""

    readings: Readings
    value: Floats
    column: np.ndarray
    """A column number for each disease and week."""

    def __post_init__(self) -> None:
        codes, size = self.readings.district.codes, len(self.readings.district.names)
        # A series is reduced to one number, such that the sum of two series gives the sum of their numbers.
        weights = np.random.default_rng(0).integers(1, 2**62, int(self.column.max()) + 1)
        self.prints = np.zeros(size, dtype=np.int64)
        np.add.at(self.prints, codes, self.value.astype(np.int64) * weights[self.column])
        self.cases = sums(codes, self.value, size)

    @cached_property
    def evidence(self) -> Floats:
        """The log of the odds against matching a series by chance."""
        some = self.value > 0
        codes, value = self.readings.district.codes[some], self.value[some]
        if len(self.readings.group.names) > 1 or self.readings.step == "day":
            cell, first = combinations([codes, self.column[some]])
            codes, value = codes[first], sums(cell, value, len(first))
        return np.bincount(codes, surprise(value), len(self.cases)).astype(float)

    def matches(self, codes: list[int]) -> dict[int, list[int]]:
        """The districts that equal the sum of two or more just before or after them, or of all others; and those."""
        prints = self.prints[codes]
        before = np.concatenate([[0], np.cumsum(prints)])
        position = {value: at for at, value in enumerate(before.tolist())}
        found: dict[int, list[int]] = {}
        ends = zip((before[1:] + prints).tolist(), (before[:-1] - prints).tolist(), strict=True)
        for at, (ahead, behind) in enumerate(ends):
            if self.cases[codes[at]] > 0:
                for members in (codes[at + 1 : position.get(ahead, 0)], codes[position.get(behind, at) : at]):
                    if members and np.count_nonzero(self.cases[members]) > 1:
                        found.setdefault(codes[at], members)
        # In a sorted table, the country stands anywhere among its districts, and perhaps their regions.
        if np.count_nonzero(self.cases[codes]) > 2:
            for at in np.flatnonzero(self._is_whole(codes)).tolist():
                found[codes[at]] = codes[:at] + codes[at + 1 :]
        return found

    def _is_whole(self, codes: list[int]) -> Mask:
        """Whether all the rows together are a multiple of each. More than twice is believed only beyond chance."""
        prints = self.prints[codes]
        found = 2 * prints == prints.sum()
        for times in TIMES[1:]:
            if (fits := times * prints == prints.sum()).sum() == 1:
                found |= fits & (self.evidence[codes] > np.log(ODDS * len(codes)))
        return found

    def in_any_order(self, codes: list[int]) -> list[int]:
        """Where most places are in a region, one that is too small to be proven lies among the few that are not."""
        if len(codes) < 3:
            return []
        counts, prints = by_busiest_weeks(self.readings.district, self.value, self.column)[codes], self.prints[codes]
        found = self._sums_of_runs(codes) | sums_of_others(counts, ODDS)
        found = {row: parts for row, parts in found.items() if prints[parts].sum() == prints[row]}
        free = ~np.isin(np.arange(len(codes)), list(found))
        for parts in sorted(found.values(), key=len):
            free[parts] &= not free[parts].all()
        if len(found) > 1 and 2 < free.sum() < len(codes) / 2:
            rows = np.flatnonzero(free)
            more = sums_of_others(counts[rows], 1)
            found |= {rows[row]: rows[own] for row, own in more.items() if prints[rows[own]].sum() == prints[rows[row]]}
        return [codes[row] for row in sorted(found)]

    def _sums_of_runs(self, codes: list[int]) -> dict[int, np.ndarray]:
        """The rows that are the sum of neighbours somewhere else, as in a table that lists its regions first."""
        prints, found = self.prints[codes], {}
        before = np.concatenate([[0], np.cumsum(prints)])
        position = {value: at for at, value in enumerate(before.tolist())}
        for row in np.flatnonzero(self.evidence[codes] > np.log(10 * len(codes) ** 2)).tolist():
            for start in np.flatnonzero(np.isin(before + prints[row], before)).tolist():
                parts = np.arange(start, position[int((before + prints[row])[start])])
                some = [codes[at] for at in parts if self.cases[codes[at]] > 0]
                if len(some) > 1 and row not in parts and any(self._differs(codes[row], other) for other in some):
                    found[row] = parts
        beyond_chance = sum(self.evidence[codes[row]] - np.log(len(codes) ** 2) for row in found)
        return found if beyond_chance > np.log(ODDS) else {}

    def proven(self, codes: list[int]) -> list[int]:
        """The more districts there are, the more often one equals its neighbours by chance."""
        matches, names = self.matches(codes), self.readings.district.names
        nameless = [own for own in matches if names[own].partition(GROUP_SEPARATOR)[0] == UNPLACED]
        shaped = [own for own, members in matches.items() if any(self._differs(own, other) for other in members)]
        if found := {*nameless, *(own for own in shaped if self.evidence[own] > np.log(ODDS * len(codes)))}:
            return [own for own in matches if own in found]
        # Sums that between them take in the whole table are one piece of evidence.
        inner = {other for members in matches.values() for other in members}
        outer = [own for own in matches if own not in inner]
        if self.share(outer, codes) < _NEARLY_HALF:
            return []
        countries = [code for code in codes if is_country(names[code])] if len(outer) == 1 else []
        shown = sum(self.evidence[own] for own in outer if own in shaped) > np.log(ODDS)
        return outer if shown or countries == outer else []

    def share(self, some: list[int], codes: list[int]) -> float:
        return float(self.cases[some].sum() / max(self.cases[codes].sum(), 1))

    def _differs(self, one: int, other: int) -> bool:
        """Series that are multiples of one another add up by construction, which proves nothing."""
        prints, cases = self.prints, self.cases
        return bool((int(prints[one]) * int(cases[other]) - int(prints[other]) * int(cases[one])) % 2**64)


def _sum_of_all(readings: Readings, codes: list[int], value: Floats, cases: Floats, column: np.ndarray) -> list[int]:
    """A national row that was typed by hand may be wrong in a few weeks, or hold cases that no district has."""
    top = max(codes, key=cases.__getitem__, default=0)
    if len(codes) < 4 or cases[top] < _LEAST_CASES or abs(2 * cases[top] / cases[codes].sum() - 1) > 0.05:
        return []
    own = np.bincount(column, value * (readings.district.codes == top))
    others = np.bincount(column, value * np.isin(readings.district.codes, codes)) - own
    varied = len(np.unique(own)) > 5 and not np.array_equal(own, others)
    holds_all = is_country(readings.district.names[top]) and (own >= others).all()
    return [top] if varied and (holds_all or (own == others)[own > 0].mean() >= 0.8) else []
