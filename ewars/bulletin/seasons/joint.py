"""The page of the joint fit: its maps, its effects, and each place's estimates beside the separate ones."""

from collections.abc import Iterator

import numpy as np

from ewars.analysis.season.effects import effect_sentences
from ewars.analysis.season.geography import Nearness
from ewars.bulletin.seasons.model import fit_rows
from ewars.bulletin.seasons.subject import Subject
from ewars.bulletin.site import Link
from ewars.core.language import Message, msg
from ewars.core.places import COUNTRY
from ewars.methods.season import convergence

_NEARNESS: dict[Nearness, Message] = {
    "borders": msg("Places that border on one another count for more."),
    "coordinates": msg("Places that lie near one another count for more."),
    "parent": msg("Places in the same region count for more."),
    "latitude": msg("Places at about the same latitude count for more."),
    "none": msg("Nothing says which places are near one another, so all count alike."),
}


def write_joint(subject: Subject) -> Iterator[Link]:
    """Gives the link to the page, if the disease has a joint fit."""
    site, fit, link = subject.site, subject.fit, subject.joint_link
    if not (fit and (joint := fit.joint) and link):
        return
    maps = [
        site.maps.weeks(msg("Peak week"), subject.by_district(subject.sound("peak_week"))),
        site.maps.values(msg("High to low"), subject.by_district(subject.sound("ratio").round(1)), msg("times")),
    ]
    names = [
        site.project.indicator_name(one.covariate) if one.yearly else one.covariate for one in joint.shared.effects
    ]
    site.page(
        link.path,
        "seasons/joint.md",
        msg("{disease}: all places together", disease=subject.name),
        subject=subject,
        joint=joint,
        sound=sum(place.verdict == "ok" for place in joint.places.values()),
        sound_alone=sum(bool(own and own.verdict == "ok") for own in map(subject.separate_fit_of, joint.places)),
        two_peaks=not np.isnan(subject.places.crude.second_peak[-1]),
        nearness=_NEARNESS[joint.nearness],
        maps=list(filter(None, maps)),
        effects=list(map(effect_sentences, joint.shared.effects, names)),
        pairs=list(zip(fit_rows(subject, separate=True), fit_rows(subject), strict=True))[:-1],
        years={year: change for year, change in zip(fit.years, joint.shared.years, strict=True) if change},
        limits=convergence,
        back=subject.link(COUNTRY.name),
    )
    yield link
