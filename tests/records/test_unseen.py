"""Habits of real exports. Every table here is invented, and its right reading is model-labelled."""

from datetime import UTC, datetime, timedelta

import openpyxl
import pandas as pd
import pytest

import reliakit as rk
from reliakit.cli.init.columns import _parsed
from reliakit.records.doubts import Unsure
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


@pytest.fixture
def book(tmp_path):
    def write(**sheets):
        with pd.ExcelWriter(tmp_path / "log.xlsx") as writer:
            for name, sheet in sheets.items():
                sheet.to_excel(writer, sheet_name=name, index=False)
        return tmp_path / "log.xlsx"

    return write


def test_a_sheet_with_headings_and_no_rows_is_passed_over(book):
    assert rk.read_log(book(Log=STOPS, Form=STOPS.iloc[:0])).failures == 48


def test_the_sheets_offered_include_those_that_lack_a_column(book):
    stops = table(Start=STARTS, End=ENDS, Reason=cycle("Jam", "Leak"), Crew=cycle("A", "B"))
    path = book(One=stops.iloc[::3], Two=stops.iloc[1::3], Three=stops.iloc[2::3, :3])
    with pytest.raises(Unsure) as refusal:
        rk.read_log(path)
    assert rk.read_log(path, **refusal.value.options[1].setting["log"]).failures == 48


@pytest.mark.parametrize("form", ["%Y/%m/%d", "%d.%m.%Y", "%m/%d/%Y"])
def test_a_copy_with_its_dates_as_text_is_counted_once(book, form):
    whole = STOPS.assign(Date=[day.strftime(form) for day in DAYS])
    log = rk.read_log(book(All=whole, Lately=STOPS.iloc[36:]))
    assert (log.failures, log.total("cost")) == (48, 720)


@pytest.mark.parametrize(
    ("typed", "sheet"), [("May + June", ["May", "June"]), ('"A+B"', "A+B"), ("Line 1", "Line 1")]
)
def test_a_correction_may_name_several_sheets(typed, sheet):
    assert _parsed(f"sheet = {typed}", []) == {"log": {"sheet": sheet}}


@pytest.mark.parametrize("scale", [1, 1000, 1.0])
@pytest.mark.parametrize("headings", [("start", "end"), ("down_ts", "up_ts"), ("Timestamp", "Resolved at")])
def test_unix_times_are_read(write_log, headings, scale):
    counts = [[int(each.replace(tzinfo=UTC).timestamp()) * scale for each in side] for side in (STARTS, ENDS)]
    stops = pd.DataFrame({"Asset": ASSETS, **dict(zip(headings, counts, strict=True))})
    for source in (stops, write_log(stops.to_csv(index=False))):
        log = rk.read_log(source)
        assert (sorted(log.events["start"]), log.total("downtime")) == (STARTS, pytest.approx(HOURS))


@pytest.mark.parametrize("heading", ["Notification", "Beleg", "Request"])
def test_a_long_number_is_no_unix_time(heading):
    log = rk.read_log(STOPS.assign(**{heading: [1_000_400_000 + 977 * n for n in ROWS]}))
    assert (log.columns["start"], "end" in log.columns) == (["Date"], False)


@pytest.mark.parametrize("heading", ["Due date", "Planned date", "Fecha programada", "Changed on"])
def test_a_date_that_is_only_a_plan_is_a_doubt(heading):
    stops = STOPS.rename(columns={"Date": heading})
    doubt = doubts(rk.read_log(stops))["start_column"]
    assert len(doubt.rows) == 48
    assert "start_column" not in doubts(rk.read_log(stops, **doubt.taken.setting["log"]))


@pytest.mark.parametrize("order", [1, -1])
def test_a_date_in_parts_is_found_in_any_language(order):
    parts = [("Vuosi", "year"), ("Kuukausi", "month"), ("Päivä", "day")][::order]
    log = rk.read_log(
        table(Asset=ASSETS, **{name: [getattr(day, part) for day in DAYS] for name, part in parts})
    )
    assert sorted(log.events["start"].dt.date) == DAYS


def test_a_gauge_is_no_time_of_day():
    assert rk.read_log(STOPS.assign(**{"Tank out": cycle(0.25, 0.5, 0.875)})).columns["start"] == ["Date"]


