"""What `reliakit check` prints: how a log was read, what is wrong in it, and what is worth knowing."""

import re
from collections import Counter
from collections.abc import Iterator

import pandas as pd

from reliakit.records.columns.roles import KINDS, as_toml
from reliakit.records.ledger import Fate, Note, Reason
from reliakit.records.log import Log

_MOST_EXAMPLES, _MOST_NAMED = 3, 6


def reconciliation(log: Log) -> str:
    used, merged, aside = (log.count(fate) for fate in Fate)
    return (
        f"{log.name}: rows read {len(log.ledger):,} = used {used:,} + merged {merged:,} + set aside {aside:,}"
    )


def guesses(log: Log) -> str:
    """The guessed columns on one line, as a study would name them."""
    return ", ".join(
        f"{role} = {as_toml(names)}" for role, names in log.columns.items() if role in log.account.guessed
    )


def describe(log: Log) -> Iterator[str]:
    account = log.account
    yield from (f"{name}: {how}" for name, how in account.tables.items())
    yield f"\nRead as {KINDS[log.kind]}, from these columns:"
    for role, names in log.columns.items():
        remarks = "; ".join(filter(None, ["guessed" * (role in account.guessed), account.formats.get(role)]))
        yield f"  {role} = {as_toml(names or [''])}" + f"  # {remarks}" * bool(remarks)
    if account.unused:
        yield f"  Not used: {', '.join(account.unused)}"
    yield f"\n{reconciliation(log)}"
    for reason in Reason:
        yield from _counted(
            log,
            f"{reason.fate.replace('_', ' ')}: {reason}",
            log.ledger["reason"] == reason,
            listed=reason.fate != Fate.USED,
        )
    for note in Note:
        yield from _counted(log, f"noted: {note}", log.noted(note), listed=True)
    if log.histories and (seen := list(_observations(log))):
        yield "\nWorth knowing:"
        yield from (f"  {line}" for line in seen)


def _counted(log: Log, words: str, found: pd.Series, *, listed: bool) -> Iterator[str]:
    rows = log.ledger[found]
    if not len(rows):
        return
    yield f"  {len(rows):>9,}  {words}"
    if listed and rows["problem"].any():
        yield from (f"{'':13}{problem}" for problem in rows["problem"].unique()[:_MOST_EXAMPLES])
    elif listed:
        days = rows["start"].dt.date.dropna().unique()
        yield f"{'':13}{log.row_numbers(rows)}" + (f" (all on {days[0]})" if len(days) == 1 else "")


def _some(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED:,} more" * (
        len(names) > _MOST_NAMED
    )


def totals(log: Log) -> str:
    unit = " h" if log.window else ""
    logged, counted = log.repairs["duration"].sum(), log.total("downtime") or 0
    plain = (
        f" The stops' own durations add up to {logged:,.1f} h: the downtime counts overlapping hours once,"
        " and none outside the working time or the record."
    )
    return (
        f"Assets: {len(log.assets):,}. Failures: {log.failures:,}. Running observed:"
        f" {log.exposure:,.1f}{unit}."
        + "".join(
            f" {role.capitalize()}: {total:,.1f}{' h' * (role == 'downtime')}."
            for role in ("downtime", "cost")
            if (total := log.total(role)) is not None
        )
        + plain * bool(log.window and logged and abs(logged - counted) > 0.05)
    )


def _observations(log: Log) -> Iterator[str]:
    repairs = log.repairs
    yield totals(log)
    if planned := log.planned_cost:
        repair = log.total("cost") or 0.0
        yield f"Cost of repairs {repair:,.1f} + planned work {planned:,.1f} = {repair + planned:,.1f}."
    if log.window:
        states = log.hours().sum()
        parts = " + ".join(f"{state} {hours:,.1f}" for state, hours in states.items())
        yield f"Hours{f' in {log.period}' * bool(log.period)}: {parts} = {states.sum():,.1f}."
    yield from _of_assets(log)
    if log.window:
        yield from _of_dates(log)
    hours = repairs["duration"].dropna()
    if zero := int((hours == 0).sum()):
        yield (
            f"{zero:,} stops have a downtime of 0. If the column is delay or lost output, it is not repair"
            " time."
        )
    if (short := int(((hours > 0) & (hours < 5 / 60)).sum())) > len(hours) / 2:
        yield f"{short:,} stops last under five minutes. `min_downtime` leaves such stops out."
    if "component" not in log.columns:
        yield "No column names a component or cause. [log.keywords] can assign one from free text."
    if log.kind != "summary":
        yield from _of_components(repairs, has_events="event" in log.columns)


