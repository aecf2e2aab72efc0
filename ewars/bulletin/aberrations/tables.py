"""Tables in the style of the warning values' annexes: diseases down, districts across, a group for each region."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ewars.bulletin.overview import region_link
from ewars.bulletin.percentile import MOST_SHEETS_ON_ONE_PAGE
from ewars.bulletin.percentile.annex import ON_A_SHEET
from ewars.bulletin.site import Link, PageSection, Part, Site
from ewars.core.addresses import slug
from ewars.core.arrays import whole
from ewars.core.language import Message, msg
from ewars.detectors.aberrations.assessment import AberrationAssessment
from ewars.detectors.status import Status


@dataclass(frozen=True)
class Entry:
    status: Status
    next_threshold: int | None


@dataclass(frozen=True)
class Sheet:
    districts: Sequence[str]
    rows: dict[str, list[Entry | None]]
    """For each disease; None where a district does not report it."""

    @property
    def has_short(self) -> bool:
        return any(entry and entry.status.short for row in self.rows.values() for entry in row)


class ExpectedCounts(Part):
    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self._diseases = {k: d for k, d in site.assessment.diseases.items() if isinstance(d, AberrationAssessment)}

    def write(self) -> None:
        site, title = self.site, msg("Expected counts")
        regions = site.by_region({code for disease in self._diseases.values() for code in disease.panel.districts})
        if not regions:
            return
        groups: dict[str | None, tuple[Message | str, list[Sheet]]] = {
            region: (
                region_link(region).title if region or len(regions) > 1 else msg("All districts"),
                self._sheets(codes),
            )
            for region, codes in regions.items()
        }
        links = []
        if len(groups) > 1 and sum(len(sheets) for _, sheets in groups.values()) > MOST_SHEETS_ON_ONE_PAGE:
            for region, group in groups.items():
                links.append(Link(group[0], f"expected/regions/{slug(region or '')}.html"))
                site.page(links[-1].path, "aberrations/tables.md", title, groups=[group], links=[])
        shown = [] if links else list(groups.values())
        site.page("expected/index.html", "aberrations/tables.md", title, in_menu=True, groups=shown, links=links)

    def help_sections(self) -> Iterator[PageSection]:
        assessment = self.site.assessment
        methods = {own.settings.method for own in (*self._diseases.values(), *assessment.sums.values())}
        short = any(
            own.short and own.short.weeks[:, -1].any()
            for own in (*assessment.diseases.values(), *assessment.sums.values())
        )
        if methods or short:
            yield PageSection("aberrations/help.md", {"methods": methods, "short": short})

    def _sheets(self, codes: Sequence[str]) -> list[Sheet]:
        parts = (codes[start : start + ON_A_SHEET] for start in range(0, len(codes), ON_A_SHEET))
        sheets = ((part, {key: [self._entry(key, code) for code in part] for key in self._diseases}) for part in parts)
        return [Sheet(part, {key: row for key, row in rows.items() if any(row)}) for part, rows in sheets]

    def _entry(self, disease: str, district: str) -> Entry | None:
        assessed = self._diseases[disease]
        if (row := assessed.panel.row_of.get(district)) is None:
            return None
        return Entry(self.site.statuses[disease][district], whole(float(assessed.ahead[row, 0].threshold)))
