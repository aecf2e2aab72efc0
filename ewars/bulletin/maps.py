"""Maps of the districts, drawn as SVG in the page: no tiles, no script, and every area is a link."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ewars.bulletin.outlines import Frame
from ewars.bulletin.pieces import Link, PageSection
from ewars.core.addresses import district_page, region_page
from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.ingest.boundaries import Boundaries, read_boundaries
from ewars.settings.project import Project

MOST_LINKS = 300
"""With more districts than this, an area leads to its region's page, which has a closer map."""
MOST_MARKS = 60
CALM, WATCH = "#cfe6d0", "#ffe9a8"
SCALE = ("#eef3fa", "#bdd3ec", "#7faad8", "#3f7abb", "#12406b")


@dataclass(frozen=True)
class Shade:
    """A colour of None is hatched: nothing is known."""

    label: Message | str
    colour: str | None
    mark: str = ""


@dataclass(frozen=True)
class Patch:
    path: str
    shade: Shade


@dataclass(frozen=True)
class MapArea:
    link: Link
    patches: Sequence[Patch]


@dataclass(frozen=True)
class Mark:
    x: int
    y: int
    shade: Shade


class Maps:
    """Each method returns None where the project has no map."""

    def __init__(self, project: Project, districts: Sequence[str]) -> None:
        self._project, self._districts = project, districts

    @cached_property
    def _boundaries(self) -> Boundaries | None:
        return read_boundaries(self._project, self._districts)

    def levels(
        self, title: Message, by_district: Mapping[str, Level], to_watch: Collection[str], *, incomplete: bool
    ) -> PageSection | None:
        shades = {
            level: Shade(
                level.word_for(reported=False, watched=True, incomplete=incomplete),
                None if level is Level.NO_DATA else level.colour if level.raised else CALM,
                level.shape * (level is not Level.NONE),
            )
            for level in sorted(set(by_district.values()), reverse=True)
        }
        keys, watch = list(shades.values()), Shade(msg("To watch"), WATCH, "!")
        if to_watch:
            keys.insert(sum(level.raised for level in shades), watch)
        own = {code: watch if code in to_watch else shades[level] for code, level in by_district.items()}
        return self._section(title, own, keys)

    def values(self, title: Message, by_district: Mapping[str, float], unit: Message) -> PageSection | None:
        """A map of values, in up to five classes with about as many districts each. NaN is hatched."""
        form, say = ".1" if any(value >= 1 for value in by_district.values()) else "", self._project.language.say
        return self._classes(msg("{title} ({unit})", title=title, unit=unit), by_district, partial(say, form=form))

    def weeks(self, title: Message, by_district: Mapping[str, float]) -> PageSection | None:
        """A map of whole weeks of the year. They run from the longest gap between them, so that 1 can follow 52."""
        weeks = np.round([*by_district.values()])
        known = np.unique(weeks[np.isfinite(weeks)])
        first = known[np.diff(known, prepend=known[-1] - WEEKS_A_YEAR).argmax()] if known.size else 1
        after = dict(zip(by_district, (weeks - first) % WEEKS_A_YEAR, strict=True))
        return self._classes(title, after, lambda later: str(round(first + later - 1) % WEEKS_A_YEAR + 1))

    def _classes(
        self, title: Message, by_district: Mapping[str, float], say: Callable[[float], str]
    ) -> PageSection | None:
        known = np.array([value for value in by_district.values() if np.isfinite(value)])
        if not known.size:
            return None
        classes = [part for part in np.array_split(np.unique(known), len(SCALE)) if part.size]
        ends = [(say(part[0]), say(part[-1])) for part in classes]
        keys = [
            Shade(low if low == high else msg("{low} to {high}", low=low, high=high), colour)
            for (low, high), colour in zip(ends, SCALE, strict=False)
        ]
        unknown, tops = Shade(msg("Not shown"), None), [part[-1] for part in classes]
        shades = {
            code: keys[np.searchsorted(tops, value)] if np.isfinite(value) else unknown
            for code, value in by_district.items()
        }
        return self._section(title, shades, [*keys, *([unknown] if len(known) < len(shades) else [])])

    def _section(self, title: Message, shades: Mapping[str, Shade], keys: Sequence[Shade]) -> PageSection | None:
        boundaries, project = self._boundaries, self._project
        drawn = [code for code in shades if boundaries and code in boundaries.rings]
        if boundaries is None or not drawn:
            return None
        whole = len(shades) == len(self._districts)
        others = [ring for area in boundaries.unmatched for ring in area.rings] if whole else []
        frame = Frame.around([*others, *(ring for code in drawn for ring in boundaries.rings[code])])
        by_region = len(drawn) > MOST_LINKS and len({project.parents.get(code) for code in drawn}) > 1
        paths: dict[Link, dict[int, list[str]]] = {}
        for code in drawn:
            region = project.parents.get(code) if by_region else None
            link = (
                Link(region, region_page(region)) if region else Link(project.district_name(code), district_page(code))
            )
            paths.setdefault(link, {}).setdefault(keys.index(shades[code]), []).append(
                frame.path(boundaries.rings[code])
            )
        marked = sorted((code for code in drawn if shades[code].mark), key=lambda code: -keys.index(shades[code]))
        context = {
            "title": title,
            "frame": frame,
            "shapes": [
                MapArea(link, [Patch("".join(parts), keys[key]) for key, parts in own.items()])
                for link, own in paths.items()
            ],
            "marks": [
                Mark(*frame.middle(boundaries.rings[code]), shades[code])
                for code in marked
                if len(marked) <= MOST_MARKS
            ],
            "others": frame.path(others),
            "keys": keys,
            "by_region": by_region,
            "fine": len(drawn) > MOST_LINKS,
            "absent": [code for code in shades if code not in boundaries.rings],
        }
        return PageSection("map.md", context)
