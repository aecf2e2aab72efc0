import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from ewars.methods.season.delay import reporting_delays

DAY = np.datetime64("2020-03-01")


def delays_of(days, weekly_dates=False):
    return reporting_delays(
        np.full(len(days), DAY), DAY + np.array(days), np.ones(len(days)), weekly_dates=weekly_dates
    )


def test_what_is_miscoded():
    assert delays_of([-1, 0, 1, 365, 366]).miscoded == 3
    assert delays_of([-1, 0, 1, 365, 366], weekly_dates=True).miscoded == 2


def test_each_case_is_counted_once():
    onset, report = np.array([[DAY, "NaT", "NaT", DAY], [DAY + 3, DAY, "NaT", "NaT"]], dtype="datetime64[D]")
    delays = reporting_delays(onset, report, np.array([1.0, 2, 4, 8]), weekly_dates=False)
    assert (delays.valid, delays.miscoded, delays.without_onset, delays.without_report) == (1, 0, 6, 8)


@given(st.lists(st.integers(1, 365), min_size=1), st.sampled_from([0.5, 0.95]))
def test_percentiles_agree_with_numpy(days, share):
    assert delays_of(days).within(share) == np.quantile(days, share, method="inverted_cdf")


def test_puerto_rico(shared):
    dates = pd.read_csv(shared / "data/linelist/puerto_rico_dengue.csv").to_numpy().astype("datetime64[D]")
    delays = reporting_delays(*dates.T, np.ones(len(dates)), weekly_dates=True)
    assert (delays.valid, delays.by_day[0], delays.within(0.5), delays.within(0.95)) == (52_987, 2100, 7, 28)
