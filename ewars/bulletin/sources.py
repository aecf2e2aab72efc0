"""Writes the whole bulletin as an MkDocs project."""

from pathlib import Path

from jinja2 import TemplateError

from ewars.analysis.assessment import Assessment
from ewars.bulletin.mkdocs import write_config
from ewars.bulletin.parts import PARTS
from ewars.bulletin.site import Site
from ewars.core.errors import InputError
from ewars.core.progress import Progress


def write_sources(assessment: Assessment, folder: Path, progress: Progress, earlier_site: Path | None = None) -> Path:
    """Writes a whole MkDocs project, and returns its `mkdocs.yml`."""
    site = Site(assessment, folder / "docs", progress)
    site.parts += [part(site) for part in PARTS]
    try:
        for part in site.parts:
            part.write()
    except TemplateError as error:
        if (own := assessment.project.own_templates) is None:
            raise
        where = (
            f"{error.filename}, line {error.lineno}" if hasattr(error, "filename") and hasattr(error, "lineno") else own
        )
        raise InputError(f"{where}: a template cannot be used ({error.message}).") from None
    site.gallery.draw(progress, earlier_site)
    write_config(site, folder / "mkdocs.yml")
    return folder / "mkdocs.yml"
