"""`reliakit init` at a real terminal, and with none."""

import os
import re
import select
import subprocess
import sys
import tomllib
from datetime import date, time, timedelta

import pytest

from reliakit import InputError, read_log
from reliakit.cli.init import write_study
from reliakit.cli.init.working_hours import calendar_of
from reliakit.study.data import read_data
from reliakit.study.file import load_study

TEXTS = [("PM01", "Pump leaking"), ("PM01", "Belt broken"), ("PM02", "Weekly inspection")]


@pytest.fixture
def orders(write_log):
    """Sixty weekdays, with two failures to each planned job, all between 06:00 and 22:00."""
    days = [day for at in range(84) if (day := date(2024, 1, 1) + timedelta(at)).weekday() < 5]
    rows = [
        f"M-{at % 2},{day} {6 + at % 16:02}:10,{','.join(TEXTS[at % 3])},{at + 1}"
        for at, day in enumerate(days)
    ]
    return write_log("\n".join(["Asset,Start,Order Type,Description,Zz", *rows]))


@pytest.fixture
def at_terminal(tmp_path):
    """Types each reply at the first prompt that holds its key, and Enter at any other."""
    pty = pytest.importorskip("pty")

    def run(log, replies=(), *options):
        try:
            ours, theirs = pty.openpty()
        except OSError:
            pytest.skip("needs a pseudo-terminal")
        replies, screen, pending = list(replies), "", b""
        arguments = [sys.executable, "-m", "reliakit", "init", tmp_path / "new", "--log", log, *options]
        with subprocess.Popen(arguments, stdin=theirs, stdout=theirs, stderr=theirs) as process:
            os.close(theirs)
            try:
                while select.select([ours], [], [], 120)[0] and (chunk := read(ours)):
                    pending += chunk
                    if pending.endswith(b": ") and not select.select([ours], [], [], 0.05)[0]:
                        shown, pending = pending.decode(), b""
                        screen += shown
                        reply = replies.pop(0)[1] if replies and replies[0][0] in shown else "\n"
                        os.write(ours, reply.encode())
                code = process.wait(10)
            finally:
                process.kill()
                os.close(ours)
        assert (code, replies) == (0, []), screen + pending.decode()
        return screen + pending.decode(), tmp_path / "new" / "study.toml"

    def read(descriptor):
        try:
            return os.read(descriptor, 65536)
        except OSError:
            return b""

    return run


def uncommented(path):
    path.write_text(re.sub(r"(?m)^# (?!\w+ =$)", "", path.read_text("utf-8")), "utf-8")
    return load_study(path)


def test_enter_alone_ends_with_a_study_that_runs(at_terminal, orders):
    screen, path = at_terminal(orders)
    study = load_study(path)
    assert "It is ready" in screen and '"Weekly inspection"' in screen
    assert study.log.events == {"failure": ["PM01"], "preventive": ["PM02"]}
    assert study.log.calendar.weekdays == ["Mon", "Tue", "Wed", "Thu", "Fri"]
    assert (study.log.calendar.day_starts, study.log.calendar.hours_per_day) == (time(6), 16)
    assert read_data(study).log.repairs["component"].value_counts().to_dict() == {"Pump": 20, "Belt": 20}


def test_answers_overrule_the_proposals_and_a_bad_one_is_asked_again(at_terminal, orders):
    replies = [
        ("Numbers of the failures", "7\n"),
        ("not a choice", "1, 2\n"),
        ("Correction", "price = 5\n"),
        ("not a role", "cost = 5\n"),
        ("Working time", "Mon-Sat 20\n"),
        ("Components", 'Drive "A" = belt pump\n'),
        ("overhaul_cost", "55.000\n"),
        ("two ways", "55000\n"),
    ]
    screen, path = at_terminal(orders, replies, "--template", "engine_overhaul")
    study = load_study(path)
    log = read_data(study).log
    assert (log.failures, log.total("cost"), study.parameters) == (60, 1830, {"overhaul_cost": 55000})
    assert (study.log.keywords, study.log.calendar.hours_per_day) == ({'Drive "A"': ["belt", "pump"]}, 20)
    assert "It is ready" in screen


@pytest.mark.parametrize(("reply", "event"), [("\n", "renewal"), ("none\n", "preventive")])
def test_an_overhaul_is_proposed_as_a_renewal(at_terminal, write_log, reply, event):
    log = write_log("asset,age,event\nA,100,failure\nA,200,Major overhaul\nA,300,failure")
    with pytest.raises(InputError, match=r'renewal = \["Major overhaul"\]'):
        read_log(log)
    study = load_study(at_terminal(log, [("restart the whole asset's age", reply)])[1])
    assert study.log.events == {event: ["Major overhaul"]}


def test_a_doubt_is_asked_and_no_cost_means_the_review(at_terminal, write_log):
    log = write_log("asset,age,Breakdown\nA,100,X\nA,200,\nA,300,X")
    study = load_study(at_terminal(log, [("marked as breakdowns", "2\n")])[1])
    assert (study.template.name, read_data(study).log.failures) == ("periodic_review", 2)


def test_a_proposed_component_can_be_struck_out(at_terminal, orders):
    assert load_study(at_terminal(orders, [("Components", "not belt\n")])[1]).log.keywords == {
        "Pump": ["pump"]
    }