def test_a_loss_is_a_downtime_only_if_it_is_of_time():
    assert "downtime" not in rk.read_log(table(Asset=ASSETS, Date=DAYS, **{"Loss (t)": MINUTES})).columns
    log = rk.read_log(table(Asset=ASSETS, Date=DAYS, Minutes_lost=MINUTES))
    assert log.total("downtime") == pytest.approx(HOURS)


def test_plates_tell_apart_the_vehicles_of_one_model():
    plates = cycle(*(f"KX-41{n}" for n in range(8)))
    log = rk.read_log(table(Van=cycle("Sprinter", "Transit"), Plate=plates, Date=DAYS))
    assert (len(log.assets), "asset_column" in doubts(log)) == (8, True)


def test_a_name_found_at_several_stations_is_a_doubt_if_the_others_stay_put():
    units, stations = cycle("GT1", "GT1", "HYD4", "WND7"), cycle("North", "South", "Lake", "Hill")
    doubt = doubts(rk.read_log(table(Station=stations, Unit=units, Date=DAYS)))["asset_column"]
    assert doubt.other.setting == {"log": {"columns": {"asset": ["Station", "Unit"]}}}


def test_columns_that_are_seldom_filled_in_are_neither_the_end_nor_the_event():
    few = [n in (4, 30) for n in ROWS]
    ends = [end if filled else None for end, filled in zip(ENDS, few, strict=True)]
    log = rk.read_log(
        table(Asset=ASSETS, Start=STARTS, Restored=ends, Repair_type=["Weld" * filled for filled in few])
    )
    assert (log.failures, set(log.columns), "end_column" in doubts(log)) == (48, {"asset", "start"}, True)


def test_durations_with_units_and_colons_are_read():
    spelt = [f"0D:{minutes // 60}H:{minutes % 60}M" for minutes in MINUTES]
    assert rk.read_log(table(Asset=ASSETS, Date=DAYS, Duration=spelt)).total("downtime") == pytest.approx(
        HOURS
    )


def test_a_date_that_most_rows_lack_gives_way_to_a_full_one():
    few = [day - timedelta(days=1) if n % 4 == 0 else None for n, day in enumerate(DAYS)]
    log = rk.read_log(table(Asset=ASSETS, Failure_start=few, Created_on=DAYS))
    other = doubts(log)["start_column"].other
    assert (log.failures, other.setting) == (48, {"log": {"columns": {"start": "Failure start"}}})


def test_the_day_an_asset_was_entered_is_not_the_start():
    entered = cycle(*(datetime(2015, 3, day, 9, 30) for day in (1, 2, 3)))
    log = rk.read_log(table(Asset=ASSETS, Asset_created=entered, Order_created=STARTS))
    assert (log.columns["start"], "start_column" in doubts(log)) == (["Order created"], False)


def test_a_copy_with_serial_dates_and_a_muddled_column_is_counted_once(book):
    whole = STOPS.assign(Level=cycle(0.25, 0.5))
    serials = [(day - datetime(1899, 12, 30).date()).days for day in DAYS]
    copy = whole.assign(Date=serials, Level=cycle("2024/1/4", "2024/1/2"))
    assert rk.read_log(book(All=whole, Copy=copy.iloc[:40])).failures == 48


def test_a_time_with_a_day_of_1900_keeps_the_date_beside_it():
    clocks = [datetime(1900, 1, 5, 6, 30), *(start.time() for start in STARTS[1:])]
    log = rk.read_log(table(Asset=ASSETS, Date=DAYS, Start_time=clocks))
    assert (log.failures, log.events["start"].min()) == (48, datetime(2024, 1, 2, 6, 30))


def test_of_two_copies_the_one_without_errors_is_read(book):
    log = rk.read_log(book(Linked=STOPS.assign(Cost="#REF!", Extra="x"), Plain=STOPS))
    assert (log.failures, log.total("cost")) == (48, 720)


def test_a_backslash_may_come_before_a_quotation_mark(write_log):
    rows = [f'P-1,{day},"Repair 1\\" valve, \\"B\\""' for day in DAYS]
    log = rk.read_log(write_log("\n".join(["Asset,Date,Description", *rows])))
    assert (log.failures, set(log.events["description"])) == (48, {'Repair 1" valve, "B"'})


def test_the_day_an_order_ended_may_not_end_a_stop():
    ends = [day + timedelta(wait) for day, wait in zip(DAYS, cycle(9, 3, 20), strict=True)]
    log = rk.read_log(table(Asset=ASSETS, Order_date=DAYS, End_date=ends))
    assert doubts(log)["end_column"].other.setting == {"log": {"columns": {"end": ""}}}


