"""Writes the whole bulletin as an MkDocs project."""

from jinja2 import TemplateError

from ewars.analysis.assessment import Assessment
from ewars.bulletin.mkdocs.config import write_config
from ewars.bulletin.mkdocs.run import MkDocs
from ewars.bulletin.parts import PARTS
from ewars.bulletin.site import Site
from ewars.core.errors import InputError
from ewars.core.progress import Progress


def write_sources(assessment: Assessment, mkdocs: MkDocs, progress: Progress) -> None:
    """Writes a whole MkDocs project. Its pictures and downloads are there once the background has finished."""
    site = Site(assessment, mkdocs.docs, progress, mkdocs.background)
    site.parts += [part(site) for part in PARTS]
    try:
        for part in site.parts:
            part.write()
            site.gallery.hand_over()
        write_config(site, mkdocs.config_file)
        mkdocs.build_ahead(page for part in site.parts for page in part.district_pages())
    except TemplateError as error:
        if (own := assessment.project.own_templates) is None:
            raise
        where = (
            f"{error.filename}, line {error.lineno}" if hasattr(error, "filename") and hasattr(error, "lineno") else own
        )
        raise InputError(f"{where}: a template cannot be used ({error.message}).") from None
    site.gallery.hand_over()
