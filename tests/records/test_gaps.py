"""Rows with no asset or no date. Every table here is invented, and its right reading is model-labelled."""

import pytest

import reliakit as rk
from reliakit.records.doubts import Unsure
from tests.records.invented import (
    ASSETS,
    DAYS,
    HOURS,
    MINUTES,
    ROWS,
    STOPS,
    answered,
    cycle,
    doubts,
    table,
)


def without(cells, every):
    return ["" if at % every == 1 else cell for at, cell in enumerate(cells)]


def test_an_order_with_no_equipment_may_go_by_its_location():
    source = table(Equipment=without(ASSETS, 12), Functional_Loc=cycle("HALL-A", "HALL-B"), Date=DAYS)
    assert rk.read_log(source).failures == 44
    log = answered(source, "bad_rows")
    assert (log.failures, log["HALL-B"].failures, log.columns["else_asset"]) == (48, 4, ["Functional Loc"])


def test_the_refusal_of_many_such_rows_offers_each_way_to_keep_them():
    source = table(Asset=without(ASSETS, 4), Location=cycle("HALL-A", "HALL-B"), Date=DAYS, Minutes=MINUTES)
    with pytest.raises(Unsure) as refusal:
        rk.read_log(source)
    logs = [rk.read_log(source, **option.setting["log"]) for option in refusal.value.options]
    names = ["HALL-B", "HALL-B", "Unnamed"]
    assert [log[name].failures for log, name in zip(logs, names, strict=True)] == [12, 24, 12]
    assert [log.total("downtime") for log in logs] == pytest.approx([HOURS] * 3)


def test_a_failure_with_no_date_may_take_another_but_not_a_due_date():
    source = table(Asset=ASSETS, Failure_date=without(DAYS, 12), Due_date=DAYS, Created=DAYS)
    log = answered(source, "bad_rows")
    assert log.columns["else_start"] == ["Created"]
    assert sorted(log.events["start"].dt.date) == DAYS
    assert doubts(rk.read_log(source.drop(columns="Created")))["bad_rows"].other.setting is None


@pytest.mark.parametrize("name", ["#", "?", "-", "N/A", "0", "Various", "Not assigned", "Outros"])
def test_a_name_that_stands_for_no_asset_is_asked_about(name):
    source = STOPS.assign(Asset=[name if at % 4 == 0 else ASSETS[at] for at in ROWS])
    assert rk.read_log(source).failures == 48
    log = answered(source, "placeholder_assets")
    assert (log.failures, sorted(log.assets)) == (36, sorted(set(ASSETS)))


def test_assets_named_by_one_character_are_not_dropped_with_a_question_mark():
    doubt = doubts(rk.read_log(STOPS.assign(Asset=cycle("1", "2", "3", "?"))))["placeholder_assets"]
    assert (doubt.other.setting, len(doubt.rows)) == (None, 12)


def test_true_names_raise_no_such_doubt():
    assert not rk.read_log(STOPS.assign(Asset=cycle("General cargo crane", "X1", "10"))).doubts


def test_a_date_that_cannot_be_read_may_take_another_too():
    days = [f"{day:%Y-%m-%d}" if at != 7 else "2024-01/" for at, day in enumerate(DAYS)]
    log = answered(table(Asset=ASSETS, Failure_date=days, Created=DAYS), "bad_rows")
    assert sorted(log.events["start"].dt.date) == DAYS


def test_a_few_missing_dates_do_not_make_the_closing_date_the_start():
    source = table(Asset=ASSETS, WO_date=without(DAYS, 12), Close_date=DAYS[1:] + DAYS[-1:])
    assert rk.read_log(source).columns["start"] == ["WO date"]


def test_a_date_in_parts_takes_no_stand_in():
    parts = {name: [getattr(day, name.lower()) for day in DAYS] for name in ("Year", "Month", "Day")}
    source = table(Asset=ASSETS, Created=DAYS, **parts | {"Day": without(parts["Day"], 24)})
    columns = {"start": ["Year", "Month", "Day"]}
    assert doubts(rk.read_log(source, columns=columns))["bad_rows"].other.setting is None
    with pytest.raises(rk.InputError, match="in parts"):
        rk.read_log(source, columns=columns | {"else_start": "Created"})


@pytest.mark.parametrize("name", ["", "HALL-B"])
def test_a_rule_may_name_the_empty_cell_or_what_fills_it(name):
    source = table(Asset=without(ASSETS, 12), Location=cycle("HALL-A", "HALL-B"), Date=DAYS)
    log = rk.read_log(source, columns={"else_asset": "Location"}, drop={"Asset": [name]})
    assert (log.failures, log.doubts) == (44, ())
