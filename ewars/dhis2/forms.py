"""Finds the forms whose completed reports can vouch for an item's zeros."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ewars.core.weeks import Week
from ewars.dhis2 import metadata
from ewars.dhis2.client import Server
from ewars.dhis2.metadata import DataSet
from ewars.store.dhis2 import Asking, Forms


@dataclass
class FormFinder:
    server: Server
    data_set: DataSet
    """The one that the settings name."""

    @cached_property
    def weekly(self) -> dict[str, DataSet]:
        """All those with the same weeks."""
        found = metadata.weekly_data_sets(self.server)
        return {one.id: one for one in found if one.period_type == self.data_set.period_type}

    def form(self, wanted: str) -> DataSet | None:
        return self.data_set if wanted == self.data_set.id else self.weekly.get(wanted)

    def asking_for(self, item: str) -> list[str]:
        """The project's own form if it asks for the item, or else every other that does, such as the laboratory's."""
        elements = {item.partition(".")[0]}
        if not self.data_set.asks_for(elements) and (indicator := metadata.indicator(self.server, item)):
            elements = indicator.elements
        if not elements or self.data_set.asks_for(elements):
            return [self.data_set.id]
        return [one.id for one in self.weekly.values() if one.asks_for(elements)]

    def forms(self, items: Sequence[str], earlier: Forms | None, last_pulled: Week | None) -> Forms:
        """A form that has lost an item since the `earlier` pull still vouches for the weeks up to that pull."""
        before: Mapping[str, Sequence[Asking]] = earlier.asking if earlier and last_pulled else {}

        def asking(item: str) -> Iterator[Asking]:
            yield from (Asking(form=form) for form in now[item])
            for old in before.get(item, ()):
                if old.form not in now[item] and self.form(old.form):
                    yield Asking(form=old.form, until=old.until or last_pulled)

        now = {item: self.asking_for(item) for item in items}
        found = Forms(asking={item: list(asking(item)) for item in items})
        approved = [key for key in found.ids if (form := self.form(key)) and form.workflow]
        hides = approved and metadata.hides_unapproved(self.server)
        return Forms(asking=found.asking, withheld=approved if hides else [])
