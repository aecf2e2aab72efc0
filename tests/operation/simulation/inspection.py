"""Reads a built site, its downloads and the bot's replies, and holds them against the model."""

import math
import re
from collections import defaultdict

from ewars.core.addresses import district_page
from tests.operation.model import CODES, RANK, SINGLE_CASE, SUMS, before, deaths_of, level_of
from tests.operation.simulation.country import COUNTED, EARS, FARRINGTON, PERCENTILE
from tests.operation.simulation.thresholds import check_fixed_values, check_moving_baseline, deaths_call_for_alert

FATALITY_LIMITS = {"dengue": 0, "measles": 0.05, "plague": 0}


class Downloads:
    def __init__(self, ministry, site="public"):
        weekly, running = ministry.rows(site=site), ministry.rows("running_week.csv", site)
        self.week, self.has_running = weekly.index.get_level_values("week").max(), len(running) > 0
        self.rows, self.counts = defaultdict(dict), {}
        """The rows are by disease and district, and then by week."""
        for (disease, name, week), row in (weekly.to_dict("index") | running.to_dict("index")).items():
            subject = (disease, name[len("Town")], week)
            self.rows[subject[:2]][week] = row
            self.counts |= {subject: row["cases"], deaths_of(subject): row["deaths"]}

    def count_of(self, subject):
        return count if (count := self.counts.get(subject, math.nan)) >= 0 else None


