"""A period's figures against pandas and hand sums, and what the review says of simulated months."""

from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st

import reliakit as rk
from reliakit.records.time.periods import parse_period

REVIEW = {"template": "periodic_review"}


def values(document):
    return {name: found.value for name, found in document.values.items()}


def monthly_log(**counts):
    """For each asset, its failures in each month of 2024: evenly spread, of 2 h and costing 100 each."""
    rows = [
        f"{asset},{datetime(2024, month, 1, 1) + timedelta(minutes=round(at * 40_000 / count))},2,100,"
        + ["seal", "belt"][at % 3 == 0]
        for asset, months in counts.items()
        for month, count in enumerate(months, 1)
        for at in range(count)
    ]
    return "\n".join(["asset,start,downtime,cost,component", *rows])


@pytest.fixture
def figures_of(tmp_path):
    def review(path, period, **log):
        study = {"template": "periodic_review", "period": period, "log": {"file": str(path), **log}}
        (tmp_path / "study.toml").write_text(tomlkit.dumps(study), encoding="utf-8")
        return rk.review_period(rk.read_inputs("periodic_review", {"source": tmp_path / "study.toml"}))

    return review


def hours_down(stops, period):
    """Of each asset, the time within the period that any stop covers."""
    stops = stops.sort_values("start")
    earlier = stops.groupby("asset")["end"].transform(lambda ends: ends.cummax().shift())
    begins = stops["start"].where(~(earlier > stops["start"]), earlier).clip(lower=period.start_time)
    return (
        (stops["end"].clip(upper=(period + 1).start_time) - begins).dt.total_seconds().clip(lower=0) / 3600
    ).sum()


def rail_stops(path):
    rows = pd.read_csv(path).drop_duplicates()
    start = pd.to_datetime(rows["Date"] + " " + rows["Time"])
    return pd.DataFrame(
        {"asset": rows["Vehicle"], "start": start, "end": start + pd.to_timedelta(rows["Min Delay"], "min")}
    )


def bottling_stops(path):
    rows = pd.read_excel(path, "downtime_event_log", engine="openpyxl").query("date > '2022-07'")
    start = rows["date"] + pd.to_timedelta(rows["downtime_start_time"].astype(str))
    return pd.DataFrame(
        {"asset": "line", "start": start, "end": start + pd.to_timedelta(rows["downtime_time"].astype(str))}
    )


@pytest.mark.parametrize(
    ("file", "stops_of", "year"),
    [
        ("ttc-railcar-delays-2018-2019.csv", rail_stops, 2019),
        ("bottling-line-2022-2023.xlsx", bottling_stops, 2022),
    ],
)
def test_the_real_logs_months_agree_with_pandas_and_add_up(shared, figures_of, file, stops_of, year):
    path = shared / "real-logs" / file
    stops = stops_of(path)
    months = [
        month
        for month in pd.period_range(f"{year}-01", f"{year}-12", freq="M")
        if month.end_time > stops["start"].min()
    ]
    found = [figures_of(path, str(month)).now for month in months]
    for month, figures in zip(months, found, strict=True):
        assert figures.failures == (stops["start"].dt.to_period("M") == month).sum()
        assert figures.downtime == pytest.approx(hours_down(stops, month), abs=0.001)
    whole = figures_of(path, str(year)).now
    assert whole.failures == sum(month.failures for month in found)
    assert whole.downtime == pytest.approx(sum(month.downtime for month in found))


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("2024-02", "2024-02-01", "2024-02-29"),
        ("2024-q4", "2024-10-01", "2024-12-31"),
        ("2024", "2024-01-01", "2024-12-31"),
        ("2024-03-05..2024-03-09", "2024-03-05", "2024-03-09"),
        ("last-month", "2024-12-01", "2024-12-31"),
        ("last-quarter", "2024-10-01", "2024-12-31"),
    ],
)
def test_periods(text, first, last):
    period = parse_period(text, "here", today=date(2025, 1, 31))
    assert (str(period.first), str(period.last)) == (first, last)
    assert parse_period(str(period), "here") == period
    assert period.shifted(-1).closes == period.opens


@pytest.mark.parametrize(
    ("log", "period", "told"),
    [
        ("age\n5", "2024-03", "has no dates"),
        ("start\n2024-05-01", "2024-03", "is over before"),
        ("start\n2024-05-01", "2024-13", "is not a period"),
        ("start\n2024-05-01", "2024-05-09..2024-05-01", "ends before it starts"),
    ],
)
def test_a_period_that_cannot_be_reported_is_refused(report_on, log, period, told):
    with pytest.raises(rk.InputError, match=told):
        report_on(log, tables={"period": period}, **REVIEW)


