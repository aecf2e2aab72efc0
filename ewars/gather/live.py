"""Keeps the bot's table up to date, without building it anew for each report."""

from dataclasses import replace

from ewars.core.arrays import Floats
from ewars.core.table import Panel
from ewars.gather.builder import TableBuilder, panels_ending_at
from ewars.gather.gathered import GatheredTable
from ewars.gather.overlay import with_counts
from ewars.store.database import Database
from ewars.store.reports import OVERRULED, Item, Reports, Version


class LiveTableBuilder(TableBuilder):
    def build(self, database: Database | None = None, *, weather: bool = True) -> GatheredTable:
        self._owned: dict[tuple[str, Item], Floats] = {}
        """The arrays of the last table that it shares with nothing, and that may so be written to."""
        return super().build(database, weather=weather)

    def caught_up(self, table: GatheredTable, database: Database) -> GatheredTable:
        """What `build` would give now, but for its findings. It may write into the arrays of `table`."""
        reports = Reports(database, self.project.calendar)
        if (mark := reports.mark()) == table.mark:
            return table
        new = reports.since(table.mark)
        if not all(self._changes_one_cell(version, table) for version in new):
            return self.build(database)
        whole = dict(table.whole)
        for version in new:
            district, week, item, value, _ = version.figure
            for key in self._panels_with(item, district, table):
                panel = whole[key]
                if (values := self._owned.get((key, item))) is None:
                    shared = panel.cases if item.kind == "cases" else panel.indicators[item.name]
                    values = self._owned[key, item] = shared.copy()
                if item.kind == "cases":
                    whole[key] = self._with_count(replace(panel, cases=values), version)
                else:
                    values[panel.row_of[district], week - panel.first] = value
                    whole[key] = replace(panel, indicators={**panel.indicators, item.name: values})
        return replace(table, panels=panels_ending_at(whole, table.week), whole=whole, mark=mark)

    def _with_count(self, panel: Panel, version: Version) -> Panel:
        """Lays the report over the files' count, as `build` would, and writes the result into the panel's cases."""
        district, week = cell = version.figure.district, version.figure.week
        files = self.files.panels.get(panel.disease) or Panel.blank(panel.disease, panel.calendar, [], week, week)
        laid, _ = with_counts(
            files.with_span(week, week).with_districts([district]),
            [version],
            self.timeline,
            self.project,
            line_list=False,
        )
        at = panel.row_of[district], week - panel.first
        panel.cases[at] = laid.cases[0, 0]
        if cell in panel.filed or laid.filed:
            panel = replace(
                panel, filed={**{one: count for one, count in panel.filed.items() if one != cell}, **laid.filed}
            )
        unfinished = laid.is_incomplete[0, 0] or week > self.timeline.due
        if (incomplete := panel.is_incomplete)[at] != unfinished:
            incomplete = incomplete.copy()
            incomplete[at] = unfinished
            panel = panel.with_incomplete(incomplete)
        return panel

    def _changes_one_cell(self, version: Version, table: GatheredTable) -> bool:
        """Most reports and corrections do, and need none of the steps of `build`."""
        district, week, item, value, origin = version.figure
        if (
            value is None
            or origin == OVERRULED
            or item.kind in ("population", "deaths")
            or self.identities.parts(district)
        ):
            return False
        panels = [table.whole[key] for key in self._panels_with(item, district, table)]
        if not (panels and all(panel.first <= week <= panel.last for panel in panels)):
            return False
        if item.kind == "indicator":
            users = (key for key in table.whole if item.name in self.project.indicators_of(key))
            return all(item.name in table.whole[key].indicators for key in users)
        (panel,), cell = panels, (district, week)
        return not (panel.disease in self.files.case_lists or cell in panel.overruled or cell in panel.published)

    @staticmethod
    def _panels_with(item: Item, district: str, table: GatheredTable) -> list[str]:
        return [
            key
            for key, panel in table.whole.items()
            if district in panel.row_of
            and (key == item.name if item.kind == "cases" else item.name in panel.indicators)
        ]
