"""The parts of the bulletin that present `method: ewars`."""

from ewars.bulletin.site import Site
from ewars.detectors.channel.assessment import EwarsAssessment


def ewars_diseases(site: Site) -> dict[str, EwarsAssessment]:
    return {key: disease for key, disease in site.assessment.diseases.items() if isinstance(disease, EwarsAssessment)}
