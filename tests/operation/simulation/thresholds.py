"""What the manual says of thresholds and levels, worked out again from one district's rows of the downloads."""

import math
from statistics import NormalDist, mean, stdev

from tests.operation.model import RANK, before

Z = NormalDist().inv_cdf(0.999)


def check_fixed_values(row):
    if not math.isnan(count := row["cases"]):
        least = "epidemic" if count >= 20 else "warning" if count >= 10 else "none"
        assert row["level"] != "no-data" and RANK[row["level"]] >= RANK[least], row


def check_moving_baseline(rows, week, *, ears):
    """8. Farrington, EARS and the short-baseline check judge each count, and a count at the threshold is raised."""
    row, weeks = rows[week], (rows.get(before(week, ago)) for ago in range(3, 10))
    past = [one["cases"] for one in weeks if one and one["cases"] >= 0 and not one["incomplete"]]
    if math.isnan(row["cases"]):
        return
    if len(past) >= 5 and (ears or row["short_baseline"]):
        usual, spread = mean(past), stdev(past)
        limit = usual + Z * spread if ears else max(usual + Z * max(spread, usual**0.5), 2 * usual, usual + 3)
        assert row["threshold"] == math.floor(limit + 1e-9) + 1, f"{week}: {past} do not give the threshold of {row}"
    assert len(past) < 5 or row["level"] != "no-data", f"{week} was not judged: {row}"
    older = [one["cases"] for at, one in rows.items() if at < before(week, 2) and one["cases"] >= 0]
    is_obvious = len(past) >= 5 and row["cases"] > 4 * max(older) + 10
    if is_obvious or (row["cases"] >= row["threshold"] and sum(_recent(rows, week, "cases")) >= 5):
        assert RANK[row["level"]], f"{week} is not raised: {row}"


def deaths_call_for_alert(rows, week, limit):
    """`limit` is the highest case fatality of the last four weeks that is let pass."""
    with_deaths = {at: row for at, row in rows.items() if row["deaths"] >= 0}
    died, ill = (sum(_recent(with_deaths, week, column)) for column in ("deaths", "cases"))
    return rows[week]["deaths"] > 0 and died > limit * ill


def _recent(rows, week, column):
    weeks = (before(week, ago) for ago in range(4))
    return [rows[at][column] for at in weeks if at in rows and rows[at][column] >= 0]