def test_a_stop_across_the_boundary_is_split(report_on):
    log = "start,downtime,cost\n2024-01-05 08:00,1,10\n2024-01-31 20:00,10,50\n2024-02-20 08:00,2,7"
    january, february = (
        values(report_on(log, tables={"period": month}, **REVIEW)[0]) for month in ("2024-01", "2024-02")
    )
    assert [january[name] for name in ("failures", "downtime", "cost")] == [2, 5, 60]
    assert [february[name] for name in ("failures", "downtime", "cost", "previous.downtime")] == [1, 8, 7, 5]
    assert (february["mtbf"], february["availability"]) == (29 * 24 - 8, pytest.approx(1 - 8 / (29 * 24)))


@pytest.mark.parametrize("asset", [None, "A"])
def test_an_old_period_is_the_same_on_a_longer_log(report_on, asset):
    so_far = {"A": [5, 7, 4, 6, 9], "B": [2, 0, 3, 1, 2]}
    longer = {"A": [*so_far["A"], 40], "B": [*so_far["B"], 1], "C": [0] * 5 + [9]}
    then, now = (
        {
            name: found
            for name, found in report_on(
                monthly_log(**counts), asset, tables={"period": "2024-05"}, **REVIEW
            )[0].values.items()
            if not name.startswith("rows.")
        }
        for counts in (so_far, longer)
    )
    assert then == now
    assert then["forecast.cost"].value == pytest.approx(100 * then["forecast.failures"].value)


@pytest.mark.parametrize("asset", [None, "A"])
def test_the_last_forecast_is_the_one_that_was_made(report_on, asset):
    log = monthly_log(A=[5, 7, 4, 6, 9], B=[2, 0, 3, 1, 2], C=[0, 0, 0, 0, 4])
    april, may = (
        report_on(log, asset, tables={"period": month}, **REVIEW)[0].values
        for month in ("2024-04", "2024-05")
    )
    for name in ("failures", "cost"):
        assert may[f"last_forecast.{name}"].model_dump() == pytest.approx(
            april[f"forecast.{name}"].model_dump()
        )


@pytest.mark.parametrize(
    ("counts", "verdict", "told"),
    [
        ([10, 12, 9, 11, 30], "worsening", "starting with “seal”"),
        ([30, 28, 31, 29, 10], "improving", "less often"),
        ([10, 12, 9, 11, 14], "steady", "within chance"),
        ([10, 12, 9, 11, 9, 10, 17, 25], "worsening", "more often than usual"),
        ([1, 1, 0, 1, 2], "too_few_failures", "too few failures to show"),
        ([1, 1, 0, 1, 0, 1], "too_few_failures", "too few failures to show"),
        ([9, 3, 8, 2, 9], "steady", "from 2 to 9"),
        ([20], "too_few_failures", "no period before it"),
    ],
)
def test_verdicts(report_on, counts, verdict, told):
    document, text = report_on(monthly_log(A=counts), "A", tables={"period": f"2024-{len(counts)}"}, **REVIEW)
    assert document.finding.verdict == verdict
    assert told in text


def test_a_bad_actor_is_named_and_the_worst_of_many_is_not(report_on):
    fleet = {
        f"M{at}": counts for at, counts in enumerate(np.random.default_rng(0).poisson(2, (40, 6)).tolist())
    }
    for extra, bad in (({}, 0), ({"X": [8] * 6}, 1)):
        document, _ = report_on(monthly_log(**fleet, **extra), tables={"period": "2024-06"}, **REVIEW)
        assert values(document)["bad_actors"] == bad
        assert ("X keeps failing" in document.finding.sureness) == bool(bad)
        assert "heavier use may explain" in document.finding.sureness


def test_given_hours_targets_and_planned_work(report_on):
    log = (
        "asset,start,downtime,event\nA,2024-01-01 08:00,5,failure\nA,2024-02-03"
        " 08:00,30,failure\nA,2024-02-09 08:00,20,pm"
    )
    files = {"hours.csv": "asset,date,operating,standby\nA,2024-01,400,90\nA,2024-02,450,100"}
    tables = {"period": "2024-02", "hours": {"file": "hours.csv"}}
    document, text = report_on(
        log, "A", files=files, tables=tables, target_mtbf=500, target_failures=1, **REVIEW
    )
    found = values(document)
    assert [
        found[name]
        for name in (
            "mtbf",
            "planned_share",
            "mechanical_availability",
            "physical_availability",
            "utilisation",
        )
    ] == pytest.approx([450, 1 / 2, 450 / 500, 550 / 600, 450 / 550])
    assert "missed its target for MTBF." in text and "| 1 | Met" in text


