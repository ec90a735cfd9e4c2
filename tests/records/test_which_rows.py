"""Which rows are failures. Every table here is invented, and its right reading is model-labelled."""

from datetime import timedelta

import pandas as pd
import pytest

import reliakit as rk
from tests.records.invented import (
    ASSETS,
    DAYS,
    ENDS,
    HOURS,
    MINUTES,
    ROWS,
    STARTS,
    STOPS,
    answered,
    cycle,
    doubts,
    table,
)


@pytest.mark.parametrize(
    "column",
    [
        {"Group": cycle("A", "B")},
        {"Lab": cycle(0, 1)},
        {"Impact level": cycle("Production outage", "Derated")},
        {"State": cycle(*["OK", "TX", "LA", "NM", "KS", "CO", "WY", "UT", "AZ", "NV", "MT", "ND"])},
    ],
)
def test_an_idle_column_raises_no_doubt(column):
    assert doubts(rk.read_log(table(Machine=cycle("M1", "M2", "M3"), Date=DAYS, **column))) == {}


def test_trouble_is_a_failure():
    assert rk.read_log(table(Asset=ASSETS, Date=DAYS, Event=cycle("Trouble", "Inspection"))).failures == 24


@pytest.mark.parametrize("heading", ["Reason", "Stop code", "Remarks"])
def test_reasons_that_are_no_failures_are_asked_about(heading):
    reasons = cycle("No Operator", "Bearing", "Tea break", "Setting Change")
    assert '"No Operator"' in doubts(rk.read_log(STOPS.assign(**{heading: reasons})))["every_row"].sign


def test_a_word_of_very_few_rows_is_a_doubt_and_no_refusal():
    days = pd.date_range("2024-01-01", periods=100)
    log = rk.read_log(table(Asset="M-1", Date=days, Zq=["Corretiva"] * 99 + ["Apoio"]))
    assert (log.failures, list(doubts(log))) == (99, ["rare_type"])


def test_a_stop_cut_into_rows_can_be_joined():
    later = [end + timedelta(hours=1) for end in ENDS]
    stops = table(Asset=ASSETS * 2, Start=STARTS + ENDS, End=ENDS + later)
    log = rk.read_log(stops, **doubts(rk.read_log(stops))["continued_stops"].other.setting["log"])
    assert (log.failures, log.total("downtime")) == (48, pytest.approx(HOURS + 48))


@pytest.mark.parametrize("code", ["CANCL", "CNCLD", "CXL", "Cancld"])
def test_a_shortened_word_for_cancelled_is_known(code):
    assert rk.read_log(STOPS.assign(Status=cycle("COMP", "COMP", "CLOSE", code))).failures == 36


@pytest.mark.parametrize("heading", ["Request No", "Notification", "IdDI"])
def test_a_few_stops_with_a_row_for_each_worker_are_asked_about(heading):
    stops = table(Asset=ASSETS, Start=STARTS, Minutes=MINUTES, Technician="A", **{heading: range(900, 948)})
    source = pd.concat([stops, stops.iloc[1:5].assign(Technician="B")])
    log = answered(source, "shared_orders")
    assert (log.failures, log.total("downtime")) == (48, pytest.approx(HOURS))
    assert "shared_orders" not in doubts(rk.read_log(stops))


def test_stops_charged_to_other_departments_are_asked_about():
    source = STOPS.assign(Department=cycle("Maintenance", "Quality", "Logistics", "IT"))
    assert answered(source, "every_row").failures == 12
    assert "every_row" not in doubts(rk.read_log(STOPS.assign(Department=cycle("Packing", "Filling"))))


