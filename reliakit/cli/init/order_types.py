"""The question of which order types are failures."""

from dataclasses import replace

from reliakit.cli.init.answers import Answers, number_in
from reliakit.cli.init.columns import ask_column
from reliakit.cli.init.draft import Decision, Draft
from reliakit.errors import InputError
from reliakit.records.rows.events import IN_WORDS, UnknownWords, Word, placing
from reliakit.records.settings import Codes
from reliakit.validation import shown

_CODE = 4  # Letters, at most.


class _WrongColumnError(Exception):
    pass


def ask_types(refusal: UnknownWords, draft: Draft, answers: Answers, proposed: Codes) -> Decision:
    try:
        return _ask_words(refusal, draft, answers, proposed)
    except _WrongColumnError:
        setting = ask_column("event", draft, answers).setting
        return Decision("Which column tells failures from other work?", "", setting or {}, answers.present)


def _ask_words(refusal: UnknownWords, draft: Draft, answers: Answers, proposed: Codes) -> Decision:
    """One question for all the order types. What is no failure is planned work, unless it is left out."""
    question = "Which order types are failures?"
    likely = {text: event for event, texts in proposed.items() for text in texts}
    known = any(refusal.failures) or any(word.is_repair for word in refusal.words)
    if any(0 < len(text) <= _CODE for text in refusal.failures):  # Beside CM, other codes are other work.
        likely = {text: event for text, event in likely.items() if event != "failure"}
    rest = [word.text for word in refusal.rest]
    others = Word("*", sum(word.rows for word in refusal.rest), tuple(rest[:3]), "preventive")
    words = [
        word
        if word.why
        else replace(
            word, event=likely.get(word.text, likely.get("*", "preventive" if known else word.event))
        )
        for word in (*refusal.words, *[others] * bool(rest))
    ]
    lines = [
        f"{word}: {IN_WORDS[word.event]}, " + (f"as {word.why}." if word.why else "but that is only a guess.")
        for word in words
    ]
    if rest:
        lines[-1] = lines[-1].replace('"*"', f"{len(rest):,} rarer ones", 1)
    answers.tell(question, heading=True)
    answers.tell("\n".join([refusal.place, *(f"  {at}. {line}" for at, line in enumerate(lines, 1))]))
    if refusal.failures:
        named = ", ".join(shown(text) if text else "an empty cell" for text in refusal.failures[:6])
        answers.tell(f"Counted as failures already: {named}.")
    answers.tell("Answers look like:  1 3-5  or  not 2 7  or  all  or  none")
    answers.tell("If this is not the column that tells which rows are failures, type:  column")

    def pick(prompt: str, event: str, taken: set[int]) -> set[int]:
        numbers = [str(at + 1) for at, word in enumerate(words) if word.event == event and at not in taken]
        guess = " ".join(numbers) or "none"

        def parse(text: str) -> set[int]:
            if not text and answers.present:
                raise InputError(
                    "Nothing in the log tells which they are, so type their numbers: 1 3-5, or all."
                )
            if text.casefold() == "column":
                raise _WrongColumnError
            text = text or guess
            if text.casefold().startswith("not "):
                return set(range(len(words))) - parse(text[4:]) - taken
            whole = {"none": "", "all": f"1-{len(words)}"}.get(text.casefold(), text)
            spans = [
                [number_in(end, len(words)) for end in part.split("-", 1)]
                for part in whole.replace(",", " ").split()
            ]
            return {at for span in spans for at in range(min(span), max(span) + 1)} - taken

        blind = event == "failure" and not (known or likely)
        return answers.ask(prompt, "" if blind else guess, parse)

    failures = pick("Numbers of the failures", "failure", set())
    picked = dict.fromkeys(failures, "failure")
    if any(word.event == "renewal" and at not in picked for at, word in enumerate(words)):
        renewals = pick("Numbers of the overhauls that restart the whole asset's age", "renewal", failures)
        picked |= dict.fromkeys(renewals, "renewal")
    if len(picked) < len(words):
        left_out = pick("The rest are planned work. Numbers to leave out instead", "ignore", set(picked))
        picked |= dict.fromkeys(left_out, "ignore")
    events = {word.text: picked.get(at, "preventive") for at, word in enumerate(words)}
    events |= dict.fromkeys(rest, events.pop("*")) if rest else {}
    note = "\n".join([question, *([] if answers.present else lines)])
    return Decision(question, note, placing(events, draft.reading), answers.present)