@pytest.mark.parametrize(("heading", "failures"), [("Sr. No", 48), ("Order No", 49)])
def test_a_copy_may_have_a_row_number_of_its_own(heading, failures):
    stops = table(Asset=ASSETS, Start=STARTS, End=ENDS, Description="Leak").iloc[[*ROWS, 7]]
    assert rk.read_log(stops.assign(**{heading: range(1, 50)})).failures == failures


def test_failures_with_no_asset_can_be_counted_and_nil_is_none():
    stops = STOPS.assign(Asset=["", "", "Nil", *ASSETS[3:]])
    log = rk.read_log(stops)
    again = rk.read_log(stops, **doubts(log)["bad_rows"].other.setting["log"])
    assert (log.failures, again.failures) == (45, 47)


def test_a_correction_may_choose_rows_or_give_any_setting():
    columns = rk.read_log(STOPS).account.described
    typed = 'drop 1 = P-101, "a, b"; keep Cost = 10; fill_down = 1; downtime_unit = hours; min_downtime = 0.5'
    assert _parsed(typed, columns)["log"] == {
        "drop": {"Asset": ["P-101", "a, b"]},
        "keep": {"Cost": ["10"]},
        "fill_down": ["Asset"],
        "downtime_unit": "hours",
        "min_downtime": 0.5,
    }


@pytest.mark.parametrize("form", ["%Y/%m/%d/%H:%M", "%d-%m-%Y-%H:%M", "%Y-%m-%d_%H:%M:%S"])
def test_a_time_may_follow_its_date_after_any_mark(form):
    log = rk.read_log(table(Asset=ASSETS, Start=[each.strftime(form) for each in STARTS], Minutes=MINUTES))
    assert sorted(log.events["start"]) == STARTS


def test_a_column_that_is_often_the_time_by_the_clock_may_be_the_downtime():
    stay = [minutes / 60 / (2 if n % 3 == 0 else 1) for n, minutes in enumerate(MINUTES)]
    source = table(Asset=ASSETS, Start=STARTS, End=ENDS, Sojourn=stay)
    assert rk.read_log(source).total("downtime") == pytest.approx(HOURS)
    assert answered(source, "downtime_column").total("downtime") == pytest.approx(sum(stay))


def test_names_that_each_keep_to_one_line_may_be_the_assets():
    source = table(
        Line=cycle("North", "South"), Haltepunkt=cycle("Ash", "Elm", "Oak", "Fir", "Yew", "Box"), Date=DAYS
    )
    assert len(answered(source, "asset_column").assets) == 6
    assert "asset_column" not in doubts(rk.read_log(source.assign(Haltepunkt=cycle(*"ABCDE"))))


def test_plates_that_tell_apart_a_few_vehicles_of_one_model_are_offered():
    plates = cycle("AB-101", "CD-202", "EF-303", "GH-404")
    source = table(Vehicle=cycle("VM 270", "VM 270", "Uno 1.0", "FH 540"), Plate=plates, Date=DAYS)
    assert len(answered(source, "asset_column").assets) == 4


@pytest.mark.parametrize(("early", "kept"), [(70, 70), (10, 0)])
def test_months_of_ordinary_rows_before_a_long_gap_are_no_stray_year(early, kept):
    days = [DAYS[0] + timedelta(days=n) for n in (*range(early), *range(300, 1800))]
    assert rk.read_log(table(Asset="P-1", Date=days)).failures == 1500 + kept


def test_a_pay_period_is_no_stop():
    mondays = [day - timedelta(days=day.weekday()) for day in DAYS]
    sundays = [day + timedelta(days=6) for day in mondays]
    log = rk.read_log(table(Asset=ASSETS, Date=DAYS, Payroll_start=mondays, Payroll_end=sundays))
    assert (log.columns["start"], log.total("downtime")) == (["Date"], None)


def test_a_cost_in_a_cell_with_a_dates_format_is_its_number(book):
    path = book(Log=STOPS.assign(Cost=cycle(21, 59, 61, 1234.5)))
    workbook = openpyxl.load_workbook(path)
    for row in range(2, 6):
        workbook.active.cell(row, 4).number_format = "yyyy-mm-dd"
    workbook.save(path)
    assert rk.read_log(path).total("cost") == 12 * (21 + 59 + 61 + 1234.5)


