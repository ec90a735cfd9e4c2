"""Which sheets of a workbook are the log: not its summaries, and not its copies."""

from collections.abc import Sequence
from itertools import combinations

from reliakit.errors import InputError
from reliakit.present.words import in_force, say
from reliakit.records.doubts import Doubt, Option, Setting, Unsure
from reliakit.records.files.sheet import Known
from reliakit.records.ledger import Reason
from reliakit.records.shape.likeness import Found, alike, in_turn, repeated, shared, sums_up
from reliakit.records.words.event_words import event_named
from reliakit.records.words.vocabulary import heading_of

_FEW = 8  # rows


def choose_table(file: str, found: list[Found], known: Known) -> Found:
    """For a table that is no log, such as a register."""
    found = [each for each in found if not each.hidden] or found
    most = max(each.names(known) for each in found)
    best = [each for each in found if each.names(known) == most]
    if len(best) > 1:
        lines = [f'sheet = "{each.sheet.title}"' for each in best[:6]]
        raise InputError(
            f"{file} has {len(best)} sheets that could be the one. Put one of these beside its `file`:\n"
            + "\n".join(lines)
        )
    return best[0]


def choose_log(file: str, found: list[Found], known: Known, *, per_asset: bool) -> list[Found]:
    scores = {each: each.names(known) + each.evidence() for each in found}
    seen = [each for each in found if each.has_clock and not each.hidden] or found
    best = max(seen, key=lambda each: (scores[each], each.size))
    # A few rows beside a long log of stops are a worked example or an extract, however well they are headed.
    longer = [each for each in seen if each.size > 10 * best.size and _is_fuller(each, [best])]
    longer = [
        each for each in longer if any(heading_of(name).weight("downtime") >= 7 for name in each.positions)
    ]
    best = max(longer, key=scores.__getitem__) if longer and best.size < _FEW else best
    found = [
        each
        for each in found
        if best.is_register or not each.is_register or each.positions.keys() == best.positions.keys()
    ]
    family = [each for each in found if each is best or alike(best, each)]
    if per_asset:
        return [each for each in family if each is best or not each.hidden]
    originals, doubts = _without_copies(file, family)
    chief = best if best in originals else max(originals, key=lambda each: each.size)
    log = [
        each
        for each in originals
        if each is chief or each.positions.keys() == chief.positions.keys() or in_turn(chief, each)
    ]
    doubts += _about_joining(file, log, chief, originals)
    others = [each for each in found if each not in family and each.has_clock >= best.has_clock]
    earlier = [
        each for each in others if len(shared(best, each)) > 1 and all(in_turn(each, own) for own in log)
    ]
    if passed := [each for each in originals + earlier if each not in log]:
        doubts.append(
            Doubt(
                "sheets",
                say("Is there more of the log on other sheets?"),
                say(
                    "{file} has some of the same headings on {others}. Only {sheets} is read.",
                    file=file,
                    others=_listed(passed),
                    sheets=_listed(log),
                ),
                Option(say("there is not"), _setting(log)),
                Option(say("there is"), _setting([each for each in found if each in log + passed])),
                more=_each_alone(passed),
            )
        )
    # An extract is no rival, nor a short table of which less is known.
    shares = {each: each.names(known) / max(len(each.positions), 1) for each in found}
    rivals = [
        each
        for each in sorted(others, key=lambda each: -scores[each])
        if (scores[each] >= scores[best] or each.names(known) > best.names(known) or _is_fuller(each, log))
        and len(repeated(best, each, loosely=True)) < each.size
        and (10 * each.size > best.size or shares[each] >= shares[best])
    ]
    if tied := [
        each
        for each in rivals
        if scores[each] == scores[best] and 3 * each.size > best.size and not each.hidden
    ]:
        raise Unsure(
            f"{file} has {len(tied) + 1} sheets that could be the log.",
            "Which is it?",
            [
                Option(_described(each), _setting(log if each is best else [each]))
                for each in [best, *tied[:5]]
            ],
        )
    if rivals:
        doubts.append(
            Doubt(
                "sheets",
                say("Is the right sheet read?"),
                say(
                    "In {file}, {sheets} is read, but {other} looks like a log too.",
                    file=file,
                    sheets=_listed(log),
                    other=_listed(rivals[:1]),
                ),
                Option(say("the log is {sheets}", sheets=_listed(log)), _setting(log)),
                Option(say("the log is {sheets}", sheets=_listed(rivals[:1])), _setting(rivals[:1])),
                more=_each_alone(rivals[1:]),
            )
        )
    log[0].sheet.doubts += doubts
    return log


def _is_fuller(other: Found, log: list[Found]) -> bool:
    return bool(other.assets) and other.has_clock and other.size > sum(each.size for each in log)


def _each_alone(found: list[Found]) -> tuple[Option, ...]:
    largest = sorted(found, key=lambda each: -each.size)[:4]
    return tuple(
        Option(say("the log is {sheets}", sheets=_listed([each])), _setting([each])) for each in largest
    )