def test_a_daily_list_of_what_is_out_of_service_is_asked_about():
    days = [DAYS[0] + timedelta(days=40 * (n // 4) + n % 4) for n in ROWS]
    source = table(Lift=[f"L{n // 4 % 3}" for n in ROWS], Date=days)
    assert (rk.read_log(source).failures, answered(source, "continued_stops").failures) == (48, 12)
    assert "continued_stops" not in doubts(rk.read_log(source.assign(Date=DAYS)))


def test_orders_whose_text_opens_with_a_service_are_asked_about():
    texts = cycle(
        "Service: oil and filters", "Change tyre", "Out of service, no drive", "Service brake leaks"
    )
    assert answered(STOPS.assign(Description=texts), "every_row").failures == 36


def test_the_column_that_names_breakdowns_is_the_one_offered_as_the_type():
    source = STOPS.assign(
        Problem_type=cycle("Machine", "Production"), Visit_type=cycle(*["Breakdown"] * 3, "Service")
    )
    assert answered(source, "every_row").failures == 36


def test_routine_checks_in_free_text_are_asked_about():
    texts = cycle("PERFORM DAILY CHECK", "Weekly check", "Seat belt torn", "Check valve stuck")
    assert answered(STOPS.assign(Description=texts), "every_row").failures == 24


def test_a_flag_of_stops_is_no_downtime():
    source = table(Asset=ASSETS, Date=DAYS, Stop=cycle(0, 1, 1))
    assert (rk.read_log(source).total("downtime"), answered(source, "breakdown_flag").failures) == (None, 32)


def test_a_kind_of_day_is_no_kind_of_work():
    assert "every_row" not in doubts(
        rk.read_log(STOPS.assign(Day_type=cycle("Normal", "Normal", "Overtime")))
    )


def many(common):
    """A thousand rows, of which 300 have one of 75 rare words."""
    words = [f"Zone{chr(97 + n % 25)}{chr(97 + n % 3)}" for n in range(300)] + common * (700 // len(common))
    days = [DAYS[0] + timedelta(days=3 * n) for n in range(1000)]
    return table(Asset="P-1", Date=days, Type=[words[7 * n % 1000] for n in range(1000)])


def test_planned_work_is_noticed_among_many_types():
    assert answered(many(["Preventive maint", "Roof", "Door", "Lock"]), "every_row").failures == 825


def test_unknown_work_beside_repairs_is_asked_about_among_many_types():
    assert "every_row" in doubts(rk.read_log(many(["Repair", "Repair", "Fabricate", "Procure"])))
    assert not rk.read_log(many(["Belt broken", "Electrical", "Leak", "Mechanical"])).doubts


def test_no_table_in_an_unknown_language_is_all_failures_in_silence():
    reasons = [f"{word} {n % 9}" for n, word in enumerate(cycle("АВАРИЯ", "НАЛАДКА", "ОБЕД", "ПЛАН"))]
    assert "every_row" in doubts(rk.read_log(table(Станок=ASSETS, Причина=reasons, Начало=STARTS)))


def test_unknown_words_that_vary_on_one_asset_are_asked_about_under_an_unknown_heading():
    kinds = cycle("Awaria", "Szkolenie", "Jakosc", "Czekanie", "Serwis", "Zmiana", "Ogolne")
    assert "every_row" in doubts(rk.read_log(STOPS.assign(Zz=kinds)))
    assert not rk.read_log(STOPS.assign(Zz=kinds, Yy=cycle(1, 2)), keep={"Yy": [1]}).doubts
    assert "every_row" in doubts(rk.read_log(STOPS.assign(Zz=kinds, Shift=cycle(1, 2)), keep={"Shift": [1]}))
    assert not rk.read_log(STOPS.assign(Zz=cycle("Siemens", "Grundfos", "Sulzer"))).doubts


def test_planned_work_is_noticed_in_free_text_under_any_heading():
    notes = [f"Service {n} due" if n % 4 == 0 else f"Hose {n} burst" for n in ROWS]
    assert answered(STOPS.assign(Zz=notes), "every_row").failures == 36


def test_a_row_for_each_day_is_not_a_failure_each_day_in_silence():
    days = [DAYS[0] + timedelta(n // 2) for n in range(120)]
    source = table(Machine=["M1", "M2"] * 60, Date=days, Zz=[2.5 if n % 9 == 0 else "" for n in range(120)])
    assert len(doubts(rk.read_log(source))["every_day"].rows) == 120


def test_an_approved_cancellation_is_cancelled():
    assert rk.read_log(STOPS.assign(Cancel_status=cycle("", "", "approved", "rejected"))).failures == 36


def test_a_breakdown_among_a_columns_words_is_asked_about_under_any_heading():
    source = table(Date=DAYS, Breakdown_or_running_late=cycle("Breakdown", "Running Late", "Running Late"))
    assert "every_row" in doubts(rk.read_log(source))


def test_an_amount_under_planned_work_marks_its_row():
    source = STOPS.assign(**{"Planned maintenance (MW)": cycle(0, 0, 250, 0, 110, 0)})
    assert answered(source, "breakdown_flag").failures == 32


def test_an_item_of_a_checklist_cancels_no_order_in_silence():
    source = STOPS.assign(Guards_checked=cycle("Done", "Done", "Not done"))
    assert (rk.read_log(source).failures, answered(source, "status_column").failures) == (32, 48)
    assert answered(source.assign(Status=cycle("Closed", "Cancelled")), "status_column").failures == 24


@pytest.mark.parametrize(
    "column",
    [{"Cancellable": cycle("Yes", "No")}, {"Cancellation status": cycle("", "Cancellation rejected")}],
)
def test_what_could_have_been_cancelled_was_not(column):
    assert rk.read_log(STOPS.assign(**column)).failures == 48


def test_a_cancellation_that_had_a_downtime_may_be_that_of_the_flight():
    source = STOPS.assign(Cancelled=cycle("N", "N", "Y"))
    assert answered(source, "status_column").total("downtime") == pytest.approx(HOURS)
    assert not rk.read_log(source.drop(columns="Minutes")).doubts
