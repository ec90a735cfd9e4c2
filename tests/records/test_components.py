"""Lists of lives, components, and the tables beside a log."""

import pytest

import reliakit as rk
from reliakit.records.components import component_totals, in_sequence, of_component
from reliakit.records.settings import TableSettings
from reliakit.records.tables import WorksheetRow, read_table


def gaps(log):
    return [sorted(part.tolist()) for part in log.gaps()]


def test_a_component_is_renewed_by_its_own_renewal_or_the_assets(write_log):
    log = rk.read_log(
        write_log("""
            age,event,component,downtime
            10,,Seal,1
            10,,belt,5
            25,renewal,seal,
            30,,SEAL,1
            50,renewal,,
            70,,belt,5
            100,end,,
            """)
    )
    assert gaps(of_component(log, "seal")) == [[5, 10], [15, 20, 50]]
    assert gaps(of_component(log, "belt")) == [[10, 20], [30, 40]]
    assert component_totals(log)[["name", "stops", "downtime"]].values.tolist() == [
        ["belt", 2, 10],
        ["Seal", 2, 2],
    ]


def test_a_suspension_marks_a_list_of_lives(shared):
    log = rk.read_log(shared / "reference/bearing_cage.csv")
    assert [len(part) for part in log.gaps()] == [6, 1697]
    assert in_sequence(log) is None


def test_counts_stand_for_as_many_lives(write_log):
    log = rk.read_log(write_log("life,event,count\n5,,2\n9,suspension,3\n7,failure,"))
    assert gaps(log) == gaps(of_component(log, "")) == [[5, 5, 7], [9, 9, 9]]
    assert component_totals(log)["stops"].tolist() == [3]


@pytest.mark.parametrize(
    ("lives", "in_order", "ages"),
    [
        ("3 1 2 4", None, [3, 4, 6, 10]),
        ("1 2 3 4", None, None),
        ("1 2 3 4", True, [1, 3, 6, 10]),
        ("3 1 2 4", False, None),
    ],
)
def test_a_sorted_list_is_not_taken_to_be_in_order_of_time(write_log, lives, in_order, ages):
    sequence = in_sequence(rk.read_log(write_log("\n".join(["life", *lives.split()])), in_order=in_order))
    assert (sequence and sequence[0].failures.tolist()) == ages


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("life\n5\n0", 'row 3, column "life": "0" is no length of life'),
        ("life\n-5", "is negative"),
        ("life,count\n5,1.5", "is not a count"),
        ("life,count,downtime\n5,2,1", "Give each its own row"),
        ("life,count\n5,9000000", "At most 1,000,000"),
        ("life,event\n5,renewal", "failure, suspension"),
    ],
)
def test_bad_lives_are_named(write_log, text, told):
    with pytest.raises(rk.InputError) as raised:
        rk.read_log(write_log(text))
    assert told in str(raised.value)


def test_a_worksheet_is_read_however_its_answers_are_typed(write_log):
    path = write_log(
        "Part,Failure Mode,Evident,Safety,Task,Severity\nBelt,breaks,y,No,On-condition,7\nSeal,leaks,,,,"
    )
    first, second = read_table(
        path, WorksheetRow, TableSettings(file="", columns={"component": "Part"}), "worksheet"
    )
    assert (first.evident, first.safety, first.task, first.severity) == (True, False, "on_condition", 7)
    assert (second.row, second.evident, second.task) == (3, None, None)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (
            "component,failure_mode,safety\na,b,maybe",
            'row 2, column "safety": "maybe" cannot be used. Give Y or N.',
        ),
        ("component,failure_mode,severity\na,b,11", "10 or less"),
        ("component,failure_mode,task\na,b,paint", "'on_condition'"),
        ("component,failure_mode\na,", "it is empty"),
        ("component,mode\na,b", "[worksheet.columns]"),
    ],
)
def test_a_bad_worksheet_is_named(write_log, text, told):
    with pytest.raises(rk.InputError) as raised:
        read_table(write_log(text), WorksheetRow, TableSettings(file=""), "worksheet")
    assert told in str(raised.value)