def test_planned_corrective_work_is_not_proposed_as_a_failure():
    with pytest.raises(Unsure, match=r'Nothing tells what "Planned Corrective"'):
        rk.read_log(STOPS.assign(Work_type=cycle("Breakdown", "Planned Corrective")))


def test_sheets_with_the_same_headings_are_read_alike(book):
    one = table(Loc=8, Date=DAYS, Mileage=[1000 + 90 * n for n in ROWS], Cost=10)
    later = [day + timedelta(days=n % 3 + 1) for n, day in enumerate(DAYS)]
    path = book(One=one, Two=one.assign(Date=later, Mileage=[2000 + 977 * n % 3000 for n in ROWS], Cost=20))
    with pytest.raises(Unsure, match="What are these sheets") as refusal:
        rk.read_log(path)
    each = refusal.value.options[0].setting["log"]
    log = rk.read_log(path, **each, meter_resets="ignore", max_bad_share=0.9)
    assert (log.kind, list(log.assets)) == ("readings", ["One", "Two"])


def test_hours_in_maintenance_are_no_hour_meter():
    hours = [round(0.3 * 1.17 ** (7 * n % 48), 2) for n in ROWS]
    with pytest.raises(Unsure, match="no column that is known as a meter"):
        rk.read_log(table(Asset=ASSETS, HM=hours))


def test_columns_that_the_last_rows_leave_empty_are_no_table_beside_the_log():
    keys, filled = [f"SO{n}" for n in ROWS], [n < 44 for n in ROWS]
    parts = table(Part_key=keys, Qty=2, Cost=10)[filled]
    assert rk.read_log(table(Key=keys, Asset=ASSETS, Date=DAYS).join(parts)).total("cost") == 440


def test_a_breakdown_time_beside_the_repairs_own_is_asked_about():
    times = {
        name: [f"{(minutes + wait) // 60}:{(minutes + wait) % 60:02}:00" for minutes in MINUTES]
        for name, wait in (("Maintenance_time", 0), ("Breakdown_time", 30))
    }
    source = table(Asset=ASSETS, Service_start=STARTS, Service_end=ENDS, **times)
    assert answered(source, "downtime_column").total("downtime") == pytest.approx(HOURS + 24)


def test_a_column_of_known_events_is_preferred_to_a_heading_over_other_words():
    source = STOPS.assign(
        Maintenance_type=cycle("Bodywork", "Cooling", "Curtain"), Visit=cycle("Corrective", "Preventive")
    )
    assert rk.read_log(source).failures == 24


def test_the_first_of_each_dates_month_is_not_the_start():
    log = rk.read_log(table(Asset=ASSETS, Date=DAYS, Period=[day.replace(day=1) for day in DAYS], Cost=10))
    assert (log.columns["start"], log.total("downtime")) == (["Date"], None)


def test_a_duration_that_hardly_a_row_has_is_only_asked_about():
    source = table(Asset=ASSETS, Date=DAYS, Duration_of_step_5=["2:30", "1:30", *[""] * 46])
    assert rk.read_log(source).total("downtime") is None
    assert answered(source, "downtime_column").total("downtime") == 4


PRICES, COUNTS = [5 + 13 * n % 70 for n in ROWS], cycle(1, 4, 2, 1, 10)


SPENT = sum(price * count for price, count in zip(PRICES, COUNTS, strict=True))


@pytest.mark.parametrize(
    ("price", "count"), [("Unit price", "Qty"), ("Valor unitário", "Qtde"), ("Harga", "Quantity")]
)
def test_the_price_of_one_item_is_multiplied_by_their_number(price, count):
    source = table(Asset=ASSETS, Date=DAYS, **{count: COUNTS, price: PRICES})
    assert rk.read_log(source).total("cost") == SPENT
    assert rk.read_log(source, columns={"quantity": ""}).total("cost") == sum(PRICES)
    totalled = rk.read_log(source.assign(Zz=source[price] * source[count]))
    assert (totalled.columns["cost"], totalled.total("cost")) == (["Zz"], SPENT)


@pytest.mark.parametrize("heading", ["Cost", "Amount", "Value"])
def test_a_cost_beside_a_quantity_is_the_whole_cost(heading):
    source = table(Asset=ASSETS, Date=DAYS, Qty=COUNTS, **{heading: PRICES})
    assert rk.read_log(source).total("cost") == sum(PRICES)


