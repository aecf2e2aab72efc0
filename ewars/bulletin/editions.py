"""This week as an edition for the archive, and how editions differ."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from ewars.analysis.forecast.published import for_archive
from ewars.bulletin.site import Site
from ewars.core.arrays import whole
from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.status import Status
from ewars.settings.identities import Identities
from ewars.store.archive import ArchivedDisease, Edition, Headline

_LEVELS = {level.key: level for level in Level}


@dataclass(frozen=True)
class EditionRow:
    """A district and disease in an edition."""

    disease: str
    disease_name: str
    district: str
    district_name: str
    level: Level
    before: Level
    cases: Message | float | None
    threshold: int | None
    probability: float | None
    unreliable: bool
    watched: bool
    incomplete: bool
    watch: bool
    short: bool
    deaths: Message | int | None

    @property
    def word(self) -> Message:
        return self.level.word_for(
            reported=self.cases is not None,
            watched=self.watched,
            incomplete=self.incomplete,
            watch=self.watch,
            short=self.short,
        )


@dataclass(frozen=True)
class Revision:
    was: EditionRow
    cases: Message | float | None
    level: Level

    @property
    def word(self) -> Message:
        return self.level.word_for(reported=self.cases is not None, watched=self.was.watched)


def _archived(site: Site, assessed: DiseaseAssessment, by_place: Mapping[str, Status]) -> ArchivedDisease:
    statuses, small = list(by_place.values()), site.small_counts
    cases = np.array([status.cases for status in statuses], dtype=float)
    return ArchivedDisease(
        name=site.project.disease_name(assessed.panel.disease),
        districts=list(by_place),
        district_names=[site.project.district_name(code) for code in by_place],
        levels=[status.level.key for status in statuses],
        levels_before=[assessed.level_at(code, site.week - 1).key for code in by_place],
        cases=[whole(count) for count in small.mask(cases)],
        hidden=small.hidden(cases).tolist(),
        incomplete=[status.incomplete for status in statuses],
        watch=[status.watch for status in statuses],
        thresholds=[status.threshold for status in statuses],
        probabilities=[None if s.probability is None else round(s.probability, 6) for s in statuses],
        unreliable=[status.unreliable for status in statuses],
        watched=assessed.watched,
        deaths={s.district: None if small.hidden(s.deaths) else s.deaths for s in statuses if s.deaths is not None},
        short_baseline=tuple(status.district for status in statuses if status.short),
    )


def this_edition(site: Site, number: int, headline: Message, comment: str) -> Edition:
    days, small, assessment = site.days(site.week), site.small_counts, site.assessment
    diseases = {key: _archived(site, assessment.diseases[key], own) for key, own in site.statuses.items()}
    for key, forecast in assessment.forecasts.items():
        diseases[key] = diseases[key].model_copy(update={"forecast": for_archive(forecast)})
    return Edition(
        week=site.calendar.week(site.week),
        number=number,
        first_day=days.first,
        last_day=days.last,
        made=datetime.fromtimestamp(int(site.timeline.now), UTC),
        hidden_below=small.below,
        headline=Headline.model_validate(vars(headline)),
        comment=comment,
        diseases=diseases,
        sums={key: _archived(site, assessment.sums[key], own) for key, own in site.sum_statuses.items()},
    )


def lines(edition: Edition, small: SmallCounts) -> Iterator[EditionRow]:
    edition = edition.under(small)
    hidden = msg("<{n}", n=edition.hidden_below)
    for key, own in (*edition.diseases.items(), *edition.sums.items()):
        short = set(own.short_baseline)
        for at, code in enumerate(own.districts):
            yield EditionRow(
                disease=key,
                disease_name=own.name,
                district=code,
                district_name=own.district_names[at],
                level=_LEVELS[own.levels[at]],
                before=_LEVELS[own.levels_before[at]],
                cases=hidden if own.hidden[at] else own.cases[at],
                threshold=own.thresholds[at],
                probability=own.probabilities[at],
                unreliable=own.unreliable[at],
                watched=own.watched,
                incomplete=own.incomplete[at],
                watch=own.watch[at],
                short=code in short,
                deaths=hidden if own.deaths.get(code, 0) is None else own.deaths.get(code),
            )


def revisions_between(earlier: list[EditionRow], later: list[EditionRow], names: Identities) -> list[Revision]:
    then = {(names.disease(line.disease), names.district(line.district)): line for line in earlier}
    changed = []
    for line in later:
        was = then.get((names.disease(line.disease), names.district(line.district)))
        was = was or replace(line, level=Level.NO_DATA, cases=None)
        if (was.cases, was.level) != (line.cases, line.level):
            changed.append(Revision(was, line.cases, line.level))
    return changed


def revisions_since(edition: Edition, published: list[EditionRow], site: Site) -> list[Revision]:
    """Counts that have come or been corrected since. A new calibration or a merger alone revises nothing."""
    small, names = SmallCounts(max(edition.hidden_below, site.small_counts.below)), site.identities
    if (week := edition.index_in(site.calendar)) is None:
        return []
    now = {key: _week_of(disease, week) for key, disease in site.assessment.diseases.items()}
    districts, changed = {names.district(line.district) for line in published}, []
    for line in published:
        found = now.get(names.disease(line.disease), {}).get(code := names.district(line.district))
        if found is not None and districts.isdisjoint(names.parts(code)):
            cases, level = small.show(whole(found[0])), Level(found[1])
            if cases != line.cases and not (isinstance(cases, Message) and isinstance(line.cases, Message)):
                changed.append(Revision(line, cases, level))
    return changed


def _week_of(disease: DiseaseAssessment, week: int) -> dict[str, tuple[float, int]]:
    """Each district's count as a bulletin gives it, and its level."""
    panel = disease.panel
    if not panel.first <= week <= panel.last:
        return {}
    cases, levels = (values[:, week - panel.first].tolist() for values in (panel.cases, disease.level))
    found = dict(zip(panel.districts, zip(cases, levels, strict=True), strict=True))
    for code in (code for code, at in panel.notified if at == week and code in found):
        found[code] = float(np.fmax(found[code][0], disease.new_cases(code, week))), found[code][1]
    return found