class Inspection:
    def __init__(self, run):
        self.run, self.model, self.country, self.data = run, run.model, run.country, Downloads(run.ministry)
        self.front, self.alerts = run.ministry.page(), run.ministry.page("alerts.html")
        self.first_news = max(before(run.running, 4), run.country.began)

    def check(self):
        run, data = self.run, self.data
        assert data.week < run.running, "the bulletin is for an unfinished week"
        self.model.check_counts_are_in(data.count_of, run.running if data.has_running else data.week, run.running)
        self.model.check_published_deaths(data.count_of, self.first_news, data.week)
        for code in CODES:
            name = self.country.name(code)
            page, reply = run.ministry.page(district_page(name)), run.manager.says(f"/status {name} {data.week}")
            for disease in (*COUNTED, "cholera"):
                assert data.week in data.rows[disease, code], f"{disease} in {name} has gone from the bulletin"
                self.check_shown(disease, name, data.rows[disease, code][data.week], page, reply)
                self.check_course(disease, code, data.rows[disease, code])
        self.check_doubt_is_shown()
        if self.country.setup.dengue == FARRINGTON:
            self.check_sums()

    def check_shown(self, disease, name, row, page, reply):
        # 5. Every expected district is reported, or shown as silent.
        if math.isnan(row["cases"]) and not RANK[row["level"]]:
            missing = re.split("Who has not reported|Whose count is missing", self.alerts, maxsplit=1)[-1]
            assert row["level"] == "no-data" and missing != self.alerts and name[:5] in missing, (name, row)
        # 2. The site, the bot and the downloads give the same level.
        on_site = re.search(rf'id="disease-{disease}" }} [^A-Z]*(.+?) Cases', page)[1]
        section = re.search(rf'(?s)id="disease-{disease}".*?(?=id="disease-|Week \d|$)', page)[0].partition(
            "unfinished"
        )[0]
        said = re.search(rf"(?ms)^\S {disease.title()}: .*?(?=^\S \w+: [A-Z]|\Z)", reply)[0]
        in_bot = re.search(rf"(?m)^\S {disease.title()}: (.+?)(?: ·|$)", reply)[1]
        stands = (re.search(r"still stands: (\w+)", text) for text in (section, said))
        assert len({found and found[1] for found in stands}) == 1, (disease, name, section, said)
        assert on_site == in_bot and level_of(on_site) == row["level"], (disease, name, on_site, in_bot, row)
        assert not (row["incomplete"] and on_site in ("No alert", "No sudden rise")), (disease, name, on_site, row)

    def check_course(self, disease, code, rows):
        run, method = self.run, getattr(self.country.setup, disease, "")
        recent = {week: row for week, row in rows.items() if week >= before(self.country.began, 2)}
        self.check_people_know(disease, code, recent)
        for week, row in recent.items():
            assert row["incomplete"] or week < run.running or math.isnan(row["cases"]), "running, yet complete"
            if method == PERCENTILE:
                check_fixed_values(row)
            if disease in SINGLE_CASE and row["cases"] > 0:
                assert row["level"] == "alert"
            if disease in COUNTED and week >= before(run.running, 13):
                self.model.check_completeness((disease, code, week), not row["incomplete"])
                if method in (FARRINGTON, EARS):
                    check_moving_baseline(rows, week, ears=method == EARS)
                if week >= self.country.began and deaths_call_for_alert(rows, week, FATALITY_LIMITS[disease]):
                    assert RANK[row["level"]], f"the deaths of {disease} in {code}, {week} raise no level: {row}"
                    for chat in run.followers(code):
                        self.model.check_deaths_are_known(chat, (disease, code, week), row["deaths"], run.clock.now)

    def check_people_know(self, disease, place, rows):
        course = {
            week: (row["level"], not row["incomplete"] and row["cases"] >= 0, row["cases"], row["threshold"])
            for week, row in rows.items()
        }
        for chat in self.run.followers(place):
            self.model.check_people_know(chat, disease, place, course, self.run.running, self.run.clock.now)

    def check_sums(self):
        """9. A sum has the cases of its districts, is raised at its threshold, and is told to its managers."""
        sums = self.run.ministry.rows("sums.csv")
        for place, codes in SUMS.items():
            rows = sums.loc["dengue", place].loc[before(self.country.began, 2) :].to_dict("index")
            self.check_people_know("dengue", place, rows)
            for week in (week for week in rows if week >= self.first_news):
                row, parts = rows[week], [self.data.count_of(("dengue", code, week)) for code in codes]
                is_complete = row["cases"] >= 0 and not row["incomplete"]
                assert not is_complete or self.model.was_complete("dengue", place, week), f"{place}, {week}: {parts}"
                # A district without a past of its own joins the sum in its seventh week.
                pasts = (
                    [self.data.count_of(("dengue", code, before(week, ago))) for ago in range(3, 7)] for code in codes
                )
                may_lack = None in parts or (not is_complete and any(None in past for past in pasts))
                assert may_lack or row["cases"] == sum(parts), f"{place}, {week}: {parts} in {row}"
                assert RANK[row["level"]] or not row["cases"] >= max(row["threshold"], 5), f"{place}, {week}: {row}"

    def check_doubt_is_shown(self):
        """10. Missing, partial and stale data and a failed pull are each shown as such, and never as calm."""
        run, front, week = self.run, self.front, self.data.week
        rows = {(disease, code): self.data.rows[disease, code][week] for disease in COUNTED for code in CODES}
        missing = {code for (_, code), row in rows.items() if math.isnan(row["cases"])}
        if missing or any(row["incomplete"] for row in rows.values()):
            assert "There is no alert this week." not in front, "the headline is calm"
        assert not (missing and "Every district has reported" in front), missing
        assert ("could not be fetched" in front) == self.model.memory.pull_failed, "the last pull is misreported"
        is_stale = self.model.is_stale(before(run.running), run.clock.now)
        assert ("The data is stale" in front) == is_stale, f"the data is {'' if is_stale else 'not '}stale"
        if missing and self.model.is_stale(week, run.clock.now):
            unknown = re.search(r"Not known yet for:((?: Town\w+| \(\w+\)| ?,)*)|$", front)[1] or ""
            assert missing <= set(re.findall(r"Town(.)", unknown)), f"stale, yet called silent: {missing}"
            assert "not known whether" in run.ministry.page("reporting.html"), "stale, yet counted as missing"