@pytest.mark.parametrize("headings", [("de hrs", "a hrs"), ("Down", "Up"), ("Baslangic", "Bitis")])
def test_two_times_of_day_bound_the_stop_under_any_headings(headings):
    clocks = ([f"{each:%H:%M}" for each in moments] for moments in (STARTS, ENDS))
    log = rk.read_log(table(Asset=ASSETS, Date=DAYS, **dict(zip(headings, clocks, strict=True))))
    assert log.total("downtime") == pytest.approx(HOURS)


def test_a_plant_is_not_taken_in_silence_for_vehicles_that_each_fail_once():
    source = table(VIN=[f"1GK{n:05}" for n in ROWS], Plant=cycle("North", "South"), Date=DAYS)
    assert len(answered(source, "asset_column").assets) == 48


def test_headings_over_empty_columns_do_not_make_a_sheet_the_log(book):
    unfilled = dict.fromkeys(["Quantity", "Note", "End", "Location", "Cause"], "")
    parts = table(Zz=[f"Z{n}" for n in ROWS], Yy=cycle("a", "b"), Xx=DAYS, **unfilled)
    assert rk.read_log(book(Parts=parts, Log=STOPS)).total("cost") == 720


def test_a_check_on_each_row_is_no_component():
    assert "component" not in rk.read_log(STOPS.assign(System=cycle("OK", "OK", "NOK"))).columns


def test_a_log_with_no_header_loses_no_row(write_log):
    lines = [f"{ASSETS[n]},{DAYS[n]:%d/%m/%Y},{STARTS[n]:%H:%M},{ENDS[n]:%H:%M}" for n in ROWS]
    path = write_log("\n".join(lines))
    log = rk.read_log(path, **doubts(rk.read_log(path))["asset_column"].other.setting["log"])
    assert (log.failures, len(log.assets), log.total("downtime")) == (48, 3, pytest.approx(HOURS))
    assert list(log.ledger["row"]) == [n + 1 for n in ROWS]


def test_a_number_of_each_row_is_no_downtime():
    log = rk.read_log(table(Asset=ASSETS, Delay_OID=range(7001, 7049), Start=STARTS, End=ENDS))
    assert log.total("downtime") == pytest.approx(HOURS)


def test_a_machines_name_is_found_among_other_words():
    log = rk.read_log(table(Target_machine_name=ASSETS, Date=DAYS))
    assert (len(log.assets), list(doubts(log))) == (3, ["asset_column"])


def test_a_record_that_mentions_a_total_is_not_proved_one_by_a_column_of_flags():
    notes = ["Perte totale" if n == 30 else "Fuite" for n in ROWS]
    source = STOPS.assign(Comment=notes, Zz=[int(n in (7, 30)) for n in ROWS])
    assert rk.read_log(source).failures == 48


def test_every_unit_is_offered_where_none_is_named():
    source = table(Asset=ASSETS, Date=DAYS, Duration=cycle(1, 2, 1.5))
    doubt = doubts(rk.read_log(source))["downtime_unit"]
    assert 'downtime_unit = "days"' in str(doubt)


def test_a_worked_example_gives_way_to_a_long_log(book):
    example = table(Asset="P-9", Start=STARTS[:3], End=ENDS[:3], Minutes=MINUTES[:3], Remark="Leak")
    path = book(Example=example, Stops=table(Unit=ASSETS, Day=DAYS, Delay_min=MINUTES, Zz=cycle(1, 2)))
    assert rk.read_log(path).failures == 48


def test_a_longer_sheet_of_assets_and_dates_is_not_passed_over_in_silence(book):
    path = book(Damage=STOPS.iloc[:24].assign(Remark="Leak"), Book=table(Vehicle=cycle("V1", "V2"), Day=DAYS))
    assert (rk.read_log(path).failures, answered(path, "sheets").failures) == (24, 48)


def test_a_rule_holds_for_a_column_that_is_renamed_part_way(write_log):
    lines = [f"{ASSETS[n]},{DAYS[n]},{'AB'[n % 2]}x,{MINUTES[n]}" for n in ROWS]
    text = ["Asset,Date,Category,Minutes", *lines[:24], "Asset,Date,Kind,Delay (min)", *lines[24:]]
    log = rk.read_log(write_log("\n".join(text)), keep={"Category": ["Ax"]})
    assert (log.failures, log.total("downtime")) == (24, pytest.approx(sum(MINUTES[::2]) / 60))


