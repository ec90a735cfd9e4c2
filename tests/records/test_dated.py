from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

import reliakit as rk
from reliakit.records.calendar import OperatingClock
from reliakit.records.components import component_totals, of_component
from reliakit.records.ledger import Note, Reason
from reliakit.records.settings import Calendar

WORKING_WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri"]
MONDAY = date(2024, 1, 1)


@pytest.fixture(scope="module")
def read_filler(shared):
    def read(**columns):
        return rk.read_log(
            shared / "cases/filler_preventive_maintenance/failure_log.csv",
            columns={"downtime": "downtime_h"} | columns,
            calendar={"hours_per_day": 12, "weekdays": WORKING_WEEK},
            first_day=date(2008, 1, 1),
            last_day=date(2010, 8, 31),
        )

    return read


def test_the_fillers_log_has_the_totals_and_faults_that_the_case_lists(read_filler):
    log = read_filler(start=["date", "start_time"], end="end_time")
    totals = component_totals(log)
    assert (log.failures, len(totals), log.count(Note.CLOCK_DIFFERS)) == (70, 10, 14)
    assert totals.iloc[0][["name", "stops"]].tolist() == ["filling_valve", 31]
    assert totals["downtime"].iloc[0] == pytest.approx(16.167, abs=5e-4)
    assert log.total("downtime") == pytest.approx(46.7166, abs=1e-3)


def test_the_valves_gaps_are_working_days_and_the_last_is_open(read_filler):
    gaps, open_gaps = of_component(read_filler(start="date"), "Filling valve").gaps()
    # The case counts whole weekdays, where a stop with no time is put at midday: half a day in all.
    assert gaps.sum() == pytest.approx(8004, abs=6)
    assert open_gaps.tolist() == [pytest.approx(264, abs=6)]


@given(
    st.integers(1, 24),
    st.integers(0, 23),
    st.sets(st.integers(0, 6), min_size=1),
    st.sets(st.integers(0, 20)),
    st.integers(0, 21 * 24),
)
def test_the_clock_agrees_with_counting_hour_by_hour(hours, opens, weekdays, holidays, until):
    names = [*WORKING_WEEK, "Sat", "Sun"]
    calendar = Calendar(
        hours_per_day=hours,
        day_starts=time(opens),
        weekdays=[names[day] for day in weekdays],
        holidays=[MONDAY + timedelta(days=day) for day in holidays],
    )
    shifts = [divmod(hour - opens, 24) for hour in range(until)]
    counted = sum(day % 7 in weekdays and day not in holidays and into < hours for day, into in shifts)
    moment = datetime.combine(MONDAY, time()) + timedelta(hours=until)
    assert OperatingClock(calendar).hours(MONDAY, [moment]).tolist() == [counted]


def test_a_shutdown_stops_the_clock_and_a_stop_within_it_is_noted(write_log):
    calendar = {
        "hours_per_day": 12,
        "shutdowns": [{"first_day": date(2024, 1, 2), "last_day": date(2024, 1, 9)}],
    }
    log = rk.read_log(write_log("start\n2024-01-01 06:00\n2024-01-05\n2024-01-10 18:00"), calendar=calendar)
    assert (log.histories[0].failures.tolist(), log.histories[0].end) == ([3, 12, 21], 24)
    assert log.count(Note.OFF_CALENDAR) == 1


def test_downtime_comes_from_the_clock_and_may_pass_midnight(write_log):
    path = write_log("day,from,to\n2024-01-01,23:30,00:15\n2024-01-02,24:00,01:00\n2024-01-04,8:00,")
    log = rk.read_log(path, columns={"start": ["day", "from"], "end": "to"})
    assert log.ledger["downtime"].tolist()[:2] == [0.75, 1]
    assert log.ledger["start"][1] == datetime(2024, 1, 3)
    assert log.count(Note.NO_DOWNTIME) == 1


def test_the_first_gap_counts_only_if_the_asset_was_new_then(write_log):
    path = write_log(
        "asset,start\nA,2024-01-03 00:00\nA,2024-01-04 00:00\nB,2024-01-10 00:00\nB,\nB,2023-01-01"
    )
    days = {"first_day": MONDAY}
    log = rk.read_log(path, **days)
    assert [part.tolist() for part in log["A"].gaps()] == [[24], [168]]
    assert (log.count(Reason.NO_DATE), log.count(Reason.OUTSIDE_DAYS)) == (1, 1)
    assert rk.read_log(path, assets={"A": {"in_service": MONDAY}}, **days)["A"].gaps()[0].tolist() == [48, 24]
    older = rk.read_log(path, assets={"A": {"in_service": date(2023, 12, 31)}}, **days)["A"]
    assert (older.histories[0].entry, older.gaps()[0].tolist()) == (24, [24])


@pytest.mark.parametrize(
    ("text", "settings", "told"),
    [
        ("start\n01/02/2024", {}, '"01/02/2024" is not a date and time'),
        ("start\n2024-02-30", {}, "2024-03-31 14:05"),
        ("start\n2024-02-01 24:30", {}, "is not a date and time"),
        ("start\n08:00", {}, "has no date"),
        ("start,end\n2024-02-02 08:00,2024-02-01 08:00", {}, "is before the start"),
        ("start\n2024-02-03", {"calendar": {"weekdays": ["Mon"]}}, "no working day"),
        ("start\n2024-02-03", {"calendar": {"weekdays": ["Monday"]}}, "one of 'Mon'"),
        ("start\n2024-02-03", {"calendar": {"hours": 3}}, "hours_per_day"),
        ("start\n2024-02-03", {"last_day": "2024-03-01"}, "without quotes"),
        ("start\n2024-02-03", {"last_day": MONDAY}, "Correct `first_day` or `last_day`"),
        ("age\n5", {"calendar": {}}, "`calendar` is for a log of dated stops"),
    ],
)
def test_bad_dates_and_calendars_are_named(write_log, text, settings, told):
    with pytest.raises(rk.InputError) as raised:
        rk.read_log(write_log(text), **settings)
    assert told in str(raised.value)
