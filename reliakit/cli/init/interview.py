"""The questions about a log, in order: refusals, columns, working hours, doubts and components."""

import math
from dataclasses import replace

from reliakit.cli.check import totals
from reliakit.cli.init.answers import Answers
from reliakit.cli.init.columns import ask_column, correct_columns
from reliakit.cli.init.draft import Decision, Draft
from reliakit.cli.init.keywords import ask_keywords
from reliakit.cli.init.order_types import ask_types
from reliakit.cli.init.working_hours import ask_hours
from reliakit.errors import InputError
from reliakit.present.language import Language
from reliakit.records.doubts import Doubt, Option, Unsure
from reliakit.records.log import Log
from reliakit.records.reader import bad_rows, refuse_many_bad_rows
from reliakit.records.rows.events import UnknownWords
from reliakit.records.settings import Codes, Columns

_MOST_BAD_SHARE, _SLIGHT, _NEAR_YEARS = 0.25, 0.02, 30
# The log says little for either reading of these, or of most doubts about a column. Enter leaves them open.
_GUESSES = {"empty_events", "breakdown_flag", "failure_counts", "marking_changes"}
_GUESSES |= {"waiting_time", "open_stops", "unclosed_stops", "late_ends", "shared_orders", "repeated_costs"}
_GUESSES |= {"continued_stops", "rare_type", "placeholder_assets", "every_day", "status_column"}
_ROLES = {f"{role}_column": role for role in Columns.model_fields}
_ROLES |= {"every_row": "event", "waiting_time": "start"}


def interview(draft: Draft, answers: Answers) -> None:
    draft.read()
    _lift_refusals(draft, answers)
    while answers.present and correct_columns(draft, answers):
        _lift_refusals(draft, answers)
    _ask_stray_years(draft, answers)
    while draft.log and _ask_bad_rows(draft, answers):
        _lift_refusals(draft, answers)
    if draft.log and not draft.refusal:
        ask_hours(draft, answers)
        _ask_doubts(draft, answers)
        ask_keywords(draft, answers)
    if draft.log and not draft.refusal:
        answers.tell("Compare these with your own totals.", heading=True)
        answers.tell(totals(draft.log))


def _lift_refusals(draft: Draft, answers: Answers, proposed: Codes | None = None) -> None:
    """Until the log reads, or is refused for something that no answer lifts."""
    asked = set()
    while isinstance(refusal := draft.refusal, Unsure) and refusal.options and str(refusal) not in asked:
        asked.add(str(refusal))
        if isinstance(refusal, UnknownWords):
            decision = ask_types(refusal, draft, answers, proposed or {})
        else:
            options = refusal.options
            at = answers.choose(refusal.question, refusal.problem, [option.words for option in options])
            note = f"{refusal.problem} {refusal.question} Taken: {options[at].words}."
            others = (*options[:at], *options[at + 1 :])
            decision = Decision(refusal.question, note, options[at].setting or {}, answers.present, others)
        if not decision.agreed:
            draft.first_refusal = draft.first_refusal or refusal
        draft.decide(decision)


def _ask_stray_years(draft: Draft, answers: Answers) -> None:
    """Slips of the pen seldom spread over several years that are all near the log's own."""
    for key, end in (("first_day", min), ("last_day", max)):
        if not (log := draft.log) or not log.window:
            return
        edge = getattr(log.window, key)
        days = sorted(day for day in log.account.stray_days if end(day, edge) == day)
        if not days:
            continue
        near = [day for day in days if abs(day.year - edge.year) <= _NEAR_YEARS] or days
        written = Language().date
        question = f"Are the rows dated {'before' if end is min else 'after'} {written(edge)} dated rightly?"
        sign = f"Rows far from the rest: {len(days):,}, from {written(days[0])} to {written(days[-1])}."
        choices = ["No, leave them set aside", f"Yes, keep them, as far as {written(end(near))}"]
        spread = end is min and len({day.year for day in near}) > 2
        if answers.choose(question, sign, choices, int(spread)):
            note = f"{question} {sign} {choices[1]}."
            draft.decide(Decision(question, note, {"log": {key: end(near)}}, answers.present))


def _sentence(words: str) -> str:
    return words[:1].upper() + words[1:]


