"""Pulls 1,000 simulated districts with 10 years from the tests' stand-in, and then pulls again."""

import os
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.measure import measure, size_mb
from tests.support.dhis2 import CASES, DATA_SET, DEATHS, TOKEN, dhis2_server


def main() -> None:
    os.environ["EWARS_DHIS2_TOKEN"], now = TOKEN, datetime.now(UTC)
    with dhis2_server() as server, tempfile.TemporaryDirectory() as name:
        server.districts = {f"D{number:04d}": {} for number in range(1000)}
        server.report = lambda district, day: ((day.toordinal() + int(district[1:])) % 23, day.day == 1, 5, 5)
        server.built, folder = f"{now:%Y-%m-%dT%H:%M:%S}", Path(name)
        first = f"{now.year - 10}-W{min(now.isocalendar().week, 52):02d}"
        source = f"url: '{server.url}', level: 3, data_set: {DATA_SET}, from: {first}"
        items = f"cases: {{cholera: {CASES}}}, deaths: {{cholera: {DEATHS}}}"
        (folder / "ewars.yaml").write_text(
            f"sources: [{{dhis2: {{{source}, {items}}}}}]\ndiseases: {{cholera: {{method: none}}}}\n"
        )
        for title in ("The first pull", "A later pull"):
            server.requests.clear()
            cost = measure(folder, "pull")
            print(f"{title}: {len(server.requests)} requests; {cost}; the copy has {size_mb(folder):.1f} MB")
        print(f"Reading the copy, with `ewars check`: {measure(folder, 'check')}")


if __name__ == "__main__":
    main()