def test_when_input_ends_the_rest_are_proposals(at_terminal, orders):
    study = load_study(at_terminal(orders, [("Working time", "\x04")])[1])
    assert (study.log.events["failure"], study.log.calendar, study.log.keywords) == (["PM01"], None, {})


def test_with_no_terminal_the_proposals_are_comments_that_run(command, orders, tmp_path):
    assert "Which order types are failures?" in command("init", tmp_path, "--log", orders).stdout
    study = load_study(tmp_path / "study.toml")
    assert (study.log.events, study.log.calendar, study.log.keywords) == ({}, None, {})
    study = uncommented(tmp_path / "study.toml")
    assert (read_data(study).log.failures, study.log.calendar.hours_per_day) == (40, 16)


def test_the_proposed_hours_take_in_the_ends_of_stops(write_log, tmp_path):
    rows = [f"A,{date(2024, 1, 1) + timedelta(at)} {8 + at % 8:02}:00,3" for at in range(56)]
    path, _ = write_study(tmp_path, None, [write_log("\n".join(["asset,start,downtime", *rows]))], ask=False)
    calendar = uncommented(path).log.calendar
    assert (calendar.day_starts, calendar.hours_per_day) == (time(8), 10)


def test_naming_the_guessed_columns_ends_no_doubt(write_log, tmp_path):
    log = write_log("asset,age,Parts Cost,Labour Cost,Crane Cost\nA,1,1,2,4")
    path, _ = write_study(tmp_path, None, [log], ask=False)
    assert "Crane Cost" in read_data(load_study(path)).log.warnings[0]


def test_a_logs_text_stays_text(write_log, tmp_path):
    odd = 'Z\x1b[2J"\n[parameters]\nx = 1 # [bold]'
    quoted = odd.replace('"', '""')
    log = write_log(f'asset,age,Order Type,Description\nA,1,"{quoted}","{quoted}"\nA,2,CM,ok')
    path, _ = write_study(tmp_path, None, [log], ask=False)
    assert (
        "\x1b" not in path.read_text("utf-8") and tomllib.loads(path.read_text("utf-8"))["parameters"] == {}
    )
    assert uncommented(path).log.events == {"preventive": [odd]}


@pytest.mark.parametrize(
    ("answer", "hours", "starts", "days"),
    [
        ("always", 24, None, "Mon Tue Wed Thu Fri Sat Sun"),
        ("monday to friday 22:00 - 6:30", 8.5, time(22), "Mon Tue Wed Thu Fri"),
        ("Sun-Tue, Fri 16 h", 16, None, "Mon Tue Fri Sun"),
    ],
)
def test_working_time_in_one_line(answer, hours, starts, days):
    calendar = calendar_of(answer)
    assert (calendar["hours_per_day"], calendar.get("day_starts"), calendar["weekdays"]) == (
        hours,
        starts,
        days.split(),
    )


@pytest.mark.parametrize("answer", ["25", "0", "sometimes", "Mon-Fri 6:70-9"])
def test_a_working_time_that_is_none(answer):
    with pytest.raises(InputError, match="neither days nor hours"):
        calendar_of(answer)


def test_a_doubt_about_a_column_takes_another_and_the_totals_are_shown(at_terminal, write_log):
    rows = [f"2024-03-{day:02},Q{day % 2},Hall {'ABC'[day % 3]} east,30" for day in range(1, 25)]
    log = write_log("\n".join(["Date,Zz,Yy,Downtime (min)", *rows]))
    screen, path = at_terminal(
        log, [("Another column", "4\n"), ("Its number", "1\n"), ("dates cannot", "3\n")]
    )
    assert read_data(load_study(path)).log.assets == ["Hall A east", "Hall B east", "Hall C east"]
    assert "Assets: 3. Failures: 24." in screen
    assert "Downtime: 12.0 h." in screen


def test_many_rows_with_no_asset_can_be_kept(at_terminal, write_log):
    rows = [f"{f'P-{day % 2}' * (day % 4 > 0)},2024-03-{day:02}" for day in range(1, 25)]
    _, path = at_terminal(write_log("\n".join(["Asset,Date", *rows])), [("count under", "3\n")])
    assert read_data(load_study(path)).log["Unnamed"].failures == 6


def test_the_rarest_order_types_are_asked_about_as_one(at_terminal, write_log):
    codes = [f"Z{at}" for at in range(50)] + ["Z0"] * 110
    rows = [f"P-1,{date(2024, 1, 1) + timedelta(at)},{code}" for at, code in enumerate(codes)]
    log = write_log("\n".join(["Asset,Date,Order type", *rows]))
    screen, path = at_terminal(log, [("could be it", "2\n"), ("20 rarer ones", "1 31\n")])
    assert screen.count("Which order types are failures?") == 1
    assert read_data(load_study(path)).log.failures == 131


def test_the_order_types_may_be_in_another_column(at_terminal, write_log):
    rows = [f"P-1,2024-03-{day:02},{300 + day % 2},Z{day % 3}" for day in range(1, 25)]
    log = write_log("\n".join(["Asset,Date,Work type,Zz", *rows]))
    _, path = at_terminal(log, [('"301"', "column\n"), ("Its number", "4\n"), ('"Z0"', "not 2-3\n")])
    assert read_data(load_study(path)).log.failures == 8