def _ask_bad_rows(draft: Draft, answers: Answers) -> bool:
    """Whether some were kept after all. So many bad rows often mean a wrong column, so going on is the
    likely answer only for a minority.
    """
    assert draft.log is not None
    try:
        refuse_many_bad_rows(draft.log, draft.reading)
        return False
    except InputError as error:
        draft.refusal = refusal = error
    bad, count = bad_rows(draft.log)
    share = len(bad) / max(count, 1)
    if share <= draft.reading.max_bad_share or not draft.log.histories:
        return False
    question = f"Go on without the {share:.0%} of rows that cannot be used?"
    choices = ["Yes, set them aside", "No, I will correct the log"][:: 1 if share < _MOST_BAD_SHARE else -1]
    remedies = [*draft.log.account.remedies.values()]
    problem = refusal.problem if isinstance(refusal, Unsure) else str(refusal)
    at = answers.choose(question, problem, [*choices, *(_sentence(each.words) for each in remedies)])
    if at >= len(choices):
        draft.decide(Decision(question, "", remedies[at - len(choices)].setting or {}, agreed=True))
    elif choices[at].startswith("Yes"):
        setting = {"log": {"max_bad_share": min(math.ceil(share * 100 + 1) / 100, 0.99)}}
        draft.first_refusal = draft.first_refusal or (None if answers.present else refusal)
        draft.decide(Decision(question, question, setting, answers.present), read=False)
        draft.refusal = None
    return at >= len(choices)


def _ask_doubts(draft: Draft, answers: Answers) -> None:
    """The log is read again after an answer that changes it, since that may end other doubts."""
    asked: set[tuple[str, ...]] = set()
    while draft.log and (left := [each for each in draft.log.doubts if _matter(each) not in asked]):
        doubt = left[0]
        asked.add(_matter(doubt))
        options = [doubt.taken, doubt.other][:: -1 if doubt.other_is_likelier and doubt.other.setting else 1]
        if _is_slight(doubt, draft.log):
            draft.doubted.append(_decision(doubt, options, options[0], agreed=False))
            continue
        choices = [_sentence(option.words) for option in options]
        choices[1] += " (then correct the log)" * (options[1].setting is None)
        choices.append("I do not know: let the reports say if it matters")
        choices += [_sentence(option.words) for option in doubt.more]
        role = _ROLES.get(doubt.name)
        choices += ["Another column"] * bool(role)
        guessed = doubt.name in _GUESSES or bool(role and options[0] is doubt.taken)
        at = answers.choose(doubt.question, doubt.sign, choices, len(options) * (guessed and answers.present))
        offered = [*options, None, *doubt.more]
        answer = offered[at] if at < len(offered) else ask_column(str(role), draft, answers)
        options += doubt.more
        if answer is None or answer.setting is None:
            draft.doubted.append(_decision(doubt, options, options[0], agreed=False))
            continue
        decision, proposed = _decision(doubt, options, answer, agreed=answers.present), None
        if doubt.name == "every_row" and answers.present:  # Its other words are asked about, not assumed.
            log = dict(decision.setting["log"])
            proposed = log.pop("events", None)
            decision = replace(decision, setting={"log": log})
        draft.decide(decision, read=answer is not doubt.taken)
        _lift_refusals(draft, answers, proposed)
        if draft.log is None:
            answers.tell(f"The log cannot be read that way, so the question stays open.\n{draft.refusal}")
            while draft.decisions.pop().question != doubt.question:
                pass
            draft.doubted.append(_decision(doubt, [], doubt.taken, agreed=False))
            draft.read()


def _matter(doubt: Doubt) -> tuple[str, ...]:
    """Each sheet may raise the same doubt. The bad rows that one remedy leaves may have another."""
    return doubt.name, doubt.question, doubt.other.lines * (doubt.name == "bad_rows")


def _is_slight(doubt: Doubt, log: Log) -> bool:
    """Not worth a question: its rows hold a small share of the log's rows, cost and downtime."""
    if not doubt.rows or doubt.other.setting:
        return False
    sizes = log.ledger[["cost", "downtime"]].abs().assign(rows=1)
    at_stake = log.ledger.set_index(["file", "row"]).index.isin(list(doubt.rows))
    return bool((sizes[at_stake].sum() <= _SLIGHT * sizes.sum()).all())


def _decision(doubt: Doubt, options: list[Option], answer: Option, *, agreed: bool) -> Decision:
    note = f"{doubt.question} {_sentence(answer.words)}." if agreed else f"{doubt.text}\nIf {answer.words}:"
    others = tuple(option for option in options if option is not answer)
    return Decision(doubt.question, note, answer.setting or {}, agreed, others)