def _of_assets(log: Log) -> Iterator[str]:
    counts = log.ledger["asset"][log.ledger["asset"] != ""].value_counts()
    if len(counts) < 20:
        return
    if few := int((counts < 5).sum()):
        yield f"{few:,} of {len(counts):,} assets have fewer than five rows."
    forms = {name: re.sub(r"\d", "9", re.sub(r"[^\W\d]", "a", name)) for name in counts.index}
    usual, share = Counter(forms.values()).most_common(1)[0]
    odd = [name for name, form in forms.items() if form != usual or not name.strip("0")]
    if odd and share >= 0.95 * len(forms):
        yield (
            "Asset names unlike the rest, perhaps mistyped or no asset at all:"
            f" {_some([f'{name} ({counts[name]:,})' for name in odd])}."
        )


def _of_dates(log: Log) -> Iterator[str]:
    assert log.window is not None
    first, last = log.window.first_day, log.window.last_day
    yield (
        f"Observed from {first} to {last}."
        + " No in-service date is given, so age counts from the start of the records." * (not log.from_new)
    )
    if "end" not in log.columns and "downtime" in log.columns:
        yield "There is no end time, so the downtime cannot be checked against the clock."
    rows = log.ledger[
        log.ledger["start"].notna()
        & (log.ledger["event"] == "failure")
        & (log.ledger["reason"] != Reason.FILTERED)
    ]
    steps = rows.groupby(["file", "asset"])["start"].diff().dropna().dt.total_seconds()
    if (steps < 0).any() and (steps > 0).any():
        yield "The rows are not in order of time. They are placed by their dates."
    days, span = rows["start"].dt.normalize(), (last - first).days + 1
    if repeats := int(pd.DataFrame({"asset": rows["asset"], "day": days}).duplicated().sum()):
        yield (
            f"{repeats:,} rows repeat an asset on the same day, copies included. `merge_within` makes one"
            " failure of repeats."
        )
    stops = log.repairs.sort_values(["asset", "start"], kind="stable")
    ends = stops["start"] + pd.to_timedelta(stops["duration"].clip(upper=1e6), unit="h")
    waits = (stops["start"] - ends.groupby(stops["asset"]).shift()).dt.total_seconds()
    if close := int(waits.between(-1, 60).sum()):
        yield f"{close:,} stops start within a minute of the last one's end."
    if len(rows) > 5 * days.nunique() and days.nunique() < span / 2 and log.window.working_share > 0.9:
        yield (
            f"Stops fall on only {days.nunique():,} of {span:,} days, so calendar time is probably the wrong"
            " clock. Give the hours run under [log.running], or a [log.calendar]."
        )


def _of_components(repairs: pd.DataFrame, *, has_events: bool) -> Iterator[str]:
    named = repairs[repairs["component"] != ""]
    texts = named[named["description"] != ""].drop_duplicates(["component", "description"])
    # Where each code has one text, the text is the code's meaning.
    meanings = (
        dict(zip(texts["component"], texts["description"], strict=True))
        if texts["component"].is_unique and len(named) > 2 * len(texts)
        else {}
    )
    common = [f"{name} ({count:,})" for name, count in named["component"].value_counts().items()]
    if common:
        yield f"The commonest components: {_some(common)}."
    twins: dict[str, list[str]] = {}
    for code, text in meanings.items():
        twins.setdefault(" ".join(re.findall(r"\w+", text.casefold())[:2]), []).append(code)
    if shared := [" and ".join(codes) for codes in twins.values() if len(codes) > 1]:
        yield f"Codes with like descriptions, which [log.components] can group: {_some(shared)}."
    if not has_events:
        pattern = (
            r"(?i)no (trouble|fault|defect)|\bnff\b|\bntf\b|error|consequential|second"
            r" delay|duplicate|cancel|inspection|routine"
        )
        doubtful = [f"{code} ({text})" for code, text in meanings.items() if re.search(pattern, text)]
        yield (
            "With no event column, every row counts as a failure. [log.drop] leaves out those that are not"
            + (f", perhaps: {_some(doubtful)}." if doubtful else ".")
        )