def _without_copies(file: str, family: list[Found]) -> tuple[list[Found], list[Doubt]]:
    """The fullest is the original of any that repeat each other, and of two as full, the sounder."""
    originals: list[Found] = []
    changed = []
    for each in sorted(family, key=lambda each: (-each.size, each.errors, each.hidden, -len(each.positions))):
        exact = set().union(*(repeated(log, each) for log in originals))
        loose = exact.union(*(repeated(log, each, loosely=True) for log in originals))
        if originals and each.positions.keys() != originals[0].positions.keys() and sums_up(originals, each):
            originals[0].sheet.how += f', without its summary "{each.sheet.title}"'
        elif len(loose) <= each.size / 2:
            originals.append(each)
        elif len(exact) < each.size:
            changed.append((each, min(each.rows(list(each.positions)).keys() - exact)))
        else:
            originals[0].sheet.how += f', without its copy "{each.sheet.title}"'
    originals.sort(key=family.index)
    return originals, [
        Doubt(
            "sheets",
            say("Is the other sheet only a copy of the log?"),
            say(
                "In {file}, {sheet} mostly repeats the log and is not read, but its row {row} is not in the"
                " log as it stands.",
                file=file,
                sheet=_listed([each]),
                row=each.sheet.numbers[at],
            ),
            Option(say("it is only a copy"), _setting(originals)),
            Option(say("the rows in which it differs count too"), _setting([*originals, each])),
        )
        for each, at in changed
    ]


def _about_joining(file: str, log: list[Found], chief: Found, like: list[Found]) -> list[Doubt]:
    """Sheets are one log beyond doubt if each has its own days, or its own assets.

    A refusal's answer names the sheets and so ends every doubt. It must offer all those of `like` headings.
    """
    doubts = []
    shown = [each for each in log if not each.hidden] or log
    if hidden := [each for each in log if each not in shown]:
        doubts.append(
            Doubt(
                "hidden_sheets",
                say("Do the hidden sheets count?"),
                say(
                    "{file} has more of the log on {sheets}, which cannot be seen when it is opened.",
                    file=file,
                    sheets=_listed(hidden),
                ),
                Option(say("they count"), _setting(log)),
                Option(say("they were hidden to leave them out"), _setting(shown)),
            )
        )
    mixed = [pair for pair in combinations(shown, 2) if not in_turn(*pair) and not _own_assets(*pair)]
    placed = all(heading_of(name).has("location") for name in chief.assets)  # It may be only the workshop.
    if mixed and placed:
        shown = [each for each in like if each in shown or not each.hidden]
        raise Unsure(
            f"{file} has like headings on {_listed(shown)}, and none of them is known as the asset's.",
            "What are these sheets?",
            [
                Option("Each is about the asset of its name", _setting(shown, asset_per_table=True)),
                Option("They are parts of one log", _setting(shown)),
                *(Option(f"Only {_described(each)}", _setting([each])) for each in shown[:4]),
            ],
        )
    planned = [each for each in shown if event_named(each.sheet.title) == "preventive"]
    if planned and planned != shown:
        doubts.append(
            Doubt(
                "sheets",
                say("Is a sheet of planned work part of the log?"),
                say(
                    "In {file}, {sheets} is read with the rest, but is named for planned work.",
                    file=file,
                    sheets=_listed(planned),
                ),
                Option(say("it is"), _setting(log)),
                Option(say("it holds no failures"), _setting([each for each in log if each not in planned])),
                other_is_likelier=True,
            )
        )
    elif mixed:
        doubts.append(
            Doubt(
                "sheets",
                say("Are these sheets all one log?"),
                say(
                    "In {file}, {sheets} have the same headings and assets, and do not follow each other in"
                    " time.",
                    file=file,
                    sheets=_listed(mixed[0]),
                ),
                Option(say("they are one log"), _setting(log)),
                Option(say("only {sheet} is the log", sheet=_listed([chief])), _setting([chief])),
            )
        )
    return doubts


def _own_assets(one: Found, other: Found) -> bool:
    return any(
        name in other.positions and set(one.rows([name]).values()).isdisjoint(other.rows([name]).values())
        for name in one.assets
    )


def without_repeats(found: list[Found]) -> list[Found]:
    """Copies are otherwise found only between tables with the very same columns."""
    for earlier, later in combinations(found, 2):
        if earlier.positions.keys() != later.positions.keys() and alike(earlier, later):
            rows = repeated(earlier, later)
            if len(rows) > min(earlier.size, later.size) / 2:
                later.sheet.furniture |= dict.fromkeys(rows, Reason.DUPLICATE)
                if not later.size:
                    earlier.sheet.how += f', without its copy "{later.sheet.title}"'
    return [each for each in found if each.size] or found


def _setting(found: Sequence[Found], **more: bool) -> Setting:
    titles = list(dict.fromkeys(each.sheet.title for each in found))
    return {"log": {"sheet": titles if len(titles) > 1 else titles[0], **more}}


def _listed(found: Sequence[Found]) -> str:
    titles = [f'"{title}"' for title in dict.fromkeys(each.sheet.title for each in found)]
    return in_force().names(titles, 4)


def _described(each: Found) -> str:
    return (
        f'"{each.sheet.title}", with {each.size:,} rows of {", ".join(filter(None, each.sheet.header))[:80]}'
    )
