"""The doubts that the fates of a log's rows raise."""

from collections.abc import Collection, Iterator, Mapping
from difflib import get_close_matches

from reliakit.present.language import N_
from reliakit.present.words import say
from reliakit.records.doubts import Doubt, Option, gathered, listed_and
from reliakit.records.ledger import BAD, BLANK, Note, Reason, Row
from reliakit.records.rows.checks import like_spellings
from reliakit.records.settings import Reading


def row_doubts(rows: list[Row], reading: Reading, remedies: list[Option]) -> Iterator[Doubt]:
    odd = [row for row in rows if row.notes or row.problem]
    bad = [row for row in odd if row.reason in BAD and row.reason is not Reason.AFTER_RESET]
    if bad := [row for row in bad if row.event != "preventive" or row.reason not in BLANK or row.cost]:
        blank = 2 * sum(row.reason in (*BLANK, Reason.UNREADABLE) for row in bad) > len(bad)
        other, *more = remedies if remedies and blank else [Option(say("they were")), *remedies]
        yield Doubt(
            "bad_rows",
            say("Were the rows that cannot be used true failures?"),
            say(
                "Bad rows set aside: {count:count}. The first is {problem}",
                count=len(bad),
                problem=bad[0].problem,
            ),
            Option(say("they can be left out")),
            other,
            frozenset() if any(not row.asset for row in bad) else _assets(bad),
            _places(bad),
            more=tuple(more),
        )
    copies = [row for row in odd if row.reason is Reason.DUPLICATE]
    if copies and "keep_duplicates" not in reading.model_fields_set:
        yield Doubt(
            "copies",
            say("Are the repeated rows separate failures?"),
            say(
                "Exact copies set aside: {count:count}. The first is {problem}",
                count=len(copies),
                problem=copies[0].problem,
            ),
            Option(say("they are copies"), {"log": {"keep_duplicates": False}}),
            Option(say("each is a failure"), {"log": {"keep_duplicates": True}}),
            _assets(copies),
        )
    resets = [row for row in odd if Note.METER_RESET in row.notes or row.reason is Reason.AFTER_RESET]
    if resets and not reading.meter_resets:
        proven = resets[0].reason is Reason.AFTER_RESET
        yield Doubt(
            "meter_resets",
            say("Was a meter replaced?"),
            say(
                "Meters that seem to restart: {count:count}. The first is that of {asset}, in row {row}.",
                count=len(_assets(resets)),
                asset=resets[0].asset,
                row=resets[0].number,
            ),
            Option(say("the later rows can be left out"))
            if proven
            else Option(say("the rows are only out of order"), {"log": {"meter_resets": "ignore"}}),
            Option(say("it was"), {"log": {"meter_resets": "new_meter"}}),
            _assets(resets),
            other_is_likelier=True,
        )
    if far := [row for row in odd if Note.FAR_READING in row.notes]:
        yield Doubt(
            "far_readings",
            say("Is the last reading of {asset} right?", asset=far[0].asset),
            say(
                "It is over four times the one before it, and sets the asset's age. Check row {row}.",
                row=far[0].number,
            ),
            Option(say("it is right")),
            Option(say("it was mistyped")),
            _assets(far),
        )


def name_doubts(
    by_asset: Mapping[str, list[Row]], stated: Collection[str], reading: Reading
) -> Iterator[Doubt]:
    """`stated` are the assets that the study names itself."""
    groups = {
        max(names, key=lambda name: len(by_asset[name])): names
        for names in like_spellings(asset for asset, rows in by_asset.items() if rows)
    }
    parts = [
        Doubt(
            "spellings",
            say("Are {names} one asset?", names=listed_and(names)),
            say("The names differ only in spelling."),
            Option(say("they are different assets")),
            Option(
                say("they are one"),
                {"log": {"asset_names": {usual: [*reading.asset_names.get(usual, []), *names]}}},
            ),
            frozenset(names),
            other_is_likelier=True,
        )
        for usual, names in groups.items()
    ]
    yield from gathered(
        parts,
        N_("Are some assets logged under more than one name?"),
        N_("Names that differ only in spelling are kept apart: {assets}."),
        Option(say("they are different assets")),
        Option(say("each set of names is one asset")),
    )
    logged = [asset for asset, rows in by_asset.items() if rows and asset not in stated]
    for asset in sorted(stated):
        if not by_asset.get(asset) and (close := get_close_matches(asset, logged, 1, 0.7)):
            yield Doubt(
                "namesakes",
                say('Was "{name}" meant by "{stated}"?', name=close[0], stated=asset),
                say("The study names that asset, but the log has no row for it."),
                Option(say("it is an asset that never failed")),
                Option(say("they are one"), {"log": {"asset_names": {asset: [close[0]]}}}),
                frozenset([asset, close[0]]),
            )


def _assets(rows: list[Row]) -> frozenset[str]:
    return frozenset(row.asset for row in rows)


def _places(rows: list[Row]) -> frozenset[tuple[str, int]]:
    return frozenset((row.file, row.number) for row in rows)
