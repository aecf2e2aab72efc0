"""A stand-in for a DHIS2 server, on loopback. Its replies have the shape of those of version 2.41. All is simulated."""

import json
import re
from datetime import date, timedelta
from urllib.parse import parse_qs, urlsplit

from tests.support.loopback import Handler, serving
from tests.support.projects import square

TOKEN = "d2pat_simulated0123456789"
DATA_SET, CASES, DEATHS, FEVERS = "WeeklyIdsr1", "CholeraCas1", "CholeraDea1", "FeverTests1"
LABORATORY = "WeeklyLab01"
NAMES = {CASES: "IDSR Cholera", DEATHS: "IDSR Cholera deaths", FEVERS: "Stool tests"}


def uid(name):
    return f"U{name}".replace(" ", "").ljust(11, "0")


def first_day(period):
    """By DHIS2's own rule, and without our calendars: week 1 holds 4 January. None for a week that does not exist."""
    year, sunday, week = re.fullmatch(r"(\d{4})(Sun)?W([1-9]\d?)", period).groups()
    fourth = date(int(year), 1, 4)
    day = fourth - timedelta((fourth.weekday() + bool(sunday)) % 7) + timedelta(weeks=int(week) - 1)
    return day if (day + timedelta(3)).year == int(year) else None


class Dhis2:
    """`report(name, day)` gives a district's cases, deaths, completed and expected reports in the week from `day`.

    With other `elements`, it gives a value for each of them before the reports.
    """

    def __init__(self):
        self.url, self.requests, self.faults = "", [], []
        self.period_type, self.calendar, self.built, self.most_rows = "Weekly", "iso8601", None, 100_000
        self.districts = {name: {} for name in ("Ash", "Elm", "Oak")}
        self.elements, self.report = [CASES, DEATHS], lambda name, day: (0, 0, 5, 5)
        self.names, self.renewed, self.numerator = dict(NAMES), None, f"#{{{CASES}}}"
        # Elements that are not on the weekly form; those on the laboratory's; and its completed reports.
        self.off_form, self.laboratory, self.laboratory_reports = [], [], lambda name, day: 1
        # With `approved`, the form has a workflow.
        self.approved, self.authorities, self.approval_years = None, [], 0
        self.own_units = ["Land"]

    def answer(self, path, query):
        if path == "system/info":
            info = {"calendar": self.calendar, "serverTimeZoneId": "Etc/UTC", "version": "2.41.0.1"}
            times = {"lastAnalyticsTableSuccess": self.built, "lastAnalyticsTablePartitionSuccess": self.renewed}
            return 200, info | {name: time for name, time in times.items() if time}
        if path == "me":
            units = [{"id": uid(name), "name": name} for name in self.own_units]
            return 200, {"authorities": self.authorities, "dataViewOrganisationUnits": units}
        if path == "systemSettings":
            return 200, {"keyIgnoreAnalyticsApprovalYearThreshold": self.approval_years}
        if path == "filledOrganisationUnitLevels":
            return 200, [{"level": at, "name": name} for at, name in enumerate(("National", "Province", "District"), 1)]
        weekly = self._form(
            DATA_SET, "IDSR Weekly", [key for key in (*self.elements, FEVERS) if key not in self.off_form]
        )
        weekly |= {"workflow": {"id": "Workflow001"}} if self.approved else {}
        others = [self._form(LABORATORY, "Laboratory", self.laboratory)] * bool(self.laboratory)
        if path == f"dataSets/{DATA_SET}":
            return 200, weekly
        if path == "indicators/Indicator01":
            return 200, {"id": "Indicator01", "numerator": self.numerator}
        if path == "dataSets":
            return self._page(
                path, [{"id": "MonthlyAnc1", "name": "ANC", "periodType": "Monthly"}, weekly, *others], query
            )
        if path == "organisationUnits":
            provinces = [{"id": uid("North"), "name": "North"}]
            return self._page(path, {"2": provinces, "3": self._units()}.get(query["level"][0], []), query)
        return self._analytics(query) if path == "analytics" else error(404, "E1005", "Could not be found.")

    def _form(self, key, name, elements):
        members = [{"dataElement": {"id": one, "name": self.names.get(one, one)}} for one in elements]
        return {"id": key, "name": name, "periodType": self.period_type, "dataSetElements": members}

    def _values(self, name, day):
        """Analytics withholds unapproved values, and still counts their reports."""
        *values, completed, expected = self.report(name, day)
        hides = self.approved and self.approval_years >= 0 and not self.authorities
        values = [0] * len(values) if hides and not self.approved(name, day) else values
        return *values, completed, expected, self.laboratory_reports(name, day), 1

    def _units(self):
        return [
            {"id": uid(name), "name": name, "path": f"/{uid('Land')}/{uid('North')}/{uid(name)}"}
            | {"parent": {"id": uid("North")}, "openingDate": "1970-01-01T00:00:00.000"}
            | {"geometry": square(at)["geometry"], **more}
            for at, (name, more) in enumerate(self.districts.items())
        ]

    def _page(self, name, found, query):
        page, size = int(query["page"][0]), int(query["pageSize"][0])
        pager = {"page": page, "total": len(found), "pageSize": size, "pageCount": max(-(-len(found) // size), 1)}
        return 200, {"pager": pager, name: found[(page - 1) * size : page * size]}

    def _analytics(self, query):
        asked = {name: items.split(";") for name, items in (one.split(":") for one in query["dimension"])}
        if "Land" not in self.own_units and not set(asked["ou"]) & set(map(uid, self.own_units)):
            return error(409, "E7120", "User does not have access to view org unit")
        reports = [f"{form}.{kind}_REPORTS" for form in (DATA_SET, LABORATORY) for kind in ("ACTUAL", "EXPECTED")]
        order = [*self.elements, *reports]
        items = [item for item in asked["dx"] if item in (*order, FEVERS, "Elsewhere01", "Indicator01")]
        days = {period: first_day(period) for period in asked["pe"]}
        if not items or None in days.values():
            return error(409, "E7124", "Dimension is present in query without any valid dimension options")
        rows = [
            [uid(name), item, period, str(float(value))]
            for period, day in days.items()
            if ("Sun" in period) == ("Sun" in self.period_type)
            for name in self.districts
            for item, value in zip(order, self._values(name, day), strict=True)
            if value and item in items
        ]
        if len(rows) > self.most_rows:
            return error(409, "E7128", "Query result set exceeded max limit")
        headers = [{"name": name, "meta": name != "value"} for name in ("ou", "dx", "pe", "value")]
        described = {"items": {item: {"name": NAMES.get(item, item)} for item in items}, "dimensions": {"dx": items}}
        return 200, {"headers": headers, "metaData": described, "rows": rows, "width": 4, "height": len(rows)}


def error(status, code, message):
    return status, {"httpStatusCode": status, "status": "ERROR", "message": message, "errorCode": code}


class _Handler(Handler):
    """It knows only GET, so a request that would write fails."""

    def do_GET(self):
        dhis2, address, headers = self.server.service, urlsplit(self.path), {}
        path, query = address.path.removeprefix("/api/"), parse_qs(address.query)
        dhis2.requests.append((path, query))
        if self.headers["Authorization"] != f"ApiToken {TOKEN}":
            status, body = error(401, "", f"The token has expired: {self.headers['Authorization']}")
        elif fault := next((own for wanted, *own in dhis2.faults if wanted in self.path), None):
            status, body, *more = fault
            headers = dict(*more)
        else:
            status, body = dhis2.answer(path, query)
        content = (body if isinstance(body, str) else json.dumps(body)).encode()
        self.reply(status, {"Content-Length": len(content), **headers}, content)


def dhis2_server():
    return serving(Dhis2(), _Handler)
