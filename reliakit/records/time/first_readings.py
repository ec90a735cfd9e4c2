"""A meter that starts far from zero, whose unlogged hours would pass for a youth without failures."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta

import numpy as np

from reliakit.history import Floats, History
from reliakit.present.language import N_
from reliakit.present.words import say
from reliakit.records.doubts import Doubt, Option, gathered, in_full
from reliakit.records.ledger import Row
from reliakit.records.settings import AssetRecord
from reliakit.records.time.silences import cluster_size

_SHAPES = np.geomspace(0.2, 5, 50)  # A steeper rise than this is not taken for wear.
_FLEET, _FAR, _DAY = 5, 5, timedelta(days=1)
_TELLING = 5.2  # The log-likelihood ratio that a record from new reaches about one time in 200.


def first_ages(by_asset: Mapping[str, list[Row]], records: Mapping[str, AssetRecord]) -> dict[str, float]:
    """Each asset's age at its lowest reading."""
    readings = {
        asset: [row.reading for row in rows if row.reading is not None and row.reason is None]
        for asset, rows in by_asset.items()
    }
    offsets = {asset: record.meter_offset for asset, record in records.items()}
    return {asset: min(own) - offsets.get(asset, 0.0) for asset, own in readings.items() if len(own) > 1}


def late_records(lives: Sequence[History], firsts: Mapping[str, float]) -> Iterator[Doubt]:
    """`lives` are the first of each asset that claims to be logged from new; `firsts` its first row's age.

    A power law from new is set against one seen only from the first row, by their likelihoods: for each
    asset alone, and for all with one shape. So a quiet youth that wear explains raises no doubt.
    """
    lives = [life for life in lives if life.interior.size > 2 and 0 < firsts.get(life.asset, 0) < life.end]
    if not lives:
        return
    counts = np.array([life.interior.size for life in lives])[:, None]
    logs = np.array([np.log(life.interior / life.end).sum() for life in lives])[:, None]
    quiet = np.array([firsts[life.asset] / life.end for life in lives])[:, None]
    from_new = counts * np.log(_SHAPES) + (_SHAPES - 1) * logs
    seen_late = from_new - counts * np.log1p(-(quiet**_SHAPES))
    cluster = _cluster(lives, _SHAPES[seen_late.argmax(axis=1)])
    alone = (seen_late.max(axis=1) - from_new.max(axis=1)) / cluster
    best, plain = (table[:, table.sum(axis=0).argmax()] for table in (seen_late, from_new))
    together = np.minimum((best - plain) / cluster, _TELLING).sum()  # So that no one asset speaks for all.
    # Each record adds about 1 by chance, and a little more where the shapes differ.
    every = len(lives) > 1 and together > 1.4 * len(lives) + (_TELLING - 1.4) * math.sqrt(len(lives))
    late = [
        life.asset
        for life, ratio in zip(lives, alone, strict=True)
        if every or ratio > _TELLING + math.log(len(lives))
    ]
    yield from gathered(
        [_doubt(asset, firsts[asset]) for asset in late],
        N_("Do the records of {assets} go back to new?"),
        N_("Each starts far from zero on its meter, and failures come steadily from there on."),
        Option(say("they had no failure before"), {"log": {"first_readings": "from_new"}}),
        Option(say("logging began at each one's first row"), {"log": {"first_readings": "entry_age"}}),
    )


def brief_record(by_asset: Mapping[str, list[Row]]) -> Iterator[Doubt]:
    """A fleet's week has too few stops for each asset to be tested, but its dates show what it covers."""
    read = [
        sorted((row.start, row.reading) for row in rows if row.start and row.reading)
        for rows in by_asset.values()
    ]
    read = [own for own in read if own]
    paces = [
        (own[-1][1] - own[0][1]) / days for own in read if (days := (own[-1][0] - own[0][0]) / _DAY) >= 1
    ]
    if len(read) < _FLEET or not paces:
        return
    days = (max(own[-1][0] for own in read) - min(own[0][0] for own in read)) / _DAY
    first = float(np.median([own[0][1] for own in read]))
    if first > _FAR * days * np.median(paces) > 0:
        yield Doubt(
            "first_readings",
            say("Do the records go back to new?"),
            say(
                "The log covers {days:#day|days}, but a usual meter starts at {reading}.",
                days=math.ceil(days),
                reading=in_full(first),
            ),
            Option(say("they had no failure before"), {"log": {"first_readings": "from_new"}}),
            Option(say("only those days were logged"), {"log": {"columns": {"age": ""}}}),
            other_is_likelier=True,
        )


def _cluster(lives: Sequence[History], shapes: Floats) -> float:
    """The failures that come together, on average, from how much the gaps vary once wear is taken out."""
    gaps = [np.diff((life.failures / life.end) ** shape) for life, shape in zip(lives, shapes, strict=True)]
    gaps = [own / own.mean() for own in gaps if own.size > 1 and own.any()]
    spread = sum(float(((own - 1) ** 2).sum()) for own in gaps)
    random = sum(own.size * (own.size - 1) / (own.size + 1) for own in gaps)  # The same, of random gaps.
    return cluster_size(spread / random) if gaps else 1.0


def _doubt(asset: str, first: float) -> Doubt:
    return Doubt(
        "first_readings",
        say("Does the record of {asset} go back to new?", asset=asset),
        say(
            "Its first row is at an age of {age}, and failures come steadily from there on.",
            age=in_full(first),
        ),
        Option(say("it had no failure before that"), {"assets": {asset: {"entry_age": 0}}}),
        Option(say("logging began there"), {"assets": {asset: {"entry_age": first}}}),
        frozenset([asset]),
        other_is_likelier=True,
    )