def test_a_registered_asset_gets_its_report_before_its_first_failure(report_on):
    tables = {"period": "2024-03", "register": {"file": "assets.csv"}}
    log = monthly_log(A=[4, 5, 3, 4], B=[0, 0, 0, 2])
    for asset in "BC":
        document, _ = report_on(log, asset, files={"assets.csv": "asset\nA\nB\nC"}, tables=tables, **REVIEW)
        assert (values(document)["failures"], values(document)["availability"]) == (0, 1)


def test_an_undated_log_gets_what_it_can_support(report_on, simulated_log):
    document, text = report_on(simulated_log(2.5), **REVIEW)
    found = values(document)
    assert (document.finding.verdict, found["mtbf"]) == (
        "worsening",
        pytest.approx(48_000 / found["failures"]),
    )
    assert "left out: the log has no dates" in text


@pytest.mark.parametrize(
    ("template", "parameters", "asset"),
    [
        ("engine_overhaul", {"overhaul_cost": 300}, "A"),
        ("locomotive_wheel", {"replacement_cost": 300}, None),
        ("impeller_replacement", {"replacement_cost": 300}, "A"),
        ("filler_preventive_maintenance", {}, "A"),
        ("excavator_fleet", {}, None),
    ],
)
def test_a_case_template_shows_the_scorecard_and_a_change_of_advice(report_on, template, parameters, asset):
    tables = {"period": "2024-03", "log": {"file": "log.csv", "holes": "running"}}
    document, text = report_on(
        monthly_log(A=[1, 1, 25, 9]), asset, template=template, tables=tables, **parameters
    )
    found = values(document)
    assert (found["period.failures"], found["previous.failures"], found["failures"]) == (25, 1, 27)
    assert "The advice has changed since Feb 2024" in text
    assert document.finding.facts["Change in failures"] == "+24 (worse)"


def test_advice_that_stands_is_said_to(report_on):
    _, text = report_on(monthly_log(A=[9] * 6), tables={"period": "2024-06"}, overhaul_cost=300)
    assert "has not changed since May 2024" in text


@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(
            st.sampled_from("AB"),
            st.datetimes(datetime(2024, 1, 1), datetime(2024, 6, 30)),
            st.sampled_from(["failure", "failure", "failure", "preventive", "renewal"]),
            st.sampled_from(["", 0, 0.5, 900]),
            st.sampled_from(["", 0, 70]),
            st.sampled_from(["", "seal", "<b>"]),
        ),
        max_size=25,
    ),
    st.sampled_from([None, "2024-01", "2024-05", "2024-Q2", "2024", "2024-02-01..2024-02-01"]),
    st.sampled_from([None, "A"]),
    st.sampled_from(["%Y-%m-%d", "%Y-%m-%d %H:%M"]),
    st.booleans(),
)
def test_any_log_gives_a_well_worded_review(report_on, rows, period, asset, form, metered):
    rows = [("A", datetime(2024, 1, 1, 8), "failure", 1, "", ""), *rows]
    lines = [
        ",".join(map(str, [name, start.strftime(form), *rest, *[start.timetuple().tm_yday * 9] * metered]))
        for name, start, *rest in rows
    ]
    log = "\n".join(["asset,start,event,downtime,cost,component" + ",age" * metered, *lines])
    tables = {"log": {"file": "log.csv", "max_bad_share": 1, "last_day": date(2024, 6, 30)}} | (
        {"period": period} if period else {}
    )
    document, _ = report_on(log, asset, tables=tables, **REVIEW)
    assert document.finding.verdict in ("worsening", "steady", "improving", "too_few_failures")


def test_an_asset_with_only_planned_work_has_its_pdf(command, write_log, pdf_pages, tmp_path):
    rows = ["A,2024-03-04 08:00,900,2,preventive,Service", "B,2024-03-05 09:00,700,3,failure,Leak"]
    log = write_log("\n".join(["asset,start,age,downtime,event,description", *rows]))
    (tmp_path / "s.toml").write_text(tomlkit.dumps(REVIEW | {"log": {"file": str(log)}}), encoding="utf-8")
    done = command("run", "s.toml", "--asset", "A", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    pages = pdf_pages(next(tmp_path.rglob("assets/A/report.pdf")))
    assert "There was no failure to break down." in " ".join(pages)
