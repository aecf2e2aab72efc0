"""A page for each district, and the list that leads to them."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ewars.bulletin.overview import district_rows, region_rows
from ewars.bulletin.pieces import MarkdownPage
from ewars.bulletin.site import PageSection, Part
from ewars.core.addresses import district_page
from ewars.core.language import msg
from ewars.detectors.status import Status

MOST_IN_ONE_LIST = 300


@dataclass(frozen=True)
class DiseaseBlock:
    status: Status
    sections: Sequence[PageSection]
    running: Status | None
    """The running week's status, if it has cases."""


class Districts(Part):
    def write(self) -> None:
        site = self.site
        by_region = bool(site.project.parents) and len(site.districts) > MOST_IN_ONE_LIST
        rows = region_rows(site) if by_region else district_rows(site, site.districts)
        site.page(
            "districts/index.html",
            "places.md",
            msg("Districts"),
            in_menu="managers",
            rows=rows,
            of_regions=by_region,
            map=None,
        )
        self._write_finder()

    def district_pages(self) -> Iterator[MarkdownPage]:
        site = self.site
        for code in site.progress.track(site.districts, "Writing district pages", len(site.districts)):
            yield self._district(code)
        yield from self._former()

    @cached_property
    def _running(self) -> dict[tuple[str, str], Status]:
        return {(status.disease, status.district): status for status in self.site.running}

    def _former(self) -> Iterator[MarkdownPage]:
        """Old alerts link to the page of a district that has since been renamed, merged, split or closed."""
        site, present = self.site, set(self.site.districts)
        published = (own for edition in site.archive for own in edition.diseases.values())
        names = {code: name for own in published for code, name in zip(own.districts, own.district_names, strict=True)}
        for code in names.keys() - present:
            successors = [later for later in site.identities.successors(code) if later in present]
            yield site.rendered(district_page(code), "former.md", names[code], successors=successors)

    def _district(self, code: str) -> MarkdownPage:
        site = self.site
        blocks = [
            DiseaseBlock(
                statuses[code],
                [section for part in site.parts for section in part.district_sections(key, code)],
                self._running.get((key, code)),
            )
            for key, statuses in site.statuses.items()
            if code in statuses
        ]
        blocks.sort(key=lambda block: -max(block.status.level, 1))
        region = site.project.parents.get(code)
        name = site.project.district_name(code)
        sections = [section for part in site.parts for section in part.district_end_sections(code)]
        return site.rendered(district_page(code), "district.md", name, blocks=blocks, region=region, sections=sections)

    def _write_finder(self) -> None:
        """What the search box loads when someone types. A script, since a page opened from disk cannot fetch."""
        project = self.site.project
        places = [
            [project.district_name(code), project.parents.get(code, ""), code, district_page(code)]
            for code in self.site.districts
        ]
        self.site.file("districts/find.js").write_text(f"ewarsDistricts = {json.dumps(places)};\n", encoding="utf-8")
