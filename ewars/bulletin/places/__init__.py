"""A page for each disease in the whole country, and one for each region with all its diseases."""

from ewars.bulletin.overview import district_rows, level_map, region_link
from ewars.bulletin.places.picture import Picture
from ewars.bulletin.site import Link, Part
from ewars.core.addresses import DISEASES_PAGE, disease_page
from ewars.core.language import msg
from ewars.core.places import COUNTRY, Place


class DiseasesAndRegions(Part):
    def write(self) -> None:
        site = self.site
        pictures = [Picture(site, key, COUNTRY) for key in site.statuses]
        for picture in pictures:
            site.page(disease_page(picture.disease), "places/disease.md", picture.name, picture=picture)
        site.page(DISEASES_PAGE, "places/diseases.md", msg("Diseases"), pictures=pictures)
        only = Link(pictures[0].name, disease_page(pictures[0].disease)) if len(pictures) == 1 else None
        site.managers_menu.append(only or Link(msg("Diseases"), DISEASES_PAGE))
        for name, codes in site.by_region(site.districts).items() if site.project.parents else ():
            link, pictures = (
                region_link(name),
                [Picture(site, key, Place("region", name or "")) for key in site.statuses],
            )
            site.page(
                link.path,
                "places.md",
                link.title,
                rows=district_rows(site, codes) if len(pictures) > 1 else [],
                of_regions=False,
                map=level_map(site, codes),
                pictures=[picture for picture in pictures if picture.districts],
            )