def test_the_numbers_of_a_large_fleet_are_offered_though_few_come_again():
    source = table(Case_ID=range(500, 548), Kiosk_ID=[7000 + 13 * (n % 40) for n in ROWS], Date=DAYS)
    assert len(answered(source, "asset_column").assets) == 40


def test_small_numbers_that_recur_at_several_sites_are_asked_about():
    source = table(Plant_no=cycle(1, 2, 3), Zz=cycle("GX-1", "HB-7"), Date=DAYS)
    assert len(answered(source, "asset_column").assets) == 6


def test_kinds_that_are_mostly_down_already_are_asked_about():
    source = table(Asset=cycle("Tracker", "Combiner"), Start=STARTS, Downtime_hours=cycle(300, 411, 277))
    assert doubts(rk.read_log(source))["asset_column"].share > 0.5


@pytest.mark.parametrize("other", ["Labour hours", "Repair time", "Operating time", "Time"])
def test_long_downtimes_beside_other_long_times_are_no_clocks(other):
    long = [[f"{hours + n % 5}:{7 * n % 60:02}" for n in ROWS] for hours in (6, 8)]
    log = rk.read_log(table(Asset=ASSETS, Date=DAYS, Downtime=long[0], **{other: long[1]}))
    assert log.total("downtime") == pytest.approx(sum(6 + n % 5 + 7 * n % 60 / 60 for n in ROWS))


def test_a_plainly_headed_downtime_is_no_serial_number():
    assert rk.read_log(table(Asset=ASSETS, Date=DAYS, Downtime_min=range(420, 468))).total(
        "downtime"
    ) == pytest.approx(354.8)


def test_a_price_with_no_quantity_is_that_of_one():
    source = table(Asset=ASSETS, Date=DAYS, Qty=cycle(2, ""), Unit_price=cycle(10, 500))
    assert rk.read_log(source).total("cost") == 24 * 520


@pytest.mark.parametrize(("count", "columns"), [("Qty", {"cost": "Unit price"}), ("Stock qty", {})])
def test_a_stated_cost_or_an_unsure_quantity_is_only_asked_about(count, columns):
    log = rk.read_log(table(Asset=ASSETS, Date=DAYS, Unit_price=PRICES, **{count: COUNTS}), columns=columns)
    assert (log.total("cost"), "quantity_column" in doubts(log)) == (sum(PRICES), True)


def test_a_short_log_does_not_give_way_to_a_long_sheet_of_fuel(book):
    fuel = table(Asset=ASSETS, Date=DAYS, Litres=cycle(40, 55))
    assert rk.read_log(book(Breakdowns=STOPS.iloc[:4], Fuel=fuel)).failures == 4


def test_a_date_among_the_headings_leaves_them_a_header(write_log):
    lines = [f"{ASSETS[n]},{DAYS[n]},{MINUTES[n]}" for n in ROWS]
    log = rk.read_log(write_log("\n".join(["Asset,2024-12-31,Downtime (min)", *lines])))
    assert (log.failures, log.total("downtime")) == (48, pytest.approx(HOURS))


def test_a_week_of_a_fleets_readings_is_not_its_whole_life_in_silence():
    def fleet(step):
        days = [DAYS[0] + timedelta(step * (n % 3 + 4 * (n // 8))) for n in range(16)]
        hours = [3000 + 90 * (n % 8) + 20 * (day - DAYS[0]).days for n, day in enumerate(days)]
        return table(Asset=[f"D{n % 8}" for n in range(16)], Date=days, HM=hours)

    assert answered(fleet(1), "first_readings").exposure == 8 * 7 * 24
    assert "first_readings" not in doubts(rk.read_log(fleet(60)))


def test_a_form_with_most_rows_unfilled_is_not_passed_over_in_silence(book):
    form = pd.concat([STOPS.assign(Zz="x", Yy=0), pd.DataFrame({"Zz": ["x"] * 600, "Yy": 0})])
    path = book(Form=form, Side=table(Plate=["A1", "B2", "A1"], Day=DAYS[:3]))
    assert doubts(rk.read_log(path))["sheets"].other.setting == {"log": {"sheet": "Form"}}


def test_a_word_for_nothing_is_no_component():
    assert set(rk.read_log(STOPS.assign(Component=cycle("N/A", "Seal", "-"))).events["component"]) == {
        "",
        "Seal",
    }
